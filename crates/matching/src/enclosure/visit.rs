//! The work on one region in one tier: the cheapest certificate first, and a cut if none holds.

use matchdist_bifiltration::Grade;

use super::certificate::Certifier;
use super::cut::{Advice, Advisor};
use super::judge::{Attempt, Judge, NeedsShortBars};
use super::tier::Tier;
use crate::larger;
use crate::module::{FlatLine, Pair, core_of, grades_of};
use crate::paths::{Path, Paths};
use crate::restriction::band::Band;
use crate::restriction::region::{Affine, Region};
use crate::search::Goal;
use crate::tuning::{AIM, CUTS_PER_LOOK, FIRST_EFFORT, MOST_NARROWING, NEAR, SLACK, Thresholds};

pub(super) struct Visit<'a, 'b> {
    pub region: &'a mut Region,
    pub band: &'a Band,
    pub cuts: u32,
    pub pair: &'a Pair,
    pub tier: &'a Tier,
    /// The tier's place among the others.
    pub rank: usize,
    pub judge: &'a mut Judge<'b>,
    pub certifier: &'a mut Certifier,
    pub goal: Goal,
    pub thresholds: Thresholds,
    /// Whether the upper bound matters even if the region stays open.
    pub sharpen: bool,
    pub paths: &'a Paths,
}

impl Visit<'_, '_> {
    /// Returns a cut unless the region is done with.
    pub fn run(mut self) -> Attempt<Option<Affine>> {
        let is_large = core_of(self.pair) >= self.thresholds.core;
        if is_large {
            let centre = self.region.centre();
            let least = self.threshold();
            self.judge.finding.count(grades_of(self.pair));
            self.certifier.enclose_around(self.pair, self.band, centre, least, self.effort());
            if self.holds() {
                self.paths.note(Path::Centre, true);
                return Ok(None);
            } else if let Some(cut) = self.halving()? {
                return Ok(Some(cut));
            }
        }
        self.judge.finding.count(grades_of(self.pair));
        self.certifier.enclose(self.pair, self.band, self.effort());
        // While large modules shrink with each cut, halving beats following one bar.
        let is_guided = !(is_large && self.tier.is_shrinking)
            && (self.cuts < self.thresholds.cuts || self.cuts.is_multiple_of(2));
        let cut = self.along_vines(is_guided)?;
        let is_stuck = cut.is_none() && self.judge.finding.upper > self.threshold();
        if is_stuck && !self.tier.is_complete() { Err(NeedsShortBars) } else { Ok(cut) }
    }

    fn threshold(&self) -> f64 {
        self.goal.threshold(self.judge.lower)
    }

    fn effort(&self) -> usize {
        FIRST_EFFORT << (self.cuts / 4).min(20)
    }

    /// The cost that a cut should bring within reach. Cuts for a far smaller one would only shave
    /// slivers off the region, and leave its upper bound as it is.
    fn aim(&self) -> f64 {
        let lower = self.judge.lower;
        let gap = self.judge.finding.upper - self.judge.lower;
        let is_far = self.sharpen && gap > NEAR * lower;
        larger(self.threshold(), if is_far { lower + AIM * gap } else { 0.0 })
    }

    /// Returns whether the upper bound is now at most `threshold`.
    fn lower_upper(&mut self, bound: f64, threshold: f64) -> bool {
        self.judge.finding.upper = self.judge.finding.upper.min(bound);
        self.judge.finding.upper <= threshold
    }

    /// The bars that the tier lacks cost less than the lower bound, and so do not count.
    fn certify(&mut self, threshold: f64) -> bool {
        let cost = self.certifier.certify(self.pair, threshold);
        cost.is_some_and(|cost| self.lower_upper(cost, threshold))
    }

    fn holds(&mut self) -> bool {
        let threshold = self.threshold();
        let mut aim = self.aim();
        // Half of the regions close, and a failure costs less than each of the steps toward that.
        if aim > threshold && self.certify(threshold) {
            return true;
        }
        while aim > threshold && self.certify(aim) {
            aim = self.aim();
        }
        aim == threshold && (self.judge.finding.upper <= threshold || self.certify(threshold))
    }

    fn evaluate(&mut self, line: FlatLine) -> Attempt<bool> {
        self.judge.evaluate(self.tier, self.pair, line)
    }

    /// Evaluates the corners that this tier has not cleared. Returns whether one raised the bound.
    fn evaluate_corners(&mut self) -> Attempt<bool> {
        let mut raised = false;
        for index in 0..self.region.corners.len() {
            // Cancelling more can move the rest apart, so an earlier visit says nothing of them.
            if self.region.corners[index].cleared > self.rank || self.tier.cancels {
                raised |= self.evaluate(self.region.corners[index].line)?;
                self.region.corners[index].cleared = self.rank;
            }
        }
        Ok(raised)
    }

    /// After the enclosures from the centre line have failed. `None` if that line comes so near the
    /// threshold that halving might never close the region.
    fn halving(&mut self) -> Attempt<Option<Affine>> {
        let line = self.region.centre();
        let threshold = self.threshold();
        let slack = SLACK * self.aim();
        let heights = self.certifier.troubled_bar();
        let tight = self.aim() - slack;
        let value = self.certifier.distance_at_least(tight.min(self.judge.to_beat()));
        if value > self.judge.to_beat() {
            self.evaluate(line)?;
        }
        let width = self.pair.iter().map(|module| module.width()).fold(0.0, larger);
        let places =
            heights.map(|height| ((height - line.intercept) / line.slope).max(0.0).min(width));
        let cut = self.region.halving(places);
        let depth = self.region.depth(cut);
        // The last aim counts, or a budget would have the regions halved all along a crossing.
        let is_hopeless = !self.tier.is_shrinking && depth > MOST_NARROWING * SLACK * threshold;
        let is_useful = value <= tight && depth >= larger(slack / 8.0, self.judge.margin);
        Ok((is_useful && !is_hopeless).then_some(cut))
    }

    fn along_vines(&mut self, is_guided: bool) -> Attempt<Option<Affine>> {
        let looks_at_corners = !self.tier.cancels || self.cuts.is_multiple_of(CUTS_PER_LOOK);
        if self.holds() || looks_at_corners && self.evaluate_corners()? && self.holds() {
            return Ok(None);
        }
        let mut advice = if is_guided { self.advise() } else { Advice::Halve };
        if matches!(advice, Advice::EvaluateCentre) && self.evaluate(self.region.centre())? {
            if self.holds() {
                return Ok(None);
            }
            advice = self.advise();
        }
        let [a, b] = self.certifier.vines.each_ref().map(|vines| vines.widest());
        let (rise_a, rise_b) = (a.top - a.bottom, b.top - b.bottom);
        // No corner beats the lower bound, and no end is farther from its place there than this.
        let by_corners = self.judge.to_beat() + rise_a + rise_b + self.tier.short;
        if self.lower_upper(if looks_at_corners { by_corners } else { f64::MAX }, self.threshold())
        {
            return Ok(None);
        }
        let widest = if rise_a > rise_b { a } else { b };
        let middle = Grade { x: widest.right, y: (widest.bottom + widest.top) / 2.0 };
        let cut = if let Advice::Cut(cut) = advice { cut } else { Affine::above(middle) };
        Ok((self.region.depth(cut) > self.judge.margin / 2.0).then_some(cut))
    }

    fn advise(&self) -> Advice {
        let Judge { lower, margin, .. } = *self.judge;
        let level = self.aim() - self.goal.floor / 2.0;
        let Some(failure) = self.certifier.failure() else { return Advice::Halve };
        Advisor { failure, region: self.region, lower, level, margin }.advise()
    }
}
