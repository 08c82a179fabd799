//! The work on one region: the cheapest certificate first, and a cut if none holds.

use std::sync::Arc;

use matchdist_bifiltration::Grade;

use super::band::Band;
use super::certificate::Certifier;
use super::chain::Chain;
use super::cut::{Advice, Advisor};
use super::region::Affine;
use super::restriction::Restrictor;
use super::{Enclosure, Pair, Piece, size};
use crate::evaluator::Evaluator;
use crate::larger;
use crate::module::{FlatLine, Module};
use crate::search::Verdict;

/// While cores are larger than this and shrink with each cut, halving beats following one bar.
const LARGE_CORE: usize = 100;

/// Coarse cores up to this size also get the enclosures from the band's edges, which follow sparse
/// grades better.
const SMALL_CORE: usize = 150;

/// A core from this size on that has stopped shrinking is restricted only at every few cuts.
const TANGLED_CORE: usize = 32;

/// The cuts from one restriction of the true pair to the next, where not each needs one.
const CUTS_PER_RESTRICTION: u32 = 3;

/// The share of the threshold that a centre line must leave, on the coarse and on the true pair.
const SLACK: [f64; 2] = [0.1, 0.05];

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

fn core(pair: &[Module; 2]) -> usize {
    pair[0].generators.len() + pair[1].generators.len()
}

fn has_reserve(pair: &[Module; 2]) -> bool {
    pair.iter().any(|module| !module.reserve.is_empty())
}

enum Outcome {
    Closed,
    Cut(Affine),
    /// The centre line comes so near the threshold that halving might never close the region.
    Tight,
}

pub(super) struct Visit<'a> {
    pub bound: &'a Enclosure<'a>,
    pub scratch: &'a mut Scratch,
    pub piece: Piece,
    pub band: Band,
    pub lower: f64,
    /// Whether some line was seen on which the short bars lower the distance.
    pub needs_reserve: bool,
    pub verdict: Verdict<Box<Piece>>,
}

impl Visit<'_> {
    pub fn run(mut self) -> Verdict<Box<Piece>> {
        let limit = self.bound.thresholds.cuts;
        // Errors of rounding add up along the changes of basis, so no more than so many may follow.
        if self.piece.cuts.is_multiple_of(limit) && self.piece.cuts > 0 {
            (self.piece.modules, self.piece.coarse, self.piece.short) = (Chain::Whole, None, None);
        }
        let outcome = match self.on_coarse_pair() {
            Outcome::Tight => self.on_true_pair(),
            outcome => outcome,
        };
        let Outcome::Cut(mut cut) = outcome else { return self.verdict };
        let Piece { region, cuts, modules, coarse, short, is_shrinking } = self.piece;
        if cuts >= limit && cuts % 4 == 3 {
            // This bounds the depth: the band is widest at one of its two ends.
            let halving = region.halving([0.0, self.bound.comparison.width(region.steep)]);
            cut = if region.depth(halving) > self.bound.margin / 2.0 { halving } else { cut };
        }
        let piece = |region| {
            Box::new(Piece {
                region,
                cuts: cuts + 1,
                modules: modules.clone(),
                coarse: coarse.clone(),
                short,
                is_shrinking,
            })
        };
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

    /// How far the true pair is from being complete; see [`certify`](Self::certify).
    fn errors(&self) -> [f64; 2] {
        [0.0, self.piece.short.unwrap_or(0.0)]
    }

    fn effort(&self) -> usize {
        FIRST_EFFORT << (self.piece.cuts / 4).min(20)
    }

    /// `error` is how far `pair` may be from the true one, and `short` the half-length of the bars
    /// that it lacks.
    fn certify(&mut self, pair: &[Module; 2], threshold: f64, [error, short]: [f64; 2]) -> bool {
        let cost = self
            .scratch
            .certifier
            .certify(pair, threshold - error)
            .map(|cost| larger(cost, short) + error);
        cost.inspect(|&cost| self.verdict.upper = self.verdict.upper.min(cost))
            .is_some_and(|cost| cost <= threshold)
    }

    fn sharpen(&mut self, pair: &[Module; 2], errors: [f64; 2]) {
        let mut too_low = self.threshold();
        for _ in 0..if self.bound.sharpen { SHARPENING_STEPS } else { 0 } {
            let probe = (too_low + self.verdict.upper) / 2.0;
            if !self.certify(pair, probe, errors) {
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

    /// Tries the enclosures from the centre line. Also returns the value there, if that is high.
    fn around_centre(
        &mut self,
        pair: &[Module; 2],
        errors @ [error, _]: [f64; 2],
        share: f64,
    ) -> (Outcome, f64) {
        let (line, threshold, effort) =
            (self.piece.region.centre(), self.threshold(), self.effort());
        self.verdict.evaluations += 1;
        self.scratch.certifier.enclose_around(pair, (&self.band, line), threshold - error, effort);
        if self.certify(pair, threshold, errors) {
            return (Outcome::Closed, 0.0);
        }
        let heights = self.scratch.certifier.troubled_bar();
        let slack = share * threshold;
        let tight = threshold - error - slack;
        let value = self.scratch.certifier.distance_at_least(tight.min(self.to_beat()));
        let width = pair.iter().map(Module::width).fold(0.0, larger);
        let places =
            heights.map(|height| ((height - line.intercept) / line.slope).max(0.0).min(width));
        let cut = self.piece.region.halving(places);
        if value > tight || self.piece.region.depth(cut) < larger(slack / 8.0, self.bound.margin) {
            return (Outcome::Tight, value);
        }
        self.sharpen(pair, errors);
        (Outcome::Cut(cut), value)
    }

    fn on_coarse_pair(&mut self) -> Outcome {
        let Some((coarse, pair)) = self.bound.coarse.as_ref().zip(self.piece.coarse.take()) else {
            return Outcome::Tight;
        };
        let Grade { x, y } =
            if self.piece.region.steep { coarse.error.transposed() } else { coarse.error };
        let errors = [larger(y, self.band.steepest * x), coarse.short];
        let (outcome, _) = self.around_centre(&pair, errors, SLACK[0]);
        if matches!(outcome, Outcome::Closed) {
            return outcome;
        }
        let pair = self.scratch.restrictor.restrict_both(&pair, &self.band, coarse.short);
        if core(&pair) <= SMALL_CORE {
            self.enclose_from_edges(&pair);
            if self.certify(&pair, self.threshold(), errors) {
                return Outcome::Closed;
            }
        }
        self.piece.coarse = Some(pair);
        if matches!(outcome, Outcome::Cut(_)) && self.piece.cuts % CUTS_PER_RESTRICTION == 1 {
            let short = self.next_short();
            self.piece.modules =
                std::mem::take(&mut self.piece.modules).then(self.band.clone(), short);
        }
        outcome
    }

    /// The half-length up to which the next restriction of the true pair may set bars aside.
    fn next_short(&mut self) -> f64 {
        let short = if self.bound.is_large() && self.piece.short.is_some() {
            self.lower / 2.0
        } else {
            0.0
        };
        self.piece.short = self.piece.short.map(|before| larger(before, short));
        short
    }

    /// Restricts the true pair to this region.
    fn narrow_down(&mut self, parents: &[Module; 2]) -> Pair {
        let short = self.next_short();
        let pair = self.scratch.restrictor.restrict_both(parents, &self.band, short);
        self.piece.coarse.take_if(|coarse| 2 * size(coarse) > size(&pair));
        self.piece.is_shrinking = self.piece.cuts < 8 || 32 * core(&pair) < 31 * core(parents);
        self.piece.modules = Chain::Ready(Arc::clone(&pair));
        pair
    }

    fn on_true_pair(&mut self) -> Outcome {
        let (inherited, cuts) = (self.piece.modules.clone(), self.piece.cuts);
        let parents = inherited.get(
            self.bound.comparison.modules(self.piece.region.steep),
            &mut self.scratch.restrictor,
        );
        let is_stuck = !self.piece.is_shrinking
            && core(parents) >= TANGLED_CORE
            && cuts % CUTS_PER_RESTRICTION != 0;
        let pair = match inherited.ready() {
            Some(pair) if is_stuck => Arc::clone(pair),
            _ => self.narrow_down(parents),
        };
        if self.bound.is_large() && core(&pair) >= self.bound.thresholds.centre {
            match self.around_centre(&pair, self.errors(), SLACK[1]) {
                (Outcome::Tight, value) if value > self.to_beat() => {
                    _ = self.evaluate(&pair, self.piece.region.centre())
                }
                (Outcome::Tight, _) => {}
                (outcome, _) => return outcome,
            }
        }
        let halves = core(&pair) > LARGE_CORE && self.piece.is_shrinking;
        self.with_edges(pair, (cuts < self.bound.thresholds.cuts || cuts % 2 == 0) && !halves)
    }

    fn enclose_from_edges(&mut self, pair: &[Module; 2]) {
        let effort = self.effort();
        self.scratch.certifier.enclose(pair, &self.band, effort);
        self.verdict.evaluations += 1;
    }

    /// The certificate that needs no slack. It gets the reserves back if they seem to be missed.
    fn with_edges(&mut self, pair: Pair, guided: bool) -> Outcome {
        self.enclose_from_edges(&pair);
        let cut = self.along_vines(&pair, guided);
        let is_open = self.verdict.upper > self.threshold();
        if is_open && self.errors()[1] > 0.0 && (self.needs_reserve || cut.is_none()) {
            let pair = Arc::new(pair.each_ref().map(Module::mobilised));
            (self.piece.modules, self.piece.short) = (Chain::Ready(Arc::clone(&pair)), None);
            return self.with_edges(pair, guided);
        }
        let Some(cut) = cut else { return Outcome::Closed };
        self.sharpen(&pair, self.errors());
        Outcome::Cut(cut)
    }

    /// Returns whether the line raised the lower bound.
    fn evaluate(&mut self, pair: &[Module; 2], line: FlatLine) -> bool {
        self.verdict.evaluations += 1;
        let to_beat = self.to_beat();
        let mut value = self.scratch.evaluator.at_least(pair, line, to_beat);
        if value > to_beat && has_reserve(pair) {
            let without = std::mem::replace(
                &mut value,
                self.scratch.evaluator.with_reserves(pair, line, to_beat),
            );
            self.needs_reserve |= value < without;
        }
        self.raise(line, value)
    }

    fn evaluate_corners(&mut self, pair: &[Module; 2]) -> bool {
        let mut raised = false;
        for index in 0..self.piece.region.corners.len() {
            if !std::mem::replace(&mut self.piece.region.corners[index].evaluated, true) {
                raised |= self.evaluate(pair, self.piece.region.corners[index].line);
            }
        }
        raised
    }

    fn holds(&mut self, pair: &[Module; 2]) -> bool {
        self.certify(pair, self.threshold(), self.errors())
    }

    /// Returns a cut unless the region is done with.
    fn along_vines(&mut self, pair: &[Module; 2], guided: bool) -> Option<Affine> {
        if self.holds(pair) || self.evaluate_corners(pair) && self.holds(pair) {
            return None;
        }
        let mut advice = if guided { self.advise() } else { Advice::Halve };
        if matches!(advice, Advice::EvaluateCentre)
            && self.evaluate(pair, self.piece.region.centre())
        {
            if self.holds(pair) {
                return None;
            }
            advice = self.advise();
        }
        // No corner beats the lower bound, and no end is farther from its place there than this.
        let [a, b] = self.scratch.certifier.vines.each_ref().map(|vines| vines.widest());
        let (rise_a, rise_b) = (a.top - a.bottom, b.top - b.bottom);
        self.verdict.upper =
            self.verdict.upper.min(self.to_beat() + rise_a + rise_b + self.errors()[1]);
        if self.verdict.upper <= self.threshold() {
            return None;
        }
        let widest = if rise_a > rise_b { a } else { b };
        let middle = Grade { x: widest.right, y: (widest.bottom + widest.top) / 2.0 };
        let cut = if let Advice::Cut(cut) = advice { cut } else { Affine::above(middle) };
        (self.piece.region.depth(cut) > self.bound.margin / 2.0).then_some(cut)
    }

    fn advise(&self) -> Advice {
        let Enclosure { margin, goal, .. } = *self.bound;
        let level = self.threshold() - goal.floor / 2.0;
        let Some(failure) = self.scratch.certifier.failure() else { return Advice::Halve };
        Advisor { failure, region: &self.piece.region, lower: self.lower, level, margin }.advise()
    }
}
