//! A module, which may have been clipped.

use std::array::from_fn;
use std::sync::OnceLock;

use matchdist_bifiltration::{Trifiltration, Triple};
use matchdist_matching::Presentation;
use matchdist_sparse::Matrix;

use crate::Error;
use crate::chains::Chains;
use crate::triple::{Cuboid, NO_CORNER, is_valid, meet, without};

/// A persistence module with three parameters: the sums of graded *generators* whose boundary is zero,
/// up to the sums that graded *relations* set to zero. Without boundaries, that is a presentation.
#[derive(Clone, Debug)]
pub struct Module {
    /// What lies below the corner.
    pub(crate) open: Chains,
    /// Where it was clipped. On a line that only cuts the bars short, so a search needs no more chains.
    pub(crate) corner: Triple,
    /// The clipped module as chains of its own, which are three times as many.
    coned: OnceLock<Chains>,
}

impl Default for Module {
    fn default() -> Self {
        Self::of(Chains::default(), NO_CORNER)
    }
}

impl PartialEq for Module {
    fn eq(&self, other: &Self) -> bool {
        if self.corner == other.corner {
            self.open == other.open
        } else {
            self.chains() == other.chains()
        }
    }
}

impl Module {
    fn of(open: Chains, corner: Triple) -> Self {
        Self { open, corner, coned: OnceLock::new() }
    }

    fn chains(&self) -> &Chains {
        if self.corner == NO_CORNER {
            &self.open
        } else {
            self.coned.get_or_init(|| self.open.ended_at(self.corner))
        }
    }

    /// The same module, with its clipping built into its chains.
    pub(crate) fn without_corner(&self) -> Self {
        Self::of(self.chains().clone(), NO_CORNER)
    }

    /// Each generator comes with its boundary, as any numbers, and each relation with its generators.
    ///
    /// # Errors
    /// As for a complex whose cells of dimension 1 are the generators, and those of 2 the relations.
    pub fn new(
        generators: &[(Triple, Vec<u32>)],
        relations: &[(Triple, Vec<u32>)],
    ) -> Result<Self, Error> {
        Ok(Self::of(Chains::new(generators, relations)?, NO_CORNER))
    }

    /// The homology of a complex in one dimension. Each grade of a cell is a generator.
    pub fn of_homology(complex: &Trifiltration, dimension: usize) -> Self {
        Self::of(Chains::of_homology(complex, dimension), NO_CORNER)
    }

    /// The grades of the generators.
    pub fn generators(&self) -> &[Triple] {
        self.chains().generators()
    }

    /// The grades of the relations.
    pub fn relations(&self) -> &[Triple] {
        self.chains().relations()
    }

    /// For each relation, its generators.
    pub fn sums(&self) -> &Matrix {
        self.chains().sums()
    }

    /// For each generator, its boundary.
    pub fn boundaries(&self) -> &Matrix {
        self.chains().boundaries()
    }

    /// The grades of the generators, then those of the relations.
    pub fn grades(&self) -> impl Iterator<Item = Triple> + Clone {
        self.chains().grades()
    }

    /// The smallest box that holds all grades. A module without any cycle is zero, and has none.
    pub fn bounds(&self) -> Option<Cuboid> {
        self.reach().filter(|_| self.open.has_cycle())
    }

    /// The box around the grades and the corner.
    pub(crate) fn reach(&self) -> Option<Cuboid> {
        let Cuboid { min, max } = Cuboid::around(self.open.grades())?;
        let end =
            |axis: usize| if self.corner[axis].is_finite() { self.corner[axis] } else { max[axis] };
        Some(Cuboid { min, max: from_fn(end) })
    }

    /// The module with its parameters multiplied by positive factors.
    ///
    /// # Errors
    /// [`Error::InvalidScale`].
    pub fn scaled(&self, factors: Triple) -> Result<Self, Error> {
        let scale = |grade: Triple| from_fn(|axis| grade[axis] * factors[axis]);
        let fits = |Cuboid { min, max }| [min, max].map(scale).into_iter().flatten().all(is_valid);
        if !factors.iter().all(|&factor| factor > 0.0 && factor.is_finite())
            || !self.reach().is_none_or(fits)
        {
            return Err(Error::InvalidScale);
        }
        Ok(Self::of(self.open.map_grades(scale), scale(self.corner)))
    }

    /// The module that is this one below `corner`, and zero wherever a coordinate reaches it. A
    /// coordinate of infinity clips nothing.
    ///
    /// # Errors
    /// [`Error::InvalidCorner`].
    pub fn clipped(&self, corner: Triple) -> Result<Self, Error> {
        if !corner.iter().all(|&limit| limit == f64::INFINITY || is_valid(limit)) {
            return Err(Error::InvalidCorner);
        }
        let below = self.open.below(corner);
        let open = if below.has_cycle() { below } else { Chains::default() };
        Ok(Self::of(open, meet(self.corner, corner)))
    }

    /// The module, in the two other parameters, of what is there by a `value` on one `axis`.
    ///
    /// # Errors
    /// [`Error::InvalidCorner`], for NaN or an axis above 2.
    pub fn section(&self, axis: usize, value: f64) -> Result<Presentation, Error> {
        if axis > 2 || value.is_nan() {
            return Err(Error::InvalidCorner);
        } else if self.corner[axis].is_finite() && value >= self.corner[axis] {
            return Ok(Presentation::default());
        }
        let section = Presentation::of_homology(&self.open.cut(axis, value)?, 1);
        if self.corner == NO_CORNER {
            return Ok(section);
        }
        section.clipped(without(axis, self.corner)).map_err(|_| Error::InvalidCorner)
    }
}
