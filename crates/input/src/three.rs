//! Inputs with three parameters.

use matchdist_bifiltration::{Bifiltration, Grade, Trifiltration, Triple};
use matchdist_formats::Coverage;
use matchdist_sparse::Room;

use crate::input::Content;
use crate::{Cause, Error, Image, Input};

/// How many times as much an image takes as with two parameters.
const MORE_MEMORY: usize = 3;

#[derive(Clone, Debug)]
pub(crate) enum Three {
    Complex(Trifiltration, Coverage),
    /// With each pixel's third value.
    Image(Image, Vec<f64>),
}

pub(crate) fn triples(pairs: &[Grade], thirds: impl Iterator<Item = f64>) -> Vec<Triple> {
    pairs.iter().zip(thirds).map(|(pair, z)| [pair.x, pair.y, z]).collect()
}

pub(crate) fn needs_two() -> Cause {
    Cause::Unsupported(
        "this needs two parameters, but the input has three; give it two of them".into(),
    )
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
            Content::Three(Three::Image(image, thirds)) => {
                let _room = Room::claim(MORE_MEMORY * image.bytes(dimension))?;
                let values = triples(&image.values, thirds.iter().copied());
                let complex = Trifiltration::lower_star(image.complex(dimension)?, &values)
                    .map_err(|error| Cause::Unsupported(error.fault.to_string()))?;
                Ok(build(&complex, dimension))
            }
            _ => Err(Cause::Unsupported("this input has two parameters, not three".into())),
        };
        self.named(built())
    }
}
