use std::borrow::Cow;

use matchdist_bifiltration::{Bifiltration, Grade, Rectangle};
use matchdist_formats::Coverage;
use matchdist_presentation::Presentation;
use matchdist_rips::Rips;

use crate::Error;
use crate::error::InFile;

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Complex(Bifiltration, Coverage),
    Rips(Rips),
}

/// A file that has been read and checked.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) content: Content,
    pub(crate) notes: Vec<String>,
}

impl Input {
    /// The name in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Sentences for the user on whatever was inferred or left out. Each starts with its file.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The dimension that is meant when none is asked for: that of a presentation, and else 0.
    /// `None` for a firep, which is the same module in every dimension.
    pub fn default_dimension(&self) -> Option<usize> {
        match self.content {
            Content::Complex(_, Coverage::Single(_)) => None,
            Content::Complex(_, Coverage::From { lowest, is_default: true, .. }) => Some(lowest),
            _ => Some(0),
        }
    }

    /// A complex that has the asked module as its homology, and the dimension in which it does.
    ///
    /// # Errors
    /// As [`module`](Self::module).
    pub fn complex(
        &self,
        dimension: Option<usize>,
    ) -> Result<(Cow<'_, Bifiltration>, usize), Error> {
        let asked = dimension.or(self.default_dimension()).unwrap_or(0);
        match &self.content {
            Content::Rips(rips) => Ok((Cow::Owned(rips.build(asked).in_file(&self.name)?), asked)),
            Content::Complex(complex, Coverage::Single(only)) => {
                Ok((Cow::Borrowed(complex), *only))
            }
            Content::Complex(_, Coverage::From { lowest, refusal, .. }) if asked < *lowest => {
                Err(refusal.clone()).in_file(&self.name)
            }
            Content::Complex(complex, _) => Ok((Cow::Borrowed(complex), asked)),
        }
    }

    /// The minimal presentation of the homology in a dimension, or in the default one.
    ///
    /// # Errors
    /// A dimension that the file says nothing about, or a Rips complex that is too large.
    pub fn module(&self, dimension: Option<usize>) -> Result<Presentation, Error> {
        self.complex(dimension)
            .map(|(complex, dimension)| Presentation::of_homology(&complex, dimension))
    }

    /// The minimal presentations from the default dimension on, as far as there may be homology.
    ///
    /// # Errors
    /// A Rips complex that is too large in one of those dimensions.
    pub fn modules(&self) -> Result<Vec<Presentation>, Error> {
        let mut modules = vec![self.module(None)?];
        let Some(first) = self.default_dimension() else { return Ok(modules) };
        for dimension in first + 1.. {
            let (complex, _) = self.complex(Some(dimension))?;
            if !complex.dimensions().contains(&dimension) {
                break;
            }
            modules.push(Presentation::of_homology(&complex, dimension));
        }
        Ok(modules)
    }

    /// The smallest rectangle that holds the input's grades in all dimensions.
    pub fn bounds(&self) -> Option<Rectangle> {
        match &self.content {
            Content::Complex(complex, _) => complex.bounds(),
            Content::Rips(rips) => rips.bounds(),
        }
    }

    /// See [`Bifiltration::largest_difference`]; `None` unless both are the same whole complex.
    pub fn largest_difference(&self, other: &Self) -> Option<Grade> {
        match (&self.content, &other.content) {
            (Content::Complex(a, Coverage::Whole), Content::Complex(b, Coverage::Whole)) => {
                a.largest_difference(b)
            }
            _ => None,
        }
    }
}
