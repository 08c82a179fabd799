//! Single lines of a region, which may raise the lower bound.

use matchdist_slices::Slice;

use super::tier::Tier;
use crate::evaluator::Evaluator;
use crate::module::{FlatLine, Pair, grades_of};
use crate::search::Finding;

/// Only a tier with more of the short bars can settle the region.
pub(super) struct NeedsShortBars;

pub(super) type Attempt<T> = Result<T, NeedsShortBars>;

/// What is known of one region so far.
pub(super) struct Judge<'a> {
    pub whole: &'a Pair,
    pub steep: bool,
    /// Whether the next tier is at hand, and so cheaper than the whole modules.
    pub may_defer: bool,
    /// Several times the rounding error of a push.
    pub margin: f64,
    pub lower: f64,
    pub finding: Finding<Slice>,
    pub evaluator: &'a mut Evaluator,
}

impl Judge<'_> {
    /// What a line must exceed to count as better, so that rounding cannot raise the bound.
    pub fn to_beat(&self) -> f64 {
        self.lower + 4.0 * self.margin
    }

    /// Returns whether the line raised the lower bound. If this succeeds, the line does not beat that
    /// bound in the `pair`, which is that of the `tier`.
    ///
    /// A bar that the tier lacks may be the partner of a long one, so only the whole modules, or a
    /// complete tier, confirm a line.
    pub fn evaluate(&mut self, tier: &Tier, pair: &Pair, line: FlatLine) -> Attempt<bool> {
        self.finding.count(grades_of(pair));
        let to_beat = self.to_beat();
        if tier.cancels {
            // Twins that were paired wrongly are likelier than a better line, so no value is needed.
            let is_within = self.evaluator.are_within(pair, line, to_beat);
            return if is_within { Ok(false) } else { Err(NeedsShortBars) };
        }
        let seeming = self.evaluator.at_least(pair, line, to_beat);
        let mut value = seeming;
        if seeming > to_beat && self.may_defer {
            return Err(NeedsShortBars);
        } else if seeming > to_beat && !tier.is_complete() {
            self.finding.work += grades_of(self.whole) as u64;
            value = self.evaluator.at_least(self.whole, line, to_beat);
        }
        if value > to_beat {
            self.lower = value;
            self.finding.best = Some((value, line.slice(self.steep)));
        }
        if seeming > self.to_beat() { Err(NeedsShortBars) } else { Ok(value > to_beat) }
    }
}
