//! How a set of modules is to be clipped and scaled.

use matchdist_matching::{Grade, Scale};
use matchdist_three::Triple;

/// Whose grades make the box that a wish refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grades {
    /// Those of all cells in all dimensions, which each [`Sample`](crate::Sample) brings along.
    Complexes,
    /// Those of the generators and relations that are compared.
    Modules,
}

/// The corner from which on all modules are zero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Clip {
    /// A limit for each parameter. Infinity is none.
    At(Vec<f64>),
    /// The upper corner of the box, which removes what is born there.
    Auto(Grades),
    /// A quarter of the box farther out.
    Wide(Grades),
}

/// The factors on the parameters.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scaling {
    /// One for each parameter.
    By(Vec<f64>),
    /// Those that give the box sides of 1, after any clipping.
    Normalize(Grades),
}

/// How a set of modules is to be clipped and scaled. By default it is neither.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Wishes {
    /// In the modules' own units.
    pub clip: Option<Clip>,
    /// Applied after that.
    pub scaling: Option<Scaling>,
}

impl Wishes {
    /// With both fields.
    pub fn new(clip: Option<Clip>, scaling: Option<Scaling>) -> Self {
        Self { clip, scaling }
    }

    /// Whether the samples need to bring the boxes of their complexes.
    pub fn need_complexes(&self) -> bool {
        matches!(self.clip, Some(Clip::Auto(Grades::Complexes) | Clip::Wide(Grades::Complexes)))
            || self.scaling == Some(Scaling::Normalize(Grades::Complexes))
    }

    /// As many as the numbers among the wishes are for.
    pub(crate) fn parameters(&self) -> usize {
        match (&self.clip, &self.scaling) {
            (Some(Clip::At(numbers)), _) | (_, Some(Scaling::By(numbers))) => {
                numbers.len().clamp(2, 3)
            }
            _ => 2,
        }
    }
}

/// A positive factor for each parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Factors {
    /// For two.
    Two(Scale),
    /// For three.
    Three(Triple),
}

impl Factors {
    /// `None` unless there are two or three, all positive and finite.
    pub(crate) fn new(numbers: &[f64]) -> Option<Self> {
        match *numbers {
            [x, y] => Scale::new(x, y).ok().map(Self::Two),
            [x, y, z] if Scale::new(x, y).and(Scale::new(y, z)).is_ok() => {
                Some(Self::Three([x, y, z]))
            }
            _ => None,
        }
    }

    /// The factors, axis after axis.
    pub fn to_vec(self) -> Vec<f64> {
        match self {
            Self::Two(scale) => {
                let Grade { x, y } = scale.factors();
                vec![x, y]
            }
            Self::Three(factors) => factors.into(),
        }
    }
}
