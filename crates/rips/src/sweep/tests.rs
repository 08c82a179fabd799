//! The sweeps against the full complex.

use matchdist_bifiltration::SimplicialBuilder;
use matchdist_points::Metric;
use matchdist_synthetic::{Random, plain, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

use super::subcomplex::Kept;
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
    let kind = random.random_range(0..6);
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
        // On a sphere there are loops and voids that last.
        2 | 3 => {
            let on_sphere = |point: &[f64]| {
                let length = point.iter().map(|along| (along - 0.4505).powi(2)).sum::<f64>().sqrt();
                Vec::from_iter(point.iter().map(|along| (along - 0.4505) / (2.0 * length)))
            };
            Metric::euclidean(kind, draw(kind * points).chunks(kind).flat_map(on_sphere).collect())
        }
        _ => Metric::euclidean(axes, draw(axes * points)),
    };
    let mut values = draw(points);
    values.sort_by(f64::total_cmp);
    let reach = if random.random() { f64::MAX } else { random.random_range(0.2..1.0) };
    let band = if random.random() { edges::BAND } else { points * points / 6 + 1 };
    Case { metric: metric.unwrap(), values, reach, band }
}

/// With the grades that `grades` gives for a simplex and its diameter.
fn full(case: &Case, dimension: usize, grades: impl Fn(&[u32], f64) -> Vec<Grade>) -> Bifiltration {
    let mut builder = SimplicialBuilder::default();
    let mut open =
        Vec::from_iter((0..case.values.len() as u32).map(|vertex| (vec![vertex], 0.0_f64)));
    while let Some((simplex, diameter)) = open.pop() {
        builder.push(&simplex, &grades(&simplex, diameter));
        for next in (0..simplex[simplex.len() - 1]).filter(|_| simplex.len() < dimension + 2) {
            let lengths =
                simplex.iter().map(|&vertex| case.metric.distance(vertex as usize, next as usize));
            let diameter = lengths.fold(diameter, f64::max);
            if diameter <= case.reach {
                open.push(([&simplex[..], &[next]].concat(), diameter));
            }
        }
    }
    builder.build().unwrap()
}

impl Case {
    fn cloud<'a>(&'a self, progress: &'a Progress) -> Cloud<'a> {
        let rows = Rows::new(&self.metric, (0..self.values.len() as u32).collect());
        Cloud {
            band: self.band,
            scouts: 1 + self.values.len() % 3,
            ..Cloud::new(rows, self.reach, usize::MAX, progress)
        }
    }

    fn by_function(&self, dimension: usize) -> Bifiltration {
        full(self, dimension, |simplex, diameter| {
            vec![Grade::new(self.values[simplex[0] as usize], diameter)]
        })
    }

    fn by_degree(&self, dimension: usize) -> Bifiltration {
        let radii = |vertex: usize| {
            let mut radii =
                Vec::from_iter(self.metric.row(vertex).filter(|&radius| radius <= self.reach));
            radii.sort_by(f64::total_cmp);
            radii
        };
        let radii = Vec::from_iter((0..self.values.len()).map(radii));
        full(self, dimension, |simplex, diameter| {
            let at = |degree: usize| {
                let wider =
                    |most: f64, &vertex: &u32| Some(most.max(*radii[vertex as usize].get(degree)?));
                Some(Grade::new(-(degree as f64), simplex.iter().try_fold(diameter, wider)?))
            };
            (0..).map_while(at).collect()
        })
    }

    fn rips(&self) -> Rips {
        Rips::degree(self.metric.clone()).max_distance(self.reach).unwrap()
    }
}

type Diagram = Vec<(f64, f64)>;

/// The grades of a minimal presentation, and the bars along some lines.
fn fingerprint(module: &Presentation) -> ([Vec<Grade>; 2], Vec<Diagram>) {
    let chains = module.to_complex(0).unwrap();
    let [least, most] = module.bounds().map_or([0.0; 2], |bounds| [bounds.min.x, bounds.max.x]);
    let random = &mut seeded(0);
    let along = |_| {
        let slope = random.random_range(0.0..3.0) / (most - least).max(0.1);
        let intercept = random.random_range(-1.0..0.5);
        plain::diagram(&chains, 0, |x, y| y.max(slope * (x - least) + intercept))
    };
    ([module.generators().into(), module.relations().into()], (0..4).map(along).collect())
}

fn homology(complex: &Bifiltration, dimension: usize) -> impl PartialEq + std::fmt::Debug + use<> {
    fingerprint(&Presentation::of_homology(complex, dimension))
}

proptest! {
    #![proptest_config(seeded_cases(600))]

    #[test]
    fn function_rips_has_the_homology_of_the_full_complex(seed: u64, points in 1..19_usize, top in 0..3_usize) {
        let case = case(&mut seeded(seed), points);
        let swept = case.cloud(&Progress::default()).by_function(&case.values, top)?;
        let full = case.by_function(top);
        for dimension in 0..=top {
            prop_assert_eq!(homology(&swept, dimension), homology(&full, dimension));
        }
    }

    #[test]
    fn degree_rips_has_the_homology_of_the_full_complex(seed: u64, points in 1..21_usize, dimension in 0..2_usize) {
        let case = case(&mut seeded(seed), points);
        let swept = case.cloud(&Progress::default()).by_degree(dimension, |degree| -(degree as f64))?;
        let full = Presentation::of_homology(&case.by_degree(dimension), dimension);
        prop_assert_eq!(fingerprint(&swept), fingerprint(&full));
    }

    #[test]
    fn a_slice_has_the_bars_of_the_full_complex(seed: u64, points in 1..15_usize, dimension in 0..2_usize, start in -8..1_i32) {
        let case = case(&mut seeded(seed), points);
        // Whole multiples of a power of two, so that no height is rounded.
        let height = |x: f64, y: f64| (y * 1024.0).ceil().max(64.0 * (x - f64::from(start)));
        let slice = case.rips().slice(dimension, |grade| height(grade.x, grade.y))?;
        let mut layers = vec![slice.heights];
        let mut builder = matchdist_bifiltration::Builder::default();
        for layer in slice.complex.dimensions() {
            let cells = slice.complex.cells(layer);
            if layer > 0 {
                let of_cell = |cell: usize| {
                    let Grade { x, y } = cells.grades(cell)[0];
                    cells.faces(cell).iter().map(|&face| layers[layer - 1][face as usize]).fold(height(x, y), f64::max)
                };
                layers.push((0..cells.len()).map(of_cell).collect());
            }
            for (cell, &at) in layers[layer].iter().enumerate() {
                builder.push(layer, &[Grade::new(0.0, at)], cells.faces(cell));
            }
        }
        let bars = plain::diagram(&builder.build()?, dimension, |_, y| y);
        prop_assert_eq!(bars, plain::diagram(&case.by_degree(dimension), dimension, height));
    }
}

#[test]
fn larger_clouds_give_what_the_collapse_does() {
    for seed in 0..24 {
        // The last have rows of several blocks.
        let points = if seed < 18 { 30 + 3 * seed } else { 15 * seed };
        let mut case = case(&mut seeded(seed as u64), points);
        let mut lengths = Vec::from_iter(case.metric.row(0));
        lengths.sort_by(f64::total_cmp);
        case.reach = lengths[if seed < 18 { points * 2 / 3 } else { 24 }].min(f64::MAX);
        let progress = Progress::default();
        let collapsed =
            case.rips().with_values(case.values.clone()).unwrap().build_by_collapse(2).unwrap();
        let stepped = case.rips().build_stepped(1).unwrap().unwrap();
        for dimension in 0..3 {
            let swept = case.cloud(&progress).by_function(&case.values, dimension).unwrap();
            assert!(homology(&swept, dimension) == homology(&collapsed, dimension), "{seed}");
        }
        for dimension in 0..2 {
            let swept =
                case.cloud(&progress).by_degree(dimension, |degree| -(degree as f64)).unwrap();
            let expected = Presentation::of_stepped_homology(&stepped, dimension);
            assert!(fingerprint(&swept) == fingerprint(&expected), "{seed}");
        }
    }
}

#[test]
fn each_rule_skips_work() {
    let [mut hidden, mut implied, mut filled, mut in_levels, mut spared, mut retreated] = [0; 6];
    for seed in 0..200 {
        let case = case(&mut seeded(seed), 20);
        let progress = Progress::default();
        let cloud = case.cloud(&progress);
        let edges = &Edges::new(&cloud.rows, edges::reaches(&cloud.rows, case.reach), case.band);
        let full = case.by_function(2);
        let Scouted { loops, retreats, .. } = cloud.scouted(edges, 1).unwrap();
        retreated += usize::from(retreats > 0);
        let voids = cloud.sweep(edges, 0, Voids::new).unwrap();
        assert!(
            2 * loops.classes.tried <= full.cells(2).len() + 20
                && 2 * voids.classes.tried <= full.cells(3).len() + 20
        );
        hidden += usize::from(edges.count() < full.cells(1).len());
        implied += usize::from(loops.cells().1.len() < loops.classes.tried);
        filled += usize::from(voids.classes.tried > 0);
        let [tried, passed_over] = cloud.degrees(1).unwrap().counts();
        in_levels += usize::from(tried > 0);
        spared += usize::from(passed_over > 0);
    }
    let counts = [hidden, implied, filled, in_levels, spared, retreated];
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn edges_of_one_length_come_in_several_bands() {
    let metric = Metric::from_upper_triangle(200, vec![1.0; 19_900]).unwrap();
    let rows = Rows::new(&metric, (0..200).collect());
    let mut listed = Vec::new();
    let take = |some: &[Edge]| {
        assert!(some.len() < 4000);
        listed.extend(some.iter().map(|edge| [edge.b, edge.a]));
        Ok::<(), ()>(())
    };
    Edges::new(&rows, vec![1.0; 200], 2000).by_length(take).unwrap();
    assert!(listed.len() == 19_900 && listed.is_sorted_by(|p, q| p < q));
}
