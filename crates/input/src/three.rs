//! Inputs with three parameters.

use std::borrow::Cow;

use matchdist_bifiltration::{Bifiltration, Grade, Trifiltration, Triple};
use matchdist_formats::Coverage;

use crate::input::Content;
use crate::{Cause, Error, Image, Input};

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

    /// 2 or 3. With three, only [`trifiltration`](Self::trifiltration) gives its complex.
    pub fn parameters(&self) -> usize {
        2 + usize::from(matches!(self.content, Content::Three(_)))
    }

    /// As [`complex`](Self::complex), for three parameters.
    ///
    /// # Errors
    /// As there, or an input with two.
    pub fn trifiltration(
        &self,
        dimension: Option<usize>,
    ) -> Result<(Cow<'_, Trifiltration>, usize), Error> {
        let dimension = self.dimension_in_complex(dimension)?;
        let of_image = |image: &Image, thirds: &[f64]| {
            // Three parameters take three times the memory.
            let _room = [image.room(dimension)?, image.room(dimension)?, image.room(dimension)?];
            let values = triples(&image.values, thirds.iter().copied());
            Trifiltration::lower_star(image.complex(dimension)?, &values)
                .map_err(|error| Cause::Unsupported(error.fault.to_string()))
        };
        let complex = match &self.content {
            Content::Three(Three::Complex(complex, _)) => Ok(Cow::Borrowed(complex)),
            Content::Three(Three::Image(image, thirds)) => of_image(image, thirds).map(Cow::Owned),
            _ => Err(Cause::Unsupported("this input has two parameters, not three".into())),
        };
        Ok((self.named(complex)?, dimension))
    }
}
