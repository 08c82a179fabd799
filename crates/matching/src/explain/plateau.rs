//! Pieces that tie by accident, as they do on whole numbers, need not follow the distance when the
//! grades move. `docs/method.md` says how that is noticed and mended.

use matchdist_bifiltration::Grade;
use matchdist_bottleneck::within;
use matchdist_presentation::Presentation;
use matchdist_sparse::sort_by;

use super::gauge::{Gauge, STEP};
use super::piece::{Piece, TIE, bars, is_large};
use super::term::{End, Feature, Term};
use super::witness::{Explanation, at_witness};
use crate::{Accuracy, Distance, Options, matching_distance};

/// How far the grades move to try the pieces, as a share of their extent.
const TRIAL: f64 = 1e-9;

/// The ways in which they move. Wrong pieces pass one by chance, about once in a thousand times.
const PATTERNS: usize = 2;

/// How many of a probe's steps lead into a plateau, well past such a move.
const INSIDE: f64 = 1e3;

/// How far they move to break all ties: far more than a probe's step.
const JITTER: f64 = 2e-7;

/// A small distance would drown in that, so they move by no more than this share of it.
const JITTER_OF_DISTANCE: f64 = 1e-2;

/// The probe's step shrinks with the jitter, but has to stay above the witness's own error.
const LEAST_STEP: f64 = 1e-12;

/// Below this, the jitter would be too near that step.
const LEAST_JITTER: f64 = 1e2 * LEAST_STEP;

/// The second search may take so many times the evaluations of the first.
const PATIENCE: u64 = 10;
/// And these on top, which a small pair needs.
const SPARE_EVALUATIONS: u64 = 20_000;

/// A number from −1 to 1 without a pattern, which equal coordinates of one input share.
fn noise(input: usize, axis: usize, value: f64) -> f64 {
    let mix = |bits: u64| (bits ^ bits >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let bits = mix(mix(mix(value.to_bits()).wrapping_add(1 + 2 * input as u64 + axis as u64)));
    bits as i64 as f64 / i64::MAX as f64
}

/// The least step of the line that makes pieces with these slopes and costs equal.
fn equalizing(pieces: &[([f64; 2], f64)], second_only: bool) -> [f64; 2] {
    let gap = |k: usize| {
        let slope = [0, 1].map(|axis| pieces[k].0[axis] - pieces[0].0[axis]);
        ([if second_only { 0.0 } else { slope[0] }, slope[1]], pieces[0].1 - pieces[k].1)
    };
    match pieces.len() {
        1 => [0.0; 2],
        2 => {
            let ([a, b], rise) = gap(1);
            [a, b].map(|along| along * rise / (a * a + b * b))
        }
        _ => {
            let (([a, b], first), ([c, d], second)) = (gap(1), gap(2));
            [first * d - second * b, second * a - first * c].map(|along| along / (a * d - b * c))
        }
    }
}

/// Whether some line keeps the cost that these pieces predict, when all grades move one way and when
/// they move the other. The distance is then at least that, and has no other derivative.
pub(super) fn are_attained(modules: [&Presentation; 2], witness: Gauge, pieces: &[Piece]) -> bool {
    // One level piece is a plateau, and the witness is mostly on its edge, which moves with the grades.
    let is_attained_inside = |piece: &Piece| {
        are_attained_near(modules, witness.towards(piece.ends[0].gauge, INSIDE), pieces)
    };
    matches!(pieces, [piece] if is_attained_inside(piece))
        || are_attained_near(modules, witness, pieces)
}

fn are_attained_near(modules: [&Presentation; 2], witness: Gauge, pieces: &[Piece]) -> bool {
    let holds = |step: f64, pattern: usize| {
        let units = witness.units();
        let noise = |input: usize, axis, value| noise(input + 2 * pattern, axis, value);
        let height = |gauge: Gauge, input: usize, Grade { x, y }: Grade| {
            let moved =
                |axis, value: f64, unit: f64| value + step * unit * noise(input, axis, value);
            gauge.height(Grade::new(moved(0, x, units.x), moved(1, y, units.y)))
        };
        // The piece as the linear function that it is, even where a grade crosses the line.
        let cost = |piece: &Piece| {
            let change = |end: &End| {
                let Term { input, axis, value, weight } = end.term;
                weight * step * [units.x, units.y][axis] * noise(input, axis, value)
            };
            piece.cost(|grade| witness.height(grade))
                + piece.ends.iter().map(change).sum::<f64>() / witness.size()
        };
        let costs: Vec<_> = pieces.iter().map(|piece| (piece.slope, cost(piece))).collect();
        let [tilt, lift] = equalizing(&costs, witness.is_on_border());
        let gauge = witness.moved([tilt, lift]);
        let (slope, cost) = costs[0];
        let predicted = cost + slope[0] * tilt + slope[1] * lift;
        let [a, b] =
            [0, 1].map(|input| bars(modules[input], |grade| height(gauge, input, grade)).0);
        within(&a, &b, predicted - 1e3 * TIE) == Ok(false)
    };
    let both_ways =
        |pattern| crate::on_both(is_large(modules), |k| holds([TRIAL, -TRIAL][k], pattern));
    (0..PATTERNS).all(|pattern| both_ways(pattern) == [true; 2])
}

/// The values of one axis in increasing order, each with where it is moved to.
struct Moves(Vec<(f64, f64)>);

impl Moves {
    fn new(module: &Presentation, input: usize, axis: usize, jitter: f64) -> Self {
        let mut values: Vec<f64> = module.grades().map(|grade| [grade.x, grade.y][axis]).collect();
        sort_by(&mut values, f64::total_cmp);
        values.dedup();
        let moved = |(index, &value): (usize, &f64)| {
            let beside =
                [index.wrapping_sub(1), index + 1].into_iter().filter_map(|k| values.get(k));
            let room = beside.map(|other| (other - value).abs() / 3.0).fold(jitter.abs(), f64::min);
            (value, value + room.copysign(jitter) * noise(input, axis, value))
        };
        Self(values.iter().enumerate().map(moved).collect())
    }

    fn forth(&self, value: f64) -> f64 {
        let (_, moved) = self.0[self.0.partition_point(|&(from, _)| from < value)];
        moved
    }

    fn back(&self, moved: f64) -> f64 {
        let (value, _) = self.0[self.0.partition_point(|&(_, to)| to < moved)];
        value
    }
}

/// The explanation of a pair nearby that has no ties, with this pair's values in it. The `side`, 1 or
/// −1, chooses between two such pairs that lie opposite each other.
pub(super) fn without_ties(
    modules: [&Presentation; 2],
    distance: &Distance,
    side: f64,
) -> Option<Explanation> {
    let gauge = Gauge::new(modules, distance);
    let jitter = JITTER.min(JITTER_OF_DISTANCE * distance.lower / gauge.size());
    if jitter < LEAST_JITTER {
        return None;
    }
    let units = [gauge.units().x, gauge.units().y];
    let moves = [0, 1].map(|input| {
        [0, 1].map(|axis| Moves::new(modules[input], input, axis, side * jitter * units[axis]))
    });
    let [a, b] = [0, 1].map(|input| {
        let [x, y] = &moves[input];
        modules[input].map_grades(|grade| Grade::new(x.forth(grade.x), y.forth(grade.y))).ok()
    });
    let a = a?;
    let b = b?;
    let mut options = Options::new(Accuracy::Exact);
    options.scale = distance.scale;
    options.max_evaluations = Some(PATIENCE * distance.evaluations + SPARE_EVALUATIONS);
    let nearby = matching_distance(&a, &b, &options).ok().filter(Distance::converged)?;
    let (found, _) = at_witness([&a, &b], &nearby, LEAST_STEP.max(STEP * jitter / JITTER));
    let back = |input: usize, Feature { birth, death }: Feature| {
        let [x, y] = &moves[input];
        let original = |moved: Grade| Grade::new(x.back(moved.x), y.back(moved.y));
        Feature { birth: original(birth), death: death.map(original) }
    };
    let mut explanation = Explanation { tied: true, ..found };
    explanation.features =
        [0, 1].map(|input| explanation.features[input].map(|feature| back(input, feature)));
    for end in &mut explanation.ends {
        end.feature = back(end.term.input, end.feature);
    }
    let gauges =
        explanation.gauge.iter_mut().chain(explanation.ends.iter_mut().map(|end| &mut end.gauge));
    for gauge in gauges {
        gauge.is_jittered = true;
    }
    for term in
        explanation.terms.iter_mut().chain(explanation.ends.iter_mut().map(|end| &mut end.term))
    {
        term.value = moves[term.input][term.axis].back(term.value);
    }
    Some(explanation).filter(|explanation| !explanation.terms.is_empty())
}
