//! The work on one module that any number of partners can use.

use std::array::from_fn;
use std::sync::OnceLock;

use matchdist_matching::Presentation;

use crate::line::Push;
use crate::part::Part;
use crate::restriction::Restrictor;
use crate::{Cuboid, Module};

/// Simplifying goes on while a round removes at least one in this many grades.
const WORTHWHILE_ROUND: usize = 16;

/// A module with the work that its searches have done on it, which later ones take up.
///
/// It makes [`matching_distance_with`](crate::matching_distance_with) faster, and changes no result
/// that does not depend on a time limit.
#[derive(Debug)]
pub struct Prepared<'a> {
    pub(crate) module: &'a Module,
    pub(crate) reach: Option<Cuboid>,
    simplified: OnceLock<Vec<Part>>,
    sections: [OnceLock<Option<Presentation>>; 3],
}

impl<'a> Prepared<'a> {
    /// With no work done yet.
    pub fn new(module: &'a Module) -> Self {
        Self {
            module,
            reach: module.reach(),
            simplified: OnceLock::new(),
            sections: Default::default(),
        }
    }

    /// The smallest parts that are at hand, or that take no time to make.
    pub(crate) fn parts(&self) -> Vec<Part> {
        self.simplified.get().cloned().unwrap_or_else(|| Part::all_of(&self.module.open))
    }

    /// Parts with the same diagrams as these [`parts`](Self::parts) on every line.
    pub(crate) fn simplified(&self, parts: &[Part]) -> &[Part] {
        self.simplified.get_or_init(|| {
            let bounds = self.reach.unwrap_or_default();
            let slopes =
                bounds.extent().map(|side| if side.is_normal() { side.recip() } else { 1.0 });
            let diagonal =
                Push { slopes, offsets: from_fn(|axis| -slopes[axis] * bounds.min[axis]) };
            let mut restrictor = Restrictor::everywhere(diagonal);
            let simplify = |part: &Part| {
                let mut before = part.size();
                let mut part = restrictor.restrict(part);
                while before.saturating_sub(part.size()) * WORTHWHILE_ROUND > before {
                    before = part.size();
                    part = restrictor.restrict(&part);
                }
                part
            };
            parts.iter().map(simplify).collect()
        })
    }

    /// The module of the two other parameters, where this one has reached its end.
    pub(crate) fn section(&self, axis: usize) -> Option<&Presentation> {
        self.sections[axis].get_or_init(|| self.module.section(axis, f64::INFINITY).ok()).as_ref()
    }
}
