//! Modules with nearly the same ranks that are not nearly isomorphic.

use matchdist_matching::{Accuracy, Grade, Options, Path, Presentation, matching_distance};
use matchdist_synthetic::{Random, seeded};
use proptest::prelude::*;
use rand::RngExt;

use crate::tangle::Tangle;
use crate::{check_taking, exact};

/// Two generators have the grade of a third as their join. One relation kills their sum in the first
/// module, and the third generator in the second, and another relation does the reverse or nearly so.
/// Long bars beside them make the two look alike.
pub fn equal_ranks(random: &mut Random) -> [Tangle; 2] {
    let mut up_to = |least: u32, most: u32| f64::from(random.random_range(least..most));
    let join = Grade::new(up_to(5, 20), up_to(5, 40));
    let generators = [Grade::new(join.x, 0.0), Grade::new(0.0, join.y), join];
    let (left, right) = (join.x + up_to(1, 10), join.x + up_to(20, 40));
    let (low, high) = (join.y + up_to(1, 10), join.y + up_to(20, 40));
    let grades = [Grade::new(right, low), Grade::new(left, high), Grade::new(right, high)];
    let bars: Vec<Grade> = (0..5).map(|_| Grade::new(up_to(70, 90), up_to(70, 90))).collect();
    [[vec![0], vec![0, 1], vec![2]], [vec![0], vec![2], vec![1]]].map(|sums| {
        let killed = bars.iter().zip(3..).map(|(p, g)| (Grade::new(p.x + 9.0, p.y + 9.0), vec![g]));
        Tangle(
            [&generators[..], &bars].concat(),
            grades.into_iter().zip(sums).chain(killed).collect(),
        )
    })
}

/// The coordinates of the first three generators and relations move by `step` up, down or not at all.
/// Each value does so in one module only, so none ends up farther than that from one of the other.
fn nudged(seed: u64, step: f64) -> [Presentation; 2] {
    let random = &mut seeded(seed);
    let mut tangles = equal_ranks(random);
    let movers: [[bool; 100]; 2] = [(); 2].map(|()| std::array::from_fn(|_| random.random()));
    for (tangle, side) in tangles.iter_mut().zip([false, true]) {
        let relations = tangle.1[..3].iter_mut().map(|relation| &mut relation.0);
        for grade in tangle.0[..3].iter_mut().chain(relations) {
            for (value, movers) in [&mut grade.x, &mut grade.y].into_iter().zip(&movers) {
                if movers[*value as usize] == side {
                    *value += step * f64::from(random.random_range(-1..=1));
                }
            }
        }
    }
    tangles.map(|tangle| tangle.module())
}

#[test]
fn equal_ranks_fool_no_bound() {
    let paths = [Path::Equality, Path::Twins];
    check_taking(&paths, (3000, (any::<u64>(), 2..16i32)), |(seed, digits)| {
        let pair = nudged(seed, 0.1_f64.powi(digits));
        let [mut options, mut plain] = [(); 2].map(|()| Options::new(Accuracy::Exact));
        plain.forgo_shortcuts();
        (options.parallel, plain.parallel) = (false, false);
        let [found, truth] = [options, plain]
            .map(|options| matching_distance(&pair[0], &pair[1], &options).unwrap());
        assert!(
            found.converged() && (found.upper - truth.lower).abs() <= found.rounding,
            "{found:?} {truth:?}"
        );
        found
    });
}

#[test]
fn the_distance_may_exceed_every_move_of_a_coordinate() {
    let [a, b] = nudged(8_005_685_431_652_514_817, 1e-3);
    assert!((exact(&a, &b).lower - 0.001_300_033_333).abs() < 1e-10);
}
