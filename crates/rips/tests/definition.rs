//! The shrunk complexes against the full ones, built from the definition.

use matchdist_bifiltration::{Bifiltration, Grade, SimplicialBuilder};
use matchdist_presentation::Presentation;
use matchdist_rips::{Error, Metric, Rips};
use matchdist_synthetic::{plain, seeded_cases};
use proptest::prelude::*;

fn full(points: &[(f64, f64, f64)], by_degree: bool, reach: f64, top: u32) -> Bifiltration {
    let n = points.len();
    let distance = |i: usize, j: usize| {
        ((points[i].0 - points[j].0).powi(2) + (points[i].1 - points[j].1).powi(2)).sqrt()
    };
    let radii: Vec<f64> =
        (0..n * n).map(|k| distance(k / n, k % n)).filter(|&r| r <= reach).collect();
    let mut builder = SimplicialBuilder::default();
    for set in (1..1_u32 << n).filter(|set| set.count_ones() <= top + 1) {
        let simplex: Vec<usize> = (0..n).filter(|i| set >> i & 1 == 1).collect();
        let lengths = simplex.iter().flat_map(|&i| simplex.iter().map(move |&j| distance(i, j)));
        let diameter = lengths.fold(0.0, f64::max);
        let degree = |i, r| (0..n).filter(|&j| j != i && distance(i, j) <= r).count();
        let at_radius = |&r: &f64| {
            Grade::new(-(simplex.iter().map(|&i| degree(i, r)).min().unwrap() as f64), r)
        };
        let grades: Vec<Grade> = if by_degree {
            radii.iter().filter(|&&r| r >= diameter).map(at_radius).collect()
        } else {
            vec![Grade::new(simplex.iter().map(|&i| points[i].2).fold(0.0, f64::max), diameter)]
        };
        if diameter <= reach {
            builder.push(&simplex.iter().map(|&i| i as u32).collect::<Vec<_>>(), &grades);
        }
    }
    builder.build().unwrap()
}

proptest! {
    #![proptest_config(seeded_cases(300))]

    #[test]
    fn has_the_homology_of_the_full_complex(
        points in prop::collection::vec((0..8u8, 0..8u8, 0..4u8), 1..10),
        by_degree: bool,
        reach in 1.0..12.0f64,
        dimension in 0..3usize,
        lines in prop::collection::vec((-3.0..2.0f64, -8.0..4.0f64, 0.0..8.0f64), 6),
    ) {
        let points: Vec<(f64, f64, f64)> = points.iter().map(|&(x, y, f)| (x.into(), y.into(), f.into())).collect();
        let metric = Metric::euclidean(2, points.iter().flat_map(|p| [p.0, p.1]).collect())?;
        let rips = if by_degree { Rips::degree(metric) } else { Rips::function(metric, points.iter().map(|p| p.2).collect())? };
        let rips = rips.max_distance(reach)?;
        let (small, full) = (rips.build(dimension)?, full(&points, by_degree, reach, dimension as u32 + 1));
        prop_assert_eq!(rips.bounds(), full.bounds());
        for ((log_slope, x0, y0), d) in lines.into_iter().zip((0..=dimension).cycle()) {
            let height = |x: f64, y: f64| y.max(log_slope.exp() * (x - x0) + y0);
            prop_assert_eq!(plain::diagram(&small, d, height), plain::diagram(&full, d, height));
            let module = rips.module(d)?.unwrap_or_default().to_complex(0)?;
            prop_assert_eq!(plain::diagram(&module, 0, height), plain::diagram(&full, d, height));
            if let Some(stepped) = rips.build_stepped(dimension)? {
                let module = Presentation::of_stepped_homology(&stepped, d).to_complex(0)?;
                prop_assert_eq!(plain::diagram(&module, 0, height), plain::diagram(&full, d, height));
                prop_assert_eq!(plain::diagram(&stepped.expanded(), d, height), plain::diagram(&full, d, height));
            }
        }
        prop_assert_eq!(rips.build_stepped(0)?.is_some(), by_degree);
    }
}

proptest! {
    #![proptest_config(seeded_cases(12))]

    /// A matrix has no tree. Neighbouring doubles and repeats are what a tree may fail to split.
    #[test]
    fn the_tree_finds_what_all_pairs_do(cells in prop::collection::vec([0..40u8, 0..40u8, 0..2u8], 420..600), k in 1..8usize) {
        let points: Vec<[f64; 2]> = cells.iter().map(|&[x, y, ulp]| [f64::from_bits(f64::from(x.max(5)).to_bits() + u64::from(ulp)), if x < 5 { 0.0 } else { y.into() }]).collect();
        let distance = |p: [f64; 2], q: [f64; 2]| ((p[0] - q[0]).powi(2) + (p[1] - q[1]).powi(2)).sqrt();
        let upper = (0..points.len()).flat_map(|i| points[i + 1..].iter().map(|&q| distance(points[i], q)).collect::<Vec<_>>());
        let metrics = [Metric::euclidean(2, points.concat())?, Metric::from_upper_triangle(points.len(), upper.collect())?];
        let [tree, pairs] = metrics.map(|metric| {
            let functions = [metric.nearest_neighbour_distance(k), metric.distance_to_measure(0.01), metric.ball_density(Some(2.0)), metric.gaussian_density(Some(0.2))];
            (functions, Rips::degree(metric).max_distance(2.0).and_then(|rips| rips.build(1)))
        });
        prop_assert_eq!(tree, pairs);
    }
}

#[test]
fn functions_have_their_defined_values() {
    let line = Metric::euclidean(1, vec![0.0, 1.0, 3.0, 7.0]).unwrap();
    assert_eq!(line.ball_density(Some(2.0)), Ok(vec![0.25, 0.375, 0.25, 0.125]));
    assert_eq!(line.ball_density(None), line.ball_density(Some(1.0)));
    assert_eq!(line.eccentricity(None), Ok(vec![2.75, 2.25, 2.25, 4.25]));
    assert_eq!(line.nearest_neighbour_distance(2), Ok(vec![3.0, 2.0, 3.0, 6.0]));
    assert_eq!(line.nearest_neighbour_distance(4), Err(Error::InvalidParameter(4.0)));

    assert_eq!(line.distance_to_measure(0.25), Ok([0.5, 0.5, 2.0, 8.0].map(f64::sqrt).into()));
    let relative = Rips::degree(line).relative_degree().build(0).unwrap();
    assert_eq!(relative.cells(0).all_grades().iter().map(|g| g.x).reduce(f64::max), Some(-0.25));
    let pairs = Metric::from_pairs(3, &[(2, 0, 1.5), (1, 2, 4.0)]).unwrap();
    assert_eq!(pairs.nearest_neighbour_distance(1), Ok(vec![1.5, 4.0, 1.5]));

    let matrix = Metric::from_upper_triangle(3, vec![2.0, 1e3, 1e3]).unwrap();
    let near = 1.0 + (-0.5_f64).exp();
    assert_eq!(matrix.gaussian_density(Some(2.0)).unwrap()[2], 1.0 / (2.0 * near + 1.0));
}

#[test]
fn a_complex_that_cannot_fit_is_refused() {
    let points = |n| Rips::degree(Metric::euclidean(1, (0..n).map(f64::from).collect()).unwrap());
    assert_eq!(points(1_000_000).build(1), Err(Error::TooLarge(Rips::MAX_CELLS)));
    assert_eq!(points(9000).build_stepped(1), Err(Error::TooLarge(Rips::MAX_CELLS)));
    assert_eq!(points(15_000).module(1), Err(Error::TooLarge(Rips::MAX_CELLS)));
    let unwanted = |_: &Metric| panic!("a hopeless input waits for no function");
    assert_eq!(points(1_000_000).with_function(unwanted), Err(Error::TooLarge(Rips::MAX_CELLS)));
    assert_eq!(points(5).max_cells(10).build(1), Err(Error::TooLarge(10)));
}

#[test]
fn tiny_clouds_keep_their_distances() {
    for unit in [1e-160, 1e-200, 1e-300] {
        let metric = Metric::euclidean(2, vec![0.0, 0.0, 3.0 * unit, 4.0 * unit]).unwrap();
        for (values, expected) in [
            (metric.nearest_neighbour_distance(1), 5.0),
            (metric.distance_to_measure(1.0), 12.5_f64.sqrt()),
            (metric.eccentricity(Some(2.0)), 12.5_f64.sqrt()),
        ] {
            assert!(values.unwrap().iter().all(|value| (value / unit - expected).abs() < 1e-14));
        }
    }
}
