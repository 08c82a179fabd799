//! Single lines of a region, which may raise the lower bound.

use matchdist_bottleneck::Bar;

use super::visit::{Attempt, NeedsShortBars, Visit};
use crate::Comparison;
use crate::module::{FlatLine, Pair};

/// Whether diagrams that lack bars up to `short`, and are `value` apart, are so in truth (Lemma 5).
///
/// A partner that costs less is alive so long after a long bar's birth. So for each long bar, the
/// other diagram must have all bars that are.
pub(super) fn lack_no_partner(
    comparison: &Comparison,
    (line, short): ((bool, FlatLine), f64),
    diagrams: [&[Bar]; 2],
    value: f64,
    floor: f64,
) -> bool {
    let doubt = 16.0 * floor;
    let may_take_short = value - doubt..value + short + doubt;
    [0, 1].into_iter().all(|side| {
        let mut bars =
            diagrams[side].iter().filter(|bar| may_take_short.contains(&((bar.1 - bar.0) / 2.0)));
        bars.all(|&(birth, _)| {
            let height = birth + value - floor / 4.0;
            let is_alive = |bar: &&Bar| bar.0 + doubt < height && height + doubt < bar.1;
            comparison.placed[1 - side].alive(line, height)
                == diagrams[1 - side].iter().filter(is_alive).count()
        })
    })
}

impl Visit<'_> {
    fn raise(&mut self, line: FlatLine, value: f64) -> bool {
        let raised = value > self.to_beat();
        if raised {
            self.lower = value;
            self.verdict.best = Some((value, self.piece.region.slice(line)));
        }
        raised
    }

    /// Returns whether the line raised the lower bound.
    pub(super) fn evaluate(&mut self, pair: &Pair, line: FlatLine) -> Attempt<bool> {
        let mut diagrams = std::mem::take(&mut self.scratch.diagrams);
        for (module, bars) in pair.iter().zip(&mut diagrams) {
            self.scratch.evaluator.slicer.diagram(module, line, bars);
        }
        let raised = self.compare(line, [&diagrams[0], &diagrams[1]]);
        self.scratch.diagrams = diagrams;
        raised
    }

    /// A short bar that the diagrams lack may be the partner of a long one. So a count of the bars,
    /// a finer tier or the whole modules must confirm a line that beats the lower bound.
    pub(super) fn compare(&mut self, line: FlatLine, diagrams: [&[Bar]; 2]) -> Attempt<bool> {
        self.verdict.evaluations += 1;
        let to_beat = self.to_beat();
        if self.piece.tiers[self.tier].cancels {
            // Twins that were paired wrongly are likelier than a better line, so no value is needed.
            let is_within = self.scratch.evaluator.are_within(diagrams, to_beat);
            return if is_within { Ok(false) } else { Err(NeedsShortBars) };
        }
        let value = self.scratch.evaluator.between(diagrams[0], diagrams[1], to_beat);
        if value <= to_beat || self.piece.tiers[self.tier].is_complete() {
            return Ok(self.raise(line, value));
        } else if self.bound.start.is_in_tree() {
            let line_and_tier = ((self.piece.region.steep, line), self.short());
            let is_true = lack_no_partner(
                self.bound.comparison,
                line_and_tier,
                diagrams,
                value,
                self.bound.goal.floor,
            );
            return if is_true { Ok(self.raise(line, value)) } else { Err(NeedsShortBars) };
        } else if self.piece.tiers[self.tier + 1].ready().is_some() {
            return Err(NeedsShortBars);
        }
        let whole = self.bound.comparison.modules(self.piece.region.steep);
        let confirmed = self.scratch.evaluator.at_least(whole, line, to_beat);
        let raised = self.raise(line, confirmed);
        if value > self.to_beat() { Err(NeedsShortBars) } else { Ok(raised) }
    }

    /// Evaluates the corners that this tier has not cleared. Returns whether one raised the bound.
    pub(super) fn evaluate_corners(
        &mut self,
        evaluate: impl Fn(&mut Self, FlatLine) -> Attempt<bool>,
    ) -> Attempt<bool> {
        let mut raised = false;
        for index in 0..self.piece.region.corners.len() {
            // Cancelling more can move the rest apart, so an earlier visit says nothing of them.
            if self.piece.region.corners[index].cleared > self.tier
                || self.piece.tiers[self.tier].cancels
            {
                raised |= evaluate(self, self.piece.region.corners[index].line)?;
                self.piece.region.corners[index].cleared = self.tier;
            }
        }
        Ok(raised)
    }
}
