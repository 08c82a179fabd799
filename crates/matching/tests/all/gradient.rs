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

/// Staircase summands, a lower star on a graph, an image, or one staircase.
fn generic(random: &mut Random, kind: usize) -> Presentation {
    match kind {
        0 | 4 => {
            let count = if kind == 0 { 5 } else { 1 };
            let (generators, delays) = (grades(random, count), grades(random, 2 * count));
            let relation = |k: usize| {
                (
                    Grade::new(
                        generators[k / 2].x + delays[k].x,
                        generators[k / 2].y + delays[k].y,
                    ),
                    [k as u32 / 2],
                )
            };
            Presentation::new(&generators, (0..2 * count).map(relation)).unwrap()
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

fn whole_numbers(seed: u64, kind: usize, most: u32) -> [Presentation; 2] {
    let (random, most) = (&mut seeded(seed), f64::from(most));
    let round = |grade: Grade| Grade::new((grade.x * most).floor(), (grade.y * most).floor());
    [(); 2].map(|()| generic(random, kind).map_grades(round).unwrap().minimal())
}

/// An input, an axis and a value.
type Coordinate = (usize, usize, f64);

/// The partial derivatives, if each is the same from both sides and they add up. The median of three
/// tied costs passes the first test, but has no derivative.
fn derivative(modules: &[Presentation; 2]) -> Option<Vec<(Coordinate, f64)>> {
    let moved = |step: f64, speed: &dyn Fn(Coordinate) -> f64| {
        let [a, b] = [0, 1].map(|input| {
            let along = |axis, value| value + step * speed((input, axis, value));
            modules[input].map_grades(|p| Grade::new(along(0, p.x), along(1, p.y))).unwrap()
        });
        exact(&a, &b, Scale::default()).lower
    };
    let distance = moved(0.0, &|_| 0.0);
    let slope = |speed: &dyn Fn(Coordinate) -> f64| {
        let [up, down] = [1e-6, -1e-6].map(|step| (moved(step, speed) - distance) / step);
        ((up - down).abs() < 1e-4).then_some(up)
    };
    let mixed = |(input, axis, value): Coordinate| {
        (1.0 + 4.0 * value + (2 * input + axis) as f64).powi(2).sin()
    };
    let (together, mut partials) = (slope(&mixed)?, Vec::new());
    for (input, module) in modules.iter().enumerate() {
        for at in module.grades().flat_map(|grade| [(input, 0, grade.x), (input, 1, grade.y)]) {
            if partials.iter().all(|&(known, _)| known != at) {
                partials.push((at, slope(&|moved| f64::from(u8::from(moved == at)))?));
            }
        }
    }
    let sum: f64 = partials.iter().map(|&(at, slope)| slope * mixed(at)).sum();
    ((sum - together).abs() < 1e-4).then_some(partials)
}

#[test]
fn many_pairs_on_whole_numbers_have_a_derivative_and_a_median_has_none() {
    let has_one = |seed: u64| derivative(&whole_numbers(seed, seed as usize % 5, 6)).is_some();
    assert!((0..50).filter(|&seed| has_one(seed)).count() > 15);
    assert!(derivative(&whole_numbers(11_109_577_608_482_336_164, 0, 3)).is_none());
}

#[test]
fn a_bar_that_follows_one_move_by_chance_is_not_blamed() {
    let [a, b] = whole_numbers(10_188_475_301_093_380_078, 0, 4);
    let found = explain(&a, &b, &exact(&a, &b, Scale::default()));
    let terms = found.terms.iter().map(|term| (term.input, term.axis, term.value, term.weight));
    assert_eq!(Vec::from_iter(terms), [(0, 1, 2.0, -0.5), (0, 1, 5.0, 0.5)]);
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
    fn terms_give_the_derivative_on_whole_numbers(seed: u64, kind in 0..5usize, most in 3..9u32) {
        let modules = whole_numbers(seed, kind, most);
        if let Some(expected) = derivative(&modules) {
            let found = explain(&modules[0], &modules[1], &exact(&modules[0], &modules[1], Scale::default()));
            for (at, slope) in expected {
                let weights = found.terms.iter().filter(|term| (term.input, term.axis, term.value) == at);
                prop_assert!((weights.map(|term| term.weight).sum::<f64>() - slope).abs() < 1e-3, "{at:?} {slope} {:?} {modules:?}", found.terms);
            }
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

#[test]
fn a_witness_on_the_edge_of_a_plateau_blames_only_the_bar_that_counts() {
    let bar = |birth: Grade, death| Presentation::new(&[birth], [(death, [0])]).unwrap();
    let a = bar(Grade::new(3.0, 4.0), Grade::new(6.0, 4.0));
    let b = bar(Grade::new(1.0, 3.0), Grade::new(1.0, 7.0));
    let found = explain(&a, &b, &exact(&a, &b, Scale::default()));
    let terms: Vec<_> = found.terms.iter().map(|t| (t.input, t.axis, t.value, t.weight)).collect();
    assert_eq!(terms, [(1, 1, 3.0, -0.5), (1, 1, 7.0, 0.5)]);
}

fn explained(a: &Presentation, b: &Presentation) -> matchdist_matching::Explanation {
    explain(a, b, &exact(a, b, Scale::default()))
}

#[test]
fn ties_are_broken_at_small_distances_too() {
    let module = |early: Option<Grade>| {
        let generators = [(0.0, 0.0), (0.0, 5.0), (5.0, 5.0)].map(|(x, y)| Grade::new(x, y));
        let mut relations = vec![
            (Grade::new(3.0, 2.0), vec![0]),
            (Grade::new(8.0, 7.0), vec![2]),
            (Grade::new(7.0, 8.0), vec![1, 2]),
        ];
        relations.extend(early.map(|grade| (grade, vec![1, 2])));
        Presentation::new(&generators, relations).unwrap()
    };
    for gap in [1e-1, 1e-3, 1e-4, 1e-5, 1e-6] {
        let found = explained(&module(None), &module(Some(Grade::new(8.0 - gap, 8.0 - gap))));
        let terms = found.terms.iter().filter(|term| term.weight.abs() > 1e-3);
        let terms = terms.map(|term| (term.input, term.axis, (term.weight * 1e3).round() / 1e3));
        assert_eq!(Vec::from_iter(terms), [(0, 1, 1.0), (1, 1, -1.0)], "{gap}");
    }
}

#[test]
fn two_matchings_that_cost_the_same_are_a_tie() {
    let bar = |x| Presentation::new(&[Grade::new(3.0, 5.0)], [(Grade::new(x, 7.0), [0])]).unwrap();
    assert!(explained(&bar(4.0), &bar(5.0)).tied && explained(&bar(5.0), &bar(4.0)).tied);
    assert!(!explained(&bar(4.5), &bar(5.0)).tied);
}
