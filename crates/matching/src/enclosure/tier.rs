//! Both modules without their bars up to some length, restricted only if a region needs them.

use super::twins::without_twins;
use crate::larger;
use crate::module::{Pair, core_of, entries_of, grades_of};
use crate::paths::{Path, Paths};
use crate::restriction::band::Band;
use crate::restriction::{Restriction, Restrictor};
use crate::tuning::{CUTS_PER_RESTRICTION, CUTS_WHILE_TANGLED, Thresholds};

/// Where a branch of the search stands.
pub(super) struct Step<'a> {
    pub band: &'a Band,
    pub cuts: u32,
    pub lower: f64,
    pub thresholds: Thresholds,
}

#[derive(Clone)]
pub(super) struct Tier {
    pair: Restriction,
    /// `short` as a share of the lower bound.
    share: f64,
    /// Bars with a half-length up to this may be missing, or be born late.
    pub short: f64,
    /// Whether the summands that both modules have are missing too.
    pub cancels: bool,
    /// Whether the last restriction made the pair smaller. Single bars count, since each visit encloses them.
    pub is_shrinking: bool,
    /// Whether it left long relations, and most of their entries. Another would cost as much as ten
    /// reductions, and gain little until the band is much narrower.
    is_tangled: bool,
    /// Of the pair that was used last.
    pub grades: usize,
    /// Of the pair, if this region or the one above it has made it.
    pub bytes: usize,
}

impl Tier {
    /// The `pair` lacks the bars up to `short`.
    pub fn new(pair: &Pair, short: f64, share: f64, cancels: bool) -> Self {
        let pair = Restriction::Done(pair.clone());
        Self {
            pair,
            share,
            short,
            cancels,
            is_shrinking: true,
            is_tangled: false,
            grades: 0,
            bytes: 0,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.short == 0.0 && !self.cancels
    }

    pub fn restart(&mut self, whole: &Pair) {
        self.pair = Restriction::Done(whole.clone());
        self.is_tangled = false;
        self.bytes = 0;
    }

    fn enter(&mut self, step: &Step) {
        self.short = larger(self.short, self.share * step.lower);
        self.pair = self.pair.within(step.band, self.short, step.thresholds.core / 2);
    }

    /// A pair for the step's band. That of a wider band is one too.
    pub fn narrow(&mut self, step: &Step, restrictor: &mut Restrictor, paths: &Paths) -> Pair {
        let mut pair = self.pair.get(restrictor).clone();
        let waits = self.is_tangled && step.cuts < CUTS_WHILE_TANGLED;
        paths.note(Path::Waited, waits);
        if !waits {
            pair = self.restricted(&pair, step, restrictor, paths);
        }
        // The pair alone, so that those above it are freed.
        self.pair = Restriction::Done(pair.clone());
        self.grades = grades_of(&pair);
        self.bytes = pair[0].bytes() + pair[1].bytes();
        pair
    }

    fn restricted(
        &mut self,
        before: &Pair,
        step: &Step,
        restrictor: &mut Restrictor,
        paths: &Paths,
    ) -> Pair {
        self.enter(step);
        let mut pair = self.pair.get(restrictor).clone();
        if self.cancels {
            let rest = without_twins(&pair, step.lower);
            paths.note(Path::Twins, grades_of(&rest) < grades_of(&pair));
            pair = rest;
        }
        self.is_shrinking = step.cuts < 8 || 32 * grades_of(&pair) < 31 * grades_of(before);
        let relations = pair[0].relations.len() + pair[1].relations.len();
        self.is_tangled = core_of(&pair) >= step.thresholds.core
            && entries_of(&pair) >= step.thresholds.long_relation * relations
            && 4 * entries_of(&pair) > 3 * entries_of(before);
        pair
    }

    /// Notes the band, so that the regions within it can share one restriction.
    pub fn skip(&mut self, step: &Step) {
        if step.cuts % CUTS_PER_RESTRICTION == 1 {
            self.enter(step);
            self.bytes = 0;
        }
    }
}
