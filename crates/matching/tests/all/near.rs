//! The bounds for nearly equal modules, against the search without them.

use std::ops::ControlFlow;

use matchdist_matching::{Accuracy, Distance, Grade, Options, Path, Prepared, Presentation, Stop};
use matchdist_matching::{matching_distance, matching_distance_with};
use matchdist_synthetic::seeded;
use proptest::prelude::*;
use rand::RngExt;

use crate::tangle::{Tangle, steps};
use crate::{check_taking, exact};

#[test]
fn near_copies_get_the_distance_of_the_plain_search() {
    let cases = (any::<u64>(), 1..8u32, steps(), 1..=14i32, any::<[bool; 3]>(), 0..12usize);
    let paths = [Path::Equality, Path::Probe, Path::Map, Path::Mending, Path::Twins];
    check_taking(&paths, (400, cases), |(seed, count, step, digits, changes, core)| {
        agrees_with_the_plain_search(seed, count, step, digits, changes, core)
    });
}

fn agrees_with_the_plain_search(
    seed: u64,
    count: u32,
    step: f64,
    digits: i32,
    [keeps_ties, rebases, rewires]: [bool; 3],
    core: usize,
) -> Distance {
    // The plain search can afford more generators only where the noise is large.
    let (random, count) = (&mut seeded(seed), if digits < 3 { 3 * count } else { count });
    let tangle = Tangle::new(random, count, step);
    let mut copy = tangle.clone();
    // Grades that are alike with relations that are not must fool no certificate.
    if rewires {
        let (grade, sum) = &mut copy.1[random.random_range(count as usize..2 * count as usize)];
        sum.extend(
            (0..count).filter(|&g| tangle.0[g as usize].precedes(*grade) && random.random()),
        );
    }
    let copy = if rebases { copy.rebased(random) } else { copy };
    let [a, b] = [tangle, copy.jittered(random, 0.1_f64.powi(digits), keeps_ties)]
        .map(|tangle| tangle.module());
    let [mut options, mut plain] = [(); 2].map(|()| Options::new(Accuracy::Exact));
    options.lower_thresholds(core, 64);
    plain.forgo_shortcuts();
    let [found, truth] =
        [matching_distance(&a, &b, &options).unwrap(), matching_distance(&a, &b, &plain).unwrap()];
    assert!(found.converged() && truth.converged(), "{found:?} {truth:?}");
    let rounding = found.rounding.max(truth.rounding);
    assert!((found.lower - truth.lower).abs() <= rounding, "{found:?} {truth:?}");
    assert!((found.upper - truth.lower).abs() <= rounding, "{found:?} {truth:?}");
    found
}

#[test]
fn a_long_search_does_not_halve_all_along_a_crossing() {
    for found in [
        agrees_with_the_plain_search(16924307661151954126, 6, 1.0, 8, [false, true, true], 2),
        agrees_with_the_plain_search(7288557617991193982, 4, 0.25, 6, [true, false, true], 3),
        agrees_with_the_plain_search(12055137518396193748, 5, 0.25, 8, [false, false, true], 0),
    ] {
        // Halving down to the rounding along a whole curve takes millions.
        assert!(found.evaluations < 20_000, "{found:?}");
    }
}

fn jittered_pair(noise: f64) -> [Presentation; 2] {
    let random = &mut seeded(3);
    let tangle = Tangle::new(random, 500, 1e-3);
    [tangle.module(), tangle.jittered(random, noise, true).module()]
}

#[test]
fn the_work_does_not_grow_as_the_noise_shrinks() {
    for noise in [1e-5, 1e-7, 1e-9] {
        let [a, b] = jittered_pair(noise);
        let found = exact(&a, &b);
        assert!(found.evaluations < 100 && 0.9 * noise < found.lower, "{found:?}");
    }
}

#[test]
fn a_cancellation_before_the_search_is_not_forgotten() {
    let ([a, b], mut calls) = (jittered_pair(1e-7), 0);
    let found = matching_distance_with(
        &Prepared::new(&a),
        &Prepared::new(&b),
        &Options::new(Accuracy::Exact),
        |_, _| None,
        |_| {
            calls += 1;
            if calls == 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );
    assert_eq!((found.unwrap().stop, calls), (Stop::Cancelled, 1));
}

#[test]
fn generators_with_one_grade_may_change_places() {
    let generators = [Grade::new(0.0, 0.0), Grade::new(1.0, 0.0), Grade::new(1.0, 0.0)];
    let deaths = [Grade::new(5.0, 2.0), Grade::new(4.0, 3.0), Grade::new(3.0, 4.0)];
    let [a, b] = [[0, 1, 2], [0, 2, 1]].map(|order| {
        Presentation::new(&generators, deaths.into_iter().zip(order.map(|generator| [generator])))
            .unwrap()
    });
    let found = exact(&a, &b);
    assert_eq!((found.upper, found.evaluations), (0.0, 1));
}

#[test]
fn one_more_short_bar_costs_far_less_than_the_plain_search() {
    let tangle = Tangle::new(&mut seeded(5), 150, 1e-6);
    let mut copy = tangle.clone();
    copy.0.push(Grade::new(1.0, 1.0));
    copy.1.extend([(Grade::new(1.01, 1.0), vec![150]), (Grade::new(1.0, 1.01), vec![150])]);
    let ([a, b], mut plain) = ([tangle.module(), copy.module()], Options::new(Accuracy::Exact));
    plain.forgo_shortcuts();
    let (found, truth) = (exact(&a, &b), matching_distance(&a, &b, &plain).unwrap());
    assert!((found.lower - truth.lower).abs() <= found.rounding && found.lower > 0.004);
    assert!(10 * found.evaluations < truth.evaluations, "{found:?} {truth:?}");
}

#[test]
fn the_data_is_asked_about_copies_only() {
    let ([a, b], options) = (jittered_pair(1e-5), Options::new(Accuracy::Relative(3.0)));
    let unrelated = Tangle::new(&mut seeded(4), 5, 1e-3).module();
    let [copy, other] = [&b, &unrelated].map(|other| {
        let (ask, observer) = (
            |_, limit| Some(if other == &b { 1.1e-5 } else { limit }),
            |_: &_| ControlFlow::Continue(()),
        );
        matching_distance_with(&Prepared::new(&a), &Prepared::new(other), &options, ask, observer)
            .unwrap()
    });
    assert!(copy.took(Path::Data) && (copy.upper, copy.evaluations) == (1.1e-5, 3), "{copy:?}");
    assert!(!other.took(Path::Data));
}
