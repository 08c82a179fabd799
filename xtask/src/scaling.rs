//! Time and memory of `md-cli --exact` at ten times the usual size, and on nearly equal inputs.

use std::path::Path;

use anyhow::{Context, Result};
use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_mesh::Mesh;
use matchdist_synthetic::{Shape, noisy_sphere, random_graph, seeded};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::process::{Timing, command, medians, peak_megabytes};
use crate::samples::{as_csv, clouds};
use crate::table::{Table, figure};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    timing: Timing,
}

/// ED on a generated shape, with every value moved by up to `noise`.
fn ed(class: usize, resolution: i32, noise: f64) -> Result<Bifiltration> {
    let random = &mut seeded(class as u64);
    let shape = Shape::posed(random, class, resolution);
    let mesh = Mesh::new(shape.positions, shape.triangles)?;
    let mut moved = |value: f64| value + noise * random.random_range(-1.0..1.0);
    let values: Vec<Grade> =
        mesh.ed()?.iter().map(|value| Grade::new(moved(value.x), moved(value.y))).collect();
    Ok(mesh.lower_star(&values)?)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let folder = tempfile::tempdir()?;
    let files = ["a.bif", "b.bif"].map(|name| folder.path().join(name));
    let mut table =
        Table::new(["Pair", "Vertices", "Distance", "Evaluations", "Time (s)", "Peak (MB)"]);
    let mut add = |name: &str, pair: [Bifiltration; 2]| -> Result<()> {
        for (file, complex) in files.iter().zip(&pair) {
            std::fs::write(
                file,
                matchdist_formats::write::hera(complex).context("the complex is simplicial")?,
            )?;
        }
        let [run] =
            medians([command(&ours, &files, &["--exact", "--json"])], arguments.timing.limit())?;
        let answer: serde_json::Value =
            serde_json::from_str(run.output.as_deref().unwrap_or("{}"))?;
        let distance = answer["lower"].as_f64().map_or("stopped".into(), figure);
        let evaluations =
            answer["evaluations"].as_u64().map(|count| count.to_string()).unwrap_or_default();
        eprintln!("{name}: {} s", figure(run.seconds));
        table.push([
            name.into(),
            pair[0].cells(0).len().to_string(),
            distance,
            evaluations,
            figure(run.seconds),
            run.output
                .map(|_| figure(peak_megabytes(&command(&ours, &files, &["--exact"]))))
                .unwrap_or_default(),
        ]);
        Ok(())
    };
    for resolution in [29, 92] {
        add("ED, biped and quadruped", [ed(0, resolution, 0.0)?, ed(1, resolution, 0.0)?])?;
    }
    for vertices in [2_000, 20_000] {
        add("RND", [1, 2].map(|seed| random_graph(&mut seeded(seed), vertices)))?;
    }
    for percent in [1.0, 0.1, 0.01] {
        add(
            &format!("ED, biped and a copy perturbed by {percent}%"),
            [ed(0, 29, 0.0)?, ed(0, 29, percent / 100.0)?],
        )?;
    }
    println!("{}", table.markdown());
    print!("{}", copies(&ours, folder.path(), &arguments.timing)?.markdown());
    Ok(())
}

/// The draws of each jitter.
const DRAWS: u64 = 5;

/// The longest time for a cloud against a shuffled and jittered copy, as a multiple of that against an
/// unrelated one.
fn copies(ours: &Path, folder: &Path, timing: &Timing) -> Result<Table> {
    let mut table =
        Table::new(["Points", "Goal", "Dimension", "Unrelated (s)", "1e-5", "1e-4", "1e-3"]);
    for (points, goal) in [(2_000, "--exact"), (20_000, "-e1")] {
        for dimension in ["0", "1"] {
            let files = clouds(folder, points, 2)?;
            let options = [goal, "--bifil", "delaunay", "--function", "knn[10]", "-d", dimension];
            let time = || medians([command(ours, &files, &options)], timing.limit());
            let [unrelated] = time()?;
            let cloud = noisy_sphere(&mut seeded(1), points, 2);
            let [fine, middle, coarse] = [1e-5, 1e-4, 1e-3].map(|noise| {
                let mut longest = 0.0_f64;
                let mut sign = "";
                for random in &mut Vec::from_iter((0..DRAWS).map(seeded)) {
                    let mut moved = |value: &f64| value + noise * random.random_range(-1.0..1.0);
                    let copy = cloud.iter().map(|point| point.iter().map(&mut moved).collect());
                    let mut copy: Vec<_> = copy.collect();
                    copy.shuffle(random);
                    std::fs::write(&files[1], as_csv(&copy))?;
                    let [run] = time()?;
                    longest = longest.max(run.seconds);
                    sign = if run.output.is_some() { sign } else { "≥ " };
                }
                anyhow::Ok(format!("{sign}{}", figure(longest / unrelated.seconds)))
            });
            let [points, seconds] = [points.to_string(), figure(unrelated.seconds)];
            table.push([points, goal.into(), dimension.into(), seconds, fine?, middle?, coarse?]);
        }
    }
    Ok(table)
}
