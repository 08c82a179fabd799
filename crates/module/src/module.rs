//! A module with two parameters or three.

use std::fmt::Debug;
use std::sync::Arc;

use matchdist_matching::{Grade, Line, Presentation, Scale, diagram_along};
use matchdist_sparse::Matrix;
use matchdist_three as three;

use crate::Bounds;

/// Why numbers do not fit a module.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is not one for each parameter.
    #[error("this takes one number for each of the module's parameters")]
    Count,
    /// The module has two parameters.
    #[error("a section needs three parameters")]
    NeedsThree,
    /// A corner is out of range.
    #[error(transparent)]
    Presentation(#[from] matchdist_presentation::Error),
    /// A line or a scale with two parameters is.
    #[error(transparent)]
    Two(#[from] matchdist_matching::Error),
    /// One with three is.
    #[error(transparent)]
    Three(#[from] three::Error),
}

/// A module with two parameters or three. It is cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub enum Module {
    /// With two.
    Two(Arc<Presentation>),
    /// With three.
    Three(Arc<three::Module>),
}

impl From<Presentation> for Module {
    fn from(module: Presentation) -> Self {
        Self::Two(module.into())
    }
}

impl From<three::Module> for Module {
    fn from(module: three::Module) -> Self {
        Self::Three(module.into())
    }
}

/// Lets a bare [`Presentation`] be lent where a [`Module`] can.
pub trait AsModule: Debug + Sync {
    /// The module, if it has two parameters.
    fn of_two(&self) -> Option<&Presentation>;

    /// The module, if it has three.
    fn of_three(&self) -> Option<&three::Module> {
        None
    }

    /// The smallest box that holds its grades. The zero module has none.
    fn grade_box(&self) -> Option<Bounds> {
        let of_two = self.of_two().and_then(Presentation::bounds).map(Bounds::from);
        of_two.or_else(|| self.of_three()?.bounds().map(Bounds::from))
    }
}

impl AsModule for Presentation {
    fn of_two(&self) -> Option<&Presentation> {
        Some(self)
    }
}

impl AsModule for Module {
    fn of_two(&self) -> Option<&Presentation> {
        if let Self::Two(module) = self { Some(module) } else { None }
    }

    fn of_three(&self) -> Option<&three::Module> {
        if let Self::Three(module) = self { Some(module) } else { None }
    }
}

/// The weights of a line with this direction, of which the largest is 1.
///
/// # Errors
/// A direction that no line has.
pub fn weights_along(direction: &[f64]) -> Result<Vec<f64>, Error> {
    match *direction {
        [x, y] => {
            Line::new(Grade::default(), Grade::new(x, y))?;
            Ok(vec![y / x.max(y), x / x.max(y)])
        }
        [x, y, z] => Ok(three::Line::along([0.0; 3], [x, y, z])?.weights().into()),
        _ => Err(Error::Count),
    }
}

impl Module {
    /// The zero module with 2 or 3 parameters.
    pub fn zero(parameters: usize) -> Self {
        if parameters == 3 {
            three::Module::default().into()
        } else {
            Presentation::default().into()
        }
    }

    /// 2 or 3.
    pub fn parameters(&self) -> usize {
        match self {
            Self::Two(_) => 2,
            Self::Three(_) => 3,
        }
    }

    /// The coordinates of the generators, one after the other, and those of the relations.
    pub fn coordinates(&self) -> [Vec<f64>; 2] {
        match self {
            Self::Two(module) => [module.generators(), module.relations()]
                .map(|grades| grades.iter().flat_map(|grade| [grade.x, grade.y]).collect()),
            Self::Three(module) => [module.generators(), module.relations()].map(<[_]>::concat),
        }
    }

    /// For each relation, its generators.
    pub fn sums(&self) -> &Matrix {
        match self {
            Self::Two(module) => module.matrix(),
            Self::Three(module) => module.sums(),
        }
    }

    /// The module that is zero wherever a parameter reaches its limit. Infinity is none.
    ///
    /// # Errors
    /// Limits that are out of range, or not one for each parameter.
    pub fn clipped(&self, corner: &[f64]) -> Result<Self, Error> {
        match (self, corner) {
            (Self::Two(module), &[x, y]) => Ok(module.clipped(Grade::new(x, y))?.into()),
            (Self::Three(module), &[x, y, z]) => Ok(module.clipped([x, y, z])?.into()),
            _ => Err(Error::Count),
        }
    }

    /// The module with its parameters multiplied by positive factors.
    ///
    /// # Errors
    /// As [`clipped`](Self::clipped).
    pub fn scaled(&self, factors: &[f64]) -> Result<Self, Error> {
        match (self, factors) {
            (Self::Two(module), &[x, y]) => Ok(Scale::new(x, y)?.module(module)?.into()),
            (Self::Three(module), &[x, y, z]) => Ok(module.scaled([x, y, z])?.into()),
            _ => Err(Error::Count),
        }
    }

    /// The module, in the two other parameters, of what is there by a `value` on one `axis`.
    ///
    /// # Errors
    /// Two parameters, NaN, or an axis above 2.
    pub fn section(&self, axis: usize, value: f64) -> Result<Self, Error> {
        Ok(self.of_three().ok_or(Error::NeedsThree)?.section(axis, value)?.into())
    }

    /// The bars along the line on which a grade `p` appears at the height `max wᵢ (pᵢ − pointᵢ)`. The
    /// `weights` are divided by the largest.
    ///
    /// # Errors
    /// As [`clipped`](Self::clipped).
    pub fn diagram(&self, point: &[f64], weights: &[f64]) -> Result<Vec<(f64, f64)>, Error> {
        match (self, point, weights) {
            (Self::Two(module), &[x, y], &[of_x, of_y]) => {
                Ok(diagram_along(module, Line::new(Grade::new(x, y), Grade::new(of_y, of_x))?))
            }
            (Self::Three(module), &[x, y, z], &[of_x, of_y, of_z]) => {
                let line = three::Line::new([x, y, z], [of_x, of_y, of_z])?;
                Ok(three::diagrams_along(module, &[line]).concat())
            }
            _ => Err(Error::Count),
        }
    }
}
