//! A module with two parameters or three.

use std::sync::Arc;

use matchdist_matching::{Grade, Presentation};
use matchdist_three as three;

use crate::Bounds;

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

impl Module {
    /// 2 or 3.
    pub fn parameters(&self) -> usize {
        match self {
            Self::Two(_) => 2,
            Self::Three(_) => 3,
        }
    }

    /// The module, if it has two parameters.
    pub fn of_two(&self) -> Option<&Presentation> {
        match self {
            Self::Two(module) => Some(module),
            Self::Three(_) => None,
        }
    }

    /// The module, if it has three parameters.
    pub fn of_three(&self) -> Option<&three::Module> {
        match self {
            Self::Two(_) => None,
            Self::Three(module) => Some(module),
        }
    }

    /// The smallest box that holds its grades. The zero module has none.
    pub fn bounds(&self) -> Option<Bounds> {
        match self {
            Self::Two(module) => module.bounds().map(Bounds::from),
            Self::Three(module) => module.bounds().map(Bounds::from),
        }
    }

    pub(crate) fn zero(parameters: usize) -> Self {
        if parameters == 3 {
            three::Module::default().into()
        } else {
            Presentation::default().into()
        }
    }

    /// `None` if `corner` is no corner for it.
    pub(crate) fn clipped(&self, corner: &[f64]) -> Option<Self> {
        match (self, corner) {
            (Self::Two(module), &[x, y]) => module.clipped(Grade::new(x, y)).ok().map(Self::from),
            (Self::Three(module), &[x, y, z]) => module.clipped([x, y, z]).ok().map(Self::from),
            _ => None,
        }
    }

    /// How many generators reach `corner` on some axis.
    pub(crate) fn generators_reaching(&self, corner: &[f64]) -> usize {
        let reaches = |grade: &[f64]| grade.iter().zip(corner).any(|(value, limit)| value >= limit);
        match self {
            Self::Two(module) => {
                module.generators().iter().filter(|grade| reaches(&[grade.x, grade.y])).count()
            }
            Self::Three(module) => {
                module.generators().iter().filter(|grade| reaches(&grade[..])).count()
            }
        }
    }
}

/// One side of a job, in the form in which it was given.
#[derive(Clone, Copy)]
pub(crate) enum Modules<'a> {
    Two(&'a [Presentation]),
    Three(&'a [three::Module]),
    Any(&'a [Module]),
}

impl<'a> Modules<'a> {
    pub fn len(self) -> usize {
        match self {
            Self::Two(modules) => modules.len(),
            Self::Three(modules) => modules.len(),
            Self::Any(modules) => modules.len(),
        }
    }

    /// `None` unless all have two parameters.
    pub fn of_two(self) -> Option<Vec<&'a Presentation>> {
        match self {
            Self::Two(modules) => Some(modules.iter().collect()),
            Self::Three(_) => None,
            Self::Any(modules) => modules.iter().map(Module::of_two).collect(),
        }
    }

    /// `None` unless all have three.
    pub fn of_three(self) -> Option<Vec<&'a three::Module>> {
        match self {
            Self::Two(_) => None,
            Self::Three(modules) => Some(modules.iter().collect()),
            Self::Any(modules) => modules.iter().map(Module::of_three).collect(),
        }
    }
}
