//! The work on one region: the cheapest certificate first, and a cut if none holds.

use matchdist_bifiltration::Grade;

use super::band::Band;
use super::certificate::Certifier;
use super::cut::{Advice, Advisor};
use super::region::Affine;
use super::restriction::Restrictor;
use super::tier::{Step, Tier, core};
use super::{Enclosure, Piece};
use crate::evaluator::Evaluator;
use crate::larger;
use crate::module::{FlatLine, Module};
use crate::search::Verdict;

/// While cores are larger than this and shrink with each cut, halving beats following one bar.
const LARGE_CORE: usize = 100;

/// The share of the threshold that a centre line must leave.
const SLACK: f64 = 0.05;

/// The pairs that a certificate may test for each bar. It doubles with every fourth cut.
const FIRST_EFFORT: usize = 8;

/// Bisection steps spent on an open region's upper bound, when the traversal depends on it.
const SHARPENING_STEPS: usize = 4;

#[derive(Default)]
pub(crate) struct Scratch {
    pub(super) restrictor: Restrictor,
    pub(super) certifier: Certifier,
    pub(super) evaluator: Evaluator,
}

/// Only a tier with more of the short bars can settle the region.
struct NeedsShortBars;

enum Outcome {
    Closed,
    Cut(Affine),
}

type Attempt<T> = Result<T, NeedsShortBars>;

pub(super) struct Visit<'a> {
    pub bound: &'a Enclosure<'a>,
    pub scratch: &'a mut Scratch,
    pub piece: Piece,
    pub band: Band,
    pub lower: f64,
    /// The index of the one that is being tried.
    pub tier: usize,
    pub verdict: Verdict<Box<Piece>>,
}

impl Visit<'_> {
    pub fn run(mut self) -> Verdict<Box<Piece>> {
        let limit = self.bound.thresholds.cuts;
        // Errors of rounding add up along the changes of basis, so no more than so many may follow.
        if self.piece.cuts.is_multiple_of(limit) && self.piece.cuts > 0 {
            self.piece.tiers.iter_mut().for_each(Tier::restart);
        }
        let outcome = loop {
            match self.on_tier() {
                Ok(outcome) => break outcome,
                Err(NeedsShortBars) => self.tier += 1,
            }
        };
        let Outcome::Cut(mut cut) = outcome else { return self.verdict };
        let Piece { region, cuts, mut tiers } = self.piece;
        let step = Step { band: &self.band, cuts, lower: self.lower };
        tiers[self.tier + 1..].iter_mut().for_each(|tier| tier.skip(&step));
        if cuts >= limit && cuts % 4 == 3 {
            // This bounds the depth: the band is widest at one of its two ends.
            let halving = region.halving([0.0, self.bound.comparison.width(region.steep)]);
            cut = if region.depth(halving) > self.bound.margin / 2.0 { halving } else { cut };
        }
        let piece = |region| Box::new(Piece { region, cuts: cuts + 1, tiers: tiers.clone() });
        self.verdict.children.extend(region.split(cut, self.bound.margin / 8.0).map(piece));
        self.verdict
    }

    fn threshold(&self) -> f64 {
        self.bound.goal.threshold(self.lower)
    }

    /// What a line must exceed to count as better, so that rounding cannot raise the bound.
    fn to_beat(&self) -> f64 {
        self.lower + 4.0 * self.bound.margin
    }

    fn short(&self) -> f64 {
        self.piece.tiers[self.tier].short
    }

    fn effort(&self) -> usize {
        FIRST_EFFORT << (self.piece.cuts / 4).min(20)
    }

    fn certify(&mut self, pair: &[Module; 2], threshold: f64) -> bool {
        let cost =
            self.scratch.certifier.certify(pair, threshold).map(|cost| larger(cost, self.short()));
        cost.inspect(|&cost| self.verdict.upper = self.verdict.upper.min(cost))
            .is_some_and(|cost| cost <= threshold)
    }

    fn sharpen(&mut self, pair: &[Module; 2]) {
        let mut too_low = self.threshold();
        for _ in 0..if self.bound.sharpen { SHARPENING_STEPS } else { 0 } {
            let probe = (too_low + self.verdict.upper) / 2.0;
            if !self.certify(pair, probe) {
                too_low = probe;
            }
        }
    }

    fn raise(&mut self, line: FlatLine, value: f64) -> bool {
        let raised = value > self.to_beat();
        if raised {
            self.lower = value;
            self.verdict.best = Some((value, self.piece.region.slice(line)));
        }
        raised
    }

    fn on_tier(&mut self) -> Attempt<Outcome> {
        let (cuts, tier) = (self.piece.cuts, &mut self.piece.tiers[self.tier]);
        let step = Step { band: &self.band, cuts, lower: self.lower };
        let whole = self.bound.comparison.modules(self.piece.region.steep);
        let pair = tier.narrow(&step, whole, &mut self.scratch.restrictor);
        let halves = core(&pair) > LARGE_CORE && tier.is_shrinking;
        if core(&pair) >= self.bound.thresholds.core
            && let Some(outcome) = self.around_centre(&pair)?
        {
            return Ok(outcome);
        }
        self.verdict.evaluations += 1;
        let effort = self.effort();
        self.scratch.certifier.enclose(&pair, &self.band, effort);
        let guided = (cuts < self.bound.thresholds.cuts || cuts % 2 == 0) && !halves;
        match self.along_vines(&pair, guided)? {
            Some(cut) => {
                self.sharpen(&pair);
                Ok(Outcome::Cut(cut))
            }
            None if self.short() > 0.0 && self.verdict.upper > self.threshold() => {
                Err(NeedsShortBars)
            }
            None => Ok(Outcome::Closed),
        }
    }

    /// Tries the enclosures from the centre line. They decide nothing if that line comes so near
    /// the threshold that halving might never close the region.
    fn around_centre(&mut self, pair: &[Module; 2]) -> Attempt<Option<Outcome>> {
        let (line, threshold, effort) =
            (self.piece.region.centre(), self.threshold(), self.effort());
        self.verdict.evaluations += 1;
        self.scratch.certifier.enclose_around(pair, (&self.band, line), threshold, effort);
        if self.holds(pair) {
            return Ok(Some(Outcome::Closed));
        }
        let heights = self.scratch.certifier.troubled_bar();
        let slack = SLACK * threshold;
        let tight = threshold - slack;
        let value = self.scratch.certifier.distance_at_least(tight.min(self.to_beat()));
        if value > self.to_beat() {
            self.evaluate(pair, line)?;
        }
        let width = pair.iter().map(Module::width).fold(0.0, larger);
        let places =
            heights.map(|height| ((height - line.intercept) / line.slope).max(0.0).min(width));
        let cut = self.piece.region.halving(places);
        if value > tight || self.piece.region.depth(cut) < larger(slack / 8.0, self.bound.margin) {
            return Ok(None);
        }
        self.sharpen(pair);
        Ok(Some(Outcome::Cut(cut)))
    }

    /// Returns whether the line raised the lower bound. A short bar that the pair lacks may be
    /// the partner of a long one, so a finer tier or the whole modules must confirm that.
    fn evaluate(&mut self, pair: &[Module; 2], line: FlatLine) -> Attempt<bool> {
        self.verdict.evaluations += 1;
        let to_beat = self.to_beat();
        let value = self.scratch.evaluator.at_least(pair, line, to_beat);
        if value <= to_beat || self.short() == 0.0 {
            return Ok(self.raise(line, value));
        }
        if self.piece.tiers[self.tier + 1].ready().is_some() {
            return Err(NeedsShortBars);
        }
        let whole = self.bound.comparison.modules(self.piece.region.steep);
        let confirmed = self.scratch.evaluator.at_least(whole, line, to_beat);
        let raised = self.raise(line, confirmed);
        if value > self.to_beat() { Err(NeedsShortBars) } else { Ok(raised) }
    }

    fn evaluate_corners(&mut self, pair: &[Module; 2]) -> Attempt<bool> {
        let mut raised = false;
        for index in 0..self.piece.region.corners.len() {
            if self.piece.region.corners[index].cleared > self.tier {
                raised |= self.evaluate(pair, self.piece.region.corners[index].line)?;
                self.piece.region.corners[index].cleared = self.tier;
            }
        }
        Ok(raised)
    }

    fn holds(&mut self, pair: &[Module; 2]) -> bool {
        self.certify(pair, self.threshold())
    }

    /// Returns a cut unless the region is done with.
    fn along_vines(&mut self, pair: &[Module; 2], guided: bool) -> Attempt<Option<Affine>> {
        if self.holds(pair) || self.evaluate_corners(pair)? && self.holds(pair) {
            return Ok(None);
        }
        let mut advice = if guided { self.advise() } else { Advice::Halve };
        if matches!(advice, Advice::EvaluateCentre)
            && self.evaluate(pair, self.piece.region.centre())?
        {
            if self.holds(pair) {
                return Ok(None);
            }
            advice = self.advise();
        }
        // No corner beats the lower bound, and no end is farther from its place there than this.
        let [a, b] = self.scratch.certifier.vines.each_ref().map(|vines| vines.widest());
        let (rise_a, rise_b) = (a.top - a.bottom, b.top - b.bottom);
        self.verdict.upper =
            self.verdict.upper.min(self.to_beat() + rise_a + rise_b + self.short());
        if self.verdict.upper <= self.threshold() {
            return Ok(None);
        }
        let widest = if rise_a > rise_b { a } else { b };
        let middle = Grade { x: widest.right, y: (widest.bottom + widest.top) / 2.0 };
        let cut = if let Advice::Cut(cut) = advice { cut } else { Affine::above(middle) };
        Ok((self.piece.region.depth(cut) > self.bound.margin / 2.0).then_some(cut))
    }

    fn advise(&self) -> Advice {
        let Enclosure { margin, goal, .. } = *self.bound;
        let level = self.threshold() - goal.floor / 2.0;
        let Some(failure) = self.scratch.certifier.failure() else { return Advice::Halve };
        Advisor { failure, region: &self.piece.region, lower: self.lower, level, margin }.advise()
    }
}
