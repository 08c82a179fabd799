//! One matching of the enclosures that is cheap enough on every line of a region.

use std::cmp::Reverse;

use matchdist_bottleneck::{Bar, Cover, Solver};
use matchdist_sparse::interrupt::checkpoint_at;

use super::centre::Centre;
use super::vines::Vines;
use crate::larger;
use crate::module::{FlatLine, NEVER, Pair};
use crate::restriction::band::Band;
use crate::restriction::end::{half_length, separation};
use crate::tuning::FIRST_BARS;

/// Some long bars of one module have too few partners in the other.
pub(super) struct Failure<'a> {
    pub sources: &'a Vines,
    pub targets: &'a Vines,
    pub cover: &'a Cover,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Certifier {
    pub vines: [Vines; 2],
    /// Where the bars are on one line, or on the lower edge.
    bottoms: [Vec<Bar>; 2],
    /// The largest half-length among the bars that are not listed.
    left_out: f64,
    centre: Centre,
    solver: Solver,
    steepest: f64,
    /// The pairs that an attempt may test for each bar.
    effort: usize,
    gave_up: bool,
    cover: Cover,
    /// By module, the bars that may be too long for the diagonal, with their half-lengths.
    long: [Vec<(f64, u32)>; 2],
    required: Vec<u32>,
    /// The module whose bars were covered last.
    side: usize,
}

impl Certifier {
    /// Wide enclosures make a matching slow and unlikely at once, so `effort` limits it.
    pub fn enclose(&mut self, modules: &Pair, band: &Band, effort: usize) {
        self.steepest = band.steepest;
        self.effort = effort;
        self.left_out = 0.0;
        for (side, module) in modules.iter().enumerate() {
            self.vines[side].update(module, band, &mut self.bottoms[side]);
        }
    }

    /// As [`enclose`](Self::enclose), but from one line, for thresholds from `least` on.
    pub fn enclose_around(
        &mut self,
        modules: &Pair,
        band: &Band,
        line: FlatLine,
        least: f64,
        effort: usize,
    ) {
        self.steepest = band.steepest;
        self.effort = effort;
        self.left_out = 0.0;
        for (side, module) in modules.iter().enumerate() {
            let left_out = self.centre.enclose(
                module,
                band,
                line,
                least,
                self.vines[side].replace(),
                &mut self.bottoms[side],
            );
            self.left_out = larger(self.left_out, left_out);
        }
    }

    /// After enclosures from one line: the larger of `floor` and the distance on that line.
    pub fn distance_at_least(&mut self, floor: f64) -> f64 {
        let [a, b] = self.bottoms.each_ref().map(|bars| {
            let proper = bars.iter().filter(|bar| bar.0 < bar.1);
            proper
                .map(|&(birth, death)| (birth, if death == NEVER { f64::INFINITY } else { death }))
                .collect::<Vec<_>>()
        });
        self.solver.distance_at_least(&a, &b, floor).expect("valid grades have no NaN pushes")
    }

    /// After a failure: the heights of the ends of a bar that found no partner.
    pub fn troubled_bar(&self) -> [f64; 2] {
        let bar = self
            .cover
            .stranded()
            .first()
            .and_then(|&bar| self.bottoms[self.side].get(bar as usize));
        bar.map_or([0.0, NEVER], |&(birth, death)| {
            [birth, if death == NEVER { birth } else { death }]
        })
    }

    /// A bound of at most `threshold` on the distance in the region, if the enclosures give one.
    pub fn certify(&mut self, modules: &Pair, threshold: f64) -> Option<f64> {
        let mut cost = larger(self.find_long_bars(0, threshold), self.find_long_bars(1, threshold));
        for side in [0, 1] {
            if self.long[side].len() > 4 * FIRST_BARS {
                self.cover_side(side, FIRST_BARS, modules, threshold)?;
            }
        }
        for side in [0, 1] {
            cost = larger(cost, self.cover_side(side, self.long[side].len(), modules, threshold)?);
        }
        Some(cost)
    }

    /// Why the last attempt failed, unless it gave up.
    pub fn failure(&self) -> Option<Failure<'_>> {
        let sources = &self.vines[self.side];
        let targets = &self.vines[1 - self.side];
        (!self.gave_up).then_some(Failure { sources, targets, cover: &self.cover })
    }

    /// Sorts them longest first, since those have the fewest partners. Returns the others' cost.
    fn find_long_bars(&mut self, side: usize, threshold: f64) -> f64 {
        let long = &mut self.long[side];
        let mut cost = self.left_out;
        long.clear();
        for (ends, bar) in self.vines[side].bars.iter().zip(0..) {
            match half_length(ends, self.steepest) {
                half if half > threshold => long.push((half, bar)),
                half => cost = larger(cost, half),
            }
        }
        long.sort_unstable_by_key(|&(half, bar)| (Reverse(half.to_bits()), bar));
        cost
    }

    /// Covers the `count` longest bars. Enclosures are narrowed only where they are too wide.
    fn cover_side(
        &mut self,
        side: usize,
        count: usize,
        modules: &Pair,
        threshold: f64,
    ) -> Option<f64> {
        self.side = side;
        let steepest = self.steepest;
        let [first, second] = &mut self.vines;
        let (sources, targets) = if side == 0 { (first, second) } else { (second, first) };
        let other_side = 1 - side;
        let mut cost = 0.0;
        self.required.clear();
        for &(_, bar) in &self.long[side][..count] {
            sources.narrow(bar, &modules[side]);
            match half_length(&sources.bars[bar as usize], steepest) {
                half if half > threshold => self.required.push(bar),
                half => cost = larger(cost, half),
            }
        }
        if self.required.is_empty() {
            return Some(cost);
        }
        let apart = |targets: &Vines, source: u32, target: u32| {
            separation(&sources.bars[source as usize], &targets.bars[target as usize], steepest)
        };
        let mut tests_left = self.effort.saturating_mul(targets.bars.len() + 64);
        let admits = |source, target| {
            tests_left = tests_left.saturating_sub(1);
            checkpoint_at(tests_left);
            let fits = |targets: &Vines| apart(targets, source, target) <= threshold;
            tests_left > 0
                && (fits(targets) || targets.narrow(target, &modules[other_side]) && fits(targets))
        };
        self.cover.reset(sources.bars.len(), &self.bottoms[other_side], self.required.len());
        let covered = self.cover.extend(&self.bottoms[side], &self.required, threshold, admits);
        self.gave_up = tests_left == 0;
        if !covered {
            return None;
        }
        for &source in &self.required {
            cost = larger(cost, apart(targets, source, self.cover.target(source)?));
        }
        Some(cost)
    }
}
