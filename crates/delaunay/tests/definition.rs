//! Both bifiltrations against their definitions, on grids where nearly everything is degenerate.

use matchdist_bifiltration::{Bifiltration, Grade, SimplicialBuilder};
use matchdist_delaunay::{Core, Error, FunctionDelaunay, Metric};
use matchdist_presentation::Presentation;
use matchdist_synthetic::{plain, seeded, seeded_cases};
use proptest::prelude::*;
use rand::seq::SliceRandom;

type Point = [f64; 3];

fn dot(u: Point, v: Point) -> f64 {
    (0..3).map(|axis| u[axis] * v[axis]).sum()
}

fn minus(u: Point, v: Point) -> Point {
    [0, 1, 2].map(|axis| u[axis] - v[axis])
}

fn distance(u: Point, v: Point) -> f64 {
    dot(minus(u, v), minus(u, v)).sqrt()
}

/// Of the smallest sphere through independent points, by Gram and Schmidt.
fn centre(points: &[Point]) -> Option<Point> {
    let (mut centre, mut basis) = (points[0], Vec::<Point>::new());
    for &point in &points[1..] {
        let across = basis
            .iter()
            .fold(minus(point, points[0]), |v, &b| minus(v, b.map(|c| c * dot(v, b) / dot(b, b))));
        let gap = distance(point, centre).powi(2) - distance(points[0], centre).powi(2);
        (dot(across, across) > 1e-9).then_some(())?;
        centre = minus(centre, across.map(|c| -c * gap / (2.0 * dot(across, across))));
        basis.push(across);
    }
    Some(centre)
}

fn members(set: u32) -> impl Iterator<Item = usize> + Clone {
    (0..32).filter(move |index| set >> index & 1 == 1)
}

/// Every simplex up to `top` to which `grades` gives some. It is handed all candidate centres.
fn full(
    points: &[Point],
    top: usize,
    grades: impl Fn(u32, &[Point]) -> Vec<Grade>,
) -> Bifiltration {
    let sets = |most: usize| {
        (1..1_u32 << points.len()).filter(move |set| set.count_ones() as usize <= most)
    };
    let centres: Vec<Point> = sets(4)
        .filter_map(|set| centre(&members(set).map(|i| points[i]).collect::<Vec<_>>()))
        .collect();
    let mut builder = SimplicialBuilder::default();
    for set in sets(top + 1) {
        builder.push(&members(set).map(|i| i as u32).collect::<Vec<_>>(), &grades(set, &centres));
    }
    builder.build().unwrap()
}

fn metric(points: &[Point], dimension: usize) -> Metric {
    Metric::euclidean(
        dimension,
        points.iter().flat_map(|point| &point[..dimension]).copied().collect(),
    )
    .unwrap()
}

fn assert_same(
    found: &Presentation,
    truth: &Bifiltration,
    dimension: usize,
    seed: u64,
) -> Result<(), TestCaseError> {
    let (found, bounds) = (found.to_complex(0)?, truth.bounds().unwrap());
    for line in 0..6 {
        let share = ((seed >> (8 * line)) % 256) as f64 / 255.0;
        let (slope, x0) = ([0.1, 1.0, 30.0][line % 3], bounds.min.x + share * bounds.extent().x);
        let height = |x: f64, y: f64| y.max(slope * (x - x0) + (line / 3) as f64);
        let gap = plain::bottleneck(
            &plain::diagram(&found, 0, height),
            &plain::diagram(truth, dimension, height),
        );
        prop_assert!(gap < 1e-9, "{gap}");
    }
    Ok(())
}

/// The points of a coarse grid with a value each, and their number of coordinates.
fn clouds() -> impl Strategy<Value = (Vec<(Point, f64)>, usize)> {
    (1..=3usize, 2..5u8).prop_flat_map(|(dimension, side)| {
        let point = ([0..side, 0..side, 0..side], 0..4u8).prop_map(move |(at, value)| {
            (
                [0, 1, 2].map(|axis| if axis < dimension { at[axis].into() } else { 0.0 }),
                value.into(),
            )
        });
        (prop::collection::vec(point, 1..9), Just(dimension))
    })
}

proptest! {
    #![proptest_config(seeded_cases(300))]

    #[test]
    fn function_delaunay_is_the_sublevel_cech_bifiltration(
        (mut cloud, coordinates) in clouds(), dimension in 0..3usize, seed: u64, step in prop_oneof![Just(1.0), Just(0.1)], far: bool,
    ) {
        let (points, values): (Vec<Point>, Vec<f64>) = cloud.iter().map(|&(p, value)| (p.map(|c| c * step), value)).unzip();
        let cech = full(&points, dimension + 1, |set, centres| {
            let reach = |&centre: &Point| members(set).map(|i| distance(points[i], centre)).fold(0.0, f64::max);
            vec![Grade::new(members(set).map(|i| values[i]).fold(0.0, f64::max), centres.iter().map(reach).fold(f64::MAX, f64::min))]
        });
        let module = |cloud: &[(Point, f64)]| {
            let offset = if far && step == 1.0 { 1e15 } else { 0.0 };
            let (points, values): (Vec<Point>, _) = cloud.iter().map(|&(p, value)| (p.map(|c| c * step + offset), value)).unzip();
            let delaunay = FunctionDelaunay::new(metric(&points, coordinates), values).unwrap();
            Presentation::of_homology(&delaunay.build(dimension).unwrap(), dimension)
        };
        let found = module(&cloud);
        assert_same(&found, &cech, dimension, seed)?;
        cloud.shuffle(&mut seeded(seed));
        prop_assert_eq!(module(&cloud), found);
    }

    /// The nerve of the balls within their Voronoi cells, which on cospherical points has simplices
    /// of any dimension.
    #[test]
    fn the_core_follows_its_definition(
        (cloud, coordinates) in clouds(), dimension in 0..3usize, seed: u64, beta in prop_oneof![Just(0.5), Just(1.0), 0.0..2.0], degrees in 1..10usize,
    ) {
        let mut points: Vec<Point> = cloud.iter().map(|site| site.0).collect();
        let core = |points: &[Point]| Core::new(metric(points, coordinates))?.beta(beta)?.max_degree(degrees)?.build(dimension);
        let stepped = core(&points)?;
        let complex = stepped.complex();
        prop_assert_eq!(Core::new(metric(&points, coordinates))?.vertices().len(), complex.cells(0).len());
        let kth = |i: usize, k: usize| {
            let mut distances: Vec<f64> = points.iter().map(|&other| distance(points[i], other)).collect();
            distances.sort_by(f64::total_cmp);
            distances[k - 1]
        };
        // The radius is that of the smallest empty sphere through the simplex.
        let truth = full(&points, dimension + 1, |set, centres| {
            let radius = |&centre: &Point| {
                let nearest = points.iter().map(|&point| distance(point, centre)).fold(f64::MAX, f64::min);
                members(set).all(|i| distance(points[i], centre) < nearest + 1e-9).then_some(nearest)
            };
            let alpha = centres.iter().filter_map(radius).reduce(f64::min);
            let at = |k: usize| Some(Grade::new(-(k as f64), members(set).map(|i| beta * kth(i, k)).fold(alpha?, f64::max)));
            (1..=degrees.min(points.len())).filter_map(at).collect()
        });
        let found = Presentation::of_stepped_homology(&stepped, dimension);
        assert_same(&found, &truth, dimension, seed)?;
        let balls = FunctionDelaunay::new(metric(&points, coordinates), vec![0.0; points.len()])?.build(dimension)?;
        let [alpha, cech] = [complex, &balls].map(|complex| plain::diagram(complex, dimension, |_, y| y));
        prop_assert!(plain::bottleneck(&alpha, &cech) < 1e-9);
        points.shuffle(&mut seeded(seed));
        prop_assert_eq!(core(&points)?, stepped);
    }

    #[test]
    fn congruent_clouds_have_one_core(
        mut cloud in prop::collection::vec([0..6u8, 0..6u8, 0..3u8], 4..40), coordinates in 2..=3usize, dimension in 0..3usize,
        shift in [-99..99i8, -99..99i8, -99..99i8], mirrored: [bool; 3], seed: u64,
    ) {
        cloud.shuffle(&mut seeded(seed));
        let mut axes = [0, 1, 2];
        axes[..coordinates].shuffle(&mut seeded(seed));
        let moved = |p: Point| [0, 1, 2].map(|k| f64::from(shift[k]) + if mirrored[k] { -p[axes[k]] } else { p[axes[k]] });
        let module = |place: &dyn Fn(Point) -> Point| {
            let points: Vec<Point> = cloud.iter().map(|point| place(point.map(f64::from))).collect();
            let core = Core::new(metric(&points, coordinates)).unwrap().max_degree(12).unwrap();
            Presentation::of_stepped_homology(&core.build(dimension).unwrap(), dimension)
        };
        let (original, other) = (module(&|point| point), module(&moved));
        prop_assert_eq!((original.generators(), original.relations()), (other.generators(), other.relations()));
        if original.bounds().is_some() {
            assert_same(&other, &original.to_complex(0)?, 0, seed)?;
        }
    }
}

/// Rounded tenths make flat tetrahedra whose spheres no double can tell.
#[test]
fn a_rounded_and_tilted_grid_has_the_holes_of_the_exact_one() {
    let grid = (0..216).map(|k| [k % 6, k / 6 % 6, k / 36].map(f64::from));
    let tilted = |[x, y, z]: Point| [0.06 * x - 0.08 * y, 0.08 * x + 0.06 * y, 0.1 * z + 0.3];
    let points: Vec<Point> = grid.map(tilted).collect();
    let core = Core::new(metric(&points, 3)).unwrap().max_degree(1).unwrap().build(2).unwrap();
    let delaunay =
        FunctionDelaunay::new(metric(&points, 3), vec![0.0; 216]).unwrap().build(2).unwrap();
    for complex in [core.complex(), &delaunay] {
        let voids = vec![(0.05 * 2_f64.sqrt(), 0.05 * 3_f64.sqrt()); 125];
        let mut found = plain::diagram(complex, 2, |_, y| y);
        found.retain(|bar| bar.1 - bar.0 > 1e-13);
        assert!(plain::bottleneck(&found, &voids) < 1e-13);
    }
}

#[test]
fn points_outside_space_are_refused() {
    assert_eq!(
        Core::new(Metric::euclidean(4, vec![0.0; 4]).unwrap()),
        Err(Error::NotInSpace(Some(4)))
    );
    let matrix = Metric::from_upper_triangle(2, vec![1.0]).unwrap();
    assert_eq!(FunctionDelaunay::new(matrix, vec![0.0; 2]), Err(Error::NotInSpace(None)));
    let square =
        FunctionDelaunay::new(metric(&[[0.0; 3], [1.0; 3], [2.0, 0.0, 0.0]], 2), vec![0.0; 3])
            .unwrap();
    assert_eq!(square.max_cells(6).build(1), Err(Error::TooLarge(6)));
}

#[test]
fn a_triangulation_that_grows_too_fast_is_refused_early() {
    let line = |k: u32| f64::from(k) / 1e4;
    let points = (0..10_000).flat_map(|k| [[line(k), 0.0, 0.0], [0.5, line(k) - 0.5, 0.5]]);
    let core = Core::new(metric(&points.collect::<Vec<_>>(), 3)).unwrap().max_cells(2_000_000);
    assert_eq!(core.build(1), Err(Error::TooLarge(2_000_000)));
}
