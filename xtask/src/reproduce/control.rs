//! A control for the published counts: the paper's bounds, applied one step earlier.
//!
//! The paper's text evaluates a box at its centre and then bounds it. The program behind its tables
//! first bounds the box from its parent's centre, which is one of its corners and costs no call.

use std::collections::VecDeque;

use matchdist_matching::{Bound, Comparison, Grade, Presentation, Slice, SliceType};
use matchdist_slices::SliceBox;

pub struct Found {
    pub lower: f64,
    pub converged: bool,
    pub calls: u64,
    pub depth: u32,
}

/// Breadth-first, to a relative `error`, with the L-bound or else the C-bound.
pub fn search(modules: [&Presentation; 2], bound: Bound, error: f64, cap: u64) -> Found {
    let comparison = Comparison::new(modules[0], modules[1]);
    let origin = comparison.line(Slice::DIAGONAL).point();
    let extent = comparison.extent();
    let moved = |grade: Grade| (grade.x - origin.x, grade.y - origin.y);
    let grades: [(Vec<f64>, Vec<f64>); 2] =
        modules.map(|module| module.grades().map(moved).unzip());
    let variation = |corner: Slice, area: &SliceBox| match bound {
        Bound::Linear => grades.iter().map(|(xs, ys)| area.linear_bound_from(corner, xs, ys)).sum(),
        // Two inputs, and a corner is twice as far from the rest of the box as the centre is.
        _ => 4.0 * area.constant_bound(extent),
    };
    let mut sampler = comparison.sampler();
    let mut found = Found { lower: 0.0, converged: true, calls: 0, depth: 0 };
    let roots = SliceType::ALL.map(|kind| (SliceBox::all(kind, extent), f64::INFINITY));
    let mut open = VecDeque::from(roots);
    while let Some((area, upper)) = open.pop_front() {
        if upper <= (1.0 + error) * found.lower {
            continue;
        } else if found.calls == cap {
            return Found { converged: false, ..found };
        }
        let centre = area.centre();
        let value = sampler.evaluate(centre);
        (found.lower, found.calls, found.depth) =
            (found.lower.max(value), found.calls + 1, area.level());
        open.extend(area.quarters().map(|quarter| (quarter, value + variation(centre, &quarter))));
    }
    found
}

#[cfg(test)]
mod tests {
    use matchdist_matching::{Accuracy, Options, matching_distance};
    use matchdist_synthetic::{random_graph, seeded};

    use super::*;

    #[test]
    fn both_bounds_reach_the_exact_distance_within_their_error() {
        for seed in 0..20 {
            let random = &mut seeded(seed);
            let [a, b] = [(); 2].map(|()| Presentation::of_homology(&random_graph(random, 12), 0));
            let exact = matching_distance(&a, &b, &Options::new(Accuracy::Exact)).unwrap().lower;
            for bound in [Bound::Linear, Bound::Constant] {
                let Found { lower, converged, .. } = search([&a, &b], bound, 0.05, u64::MAX);
                assert!(converged && lower <= exact + 1e-9 && exact <= 1.05 * lower, "seed {seed}");
            }
            assert!(!search([&a, &b], Bound::Linear, 0.05, 3).converged);
        }
    }
}
