use matchdist_bifiltration::Builder;
use matchdist_matching::matching_distance;
use matchdist_matching::{Accuracy, Bifiltration, Bound, Grade, Options, Presentation};
use matchdist_synthetic::{plain, random_graph, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

use crate::{Case, SLACK, brute_force, exact};

/// The complex with its grades rounded down onto `0..=steps`.
fn coarsened(complex: &Bifiltration, dimension: usize, steps: f64) -> Bifiltration {
    let cells = complex.cells(dimension).all_grades().iter().copied();
    let least = cells.reduce(Grade::meet).unwrap_or_default();
    let most = complex.bounds().unwrap_or_default().max;
    let step = |value: f64, least: f64, most: f64| {
        ((value - least).max(0.0) * (steps + 1.0) / (most - least + 1.0)).floor()
    };
    let mut builder = Builder::default();
    for (d, cells) in complex.dimensions().map(|d| (d, complex.cells(d))) {
        for cell in 0..cells.len() {
            let coarse =
                |p: &Grade| Grade::new(step(p.x, least.x, most.x), step(p.y, least.y, most.y));
            builder.push(
                d,
                &cells.grades(cell).iter().map(coarse).collect::<Vec<_>>(),
                cells.faces(cell),
            );
        }
    }
    builder.build().unwrap()
}

/// The same module, with a relation added to a later one and a needless generator.
fn disguised(module: &Presentation) -> Presentation {
    let extra = module.generators().len() as u32;
    let top = module.bounds().unwrap_or_default().max;
    let generators = [module.generators(), &[top]].concat();
    // Each generator is replaced by its sum with the first one, where that is older.
    let takes_first = |&&row: &&u32| row > 0 && generators[0].precedes(generators[row as usize]);
    let relations = module.relations().iter().enumerate().map(|(index, &grade)| {
        let sum = module.relation(index);
        (grade, sum.iter().copied().chain(sum.iter().filter(takes_first).map(|_| 0)).collect())
    });
    Presentation::new(&generators, relations.chain([(top, vec![extra])])).unwrap()
}

proptest! {
    #![proptest_config(seeded_cases(150))]

    #[test]
    fn agrees_with_brute_force(case in Case::with_up_to(4), steps in prop_oneof![29 => 1..=2u32, 1 => Just(3)]) {
        let [a, b] = case.complexes().map(|complex| coarsened(&complex, case.3, steps.into()));
        let truth = brute_force::distance([&a, &b], case.3);
        let [a, b] = [a, b].map(|complex| Presentation::of_homology(&complex, case.3));
        prop_assert!((exact(&a, &b).lower - truth).abs() <= SLACK);
    }
}

proptest! {
    #![proptest_config(seeded_cases(200))]

    #[test]
    fn ends_at_a_witness_that_no_sampled_line_beats(case in Case::with_up_to(7)) {
        let ([a, b], [first, second]) = (case.complexes(), case.modules());
        let found = exact(&first, &second);
        let along = |point, direction| plain::along_line([&a, &b], case.3, point, direction);
        prop_assert!((along(found.witness.point(), found.witness.direction()) - found.lower).abs() <= SLACK);

        let mut options = Options::new(Accuracy::Relative(0.02));
        (options.bound, options.parallel, options.max_evaluations) = (Bound::Linear, false, Some(2000));
        let paper = matching_distance(&first, &second, &options)?;
        prop_assert!(paper.lower <= found.upper + SLACK && found.lower <= paper.upper + SLACK);
    }

    #[test]
    fn certifies_zero_between_two_presentations_of_a_module(case in Case::with_up_to(6), scale in 0.01..3.0) {
        let [module] = case.modules();
        let module = module.map_grades(|p| Grade::new(p.x * scale + 0.1, p.y / 7.0))?;
        prop_assert!(exact(&module, &disguised(&module)).upper <= SLACK);
    }

    #[test]
    fn ends_on_grades_without_ties(case in Case::with_up_to(6), stretch in -9.0..9.0f64) {
        let random = &mut seeded(case.0);
        let [a, b] = case.modules().map(|module| {
            let noise: [f64; 64] = std::array::from_fn(|_| random.random());
            let jitter = |value: f64| value + noise[value as usize];
            module.map_grades(|p| Grade::new(jitter(p.x) * stretch.exp(), jitter(p.y))).unwrap()
        });
        let (found, rough) = (exact(&a, &b), matching_distance(&a, &b, &Options::default())?);
        prop_assert!(rough.lower <= found.upper + found.rounding && found.lower <= rough.upper + found.rounding);
    }
}

#[test]
fn large_cores_agree_with_the_linear_bound() {
    let random = &mut seeded(3);
    let [a, b] = [(); 2].map(|()| Presentation::of_homology(&random_graph(random, 60), 0));
    let mut options = Options::new(Accuracy::Relative(0.03));
    options.bound = Bound::Linear;
    let (found, paper) = (exact(&a, &b), matching_distance(&a, &b, &options).unwrap());
    assert!(paper.converged() && paper.lower <= found.upper + SLACK && found.lower <= paper.upper);
}

#[test]
fn a_shifted_copy_is_settled_by_one_slice() {
    let star = |shift: f64| {
        let values = [0.3, 0.9, 0.1, 0.7, 0.2].map(|x: f64| Grade::new(x + shift, x.cos() + shift));
        Bifiltration::lower_star(&values, [[0, 1], [1, 2], [2, 3], [3, 4]]).unwrap()
    };
    let mut options = Options::new(Accuracy::Exact);
    let difference = star(0.0).largest_difference(&star(0.001));
    options.known_upper_bound = difference.map(|most| options.scale.norm(most));
    let [a, b] = [0.0, 0.001].map(|shift| Presentation::of_homology(&star(shift), 0));
    let found = matching_distance(&a, &b, &options).unwrap();
    assert!((found.lower - 0.001).abs() < 1e-15);
    assert_eq!(found.evaluations, 1);
}

#[test]
fn ends_on_a_ridge_that_is_approached_from_below() {
    let [a, b] = Case(3_031_342_533_157_080_975, 7, 1, 1).modules();
    assert!((exact(&a, &b).lower - 1.5).abs() < 1e-12);
}
