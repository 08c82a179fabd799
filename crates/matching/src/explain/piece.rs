//! The linear piece that the bottleneck distance follows on a line next to the witness.

use matchdist_bifiltration::Grade;
use matchdist_bottleneck::{Bar, Pair, matching};
use matchdist_persistence::Reducer;
use matchdist_presentation::Presentation;

use super::gauge::Gauge;
use super::term::{End, Feature, Reason};
use crate::tuning::PARALLEL_SIZE;

/// Costs that differ by less than this, as a share of the grades' extent, are tied.
pub(super) const TIE: f64 = 1e-15;

#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// With the witness line held fixed.
    pub ends: [End; 2],
    /// The piece is this times the first end's height less the second's.
    factor: f64,
    /// By the line's slope and by its intercept.
    pub slope: [f64; 2],
    pub features: [Option<Feature>; 2],
    pub reason: Reason,
    pub tied: bool,
}

/// A module's bars along a line, on which a grade appears at its `height`.
pub(super) fn bars(
    module: &Presentation,
    height: impl Fn(Grade) -> f64,
) -> (Vec<Bar>, Vec<Feature>) {
    let order =
        |grades: &[Grade]| Grade::order(grades.iter().map(|&grade| Grade::new(height(grade), 0.0)));
    let (rows, columns) = (order(module.generators()), order(module.relations()));
    let bar = |(&birth, &killer): (&Grade, &u32)| {
        let death = module.relations().get(killer as usize).copied();
        ((height(birth), death.map_or(f64::INFINITY, &height)), Feature { birth, death })
    };
    let mut reducer = Reducer::default();
    let killers = reducer.pair(module.matrix(), &rows, &columns);
    module.generators().iter().zip(killers).map(bar).filter(|(bar, _)| bar.0 < bar.1).unzip()
}

/// Whether a second thread is worth its while.
pub(super) fn is_large(modules: [&Presentation; 2]) -> bool {
    modules.iter().map(|module| module.generators().len()).sum::<usize>() >= PARALLEL_SIZE
}

impl Piece {
    /// The piece on the gauge's line; `None` if the diagrams agree there.
    pub fn on(gauge: Gauge, modules: [&Presentation; 2]) -> Option<Self> {
        let along = |input: usize| bars(modules[input], |grade| gauge.height(grade));
        let [(first, in_first), (second, in_second)] = crate::on_both(is_large(modules), along);
        let pairs = matching(&first, &second).ok()?;
        let most = pairs.longest()?.cost;
        let pieces_of = |pair: &Pair| {
            let features = [pair.a.map(|bar| in_first[bar]), pair.b.map(|bar| in_second[bar])];
            let reasons = match features {
                [Some(_), Some(_)] => &[Reason::Birth, Reason::Death][..],
                _ => &[Reason::Length],
            };
            reasons.iter().filter_map(move |&reason| Self::of(gauge, features, reason))
        };
        let tight = pairs.pairs().iter().filter(|pair| pair.cost >= most - TIE).flat_map(pieces_of);
        let mut pieces =
            tight.filter(|piece| piece.cost(|grade| gauge.height(grade)) >= most - TIE);
        let piece = pieces.next()?;
        let terms = |piece: &Self| piece.ends.map(|end| end.term);
        Some(Self { tied: pieces.any(|other| terms(&other) != terms(&piece)), ..piece })
    }

    /// `None` where that reason would need the death of a bar that has none.
    fn of(gauge: Gauge, features: [Option<Feature>; 2], reason: Reason) -> Option<Self> {
        let alone = usize::from(features[0].is_none());
        let (ends, factor) = match reason {
            Reason::Birth => ([(0, false), (1, false)], 1.0_f64),
            Reason::Death => ([(0, true), (1, true)], 1.0),
            Reason::Length => ([(alone, true), (alone, false)], 0.5),
        };
        let [p, q] =
            ends.map(|(input, is_death)| End::new(gauge, input, features[input]?, is_death));
        let (p, q) = (p?, q?);
        let factor = factor.copysign(gauge.height(p.grade()) - gauge.height(q.grade()));
        let [up, down] = [p, q].map(|end| gauge.lever(end.grade()).slope);
        Some(Self {
            ends: [p.times(factor), q.times(-factor)],
            factor,
            slope: [0, 1].map(|k| factor * up[k] - factor * down[k]),
            features,
            reason,
            tied: false,
        })
    }

    pub fn cost(&self, height: impl Fn(Grade) -> f64) -> f64 {
        let [p, q] = self.ends.map(|end| height(end.grade()));
        self.factor * (p - q)
    }
}
