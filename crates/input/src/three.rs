//! Inputs with three parameters.

use matchdist_bifiltration::{Bifiltration, Grade, Rectangle, Trifiltration, Triple};
use matchdist_formats::Coverage;
use matchdist_sparse::Room;

use crate::input::{Content, Three};
use crate::{Cause, Error, Input};

/// How many times as much an image takes as with two parameters.
const MORE_MEMORY: usize = 3;

pub(crate) fn triples(pairs: &[Grade], thirds: impl Iterator<Item = f64>) -> Vec<Triple> {
    pairs.iter().zip(thirds).map(|(pair, z)| [pair.x, pair.y, z]).collect()
}

impl Input {
    /// From a whole complex with three parameters. `name` is for messages.
    pub fn from_trifiltration(name: &str, complex: Trifiltration) -> Self {
        let content = Content::Three(Three::Complex(complex, Coverage::Whole));
        Self { content, ..Self::from_complex(name, Bifiltration::default()) }
    }

    /// 2 or 3. With three, only [`with_trifiltration`](Self::with_trifiltration) gives its complex.
    pub fn parameters(&self) -> usize {
        2 + usize::from(matches!(self.content, Content::Three(_)))
    }

    /// What the third parameter of an image is.
    pub fn third_label(&self) -> Option<&str> {
        let Content::Three(Three::Image(_, third)) = &self.content else { return None };
        Some(&third.label)
    }

    /// Each pixel's third parameter, and whether that was negated.
    pub fn third_values(&self) -> Option<(&[f64], bool)> {
        let Content::Three(Three::Image(_, third)) = &self.content else { return None };
        Some((&third.values, third.is_reversed))
    }

    /// The same input, whose [`atlas`](Self::atlas) has the bars of what is there by a `value` on one `axis`, along
    /// lines through the other two.
    #[must_use]
    pub fn section(&self, axis: usize, value: f64) -> Self {
        Self { section: Some((axis.min(2), value)), ..self.clone() }
    }

    /// On each axis, the least and the largest value among the input's grades in all dimensions.
    pub fn ranges(&self) -> Option<Vec<[f64; 2]>> {
        let of_triples = |grades: &mut dyn Iterator<Item = Triple>| {
            let mut ranges = grades.next()?.map(|value| [value; 2]);
            for grade in grades {
                for ([least, most], value) in ranges.iter_mut().zip(grade) {
                    *least = least.min(value);
                    *most = most.max(value);
                }
            }
            Some(ranges.into())
        };
        match &self.content {
            Content::Three(Three::Complex(complex, _)) => of_triples(&mut complex.all_grades()),
            Content::Three(Three::Image(image, third)) => {
                of_triples(&mut triples(&image.values, third.values.iter().copied()).into_iter())
            }
            _ => self.bounds().map(|Rectangle { min, max }| vec![[min.x, max.x], [min.y, max.y]]),
        }
    }

    /// As [`with_trifiltration`](Self::with_trifiltration), for each of the dimensions that
    /// [`modules`](Self::modules) has.
    ///
    /// # Errors
    /// As there.
    pub fn with_each_trifiltration<T>(
        &self,
        build: impl Fn(&Trifiltration, usize) -> T,
    ) -> Result<Vec<T>, Error> {
        let mut built = Vec::new();
        loop {
            let asked = self.lowest_dimension().map(|lowest| lowest + built.len());
            let is_top = self.with_trifiltration(asked, |complex, dimension| {
                built.push(build(complex, dimension));
                complex.skeleton().cells(dimension + 1).is_empty()
            })?;
            if is_top || asked.is_none() || asked == self.highest_dimension {
                return Ok(built);
            }
        }
    }

    /// As [`complex`](Self::complex), for three parameters. It hands both to `build`, and until that ends
    /// keeps the memory that a module will need from other builds.
    ///
    /// # Errors
    /// As there, or an input with two.
    pub fn with_trifiltration<T>(
        &self,
        dimension: Option<usize>,
        build: impl FnOnce(&Trifiltration, usize) -> T,
    ) -> Result<T, Error> {
        let dimension = self.dimension_in_complex(dimension)?;
        let built = || match &self.content {
            Content::Three(Three::Complex(complex, _)) => Ok(build(complex, dimension)),
            Content::Three(Three::Image(image, third)) => {
                let _room = Room::claim(MORE_MEMORY * image.bytes(dimension))?;
                let values = triples(&image.values, third.values.iter().copied());
                let complex = Trifiltration::lower_star(image.complex(dimension)?, &values)
                    .map_err(|error| Cause::Unsupported(error.fault.to_string()))?;
                Ok(build(&complex, dimension))
            }
            _ => Err(Cause::Unsupported("this input has two parameters, not three".into())),
        };
        self.named(built())
    }
}
