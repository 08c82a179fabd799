//! The enclosure bound. `docs/method.md` in the repository explains and proves it.

mod band;
mod certificate;
mod cut;
mod end;
mod region;
mod restriction;
#[cfg(test)]
mod tests;
mod vines;

use std::sync::Arc;

use matchdist_bifiltration::Grade;
use smallvec::SmallVec;

use self::band::Band;
use self::certificate::Certifier;
use self::cut::{Advice, Advisor};
use self::region::{Affine, Region};
use self::restriction::Restrictor;
use crate::evaluator::Evaluator;
use crate::frontier::{Cell, Open};
use crate::module::{FlatLine, Module};
use crate::search::{Goal, Subdivision, Verdict};
use crate::{Comparison, Traversal, variation};

/// After this many cuts every other one halves, which ends at the goal's floor.
const GUIDED_CUTS: u32 = 64;

/// While cores are larger than this and shrink with each cut, halving beats following one bar.
const LARGE_CORE: usize = 100;

/// The pairs that a certificate may test for each bar. It doubles with every fourth cut.
const FIRST_EFFORT: usize = 8;

/// Bisection steps spent on an open region's upper bound, when the traversal depends on it.
const SHARPENING_STEPS: usize = 4;

pub(crate) struct Piece {
    region: Region,
    cuts: u32,
    /// Both modules, restricted to the parent; `None` at the start.
    modules: Option<Arc<[Module; 2]>>,
}

impl Cell for Box<Piece> {
    fn level(&self) -> u32 {
        self.cuts / 2
    }

    fn heap_bytes(&self) -> usize {
        let shared: usize =
            self.modules.iter().flat_map(|both| both.iter()).map(Module::bytes).sum();
        size_of::<Piece>() + shared / 2
    }
}

#[derive(Default)]
pub(crate) struct Scratch {
    restrictor: Restrictor,
    certifier: Certifier,
    evaluator: Evaluator,
}

pub(crate) struct Enclosure<'a> {
    comparison: &'a Comparison,
    goal: Goal,
    /// Several times the rounding error of a push.
    margin: f64,
    sharpen: bool,
}

impl<'a> Enclosure<'a> {
    pub fn new(comparison: &'a Comparison, goal: Goal, traversal: Traversal) -> Self {
        let sharpen = traversal == Traversal::LargestUpperBound;
        Self { comparison, goal, margin: goal.floor / 16.0, sharpen }
    }
}

impl Subdivision for Enclosure<'_> {
    type Cell = Box<Piece>;
    type Scratch = Scratch;
    const EVALUATIONS: u64 = 6;
    const COMFORTABLE_SHARE: f64 = 1.0 / 32.0;

    fn roots(&self, level: u32) -> Vec<Box<Piece>> {
        let piece =
            |area| Box::new(Piece { region: Region::of(area), cuts: 2 * level, modules: None });
        variation::boxes(self.comparison, level).iter().map(piece).collect()
    }

    fn examine(
        &self,
        open: Open<Box<Piece>>,
        lower: f64,
        scratch: &mut Scratch,
    ) -> Verdict<Box<Piece>> {
        let mut verdict =
            Verdict { best: None, upper: open.upper, evaluations: 0, children: SmallVec::new() };
        if open.upper <= self.goal.threshold(lower) {
            return verdict;
        }
        let Piece { region, cuts, modules } = *open.cell;
        let parents = modules.as_deref().unwrap_or(self.comparison.modules(region.steep));
        let band = Band::new(&region, self.margin);
        let modules = parents.each_ref().map(|parent| scratch.restrictor.restrict(parent, &band));
        let [core, parent_core] =
            [&modules, parents].map(|both| both[0].generators.len() + both[1].generators.len());
        let is_shrinking = cuts < 8 || 32 * core < 31 * parent_core;
        let guided = (cuts < GUIDED_CUTS || cuts % 2 == 0) && !(core > LARGE_CORE && is_shrinking);
        scratch.certifier.enclose(&modules, &band, FIRST_EFFORT << (cuts / 4).min(20));
        verdict.evaluations = 1;
        let mut visit = Visit { bound: self, scratch, region, modules, lower, verdict };
        match visit.certify_or_cut(guided) {
            Some(cut) => visit.split(cut, cuts + 1),
            None => visit.verdict,
        }
    }
}

/// The work on one region.
struct Visit<'a> {
    bound: &'a Enclosure<'a>,
    scratch: &'a mut Scratch,
    region: Region,
    modules: [Module; 2],
    lower: f64,
    verdict: Verdict<Box<Piece>>,
}

impl Visit<'_> {
    fn threshold(&self) -> f64 {
        self.bound.goal.threshold(self.lower)
    }

    fn certify(&mut self, threshold: f64) -> bool {
        let cost = self.scratch.certifier.certify(&self.modules, threshold);
        cost.inspect(|&cost| self.verdict.upper = self.verdict.upper.min(cost)).is_some()
    }

    /// What a line must exceed to count as better, so that rounding cannot raise the bound.
    fn to_beat(&self) -> f64 {
        self.lower + 4.0 * self.bound.margin
    }

    /// Returns whether the line raised the lower bound.
    fn evaluate(&mut self, line: FlatLine) -> bool {
        self.verdict.evaluations += 1;
        let to_beat = self.to_beat();
        let value = self.scratch.evaluator.at_least(&self.modules, line, to_beat);
        if value > to_beat {
            self.lower = value;
            self.verdict.best = Some((value, self.region.slice(line)));
        }
        value > to_beat
    }

    fn evaluate_corners(&mut self) -> bool {
        let mut raised = false;
        for index in 0..self.region.corners.len() {
            if !std::mem::replace(&mut self.region.corners[index].evaluated, true) {
                raised |= self.evaluate(self.region.corners[index].line);
            }
        }
        raised
    }

    /// Returns a cut unless the region is done with.
    fn certify_or_cut(&mut self, guided: bool) -> Option<Affine> {
        if self.certify(self.threshold())
            || self.evaluate_corners() && self.certify(self.threshold())
        {
            return None;
        }
        let mut advice = if guided { self.advise() } else { Advice::Halve };
        if matches!(advice, Advice::EvaluateCentre) && self.evaluate(self.region.centre()) {
            if self.certify(self.threshold()) {
                return None;
            }
            advice = self.advise();
        }
        // No corner beats the lower bound, and no end is farther from its place there than this.
        let [a, b] = self.scratch.certifier.vines.each_ref().map(|vines| vines.widest());
        let (rise_a, rise_b) = (a.top - a.bottom, b.top - b.bottom);
        self.verdict.upper = self.verdict.upper.min(self.to_beat() + rise_a + rise_b);
        if self.verdict.upper <= self.threshold() {
            return None;
        }
        let widest = if rise_a > rise_b { a } else { b };
        let middle = Grade { x: widest.right, y: (widest.bottom + widest.top) / 2.0 };
        let cut = if let Advice::Cut(cut) = advice { cut } else { Affine::above(middle) };
        (self.region.depth(cut) > self.bound.margin / 2.0).then_some(cut)
    }

    fn advise(&self) -> Advice {
        let Enclosure { margin, goal, .. } = *self.bound;
        let level = self.threshold() - goal.floor / 2.0;
        let Some(failure) = self.scratch.certifier.failure() else { return Advice::Halve };
        Advisor { failure, region: &self.region, lower: self.lower, level, margin }.advise()
    }

    fn split(mut self, cut: Affine, cuts: u32) -> Verdict<Box<Piece>> {
        let mut too_low = self.threshold();
        for _ in 0..if self.bound.sharpen { SHARPENING_STEPS } else { 0 } {
            let probe = (too_low + self.verdict.upper) / 2.0;
            if !self.certify(probe) {
                too_low = probe;
            }
        }
        let modules = Some(Arc::new(self.modules));
        let piece = |region| Box::new(Piece { region, cuts, modules: modules.clone() });
        self.verdict.children.extend(self.region.split(cut, self.bound.margin / 8.0).map(piece));
        self.verdict
    }
}
