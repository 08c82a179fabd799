//! The enclosure bound. `docs/method.md` in the repository explains and proves it.

mod centre;
mod certificate;
mod cut;
mod judge;
#[cfg(test)]
mod tests;
mod tier;
mod twins;
mod vines;
mod visit;

use matchdist_slices::{Slice, SliceBox};
use smallvec::SmallVec;

use self::certificate::Certifier;
use self::judge::Judge;
use self::tier::{Step, Tier};
use self::visit::Visit;
use crate::evaluator::Evaluator;
use crate::frame::Frame;
use crate::module::Pair;
use crate::restriction::Restrictor;
use crate::restriction::band::Band;
use crate::restriction::region::Region;
use crate::search::{Cell, Finding, Goal, Subdivision, Task};
use crate::tuning::WORTHWHILE_TIER;
use crate::{Comparison, Options, Path};

pub(crate) struct Piece {
    region: Region,
    cuts: u32,
    /// From the most pruned to the complete one.
    tiers: SmallVec<[Tier; 3]>,
    /// The first of them that is worth trying.
    first: usize,
}

impl Cell for Box<Piece> {
    fn level(&self) -> u32 {
        self.cuts / 2
    }

    fn heap_bytes(&self) -> usize {
        size_of::<Piece>() + self.tiers.iter().map(|tier| tier.bytes).sum::<usize>() / 2
    }
}

#[derive(Default)]
pub(crate) struct Scratch {
    restrictor: Restrictor,
    certifier: Certifier,
    evaluator: Evaluator,
}

pub(crate) struct Enclosure<'a> {
    pub comparison: &'a Comparison,
    /// The box around the grades, which the comparison's frame may exceed.
    pub tight: Frame,
    pub options: &'a Options,
    pub goal: Goal,
    /// Whether a tier that cancels twins comes first.
    pub cancels: bool,
    /// For the first tiers.
    pub pruned: Vec<PrunedPairs>,
}

/// Both modules without their bars up to the half-length `short`, on any line.
pub(crate) struct PrunedPairs {
    /// The flat pair and the steep one.
    pub oriented: [Pair; 2],
    pub short: f64,
}

impl Subdivision for Enclosure<'_> {
    type Line = Slice;
    type Cell = Box<Piece>;
    type Scratch = Scratch;
    const EVALUATIONS: u64 = 6;
    const CLOSES: bool = true;

    fn roots(&self) -> Vec<Box<Piece>> {
        let shares = self.options.thresholds.shares;
        let level = self.options.initial_depth;
        let piece = |area: &SliceBox| {
            let region = Region::of(area).moved(self.tight.shift_from(self.comparison.frame));
            let tier = |rank: usize, cancels| {
                let (pair, short) = match self.pruned.get(rank) {
                    Some(pruned) => (&pruned.oriented[usize::from(region.steep)], pruned.short),
                    None => (self.comparison.modules(region.steep), 0.0),
                };
                Tier::new(pair, short, shares[rank], cancels)
            };
            let others = (0..shares.len()).map(|rank| tier(rank, false));
            let tiers = self.cancels.then(|| tier(0, true)).into_iter().chain(others).collect();
            Box::new(Piece { region, cuts: 2 * level, tiers, first: 0 })
        };
        self.tight.boxes(level).iter().map(piece).collect()
    }

    fn examine(
        &self,
        piece: Box<Piece>,
        task: Task,
        Scratch { restrictor, certifier, evaluator }: &mut Scratch,
    ) -> (Finding<Slice>, Vec<Box<Piece>>) {
        let Piece { mut region, cuts, mut tiers, mut first } = *piece;
        let Self { comparison, goal, .. } = *self;
        let finding = Finding::at_most(task.upper);
        let thresholds = self.options.thresholds;
        if task.upper <= goal.threshold(task.lower) {
            return (finding, Vec::new());
        }
        let steep = region.steep;
        let margin = goal.floor / 16.0;
        let whole = comparison.modules(steep);
        let band = &Band::new(&region, margin);
        // Errors of rounding add up along the changes of basis, so no more than so many may follow.
        if cuts.is_multiple_of(thresholds.cuts) && cuts > 0 {
            for tier in &mut tiers {
                tier.restart(whole);
            }
        }
        let mut judge =
            Judge { whole, steep, may_defer: false, margin, lower: task.lower, finding, evaluator };
        let step = |lower| Step { band, cuts, lower, thresholds };
        let paths = &*comparison.paths;
        let sharpen = task.sharpen;
        // Each tier is tried in turn, until one has all the bars that matter.
        let mut rank = first;
        let cut = loop {
            judge.may_defer = tiers.get(rank + 1).is_some_and(|next| next.bytes > 0);
            let tier = &mut tiers[rank];
            let pair = &tier.narrow(&step(judge.lower), restrictor, paths);
            let region = &mut region;
            let judge = &mut judge;
            let visit = Visit {
                region,
                band,
                cuts,
                pair,
                tier,
                rank,
                judge,
                certifier,
                goal,
                thresholds,
                sharpen,
                paths,
            };
            if let Ok(cut) = visit.run() {
                break cut;
            }
            rank += 1;
            assert!(rank < tiers.len(), "the last tier lacks no bar");
        };
        paths.note(Path::FinerTier, rank > usize::from(self.cancels));
        paths.note(Path::Pruned, cut.is_none() && tiers[rank].short > 0.0);
        let Some(mut cut) = cut else { return (judge.finding, Vec::new()) };
        // Twins cancel only in narrow bands, so that tier keeps its chance.
        if !tiers[first].cancels && WORTHWHILE_TIER * tiers[first].grades >= tiers[rank].grades {
            paths.note(Path::DroppedTier, rank > first);
            first = rank;
        }
        for tier in &mut tiers[rank + 1..] {
            tier.skip(&step(judge.lower));
        }
        if cuts >= thresholds.cuts && cuts % 4 == 3 {
            // This bounds the depth: the band is widest at one of its two ends.
            let halving = region.halving([0.0, comparison.width(steep)]);
            if region.depth(halving) > margin / 2.0 {
                cut = halving;
            }
        }
        let piece =
            |region| Box::new(Piece { region, cuts: cuts + 1, tiers: tiers.clone(), first });
        (judge.finding, region.split(cut, margin / 8.0).map(piece).into())
    }
}
