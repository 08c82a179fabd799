//! The terms against their two laws, and against central differences of the exact distance.

use std::sync::atomic::{AtomicUsize, Ordering};

use matchdist_matching::{
    Accuracy, Bifiltration, Distance, Grade, Options, Presentation, Scale, Term, explain,
    matching_distance,
};
use matchdist_synthetic::{Random, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

use crate::Case;

fn exact(a: &Presentation, b: &Presentation, scale: Scale) -> Distance {
    let mut options = Options::new(Accuracy::Exact);
    (options.scale, options.parallel) = (scale, false);
    matching_distance(a, b, &options).unwrap()
}

fn obeys_both_laws(terms: &[Term], distance: f64) -> bool {
    let on_axis =
        |axis| terms.iter().filter(|term| term.axis == axis).map(|term| term.weight).sum::<f64>();
    let total: f64 = terms.iter().map(|term| term.weight * term.value).sum();
    on_axis(0).abs() < 1e-9 && on_axis(1).abs() < 1e-9 && (total - distance).abs() < 1e-8
}

fn grades(random: &mut Random, count: usize) -> Vec<Grade> {
    (0..count).map(|_| Grade::new(random.random(), random.random())).collect()
}

/// Staircase summands, a lower star on a graph, or an image.
fn generic(random: &mut Random, kind: usize) -> Presentation {
    match kind {
        0 => {
            let (generators, delays) = (grades(random, 5), grades(random, 10));
            let relation = |k: usize| {
                (
                    Grade::new(
                        generators[k / 2].x + delays[k].x,
                        generators[k / 2].y + delays[k].y,
                    ),
                    [k as u32 / 2],
                )
            };
            Presentation::new(&generators, (0..10).map(relation)).unwrap()
        }
        1 => {
            let edges: Vec<[u32; 2]> =
                (1..9).map(|vertex| [vertex, random.random_range(0..vertex)]).collect();
            Presentation::of_homology(
                &Bifiltration::lower_star(&grades(random, 9), edges).unwrap(),
                0,
            )
        }
        _ => Presentation::of_homology(
            &Bifiltration::cubical(&[4, 5], &grades(random, 20), 2).unwrap(),
            kind - 2,
        ),
    }
}

/// The pairs so far, and those among them with their maximum on a kink.
static COUNTS: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; 2];

proptest! {
    #![proptest_config(seeded_cases(400))]

    /// All coordinates move at once, each by its own amount, so a missing term shows too.
    #[test]
    fn terms_give_the_derivative(seed: u64, kind in 0..4usize, x in 0.3..3.0, y in 0.3..3.0) {
        let (random, scale) = (&mut seeded(seed), Scale::new(x, y)?);
        let modules = [(); 2].map(|()| generic(random, kind));
        let distance = exact(&modules[0], &modules[1], scale);
        let found = explain(&modules[0], &modules[1], &distance);
        prop_assert!(obeys_both_laws(&found.terms, distance.lower) && !found.tied, "{found:?}");
        let speed = |input: usize, axis: usize, value: f64| (1e3 * value + (2 * input + axis) as f64).sin();
        let at = |t: f64| {
            let [a, b] = [0, 1].map(|input| modules[input].map_grades(|p| Grade::new(p.x + t * speed(input, 0, p.x), p.y + t * speed(input, 1, p.y))).unwrap());
            exact(&a, &b, scale).lower
        };
        let (expected, t) = (found.terms.iter().map(|term| term.weight * speed(term.input, term.axis, term.value)).sum::<f64>(), 1e-8);
        prop_assert!(((at(t) - at(-t)) / (2.0 * t) - expected).abs() < 1e-3, "{found:?}");
        let (pairs, kinks) = (COUNTS[0].fetch_add(1, Ordering::Relaxed) + 1, COUNTS[1].fetch_add(found.on_kink.into(), Ordering::Relaxed));
        if pairs.is_multiple_of(400) {
            println!("{kinks} of {pairs} pairs have their maximum on a kink");
            prop_assert!(kinks > 0);
        }
    }

    #[test]
    fn ties_obey_both_laws(case in Case::with_up_to(6)) {
        let [a, b] = case.modules();
        let distance = exact(&a, &b, Scale::default());
        let found = explain(&a, &b, &distance);
        prop_assert!(obeys_both_laws(&found.terms, distance.lower), "{found:?} {distance:?}");
        let is_own = |term: &Term| [&a, &b][term.input].grades().any(|grade| [grade.x, grade.y][term.axis] == term.value);
        prop_assert!(found.terms.iter().all(is_own));
    }
}

#[test]
fn two_bars_that_cost_the_same_are_a_tie_and_infinity_has_no_terms() {
    let born_at = |xs: &[f64]| {
        Presentation::new::<[u32; 0]>(
            &xs.iter().map(|&x| Grade::new(x, 0.0)).collect::<Vec<_>>(),
            [],
        )
        .unwrap()
    };
    let explained = |a: &[f64], b: &[f64]| {
        explain(&born_at(a), &born_at(b), &exact(&born_at(a), &born_at(b), Scale::default()))
    };
    assert!(explained(&[0.0, 4.0], &[1.0, 5.0]).tied && !explained(&[0.0, 4.0], &[1.0, 4.5]).tied);
    assert!(explained(&[0.0], &[]).terms.is_empty() && explained(&[1.0], &[1.0]).terms.is_empty());
}
