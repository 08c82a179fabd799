//! The sweep against the full complex.

use matchdist_bifiltration::SimplicialBuilder;
use matchdist_points::Metric;
use matchdist_presentation::Presentation;
use matchdist_synthetic::{Random, plain, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::Rips;

struct Case {
    metric: Metric,
    values: Vec<f64>,
    reach: f64,
    band: usize,
}

/// With ties, repeated points, boxes, cutoffs, and distances that are no metric.
fn case(random: &mut Random, points: usize) -> Case {
    let steps = [3, 8, 1000][random.random_range(0..3)];
    let kind = random.random_range(0..4);
    let axes = random.random_range(2..6);
    let mut draw = |count: usize| -> Vec<f64> {
        (0..count).map(|_| f64::from(random.random_range(0..steps)) / f64::from(steps)).collect()
    };
    let metric = match kind {
        0 => {
            let missing = |length: f64| if length > 0.8 { f64::INFINITY } else { length };
            let lengths = draw(points * (points - 1) / 2).into_iter().map(missing);
            Metric::from_upper_triangle(points, lengths.collect())
        }
        1 => Metric::euclidean(2, draw(2 * points)).and_then(|open| open.periodic(&[1.0])),
        _ => Metric::euclidean(axes, draw(axes * points)),
    };
    let mut values = draw(points);
    values.sort_by(f64::total_cmp);
    let reach = if random.random() { f64::MAX } else { random.random_range(0.2..1.0) };
    let band = if random.random() { edges::BAND } else { points * points / 6 + 1 };
    Case { metric: metric.unwrap(), values, reach, band }
}

impl Case {
    /// Also how many edges were listed, how many triangles were tried, and how many kept.
    fn swept(&self) -> (Bifiltration, [usize; 3]) {
        let rows = Rows::new(&self.metric, (0..self.values.len() as u32).collect());
        let edges = Edges::new(&rows, self.reach, self.band);
        let mut listed = 0;
        let count = |some: &[Edge]| {
            listed += some.len();
            Ok::<(), ()>(())
        };
        edges.by_length(count).unwrap();
        let sweep = sweep(&edges, self.values.len(), usize::MAX).unwrap();
        let counts = [listed, sweep.tried, sweep.relations.len()];
        (subcomplex(&rows, &self.values, sweep, usize::MAX).unwrap(), counts)
    }

    fn full(&self) -> Bifiltration {
        let mut builder = SimplicialBuilder::default();
        let mut push = |simplex: &[usize]| {
            let lengths = simplex
                .iter()
                .flat_map(|&i| simplex.iter().map(move |&j| self.metric.distance(i, j)));
            let grade = Grade::new(self.values[simplex[0]], lengths.fold(0.0, f64::max));
            if grade.y <= self.reach {
                builder.push(&Vec::from_iter(simplex.iter().map(|&i| i as u32)), &[grade]);
            }
        };
        for c in 0..self.values.len() {
            push(&[c]);
            for b in 0..c {
                push(&[c, b]);
                (0..b).for_each(|a| push(&[c, b, a]));
            }
        }
        builder.build().unwrap()
    }
}

/// The grades of the minimal presentations of the components and the loops.
fn betti(complex: &Bifiltration) -> [[Vec<Grade>; 2]; 2] {
    [0, 1].map(|dimension| {
        let module = Presentation::of_homology(complex, dimension);
        [module.generators().into(), module.relations().into()]
    })
}

proptest! {
    #![proptest_config(seeded_cases(500))]

    #[test]
    fn the_sweep_has_the_loops_of_the_full_complex(seed: u64, points in 1..17_usize) {
        let random = &mut seeded(seed);
        let case = case(random, points);
        let ((swept, _), full) = (case.swept(), case.full());
        prop_assert_eq!(betti(&swept), betti(&full));
        let (slope, intercept) = (random.random_range(0.0..3.0), random.random_range(-1.0..0.5));
        let height = |x: f64, y: f64| y.max(slope * x + intercept);
        prop_assert_eq!(plain::diagram(&swept, 1, height), plain::diagram(&full, 1, height));
    }
}

#[test]
fn rows_of_several_blocks_give_what_the_collapse_does() {
    for seed in 0..8 {
        let mut case = case(&mut seeded(seed), 270 + 40 * seed as usize);
        let mut lengths = Vec::from_iter(case.metric.row(0));
        lengths.sort_by(f64::total_cmp);
        case.reach = lengths[40];
        let rips = Rips::function(case.metric.clone(), case.values.clone()).unwrap();
        let collapsed = rips.max_distance(case.reach).unwrap().build_by_collapse(1).unwrap();
        assert!(betti(&case.swept().0) == betti(&collapsed), "{seed}");
    }
}

#[test]
fn each_rule_skips_work() {
    let (mut hidden, mut implied) = (0, 0);
    for seed in 0..200 {
        let case = case(&mut seeded(seed), 16);
        let ((swept, [listed, tried, kept]), full) = (case.swept(), case.full());
        hidden += usize::from(listed < full.cells(1).len());
        implied += usize::from(kept < tried);
        assert!(tried <= full.cells(2).len() && swept.cells(1).len() <= listed);
    }
    assert!(hidden > 30 && implied > 30, "{hidden} {implied}");
}
