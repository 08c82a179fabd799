use std::ops::ControlFlow;
use std::time::Duration;

use matchdist_matching::{Accuracy, Bound, Error, Grade, Options, Presentation, Stop};
use matchdist_matching::{Prepared, matching_distance, matching_distance_with};
use matchdist_synthetic::{random_graph, seeded};

use crate::{SLACK, exact};

fn graphs() -> [Presentation; 2] {
    let random = &mut seeded(7);
    [(); 2].map(|()| Presentation::of_homology(&random_graph(random, 80), 0))
}

fn free(generators: &[Grade]) -> Presentation {
    Presentation::free(generators).unwrap()
}

#[test]
fn each_limit_returns_an_interval_that_holds_the_distance() {
    let [a, b] = graphs();
    let truth = exact(&a, &b).lower;
    for bound in [Bound::Linear, Bound::Enclosure] {
        for stop in [Stop::TimeLimit, Stop::EvaluationLimit, Stop::DepthLimit, Stop::MemoryLimit] {
            let mut options = Options::new(Accuracy::Exact);
            options.bound = bound;
            match stop {
                Stop::TimeLimit => options.time_limit = Some(Duration::ZERO),
                Stop::EvaluationLimit => options.max_evaluations = Some(40),
                Stop::DepthLimit => options.max_depth = Some(1),
                _ => options.memory_limit = 5000,
            }
            let found = matching_distance(&a, &b, &options).unwrap();
            assert_eq!(found.stop, stop);
            assert!(found.lower <= truth + SLACK && truth < found.upper, "{found:?}");
        }
    }
}

#[test]
fn an_observer_sees_the_interval_narrow_and_can_cancel() {
    let [a, b] = graphs();
    let mut seen = Vec::new();
    let found = matching_distance_with(
        &Prepared::new(&a),
        &Prepared::new(&b),
        &Options::new(Accuracy::Exact),
        |_, _| None,
        |progress| {
            seen.push(*progress);
            if seen.len() < 4 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        },
    );
    assert_eq!((found.unwrap().stop, seen.len()), (Stop::Cancelled, 4));
    assert!(seen.windows(2).all(|w| w[0].lower <= w[1].lower && w[1].upper <= w[0].upper));
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let [a, b] = graphs();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| matching_distance(&a, &b, &Options::new(Accuracy::Exact)))
    };
    assert_eq!(on(1), on(5));
}

#[test]
fn distances_zero_and_infinity_end_under_every_bound() {
    let (p, q) = (Grade::new(0.0, 1.0), Grade::new(2.0, 2.0));
    let padded = Presentation::new(&[p, q], [(q, [0, 1])]).unwrap();
    for bound in [Bound::Global, Bound::Constant, Bound::Linear, Bound::Enclosure] {
        let mut options = Options::new(Accuracy::Relative(0.1));
        options.bound = bound;
        let zero = matching_distance(&free(&[p]), &padded, &options).unwrap();
        assert!(zero.converged() && zero.upper <= zero.rounding);
        let infinite = matching_distance(&free(&[p, q]), &padded, &options).unwrap();
        assert!(infinite.converged());
        assert_eq!((infinite.lower, infinite.infinite_bars), (f64::INFINITY, [2, 1]));
    }
}

#[test]
fn the_scale_of_the_grades_does_not_matter() {
    let [a, b] = graphs();
    for scale in [1e-290, 1e-30, 1e140] {
        let scaled =
            |m: &Presentation| m.map_grades(|p| Grade::new(p.x * scale, p.y * scale)).unwrap();
        assert!(
            (exact(&scaled(&a), &scaled(&b)).lower / scale - exact(&a, &b).lower).abs() < SLACK
        );
    }
}

#[test]
fn subnormal_grades_end() {
    let [a, b] = graphs();
    let unit = f64::from_bits(1 << 10);
    let tiny = |m: &Presentation| m.map_grades(|p| Grade::new(p.x * unit, p.y * unit)).unwrap();
    let found = exact(&tiny(&a), &tiny(&b));
    assert!(
        (found.lower - exact(&a, &b).lower * unit).abs() <= found.rounding && found.rounding < unit
    );
}

#[test]
fn options_out_of_range_are_refused() {
    let options = Options::new(Accuracy::Relative(-1.0));
    assert_eq!(
        matching_distance(&free(&[]), &free(&[]), &options),
        Err(Error::InvalidAccuracy(-1.0))
    );
}

#[test]
fn a_long_search_changes_its_order_by_its_work() {
    let [a, b] = graphs();
    let run = |traversal, core| {
        let mut options = Options::new(Accuracy::Exact);
        options.lower_thresholds(core, 64);
        options.traversal = traversal;
        matching_distance(&a, &b, &options).unwrap()
    };
    let breadth = Some(matchdist_matching::Traversal::BreadthFirst);
    assert_eq!(run(None, 100), run(breadth, 100));
    assert_ne!(run(None, 1), run(breadth, 1));
}
