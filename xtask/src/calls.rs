//! The jobs of the survey that call the crates. It answers as `survey.py` does.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result};
use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_collection::Job;
use matchdist_matching::{Accuracy, Options, Presentation, matching_distance};
use matchdist_persistence::Filtration;
use matchdist_synthetic::{Random, seeded};
use rand::RngExt;

use crate::laws::heavy;

#[derive(clap::Args)]
pub struct Arguments {
    /// Without it, the jobs are listed with their usual sizes
    #[arg(requires = "size")]
    name: Option<String>,
    size: Option<usize>,
}

/// Makes an input of some size, and returns the seconds of the call on it.
type Call = fn(&mut Random, usize) -> Result<f64>;

const CALLS: &[(&str, usize, Call)] = &[
    ("Rust, bottleneck, heavy tails", 3000, bottleneck),
    ("Rust, diagrams, 256 values", 30_000, diagrams),
    ("Rust, presentation, 256 values", 30_000, presentation),
    ("Rust, distance, 256 values", 1000, distance),
    ("Rust, nearest neighbour of each", 20, neighbours),
];

fn seconds<T, E: Into<anyhow::Error>>(work: impl FnOnce() -> Result<T, E>) -> Result<f64> {
    let start = Instant::now();
    let _result = black_box(work()).map_err(E::into)?;
    Ok(start.elapsed().as_secs_f64())
}

/// A torus of triangles, with two whole numbers at each vertex.
fn torus(random: &mut Random, vertices: usize) -> Result<Bifiltration> {
    let side = vertices.isqrt() as u32;
    let mut value = || f64::from(random.random::<u8>());
    let values = Vec::from_iter((0..side * side).map(|_| Grade::new(value(), value())));
    let at = |row: u32, column: u32| row % side * side + column % side;
    let triangles = (0..side * side).flat_map(|vertex| {
        let (row, column) = (vertex / side, vertex % side);
        let opposite = at(row + 1, column + 1);
        [[vertex, at(row, column + 1), opposite], [vertex, at(row + 1, column), opposite]]
    });
    Ok(Bifiltration::lower_star(&values, triangles)?)
}

fn loops(random: &mut Random, vertices: usize) -> Result<Presentation> {
    Ok(Presentation::of_homology(&torus(random, vertices)?, 1))
}

fn bottleneck(random: &mut Random, bars: usize) -> Result<f64> {
    let bar = |ends: Vec<f64>| (ends[0], ends[0] + ends[1].abs());
    let [a, b] = [(); 2].map(|()| Vec::from_iter((0..bars).map(|_| bar(heavy(random, 2, 2)))));
    seconds(|| matchdist_bottleneck::distance(&a, &b))
}

fn diagrams(random: &mut Random, vertices: usize) -> Result<f64> {
    let complex = torus(random, vertices)?;
    seconds(|| Filtration::along(&complex, |grade| grade.x.max(grade.y)).map(|all| all.diagrams()))
}

fn presentation(random: &mut Random, vertices: usize) -> Result<f64> {
    let complex = torus(random, vertices)?;
    seconds(|| anyhow::Ok(Presentation::of_homology(&complex, 1)))
}

fn distance(random: &mut Random, vertices: usize) -> Result<f64> {
    let [a, b] = [loops(random, vertices)?, loops(random, vertices)?];
    seconds(|| matching_distance(&a, &b, &Options::new(Accuracy::Exact)))
}

fn neighbours(random: &mut Random, samples: usize) -> Result<f64> {
    let modules = (0..samples).map(|_| loops(random, 100)).collect::<Result<Vec<_>>>()?;
    let options = Options::default();
    seconds(|| Job::new(&modules, &options).nearest(1))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Some((name, size)) = arguments.name.as_ref().zip(arguments.size) else {
        for (name, size, _) in CALLS {
            println!("{size} {name}");
        }
        return Ok(());
    };
    let (_, _, call) = CALLS.iter().find(|job| job.0 == name).context("there is no such job")?;
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    println!("{}", one_thread.install(|| call(&mut seeded(0), size))?);
    Ok(())
}
