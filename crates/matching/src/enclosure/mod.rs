//! The enclosure bound. `docs/method.md` in the repository explains and proves it.

mod band;
mod centre;
mod certificate;
mod cut;
mod end;
mod pruning;
mod region;
mod restriction;
#[cfg(test)]
mod tests;
mod tier;
mod vines;
mod visit;

use std::sync::Arc;

use smallvec::SmallVec;

use self::band::Band;
use self::region::Region;
use self::tier::Tier;
use self::visit::{Scratch, Visit};
use crate::frontier::{Cell, Open};
use crate::module::Module;
use crate::options::Thresholds;
use crate::search::{Goal, Subdivision, Verdict};
use crate::{Comparison, Traversal, variation};

type Pair = Arc<[Module; 2]>;

pub(crate) struct Piece {
    region: Region,
    cuts: u32,
    /// From the most pruned to the complete one.
    tiers: SmallVec<[Tier; 3]>,
}

impl Cell for Box<Piece> {
    fn level(&self) -> u32 {
        self.cuts / 2
    }

    fn heap_bytes(&self) -> usize {
        let pairs = self.tiers.iter().filter_map(Tier::ready);
        size_of::<Piece>()
            + pairs.flat_map(|pair| pair.iter()).map(Module::bytes).sum::<usize>() / 2
    }
}

pub(crate) struct Enclosure<'a> {
    comparison: &'a Comparison,
    goal: Goal,
    /// Several times the rounding error of a push.
    margin: f64,
    sharpen: bool,
    thresholds: Thresholds,
}

impl<'a> Enclosure<'a> {
    pub fn new(
        comparison: &'a Comparison,
        goal: Goal,
        traversal: Traversal,
        thresholds: Thresholds,
    ) -> Self {
        let sharpen = traversal == Traversal::LargestUpperBound;
        Self { comparison, goal, margin: goal.floor / 16.0, sharpen, thresholds }
    }
}

impl Subdivision for Enclosure<'_> {
    type Cell = Box<Piece>;
    type Scratch = Scratch;
    const EVALUATIONS: u64 = 6;
    const COMFORTABLE_SHARE: f64 = 1.0 / 32.0;

    fn roots(&self, level: u32) -> Vec<Box<Piece>> {
        let tiers: SmallVec<_> = self.thresholds.shares.iter().copied().map(Tier::new).collect();
        let piece = |area| {
            Box::new(Piece { region: Region::of(area), cuts: 2 * level, tiers: tiers.clone() })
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
        scratch.restrictor.largest_unpruned = self.thresholds.core / 2;
        let band = Band::new(&open.cell.region, self.margin);
        Visit { bound: self, scratch, piece: *open.cell, band, lower, verdict, tier: 0 }.run()
    }
}
