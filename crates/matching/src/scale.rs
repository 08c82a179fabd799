use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_presentation::Presentation;

use crate::Error;

/// A positive factor for each axis. The matching distance depends on the axes' units.
/// Set it as [`Options::scale`](crate::Options::scale).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale(Grade);

impl Default for Scale {
    fn default() -> Self {
        Self(Grade::new(1.0, 1.0))
    }
}

impl Scale {
    /// The scale with these factors.
    ///
    /// # Errors
    /// A factor that is not positive and finite.
    pub fn new(x: f64, y: f64) -> Result<Self, Error> {
        let valid = [x, y].iter().all(|factor| *factor > 0.0 && factor.is_finite());
        if !valid {
            return Err(Error::InvalidScale);
        }
        Ok(Self(Grade::new(x, y)))
    }

    /// Makes the box around all these rectangles a unit square. An axis without extent stays.
    pub fn normalizing(bounds: impl IntoIterator<Item = Rectangle>) -> Self {
        let extent = bounds.into_iter().reduce(Rectangle::union).unwrap_or_default().extent();
        let factor =
            |extent: f64| Some(extent.recip()).filter(|factor| factor.is_finite()).unwrap_or(1.0);
        Self(Grade::new(factor(extent.x), factor(extent.y)))
    }

    /// Whether any two of these modules can be compared in the scaled units.
    ///
    /// # Errors
    /// [`Error::ScaleTooLarge`].
    pub fn check<'a>(
        self,
        modules: impl IntoIterator<Item = &'a Presentation>,
    ) -> Result<(), Error> {
        if self.size(modules) > 2.0 * Grade::LIMIT {
            return Err(Error::ScaleTooLarge);
        }
        Ok(())
    }

    /// The longer side of the box around the grades, in the scaled units.
    pub(crate) fn size<'a>(self, modules: impl IntoIterator<Item = &'a Presentation>) -> f64 {
        let bounds = modules.into_iter().filter_map(Presentation::bounds).reduce(Rectangle::union);
        self.norm(bounds.unwrap_or_default().extent())
    }

    /// Both factors times `factor`. Only that of an axis without extent can overflow.
    pub(crate) fn times(self, factor: f64) -> Self {
        Self(Grade::new(self.0.x * factor, self.0.y * factor).meet(Grade::new(f64::MAX, f64::MAX)))
    }

    /// The factors.
    pub fn factors(self) -> Grade {
        self.0
    }

    /// A grade in the scaled units.
    pub fn apply(self, grade: Grade) -> Grade {
        Grade::new(grade.x * self.0.x, grade.y * self.0.y)
    }

    /// The length of a difference of grades, in the scaled units and the maximum norm.
    pub fn norm(self, difference: Grade) -> f64 {
        let scaled = self.apply(difference);
        scaled.x.abs().max(scaled.y.abs())
    }

    /// A scaled grade in the input's own units.
    pub(crate) fn undo(self, grade: Grade) -> Grade {
        Grade::new(grade.x / self.0.x, grade.y / self.0.y)
    }

    /// A module in the scaled units. Each product is rounded, which moves a grade far from the
    /// origin by more than a search's own rounding; a search with this scale avoids that.
    ///
    /// # Errors
    /// A grade that becomes too large.
    pub fn module(self, module: &Presentation) -> Result<Presentation, Error> {
        module.map_grades(|grade| self.apply(grade)).map_err(|_| Error::ScaleTooLarge)
    }
}
