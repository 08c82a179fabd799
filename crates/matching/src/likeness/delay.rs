//! A map with a few faults still bounds the distance on the lines that keep clear of them.
//!
//! This is Lemma 8 of `docs/method.md`.

use std::sync::{PoisonError, RwLock};

use matchdist_bifiltration::Grade;

use crate::module::FlatLine;

/// A demand that is due one shift after its `grade`, and is `met` only at later ones.
#[derive(Debug)]
pub(super) struct Delay {
    pub grade: Grade,
    pub met: [Option<Grade>; 2],
}

impl Delay {
    /// Whether it is met in time on all lines between the `corners`. Each test is affine in the
    /// line, so the corners decide it.
    fn is_harmless(&self, shift: f64, steep: bool, corners: &[FlatLine]) -> bool {
        let oriented = |grade: Grade| if steep { grade.transposed() } else { grade };
        let Grade { x, y } = oriented(self.grade);
        let is_in_time = |height: &dyn Fn(FlatLine) -> f64| {
            corners.iter().all(|&line| height(line) <= line.at(x) + shift)
                || corners.iter().all(|&line| height(line) <= y + shift)
        };
        let mut met = self.met.iter().flatten().copied().map(oriented);
        met.any(|own| is_in_time(&|line| line.at(own.x)) && is_in_time(&|_| own.y))
    }
}

/// The shift of each map that has few faults, and their delays. They are added between the batches
/// of a search, so the threads change nothing.
#[derive(Debug, Default)]
pub(crate) struct FaultyMaps(RwLock<Vec<(f64, Vec<Delay>)>>);

impl FaultyMaps {
    pub(super) fn add(&self, shift: f64, delays: Vec<Delay>) {
        self.0.write().unwrap_or_else(PoisonError::into_inner).push((shift, delays));
    }

    /// An upper bound on the lines between the `corners`, if one of the maps gives any. Rounding
    /// must stay below `margin`.
    pub fn bound(
        &self,
        steep: bool,
        corners: impl Iterator<Item = FlatLine>,
        margin: f64,
    ) -> Option<f64> {
        let maps = self.0.read().unwrap_or_else(PoisonError::into_inner);
        maps.first()?;
        let corners = Vec::from_iter(corners);
        let holds = |(shift, delays): &&(f64, Vec<Delay>)| {
            delays.iter().all(|own| own.is_harmless(shift + margin, steep, &corners))
        };
        maps.iter().find(holds).map(|own| own.0 + 2.0 * margin)
    }
}
