//! The cycles of all bars, against linear algebra on complexes that are listed in full.

use std::collections::{BTreeMap, BTreeSet};

use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_delaunay::{Core, FunctionDelaunay};
use matchdist_input::formats::{Array, Setting};
use matchdist_input::{Input, Options, Place};
use matchdist_synthetic::{Random, plain, random_complex, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

type Chain = BTreeSet<Vec<usize>>;
type Height<'a> = &'a (dyn Fn(Grade) -> f64 + Sync);

/// By dimension, each cell's vertices and its height.
struct Model(Vec<BTreeMap<Vec<usize>, f64>>);

impl Model {
    fn of_complex(complex: &Bifiltration, index: impl Fn(usize) -> usize, height: Height) -> Self {
        let (mut layers, mut below) = (Vec::new(), Vec::<Vec<usize>>::new());
        for dimension in 0..4 {
            let cells = complex.cells(dimension);
            let vertices = |cell: usize| match dimension {
                0 => vec![index(cell)],
                _ => BTreeSet::from_iter(
                    cells.faces(cell).iter().flat_map(|&face| below[face as usize].clone()),
                )
                .into_iter()
                .collect(),
            };
            below = (0..cells.len()).map(vertices).collect();
            let least = |cell: usize| {
                cells.grades(cell).iter().map(|&grade| height(grade)).fold(f64::INFINITY, f64::min)
            };
            layers.push(below.iter().cloned().zip((0..cells.len()).map(least)).collect());
        }
        Self(layers)
    }

    /// All simplices. Without `values` the first parameter is the degree.
    fn of_rips(input: &Input, values: Option<&[f64]>, height: Height) -> Self {
        let (metric, mut layers) = (input.points().unwrap(), vec![BTreeMap::new(); 4]);
        let reach = |point: usize, k: usize| {
            let mut all: Vec<f64> =
                (0..metric.len()).map(|other| metric.distance(point, other)).collect();
            all.sort_by(f64::total_cmp);
            all[k]
        };
        for set in (1..1_usize << metric.len()).filter(|set| set.count_ones() <= 4) {
            let points: Vec<usize> =
                (0..metric.len()).filter(|point| set >> point & 1 == 1).collect();
            let most = |of: &dyn Fn(usize) -> f64| {
                points.iter().map(|&point| of(point)).fold(f64::MIN, f64::max)
            };
            let diameter = most(&|i| most(&|j| metric.distance(i, j)));
            let by_degree = |k: usize| {
                height(Grade::new(-(k as f64), most(&|point| reach(point, k)).max(diameter)))
            };
            let appears = match values {
                Some(values) => height(Grade::new(most(&|point| values[point]), diameter)),
                None => (0..metric.len()).map(by_degree).fold(f64::INFINITY, f64::min),
            };
            layers[points.len() - 1].insert(points, appears);
        }
        Self(layers)
    }

    fn boundary(&self, dimension: usize, cell: &[usize]) -> Chain {
        self.0[dimension - 1]
            .keys()
            .filter(|face| face.iter().all(|vertex| cell.contains(vertex)))
            .cloned()
            .collect()
    }

    /// Whether a chain is a sum of the boundaries of cells whose heights pass a test.
    fn bounds(&self, dimension: usize, chain: &Chain, is_there: impl Fn(f64) -> bool) -> bool {
        let mut basis = BTreeMap::<Vec<usize>, Chain>::new();
        let reduced = |basis: &BTreeMap<_, Chain>, mut sum: Chain| {
            while let Some(other) = sum.last().and_then(|pivot| basis.get(pivot)) {
                sum = &sum ^ other;
            }
            sum
        };
        for (cell, _) in self.0[dimension + 1].iter().filter(|cell| is_there(*cell.1)) {
            let column = reduced(&basis, self.boundary(dimension + 1, cell));
            basis.extend(column.last().cloned().map(|pivot| (pivot, column)));
        }
        reduced(&basis, chain.clone()).is_empty()
    }

    fn check(&self, place: &Place, (birth, death): (f64, f64)) {
        let (dimension, chain) = (place.dimension, Chain::from_iter(place.cells.clone()));
        assert_eq!(
            BTreeSet::from_iter(place.cycle.clone()),
            BTreeSet::from_iter(place.cells.concat())
        );
        assert!(chain.contains(&place.birth) && self.0[dimension][&place.birth] == birth);
        assert_eq!(
            place.death.as_ref().map_or(f64::INFINITY, |cell| self.0[dimension + 1][cell]),
            death
        );
        if dimension == 0 {
            let is_joined = |other: &Vec<usize>, is_there: &dyn Fn(f64) -> bool| {
                self.bounds(
                    0,
                    &(&Chain::from([other.clone()]) ^ &Chain::from([place.birth.clone()])),
                    is_there,
                )
            };
            assert_eq!(
                chain,
                self.0[0]
                    .keys()
                    .filter(|vertex| is_joined(vertex, &|at| at < death))
                    .cloned()
                    .collect()
            );
            assert!(chain.iter().all(|vertex| self.0[0][vertex] >= birth));
            let mut elders =
                self.0[0].iter().filter(|vertex| *vertex.1 <= birth && !chain.contains(vertex.0));
            assert!(
                death.is_infinite() || elders.any(|vertex| is_joined(vertex.0, &|at| at <= death))
            );
            return;
        }
        assert!(self.is_cycle(place) && chain.iter().all(|cell| self.0[dimension][cell] <= birth));
        assert!(!self.bounds(dimension, &chain, |at| at < death));
        assert!(death.is_infinite() || self.bounds(dimension, &chain, |at| at <= death));

        let (mut tight, outline) = (place.clone(), Chain::from_iter(place.outline_cells.clone()));
        tight.cells.clone_from(&place.outline_cells);
        assert_eq!(
            BTreeSet::from_iter(place.outline.clone()),
            BTreeSet::from_iter(tight.cells.concat())
        );
        assert!(
            self.is_cycle(&tight)
                && outline.iter().all(|cell| self.0[dimension][cell] <= birth.midpoint(death))
        );
        assert!(!self.bounds(dimension, &outline, |at| at < death));
        assert!(death.is_infinite() || self.bounds(dimension, &outline, |at| at <= death));
    }

    fn is_cycle(&self, place: &Place) -> bool {
        let sum = place
            .cells
            .iter()
            .fold(Chain::new(), |sum, cell| &sum ^ &self.boundary(place.dimension, cell));
        !place.cells.is_empty() && sum.is_empty()
    }
}

/// With the number of coordinates and of points, and how many values a coordinate can have.
fn cloud(
    random: &mut Random,
    [space, count, values]: [usize; 3],
    bifil: &str,
) -> (Input, Vec<f64>) {
    let rows: Vec<Vec<usize>> =
        (0..count).map(|_| (0..=space).map(|_| random.random_range(0..values)).collect()).collect();
    let line =
        |row: &Vec<usize>| row.iter().map(|number| format!("{number} ")).collect::<String>() + "\n";
    let mut options = Options::default();
    options.set(Setting::Bifil, bifil).unwrap();
    (2..=space + 1).for_each(|column| options.set(Setting::Columns, &column.to_string()).unwrap());
    options.relative_degree = Some(false);
    if matches!(bifil, "function" | "delaunay") {
        options.set(Setting::Function, "column[1]").unwrap();
    }
    let input =
        Input::from_bytes("cloud", rows.iter().map(line).collect::<String>().as_bytes(), &options);
    (input.unwrap(), rows.iter().map(|row| row[0] as f64).collect())
}

fn example(random: &mut Random, kind: usize, dimension: usize, height: Height) -> (Input, Model) {
    let (space, values) = (dimension.max(1) + 1, if random.random() { 8 } else { 1000 });
    let input = match kind {
        0 | 1 => {
            let (input, function) = cloud(random, [space, 8, values], ["function", "degree"][kind]);
            let model = Model::of_rips(&input, (kind == 0).then_some(&function), height);
            return (input, model);
        }
        2 => {
            let (input, function) = cloud(random, [space, 14, values], "delaunay");
            let delaunay =
                FunctionDelaunay::new(input.points().unwrap().clone(), function).unwrap();
            let rows = delaunay.vertices();
            return (
                input,
                Model::of_complex(
                    &delaunay.build(2).unwrap(),
                    |vertex| rows[vertex] as usize,
                    height,
                ),
            );
        }
        3 => {
            let (input, _) = cloud(random, [space, 14, 100_000], "core");
            let core = Core::new(input.points().unwrap().clone()).unwrap();
            let rows = core.vertices();
            return (
                input,
                Model::of_complex(
                    &core.build(2).unwrap().expanded(),
                    |vertex| rows[vertex],
                    height,
                ),
            );
        }
        4 => {
            let shape = if dimension == 2 { vec![4, 4, 3, 2] } else { vec![7, 8, 2] };
            let numbers = (0..shape.iter().product())
                .map(|_| random.random_range(0..values) as f64)
                .collect();
            Input::from_image(
                "image",
                &Array::new(shape, numbers).unwrap().into(),
                None,
                &Options::default(),
            )
            .unwrap()
        }
        5 => {
            let corners = [(); 6]
                .map(|()| [(); 3].map(|()| random.random::<f64>().to_string()).join(" "))
                .join("\n");
            let faces =
                (0..8).map(|k| format!("3 {} {} {}\n", 1 + k % 2, 3 + k / 2 % 2, 5 + k / 4));
            let text = format!("OFF\n7 8 0\n9 9 9\n{corners}\n{}", faces.collect::<String>());
            let mut options = Options::default();
            options.largest_component = true;
            let input = Input::from_bytes("mesh", text.as_bytes(), &options).unwrap();
            let model =
                Model::of_complex(&input.complex(None).unwrap().0, |vertex| vertex + 1, height);
            return (input, model);
        }
        6 => Input::from_complex("graph", random_complex(random, 8, 1, 1)),
        _ => Input::from_complex("complex", random_complex(random, 6, 3, 3)),
    };
    let model = Model::of_complex(&input.complex(Some(2)).unwrap().0, |vertex| vertex, height);
    (input, model)
}

fn places(input: &Input, dimension: usize, height: Height) -> Vec<((f64, f64), Place)> {
    let module = input.module(Some(dimension)).unwrap().to_complex(0).unwrap();
    let atlas = input.atlas(Some(dimension)).unwrap().unwrap();
    let (barcode, bars) = (
        atlas.along(|at| height(Grade::new(at[0], at[1]))).unwrap(),
        plain::diagram(&module, 0, |x, y| height(Grade::new(x, y))),
    );
    bars.into_iter().map(|bar| (bar, barcode.place(barcode.find(bar.0, bar.1).unwrap()))).collect()
}

proptest! {
    #![proptest_config(seeded_cases(600))]

    #[test]
    fn a_cycle_is_there_at_its_birth_and_first_bounds_at_its_death(
        seed: u64, kind in 0..8usize, dimension in 0..3usize, slope in prop_oneof![Just(0.0), Just(1.0), 0.0..2.0], lift in -2..3i32,
    ) {
        let height = |grade: Grade| grade.y.max(slope * grade.x + f64::from(lift));
        let (input, model) = example(&mut seeded(seed), kind, dimension, &height);
        places(&input, dimension, &height).iter().for_each(|(bar, place)| model.check(place, *bar));
    }

    /// The centres of spheres through many points are no data, and must not show.
    #[test]
    fn a_cycle_of_the_core_on_a_lattice_is_one_of_points(seed: u64, dimension in 1..3usize, slope in 0.0..1.0) {
        let (input, _) = cloud(&mut seeded(seed), [dimension + 1, 10, 6 - 2 * dimension + 1], "core");
        let height = |grade: Grade| grade.y.max(slope * (grade.x + 2.0));
        for (_, place) in places(&input, dimension, &height) {
            prop_assert!(Model::of_rips(&input, Some(&[0.0; 10]), &height).is_cycle(&place), "{place:?}");
        }
    }
}

#[test]
fn a_loop_leaves_out_the_islands_in_its_hole_and_comes_in_order() {
    let shade = |pixel: usize| {
        [0.0, 9.0, 1.0, 1.0][(pixel % 7).min(6 - pixel % 7).min((pixel / 7).min(6 - pixel / 7))]
    };
    let shore = |pixel: usize| if pixel == 3 { 2.0 } else { shade(pixel) };
    let array = Array::new(vec![7, 7, 2], (0..98).map(|entry| shore(entry / 2)).collect()).unwrap();
    let input = Input::from_image("moat", &array.into(), None, &Options::default()).unwrap();
    let [(bar, place)] = &places(&input, 1, &|grade| grade.x)[..] else { panic!("one loop") };
    assert_eq!((*bar, place.cycle.len()), ((2.0, 9.0), 24));
    assert!(place.cycle.windows(2).all(|step| [1, 7].contains(&step[0].abs_diff(step[1]))));
}
