//! The experiments of Kerber and Nigmetov, with their numbers beside ours.

mod control;
mod data;
mod figures;
mod published;
mod report;
mod runs;
mod store;

use std::path::PathBuf;

use anyhow::{Context, Result};

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder with the Non-Rigid World benchmark, as .vert and .tri or as .off [default: generated shapes]
    #[arg(long, value_name = "DIR")]
    meshes: Option<PathBuf>,
    /// The folder for the results. Finished runs in it are not repeated
    #[arg(long, value_name = "DIR", default_value = "tables")]
    out: PathBuf,
    /// Take all pairs
    #[arg(long, conflicts_with_all = ["pairs", "random_pairs"])]
    full: bool,
    /// The pairs of meshes to sample
    #[arg(long, value_name = "N", default_value_t = 24)]
    pairs: usize,
    /// The pairs of random graphs to sample at each size
    #[arg(long, value_name = "N", default_value_t = 2)]
    random_pairs: usize,
    /// Start no further pair after this many minutes
    #[arg(long)]
    minutes: Option<f64>,
    /// Stop a run after this many calls, and count its pair as capped
    #[arg(long, value_name = "N", default_value_t = 300_000)]
    cap: u64,
    /// Seeds the generated data and the sample
    #[arg(long, default_value_t = 2020)]
    seed: u64,
    /// Search on all vertices and edges, as the paper does, instead of on minimal presentations
    #[arg(long)]
    unminimised: bool,
    /// Shrink the generated data, to test the command in seconds
    #[arg(long)]
    tiny: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let out = &arguments.out;
    std::fs::create_dir_all(out).with_context(|| out.display().to_string())?;
    let store = store::Store::open(&out.join("runs.jsonl"))?;
    let sets = data::load(arguments)?;
    let outcomes = runs::all(&sets, &store, arguments)?;
    let pictures = figures::draw(&sets, &outcomes, arguments)?;
    report::write(&sets, &outcomes, &pictures, arguments)?;
    println!("{}", out.join("README.md").display());
    Ok(())
}
