//! The work on one region: the cheapest certificate first, and a cut if none holds.

use matchdist_bifiltration::Grade;
use matchdist_bottleneck::Bar;

use super::band::Band;
use super::certificate::Certifier;
use super::cut::{Advice, Advisor};
use super::region::Affine;
use super::restriction::Restrictor;
use super::tier::{Tier, core, core_grades};
use super::tree::Node;
use super::{Enclosure, Piece};
use crate::evaluator::Evaluator;
use crate::larger;
use crate::module::Pair;
use crate::search::Verdict;

/// While cores are larger than this and shrink with each cut, halving beats following one bar.
const LARGE_CORE: usize = 100;

/// The share of the threshold that a centre line must leave.
const SLACK: f64 = 0.05;

/// A band that is so many times as wide as that slack is not halved down to it, unless that makes
/// large cores smaller. Between near copies it would take a region for every crossing.
const MOST_NARROWING: f64 = 4096.0;

/// The pairs that a certificate may test for each bar. It doubles with every fourth cut.
const FIRST_EFFORT: usize = 8;

/// Where twins cancel, all corners must be evaluated anew, so that is done only every so many cuts.
const CUTS_PER_LOOK: u32 = 4;

/// The depth of the fixed tree. Few pairs meet again below it.
const TREE_DEPTH: u32 = 6;

/// The bars of a pair up to which their enclosures are worth keeping.
const FEW_BARS: usize = 800;

/// Where upper bounds matter, a region aims at this share of its gap to the lower bound.
const AIM: f64 = 0.6;

/// It aims at the threshold itself once the gap is below this share of the lower bound.
const NEAR: f64 = 0.1;

#[derive(Default)]
pub(crate) struct Scratch {
    pub(super) restrictor: Restrictor,
    pub(super) certifier: Certifier,
    pub(super) evaluator: Evaluator,
    pub(super) diagrams: [Vec<Bar>; 2],
}

/// Only a tier with more of the short bars can settle the region.
pub(super) struct NeedsShortBars;

enum Outcome {
    Closed,
    Cut(Affine),
    /// The region is halved as the fixed tree says.
    Descend(Node),
}

pub(super) type Attempt<T> = Result<T, NeedsShortBars>;

pub(super) struct Visit<'a> {
    pub bound: &'a Enclosure<'a>,
    pub scratch: &'a mut Scratch,
    pub piece: Piece,
    pub band: Band,
    pub lower: f64,
    /// The index of the one that is being tried.
    pub tier: usize,
    /// Whether the upper bound matters even if the region stays open.
    pub sharpen: bool,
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
        let Piece { region, cuts, node, mut tiers } = self.piece;
        let (parts, nodes) = match outcome {
            Outcome::Closed => return self.verdict,
            Outcome::Descend(node) => {
                let (cut, nodes) = node.split();
                (region.split(cut, 0.0), nodes.map(Some))
            }
            Outcome::Cut(mut cut) => {
                let step = self.bound.step(&region, &self.band, cuts, self.lower);
                for tier in &mut tiers[self.tier + 1..] {
                    match node {
                        Some(node) => _ = tier.start_at(node, self.lower),
                        None => tier.skip(&step),
                    }
                }
                if cuts >= limit && cuts % 4 == 3 {
                    // This bounds the depth: the band is widest at one of its two ends.
                    let halving = region.halving([0.0, self.bound.comparison.width(region.steep)]);
                    cut =
                        if region.depth(halving) > self.bound.margin / 2.0 { halving } else { cut };
                }
                (region.split(cut, self.bound.margin / 8.0), [None; 2])
            }
        };
        let piece =
            |(region, node)| Box::new(Piece { region, cuts: cuts + 1, node, tiers: tiers.clone() });
        self.verdict.children.extend(parts.into_iter().zip(nodes).map(piece));
        self.verdict
    }

    pub fn threshold(&self) -> f64 {
        self.bound.goal.threshold(self.lower)
    }

    /// What a line must exceed to count as better, so that rounding cannot raise the bound.
    pub fn to_beat(&self) -> f64 {
        self.lower + 4.0 * self.bound.margin
    }

    pub fn short(&self) -> f64 {
        self.piece.tiers[self.tier].short
    }

    fn effort(&self) -> usize {
        FIRST_EFFORT << (self.piece.cuts / 4).min(20)
    }

    fn certify(&mut self, pair: &Pair, threshold: f64) -> bool {
        let cost =
            self.scratch.certifier.certify(pair, threshold).map(|cost| larger(cost, self.short()));
        cost.inspect(|&cost| self.verdict.upper = self.verdict.upper.min(cost))
            .is_some_and(|cost| cost <= threshold)
    }

    /// The cost that a cut should bring within reach. Cuts for a far smaller one would only shave
    /// slivers off the region, and leave its upper bound as it is.
    fn aim(&self) -> f64 {
        let gap = self.verdict.upper - self.lower;
        let is_far = self.sharpen && gap > NEAR * self.lower;
        larger(self.threshold(), if is_far { self.lower + AIM * gap } else { 0.0 })
    }

    fn on_tier(&mut self) -> Attempt<Outcome> {
        if let Some(node) = self.piece.node {
            return self.on_node(node);
        }
        let step = self.bound.step(&self.piece.region, &self.band, self.piece.cuts, self.lower);
        let pair = self.piece.tiers[self.tier].narrow(&step, &mut self.scratch.restrictor);
        self.on_pair(&pair, true)
    }

    /// In the fixed tree the modules keep their restrictions. Where few bars are left, they also
    /// keep their enclosures and diagrams, and only the matchings are the pair's own.
    fn on_node(&mut self, node: Node) -> Attempt<Outcome> {
        let rung = self.piece.tiers[self.tier].start_at(node, self.lower);
        let placed = &self.bound.comparison.placed;
        let kept = placed.each_ref().map(|own| rung.at(node, own, &mut self.scratch.restrictor));
        let pair = kept.each_ref().map(|own| own.module.clone());
        if node.depth() >= TREE_DEPTH || core_grades(&pair) < self.bound.thresholds.tree.0 {
            return self.on_pair(&pair, true);
        } else if core(&pair) + (pair[0].ends.len() + pair[1].ends.len()) / 2 > FEW_BARS {
            let is_closed = matches!(self.on_pair(&pair, false)?, Outcome::Closed);
            return Ok(if is_closed { Outcome::Closed } else { Outcome::Descend(node) });
        }
        let (effort, certifier) = (self.effort(), &mut self.scratch.certifier);
        let enclosed = [0, 1].map(|side| kept[side].enclosed(node, &placed[side], certifier));
        certifier.adopt(enclosed, self.band.steepest, effort);
        self.verdict.evaluations += 1;
        let evaluate = |visit: &mut Self, line| {
            let evaluator = &mut visit.scratch.evaluator;
            let [a, b] = [0, 1]
                .map(|side| rung.diagram((node, line), (&placed[side], &pair[side]), evaluator));
            visit.compare(line, [&a, &b])
        };
        if self.holds(&pair)
            || node.depth().is_multiple_of(2)
                && self.evaluate_corners(evaluate)?
                && self.holds(&pair)
        {
            return Ok(Outcome::Closed);
        }
        Ok(Outcome::Descend(node))
    }

    /// Without `may_guide`, the cut that this returns will not be used.
    fn on_pair(&mut self, pair: &Pair, may_guide: bool) -> Attempt<Outcome> {
        let cuts = self.piece.cuts;
        let halves = core(pair) > LARGE_CORE && self.piece.tiers[self.tier].is_shrinking;
        if core(pair) >= self.bound.thresholds.core
            && let Some(outcome) = self.around_centre(pair)?
        {
            return Ok(outcome);
        }
        self.verdict.evaluations += 1;
        let effort = self.effort();
        self.scratch.certifier.enclose(pair, &self.band, effort);
        let guided =
            (cuts < self.bound.thresholds.cuts || cuts.is_multiple_of(2)) && !halves && may_guide;
        match self.along_vines(pair, guided)? {
            Some(cut) => Ok(Outcome::Cut(cut)),
            None if !self.piece.tiers[self.tier].is_complete()
                && self.verdict.upper > self.threshold() =>
            {
                Err(NeedsShortBars)
            }
            None => Ok(Outcome::Closed),
        }
    }

    /// Tries the enclosures from the centre line. They decide nothing if that line comes so near
    /// the threshold that halving might never close the region.
    fn around_centre(&mut self, pair: &Pair) -> Attempt<Option<Outcome>> {
        let (line, threshold, effort) =
            (self.piece.region.centre(), self.threshold(), self.effort());
        self.verdict.evaluations += 1;
        self.scratch.certifier.enclose_around(pair, (&self.band, line), threshold, effort);
        if self.holds(pair) {
            return Ok(Some(Outcome::Closed));
        }
        let heights = self.scratch.certifier.troubled_bar();
        let slack = SLACK * self.aim();
        let tight = self.aim() - slack;
        let value = self.scratch.certifier.distance_at_least(tight.min(self.to_beat()));
        if value > self.to_beat() {
            self.evaluate(pair, line)?;
        }
        let width = pair.iter().map(|module| module.width()).fold(0.0, larger);
        let places =
            heights.map(|height| ((height - line.intercept) / line.slope).max(0.0).min(width));
        let cut = self.piece.region.halving(places);
        let (depth, is_shrinking) =
            (self.piece.region.depth(cut), self.piece.tiers[self.tier].is_shrinking);
        // The last aim counts, or a budget would have the regions halved all along a crossing.
        let is_hopeless = (!is_shrinking || core(pair) < LARGE_CORE)
            && depth > MOST_NARROWING * SLACK * threshold;
        if value > tight || depth < larger(slack / 8.0, self.bound.margin) || is_hopeless {
            return Ok(None);
        }
        Ok(Some(Outcome::Cut(cut)))
    }

    fn holds(&mut self, pair: &Pair) -> bool {
        let (threshold, mut aim) = (self.threshold(), self.aim());
        while aim > threshold && self.certify(pair, aim) {
            aim = self.aim();
        }
        aim == threshold && (self.verdict.upper <= threshold || self.certify(pair, threshold))
    }

    /// Returns a cut unless the region is done with.
    fn along_vines(&mut self, pair: &Pair, guided: bool) -> Attempt<Option<Affine>> {
        let looks_at_corners =
            !self.piece.tiers[self.tier].cancels || self.piece.cuts.is_multiple_of(CUTS_PER_LOOK);
        if self.holds(pair)
            || looks_at_corners
                && self.evaluate_corners(|visit, line| visit.evaluate(pair, line))?
                && self.holds(pair)
        {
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
        let [a, b] = self.scratch.certifier.vines.each_ref().map(|vines| vines.widest());
        let (rise_a, rise_b) = (a.top - a.bottom, b.top - b.bottom);
        if looks_at_corners {
            // No corner beats the lower bound, and no end is farther from its place there than this.
            self.verdict.upper =
                self.verdict.upper.min(self.to_beat() + rise_a + rise_b + self.short());
        }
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
        let level = self.aim() - goal.floor / 2.0;
        let Some(failure) = self.scratch.certifier.failure() else { return Advice::Halve };
        Advisor { failure, region: &self.piece.region, lower: self.lower, level, margin }.advise()
    }
}
