use matchdist_matching::{
    Accuracy, Bound, Grade, Line, Options, Scale, Traversal, diagram_along, matching_distance,
};
use matchdist_synthetic::seeded_cases;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{Case, SLACK, exact};

const BOUNDS: &[Bound] = &[Bound::Global, Bound::Constant, Bound::Linear, Bound::Enclosure];
const TRAVERSALS: &[Traversal] = &[
    Traversal::BreadthFirst,
    Traversal::DepthFirst,
    Traversal::Greedy,
    Traversal::LargestUpperBound,
];

proptest! {
    #![proptest_config(seeded_cases(100))]

    #[test]
    fn is_a_metric_that_ignores_translation_and_swapped_axes(case in Case::with_up_to(6), dx in -1e3..1e3, dy in -1e3..1e3) {
        let [a, b, c] = case.modules();
        let found = exact(&a, &b);
        prop_assert_eq!(found, exact(&b, &a));
        prop_assert!(found.lower <= exact(&a, &c).upper + exact(&c, &b).upper + SLACK);
        let changes: [&dyn Fn(Grade) -> Grade; 2] = [&|p| Grade::new(p.x + dx, p.y + dy), &Grade::transposed];
        for change in changes {
            let changed = exact(&a.map_grades(change)?, &b.map_grades(change)?);
            prop_assert!((changed.lower - found.lower).abs() <= SLACK);
        }
    }

    /// The grades are small integers, so moving them by 2⁴⁰ is exact.
    #[test]
    fn a_scale_is_as_precise_far_from_the_origin(case in Case::with_up_to(5), x in 0.1..9.0, y in 0.1..9.0) {
        let (modules, scale) = (case.modules::<2>(), Scale::new(x, y)?);
        let scaled = [scale.module(&modules[0])?, scale.module(&modules[1])?];
        let truth = exact(&scaled[0], &scaled[1]).lower;
        let mut options = Options::new(Accuracy::Exact);
        (options.scale, options.parallel) = (scale, false);
        let far = |p: Grade| Grade::new(p.x + 2_f64.powi(40), p.y - 2_f64.powi(40));
        let found = matching_distance(&modules[0].map_grades(far)?, &modules[1].map_grades(far)?, &options)?;
        prop_assert!(found.converged() && (found.lower - truth).abs() <= SLACK);

        let witness = matching_distance(&modules[0], &modules[1], &options)?.witness;
        let line = Line::new(scale.apply(witness.point()), scale.apply(witness.direction()))?;
        let [first, second] = scaled.each_ref().map(|module| diagram_along(module, line));
        prop_assert!((matchdist_bottleneck::distance(&first, &second)? - truth).abs() <= SLACK);
    }

    #[test]
    fn every_driver_holds_the_distance_as_narrowly_as_asked(
        case in Case::with_up_to(5),
        bound in select(BOUNDS),
        traversal in select(TRAVERSALS),
        accuracy in select(&[Accuracy::Absolute(0.7), Accuracy::Relative(0.4)][..]),
        try_constant_first: bool,
        initial_depth in 0..3u32,
    ) {
        let [a, b] = case.modules();
        let mut options = Options::new(accuracy);
        (options.bound, options.traversal) = (bound, Some(traversal));
        (options.try_constant_first, options.initial_depth) = (try_constant_first, initial_depth);
        let (found, truth) = (matching_distance(&a, &b, &options)?, exact(&a, &b).lower);
        prop_assert!(found.converged() && found.lower - SLACK <= truth && truth <= found.upper + SLACK);
        let allowed = if accuracy == Accuracy::Absolute(0.7) { found.lower + 0.7 } else { found.lower * 1.4 };
        prop_assert!(found.upper <= allowed + SLACK);

        let [first, second] = [&a, &b].map(|module| diagram_along(module, found.witness));
        prop_assert!((matchdist_bottleneck::distance(&first, &second)? - found.lower).abs() <= SLACK);

        options.parallel = false;
        prop_assert_eq!(matching_distance(&b, &a, &options)?, found);
    }
}
