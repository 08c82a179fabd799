//! The searches, from the outside.

mod brute_force;
mod exact;
mod false_bounds;
mod gradient;
mod landscapes;
mod large;
mod limits;
mod metric;
mod near;
mod ranks;
mod survey;
mod tangle;

use matchdist_matching::{
    Accuracy, Bifiltration, Distance, Options, Path, Presentation, matching_distance,
};
use matchdist_synthetic::{random_complex, seeded, seeded_cases};
use proptest::prelude::*;

const SLACK: f64 = 1e-9;

/// Seed, vertices, criticality and homological dimension.
#[derive(Clone, Copy, Debug)]
struct Case(u64, u32, usize, usize);

impl Case {
    fn with_up_to(vertices: u32) -> impl Strategy<Value = Self> {
        (any::<u64>(), 0..vertices - 1, 1..4usize, 0..3usize).prop_map(
            move |(seed, extra, k, dimension)| {
                Self(seed, (dimension as u32 + 2 + extra).min(vertices), k, dimension)
            },
        )
    }

    fn complexes<const N: usize>(self) -> [Bifiltration; N] {
        let random = &mut seeded(self.0);
        [(); N].map(|()| random_complex(random, self.1, self.3 + 1, self.2))
    }

    fn modules<const N: usize>(self) -> [Presentation; N] {
        self.complexes().map(|complex| Presentation::of_homology(&complex, self.3))
    }
}

/// The exact distance, which must come within a modest number of evaluations.
fn exact(a: &Presentation, b: &Presentation) -> Distance {
    let mut options = Options::new(Accuracy::Exact);
    options.traversal = Some(matchdist_matching::Traversal::BreadthFirst);
    options.max_evaluations = Some(100_000);
    options.parallel = false;
    let distance = matching_distance(a, b, &options).unwrap();
    assert!(
        distance.converged() && distance.upper <= distance.lower + distance.rounding,
        "{distance:?}"
    );
    distance
}

/// A property test whose cases must between them take all these `paths`.
fn check_taking<S: Strategy>(
    paths: &[Path],
    (cases, strategy): (u32, S),
    test: impl Fn(S::Value) -> Distance,
) {
    let missed = std::cell::RefCell::new(paths.to_vec());
    let result =
        proptest::test_runner::TestRunner::new(seeded_cases(cases)).run(&strategy, |case| {
            let found = test(case);
            missed.borrow_mut().retain(|&path| !found.took(path));
            Ok(())
        });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert_eq!(missed.into_inner(), [], "no case took these paths");
}
