//! The work on one region: restrict, enclose, certify, and else cut.

use std::sync::{Arc, OnceLock};

use matchdist_bifiltration::Triple;
use matchdist_bottleneck::{Bar, Cover, Solver};
use matchdist_matching::search::{Cell, Finding, Goal, Subdivision, Task};

use crate::certificate::{Certifier, Term};
use crate::enclosure::{Enclosed, Encloser, End, NEVER};
use crate::line::Push;
use crate::part::{Part, Slicer};
use crate::region::{Gap, Region};
use crate::restriction::Restrictor;

/// For each tier, the half-length up to which bars are short, as a share of the lower bound.
const SHARES: [f64; 3] = [1.0 / 3.0, 1.0 / 12.0, 0.0];

/// The cuts from one restriction to the next in a tier that waits.
const CUTS_PER_RESTRICTION: u32 = 4;

/// Moved to one side by one of these shares of the margin, a cut passes through no corner.
const NUDGES: [f64; 3] = [0.25, 0.17, 0.11];

/// No region is cut more often. The rounding rests on it.
const MOST_CUTS: u32 = 1024;

/// Where upper bounds matter, a region aims at this share of its gap to the lower bound.
const AIM: f64 = 0.6;

/// The share of a region that a cut may leave on the side that it clears.
const MOST_BELOW_CUT: f64 = 0.7;

pub(crate) type Pair = [Vec<Part>; 2];

fn size(pair: &Pair) -> usize {
    pair.iter().flatten().map(Part::size).sum()
}

/// A pair that is restricted when it is first asked for, once for all who hold it.
#[derive(Clone)]
enum Tier {
    Done(Arc<Pair>),
    Pending(Arc<Pending>),
}

struct Pending {
    parent: Tier,
    region: Region,
    short: f64,
    pair: OnceLock<Arc<Pair>>,
}

impl Tier {
    fn within(&self, region: &Region, short: f64) -> Self {
        let pending =
            Pending { parent: self.clone(), region: region.clone(), short, pair: OnceLock::new() };
        Self::Pending(Arc::new(pending))
    }

    fn get(&self, restrictor: &mut Restrictor, margin: f64) -> &Arc<Pair> {
        let Pending { parent, region, short, pair } = match self {
            Self::Done(pair) => return pair,
            Self::Pending(pending) => &**pending,
        };
        pair.get_or_init(|| {
            let parents = parent.get(restrictor, margin).each_ref();
            restrictor.enter(region, margin, *short);
            Arc::new(
                parents.map(|parts| parts.iter().map(|part| restrictor.restrict(part)).collect()),
            )
        })
    }
}

pub(crate) struct Piece {
    pub region: Region,
    cuts: u32,
    tiers: [Tier; 3],
    size: usize,
}

impl Cell for Piece {
    fn level(&self) -> u32 {
        self.cuts / 4
    }

    fn heap_bytes(&self) -> usize {
        self.region.bytes() + 24 * self.size
    }
}

#[derive(Default)]
pub(crate) struct Scratch {
    restrictor: Restrictor,
    encloser: Encloser,
    slicer: Slicer,
    sides: [Enclosed; 2],
    cover: Cover,
    solver: Solver,
}

impl Scratch {
    /// The larger of `floor` and the weighted bottleneck distance along a line.
    pub fn evaluate(&mut self, pair: &Pair, corner: Triple, line: &Push, floor: f64) -> f64 {
        let [a, b] = pair.each_ref().map(|parts| self.slicer.diagram(parts, corner, line));
        self.solver.distance_at_least(&a, &b, floor).expect("valid grades have no NaN heights")
    }

    /// The same for the centre line of the enclosures.
    fn evaluate_centre(&mut self, floor: f64) -> f64 {
        let proper = |&(birth, death): &Bar| {
            (birth < death).then_some((birth, if death == NEVER { f64::INFINITY } else { death }))
        };
        let [a, b] =
            self.sides.each_ref().map(|side| Vec::from_iter(side.places.iter().filter_map(proper)));
        self.solver.distance_at_least(&a, &b, floor).expect("valid grades have no NaN heights")
    }
}

/// Two modules whose grades lie between 0 and `extent`.
pub(crate) struct Bound {
    pub whole: Arc<Pair>,
    pub extent: Triple,
    /// Where both are clipped.
    pub corner: Triple,
    pub goal: Goal,
}

enum Outcome {
    Closed,
    Cut(Gap, f64),
    /// Only a tier with more of the short bars can settle the region.
    NeedsShortBars,
}

/// What is known of one region so far.
struct Visit<'a> {
    bound: &'a Bound,
    region: &'a Region,
    limits: Vec<End>,
    task: Task,
    finding: Finding<Push>,
}

impl Bound {
    /// By so much clamping may raise a height. It is far above the error of one.
    pub fn margin(&self) -> f64 {
        self.goal.floor() / 1024.0
    }

    /// The cut that halves a region where it is widest.
    fn halving(&self, region: &Region) -> (Gap, f64) {
        let ends = |axis: usize| [(axis, 0.0), (axis, self.extent[axis])];
        let gaps = (0..3)
            .flat_map(|axis| ends(axis).map(|upper| Gap { upper, lower: ((axis + 1) % 3, 0.0) }));
        let width = |gap: &Gap| region.range(*gap)[1] - region.range(*gap)[0];
        let widest = gaps.max_by(|p, q| width(p).total_cmp(&width(q))).unwrap_or_default();
        (widest, region.range(widest)[0] + width(&widest) / 2.0)
    }
}

impl Visit<'_> {
    fn threshold(&self) -> f64 {
        self.bound.goal.threshold(self.task.lower)
    }

    /// A line must exceed this to be worth confirming.
    fn to_beat(&self) -> f64 {
        self.task.lower + (self.threshold() - self.task.lower) / 4.0
    }

    /// Records a line that `seems` better on a tier. Returns whether the tier can tell: a bar that it lacks may be
    /// the partner of a long one.
    fn confirm(
        &mut self,
        line: Push,
        seems: f64,
        is_complete: bool,
        scratch: &mut Scratch,
    ) -> bool {
        if seems > self.to_beat() && is_complete {
            // A restricted pair has the same bars only up to its margins.
            self.finding.count(size(&self.bound.whole));
            let value =
                scratch.evaluate(&self.bound.whole, self.bound.corner, &line, self.task.lower);
            if value > self.task.lower {
                self.task.lower = value;
                self.finding.best = Some((value, line));
            }
        }
        seems <= self.to_beat()
    }

    fn certifier<'b>(&'b self, sides: &'b [Enclosed; 2]) -> Certifier<'b> {
        Certifier {
            region: self.region,
            steepest: self.region.steepest(),
            sides,
            limits: &self.limits,
        }
    }

    /// Lowers the upper bound as far as is asked. Returns the side that failed.
    fn certify(&mut self, sides: &[Enclosed; 2], cover: &mut Cover) -> Option<usize> {
        while self.finding.upper > self.threshold() {
            let lower = self.task.lower;
            let gap = self.finding.upper - self.task.lower;
            let is_far = self.task.sharpen && gap > lower / 10.0;
            let aim = self.threshold().max(if is_far { lower + AIM * gap } else { 0.0 });
            if let Err(side) = self.certifier(sides).certify(aim, cover) {
                return Some(side);
            }
            self.finding.upper = aim;
        }
        None
    }

    fn run(&mut self, pair: &Pair, is_complete: bool, scratch: &mut Scratch) -> Outcome {
        let region = self.region;
        let centre = self.region.centre();
        self.finding.count(size(pair));
        for (parts, found) in pair.iter().zip(&mut scratch.sides) {
            scratch.encloser.enclose(
                parts,
                &centre,
                scratch.restrictor.clamp(),
                &mut scratch.slicer,
                found,
            );
            if !self.limits.is_empty() {
                found.clip(centre.end(self.bound.corner));
            }
        }
        let mut has_looked = false;
        let mut has_tried_corner = false;
        loop {
            let Some(side) = self.certify(&scratch.sides, &mut scratch.cover) else {
                return Outcome::Closed;
            };
            let before = self.task.lower;
            if !std::mem::replace(&mut has_looked, true)
                && !self.confirm(
                    centre,
                    scratch.evaluate_centre(self.to_beat()),
                    is_complete,
                    scratch,
                )
            {
                return Outcome::NeedsShortBars;
            } else if self.task.lower > before {
                continue;
            }
            let certifier = self.certifier(&scratch.sides);
            let Some(Term { upper, lower, weight }) =
                certifier.nearest_miss(side, &scratch.cover, self.to_beat())
            else {
                let (gap, level) = self.bound.halving(region);
                return Outcome::Cut(gap, level);
            };
            let (gap, _) = upper.worst_gap(lower, region);
            let cost = |line: &Push| weight * (line.height(upper.grade) - line.height(lower.grade));
            let corner = region
                .corners
                .iter()
                .max_by(|p, q| cost(p).total_cmp(&cost(q)))
                .filter(|corner| cost(corner) > self.threshold());
            if let Some(&corner) =
                corner.filter(|_| !std::mem::replace(&mut has_tried_corner, true))
            {
                self.finding.count(size(pair));
                let seems = scratch.evaluate(pair, self.bound.corner, &corner, self.to_beat());
                self.confirm(corner, seems, is_complete, scratch);
                if self.task.lower > before {
                    continue;
                }
            }
            let [least, most] = region.range(gap);
            // A cut that cleared just the aim would shave ever thinner slices off a region at distance 0.
            let cleared = self.threshold() / weight - 4.0 * self.bound.margin();
            return Outcome::Cut(
                gap,
                cleared.min(least + MOST_BELOW_CUT * (most - least)).max(least),
            );
        }
    }
}

impl Subdivision for Bound {
    type Line = Push;
    type Cell = Piece;
    type Scratch = Scratch;
    /// In each tier the enclosures and their centre line, and one corner twice.
    const EVALUATIONS: u64 = 8;
    const CLOSES: bool = true;

    fn roots(&self) -> Vec<Piece> {
        let tiers = [(); 3].map(|()| Tier::Done(Arc::clone(&self.whole)));
        (0..3)
            .map(|axis| Piece {
                region: Region::chart(axis, self.extent),
                cuts: 0,
                tiers: tiers.clone(),
                size: 0,
            })
            .collect()
    }

    fn examine(
        &self,
        piece: Piece,
        task: Task,
        scratch: &mut Scratch,
    ) -> (Finding<Push>, Vec<Piece>) {
        let Piece { region, cuts, mut tiers, .. } = piece;
        let margin = self.margin();
        let mut visit = Visit {
            bound: self,
            region: &region,
            limits: End::limits(self.corner),
            task,
            finding: Finding::at_most(task.upper),
        };
        if task.upper <= visit.threshold() {
            return (visit.finding, Vec::new());
        }
        let mut cut = None;
        let mut kept = 0;
        for (tier, share) in tiers.iter_mut().zip(SHARES) {
            let short = share * visit.task.lower;
            let narrower = || tier.within(&region, short);
            if cut.is_some() {
                if cuts % CUTS_PER_RESTRICTION == 1 {
                    *tier = narrower();
                }
                continue;
            }
            let pair = Arc::clone(narrower().get(&mut scratch.restrictor, margin));
            cut = match visit.run(&pair, short == 0.0, scratch) {
                Outcome::Closed => return (visit.finding, Vec::new()),
                Outcome::Cut(gap, level) => Some((gap, level)),
                Outcome::NeedsShortBars => None,
            };
            kept += size(&pair);
            *tier = Tier::Done(pair);
        }
        let split = |(gap, level): (Gap, f64)| {
            NUDGES.iter().find_map(|share| region.split(gap, level + share * margin))
        };
        // Halving bounds the depth.
        let parts = cut
            .filter(|_| cuts < 64 || cuts % 4 != 0)
            .and_then(split)
            .or_else(|| split(self.halving(&region)));
        let piece = |region| Piece { region, cuts: cuts + 1, tiers: tiers.clone(), size: kept };
        (
            visit.finding,
            parts.into_iter().flatten().filter(|_| cuts < MOST_CUTS).map(piece).collect(),
        )
    }
}
