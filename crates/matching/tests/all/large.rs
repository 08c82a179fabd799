//! The shortcuts for large modules, on small ones, against the search without them.

use matchdist_matching::{
    Accuracy, Comparison, Grade, Options, Path, Presentation, Slice, SliceType, Traversal,
    diagram_along, matching_distance,
};
use matchdist_synthetic::{seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

use crate::tangle::{Tangle, steps};
use crate::{SLACK, check_taking, exact};

#[test]
fn the_shortcuts_change_no_distance() {
    let (cuts, budget) = (prop_oneof![Just(64), 3..12u32], prop::option::weighted(0.2, 5..200u64));
    let cases = (any::<u64>(), 1..24u32, steps(), 0..12usize, cuts, budget);
    let paths = [
        Path::PrunedEverywhere,
        Path::Pruned,
        Path::FinerTier,
        Path::DroppedTier,
        Path::Waited,
        Path::Centre,
    ];
    check_taking(&paths, (400, cases), |(seed, count, step, core, cuts, budget)| {
        let random = &mut seeded(seed);
        let [a, b] = [(); 2].map(|()| Tangle::new(random, count, step).module());
        let [mut options, mut plain] = [(); 2].map(|()| Options::new(Accuracy::Exact));
        plain.forgo_shortcuts();
        let truth = matching_distance(&a, &b, &plain).unwrap();
        assert!(paths.iter().all(|&path| !truth.took(path)));
        (options.parallel, options.max_evaluations) = (false, budget.or(Some(300_000)));
        options.traversal = budget.is_none().then_some(Traversal::BreadthFirst);
        options.lower_thresholds(core, cuts);
        let (found, truth) = (matching_distance(&a, &b, &options).unwrap(), truth.lower);
        assert!(found.lower - SLACK <= truth && truth <= found.upper + SLACK, "{truth} {found:?}");
        assert!(
            budget.is_some() || found.converged() && found.upper <= found.lower + SLACK,
            "{found:?}"
        );
        found
    });
}

proptest! {
    #![proptest_config(seeded_cases(400))]

    #[test]
    fn one_module_in_two_bases_ends_at_once(seed: u64, count in 1..30u32, step in steps(), noise in prop_oneof![Just(0.0), Just(2e-16)]) {
        let random = &mut seeded(seed);
        let tangle = Tangle::new(random, count, step);
        let other = tangle.clone().rebased(random).module().map_grades(|p| Grade::new(p.x * (1.0 + noise), p.y))?;
        let found = exact(&tangle.module(), &other);
        // Where the grades are close together, the noise is more than the gap across which they are merged.
        let moved = other.grades().map(|p| 2.0 * noise * p.x).fold(0.0, f64::max);
        prop_assert!(found.evaluations == 1 || moved > found.rounding / 128.0, "{found:?}");
        prop_assert!(found.upper <= found.rounding + 20.0 * noise);
    }

    /// Equal grades with other relations are what the test for equal modules must tell apart.
    #[test]
    fn equal_grades_alone_give_no_distance_zero(seed: u64, count in 2..9u32, step in steps()) {
        let random = &mut seeded(seed);
        let tangle = Tangle::new(random, count, step);
        let mut changed = tangle.clone();
        let (grade, sum) = &mut changed.1[random.random_range(count as usize..2 * count as usize)];
        sum.extend((0..count).filter(|&g| tangle.0[g as usize].precedes(*grade) && random.random()));
        let [a, b] = [tangle, changed].map(|tangle| Presentation::new(&tangle.0, tangle.1).unwrap());
        let found = exact(&a, &b);
        let comparison = Comparison::new(&a, &b);
        for _ in 0..30 {
            let kind = SliceType::ALL[random.random_range(0..4)];
            let line = comparison.line(Slice::new(kind, random.random(), 4.0 * random.random::<f64>())?);
            let along = matchdist_bottleneck::distance(&diagram_along(&a, line), &diagram_along(&b, line))?;
            prop_assert!(along <= found.upper + SLACK);
        }
    }
}

#[test]
fn the_last_digits_count_where_all_grades_are_close() {
    let bar = |x: f64| {
        Presentation::new(&[Grade::new(x, 0.667)], [(Grade::new(3.678, 0.675), [0])]).unwrap()
    };
    let (x, moved) = (3.672_f64, 3.672_f64.next_up().next_up());
    let found = exact(&bar(x), &bar(moved));
    assert_eq!([found.lower, found.upper], [moved - x; 2]);
}

#[test]
fn a_large_module_with_other_relations_is_recognised() {
    let random = &mut seeded(1);
    let tangle = Tangle::new(random, 1500, 1e-6);
    let mut other = tangle.clone();
    for index in 1..other.1.len() {
        let (grade, sum) = tangle.1[index - 1].clone();
        if grade.precedes(other.1[index].0) {
            other.1[index].1.extend(sum);
        }
    }
    assert_eq!(exact(&tangle.module(), &other.module()).evaluations, 1);

    // Far from the diagonal, two more generators exchange their relations.
    let [a, b] = [[1500, 1501], [1501, 1500]].map(|killed| {
        let mut extended = tangle.clone();
        extended.0.extend([Grade::new(50.0, 21.0), Grade::new(50.0, 20.0)]);
        let deaths = [Grade::new(53.0, 22.0), Grade::new(53.0, 23.0)];
        extended.1.extend(deaths.into_iter().zip(killed.map(|generator| vec![generator])));
        extended.module()
    });
    assert!(exact(&a, &b).lower > 0.4);
}
