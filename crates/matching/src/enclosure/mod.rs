//! The enclosure bound. `docs/method.md` in the repository explains and proves it.

mod band;
mod centre;
mod certificate;
mod cut;
mod end;
mod evaluation;
mod kept;
mod pruning;
mod region;
mod restriction;
mod start;
mod survey;
#[cfg(test)]
mod tests;
mod tier;
mod tree;
mod twins;
mod vines;
mod visit;

use smallvec::SmallVec;

use self::band::Band;
pub(crate) use self::kept::Kept;
use self::region::Region;
pub(crate) use self::start::Start;
pub use self::survey::Survey;
use self::tier::{Step, Tier};
use self::tree::Node;
use self::visit::{Scratch, Visit};
use crate::Comparison;
use crate::frontier::{Cell, Open};
use crate::likeness::FaultyMaps;
use crate::options::Thresholds;
use crate::search::{Goal, Subdivision, Verdict};

pub(crate) struct Piece {
    region: Region,
    cuts: u32,
    /// Its place in the fixed tree, while it has one.
    node: Option<Node>,
    /// From the most pruned to the complete one.
    tiers: SmallVec<[Tier; 3]>,
}

impl Cell for Box<Piece> {
    fn level(&self) -> u32 {
        self.cuts / 2
    }

    fn heap_bytes(&self) -> usize {
        let pairs = self.tiers.iter().filter_map(Tier::ready);
        size_of::<Piece>() + pairs.flatten().map(|module| module.bytes()).sum::<usize>() / 2
    }
}

pub(crate) struct Enclosure<'a> {
    comparison: &'a Comparison,
    goal: Goal,
    /// Several times the rounding error of a push.
    margin: f64,
    thresholds: Thresholds,
    start: Start,
    maps: &'a FaultyMaps,
}

impl<'a> Enclosure<'a> {
    pub fn new(
        comparison: &'a Comparison,
        goal: Goal,
        thresholds: Thresholds,
        start: Start,
        maps: &'a FaultyMaps,
    ) -> Self {
        Self { comparison, goal, margin: goal.floor / 16.0, thresholds, start, maps }
    }

    fn step(&self, region: &Region, band: &'a Band, cuts: u32, lower: f64) -> Step<'a> {
        let unpruned = self.thresholds.core / 2;
        Step { comparison: self.comparison, steep: region.steep, band, cuts, lower, unpruned }
    }
}

impl Subdivision for Enclosure<'_> {
    type Cell = Box<Piece>;
    type Scratch = Scratch;
    const EVALUATIONS: u64 = 6;
    const COMFORTABLE_SHARES: [f64; 2] = [1.0 / 32.0, 0.5];
    const GROWS_IMPATIENT: bool = true;

    fn roots(&self, level: u32) -> Vec<Box<Piece>> {
        self.start
            .roots(self.comparison, level, self.thresholds)
            .into_iter()
            .map(Box::new)
            .collect()
    }

    fn examine(
        &self,
        open: Open<Box<Piece>>,
        lower: f64,
        sharpen: bool,
        scratch: &mut Scratch,
    ) -> Verdict<Box<Piece>> {
        let region = &open.cell.region;
        let by_maps = self.maps.bound(region.steep, region.lines(), self.margin);
        let upper = by_maps.unwrap_or(open.upper).min(open.upper);
        let verdict = Verdict { best: None, upper, evaluations: 0, children: SmallVec::new() };
        if upper <= self.goal.threshold(lower) {
            return verdict;
        }
        let band = Band::new(region, self.margin);
        Visit { bound: self, scratch, piece: *open.cell, band, lower, verdict, tier: 0, sharpen }
            .run()
    }
}
