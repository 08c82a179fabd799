//! One group of benchmarks for each layer, from the file to the distance.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_matching::{Accuracy, Bound, Options, Presentation, matching_distance};
use matchdist_mesh::Mesh;
use matchdist_persistence::Filtration;
use matchdist_rips::{Metric, Rips};
use matchdist_slices::{Slice, SliceBox, SliceType};
use matchdist_synthetic::{Shape, plain, random_diagram, random_graph, seeded};

fn shape(class: usize) -> Mesh {
    let shape = Shape::posed(&mut seeded(1), class, 29);
    Mesh::new(shape.positions, shape.triangles).unwrap()
}

fn ed(class: usize) -> Bifiltration {
    let mesh = shape(class);
    mesh.lower_star(&mesh.ed().unwrap()).unwrap()
}

fn building(c: &mut Criterion) {
    let text = matchdist_formats::write::hera(&ed(0)).unwrap();
    c.bench_function("formats/hera", |b| {
        b.iter(|| matchdist_formats::read(text.as_bytes(), &Default::default()))
    });
    let mesh = shape(0);
    let values = mesh.ed().unwrap();
    c.bench_function("bifiltration/lower star", |b| b.iter(|| mesh.lower_star(&values)));
    c.benchmark_group("mesh").sample_size(10).bench_function("gh", |b| b.iter(|| mesh.gh()));
    let points = random_diagram(&mut seeded(1), 200).into_iter().flat_map(<[f64; 2]>::from);
    let metric = Metric::euclidean(2, points.collect()).unwrap();
    let rips =
        Rips::function(metric.clone(), metric.nearest_neighbour_distance(8).unwrap()).unwrap();
    c.bench_function("rips/function, 200 points", |b| b.iter(|| rips.build(1)));
}

fn algebra(c: &mut Criterion) {
    let complex = ed(0);
    for dimension in [0, 1] {
        c.bench_function(&format!("presentation/H{dimension}"), |b| {
            b.iter(|| Presentation::of_homology(&complex, dimension))
        });
    }
    let mut filtration = Filtration::default();
    for cells in complex.dimensions().map(|dimension| complex.cells(dimension)) {
        let values = (0..cells.len()).map(|cell| Slice::DIAGONAL.wpush_least(cells.grades(cell)));
        filtration
            .push_dimension(values.collect(), (0..cells.len()).map(|cell| cells.faces(cell)))
            .unwrap();
    }
    c.bench_function("persistence/twist", |b| b.iter(|| filtration.diagrams()));
    c.bench_function("persistence/plain", |b| b.iter(|| plain::diagram(&complex, 1, f64::max)));
}

fn geometry(c: &mut Criterion) {
    for size in [100, 1_000, 10_000] {
        let [p, q] = [1, 2].map(|seed| random_diagram(&mut seeded(seed), size));
        c.bench_function(&format!("bottleneck/{size}"), |b| {
            b.iter(|| matchdist_bottleneck::distance(&p, &q))
        });
    }
    let (xs, ys): (Vec<f64>, Vec<f64>) = random_diagram(&mut seeded(1), 10_000).into_iter().unzip();
    let area = SliceBox::all(SliceType::FlatX, Grade::new(1.0, 1.0));
    c.bench_function("slices/linear bound", |b| b.iter(|| black_box(area).linear_bound(&xs, &ys)));
}

fn search(c: &mut Criterion) {
    let graphs = [1, 2].map(|seed| random_graph(&mut seeded(seed), 500));
    let mut group = c.benchmark_group("matching");
    group.sample_size(10);
    for (name, complexes) in [("ED", [ed(0), ed(1)]), ("RND 500", graphs)] {
        let [p, q] = complexes.map(|complex| Presentation::of_homology(&complex, 0));
        for (bound, accuracy) in
            [(Bound::Linear, Accuracy::Relative(0.1)), (Bound::Enclosure, Accuracy::Exact)]
        {
            let mut options = Options::new(accuracy);
            options.bound = bound;
            group.bench_function(format!("{name}, {bound:?}"), |b| {
                b.iter(|| matching_distance(&p, &q, &options))
            });
        }
    }
}

criterion_group!(layers, building, algebra, geometry, search);
criterion_main!(layers);
