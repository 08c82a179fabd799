//! The enclosure bound. `docs/method.md` in the repository explains and proves it.

mod band;
mod centre;
mod certificate;
mod chain;
mod coarse;
mod cut;
mod end;
mod region;
mod restriction;
#[cfg(test)]
mod tests;
mod vines;
mod visit;

use std::sync::Arc;

use matchdist_bifiltration::Grade;
use smallvec::SmallVec;

use self::band::Band;
use self::chain::Chain;
use self::coarse::coarsened;
use self::region::Region;
use self::restriction::Restrictor;
use self::visit::{Scratch, Visit};
use crate::frontier::{Cell, Open};
use crate::module::Module;
use crate::options::Thresholds;
use crate::search::{Goal, Subdivision, Verdict};
use crate::{Comparison, Traversal, variation};

type Pair = Arc<[Module; 2]>;

fn size(pair: &[Module; 2]) -> usize {
    pair.iter().map(|module| module.generators.len() + module.ends.len() / 2).sum()
}

pub(crate) struct Piece {
    region: Region,
    cuts: u32,
    /// Both modules, restricted to some region around this one.
    modules: Chain,
    /// Likewise the coarse modules, while they are much smaller.
    coarse: Option<Pair>,
    /// The largest half-length in the reserves of `modules`; `None` once those were needed.
    short: Option<f64>,
    /// Whether the last restriction made the cores smaller.
    is_shrinking: bool,
}

impl Cell for Box<Piece> {
    fn level(&self) -> u32 {
        self.cuts / 2
    }

    fn heap_bytes(&self) -> usize {
        let pairs = self.modules.ready().into_iter().chain(&self.coarse);
        size_of::<Piece>()
            + pairs.flat_map(|pair| pair.iter()).map(Module::bytes).sum::<usize>() / 2
    }
}

/// Both modules with their grades moved down onto a grid.
struct Coarse {
    /// As they are, and transposed.
    pairs: [Pair; 2],
    /// The largest move along each axis.
    error: Grade,
    /// Bars with a half-length up to this are forgotten.
    short: f64,
}

pub(crate) struct Enclosure<'a> {
    comparison: &'a Comparison,
    goal: Goal,
    /// Several times the rounding error of a push.
    margin: f64,
    sharpen: bool,
    thresholds: Thresholds,
    coarse: Option<Coarse>,
}

impl<'a> Enclosure<'a> {
    pub fn new(
        comparison: &'a Comparison,
        goal: Goal,
        traversal: Traversal,
        thresholds: Thresholds,
    ) -> Self {
        let sharpen = traversal == Traversal::LargestUpperBound;
        Self { comparison, goal, margin: goal.floor / 16.0, sharpen, thresholds, coarse: None }
    }

    pub fn is_large(&self) -> bool {
        size(self.comparison.modules(false)) >= self.thresholds.large
    }

    /// Makes the coarse pair for a distance of at least `lower`.
    pub fn coarsen(&mut self, lower: f64, parallel: bool) {
        let step = self.goal.threshold(lower) / 4.0;
        let everywhere = Band::everywhere();
        let coarse = |side: usize| {
            let (module, error) = coarsened(&self.comparison.modules(false)[side], step);
            (Restrictor::default().restrict(&module, &everywhere, step * 2.0), error)
        };
        let ((a, first), (b, second)) = crate::join(parallel, || coarse(0), || coarse(1));
        let (steep, flat) = (Arc::new([a.transposed(), b.transposed()]), Arc::new([a, b]));
        self.coarse =
            Some(Coarse { pairs: [flat, steep], error: first.join(second), short: step * 2.0 });
    }
}

impl Subdivision for Enclosure<'_> {
    type Cell = Box<Piece>;
    type Scratch = Scratch;
    const EVALUATIONS: u64 = 6;
    const COMFORTABLE_SHARE: f64 = 1.0 / 32.0;

    fn roots(&self, level: u32) -> Vec<Box<Piece>> {
        let piece = |area| {
            let region = Region::of(area);
            let coarse = self
                .coarse
                .as_ref()
                .map(|coarse| Arc::clone(&coarse.pairs[usize::from(region.steep)]));
            Box::new(Piece {
                region,
                cuts: 2 * level,
                modules: Chain::Whole,
                coarse,
                short: Some(0.0),
                is_shrinking: true,
            })
        };
        variation::boxes(self.comparison, level).iter().map(piece).collect()
    }

    fn examine(
        &self,
        open: Open<Box<Piece>>,
        lower: f64,
        scratch: &mut Scratch,
    ) -> Verdict<Box<Piece>> {
        let verdict =
            Verdict { best: None, upper: open.upper, evaluations: 0, children: SmallVec::new() };
        if open.upper <= self.goal.threshold(lower) {
            return verdict;
        }
        let band = Band::new(&open.cell.region, self.margin);
        Visit {
            bound: self,
            scratch,
            piece: *open.cell,
            band,
            lower,
            verdict,
            needs_reserve: false,
        }
        .run()
    }
}
