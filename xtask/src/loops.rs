//! The loops of function-Rips, beside Ripser's with one parameter and multipers' with two.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use matchdist_synthetic::seeded;
use rand::RngExt;

use crate::compare::{python_peer, shown};
use crate::process::{Timing, medians, peak_megabytes};
use crate::samples::as_csv;
use crate::table::{Table, figure};

const COORDINATES: usize = 50;
const SIZES: [usize; 3] = [2_000, 10_000, 20_000];
/// With more points, the peers would take more memory than a machine has.
const MOST_FOR_PEERS: usize = 2_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// Clouds as .npy files. Noisy circles of three sizes follow them
    files: Vec<PathBuf>,
    /// A Python that has ripser and multipers
    #[arg(long, value_name = "PATH")]
    python: PathBuf,
    #[command(flatten)]
    timing: Timing,
}

/// Of radius 1, with a noise whose deviation is 0.1 in each coordinate.
fn noisy_circle(points: usize) -> Vec<Vec<f64>> {
    let random = &mut seeded(1);
    let point = |_| {
        let angle = random.random_range(0.0..TAU);
        let mut noise = || (0..3).map(|_| random.random_range(-0.1..0.1)).sum::<f64>();
        let mut point = Vec::from_iter((0..COORDINATES).map(|_| noise()));
        point[0] += angle.cos();
        point[1] += angle.sin();
        point
    };
    (0..points).map(point).collect()
}

fn conversion(program: &Path, file: &Path, threads: &str, output: &Path) -> Command {
    let mut command = Command::new(program);
    command.arg("convert").arg(file).arg("-o").arg(output);
    command.args(["-d", "1", "--bifil", "function", "--function", "knn[15]"]);
    command.args(["--to", "presentation", "--threads", threads]);
    command
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let limit = arguments.timing.limit();
    let folder = tempfile::tempdir()?;
    let mut clouds = Vec::from_iter(arguments.files.iter().map(|file| (file.clone(), true)));
    for points in SIZES {
        let file = folder.path().join(format!("circle, {points} × {COORDINATES}.csv"));
        std::fs::write(&file, as_csv(&noisy_circle(points)))?;
        clouds.push((file, points <= MOST_FOR_PEERS));
    }
    let mut table = Table::new([
        "Cloud",
        "One thread (s)",
        "Two (s)",
        "Peak (MB)",
        "Ripser (s)",
        "Ripser / one thread",
        "multipers (s)",
    ]);
    for (file, has_peers) in clouds {
        let convert = |threads| conversion(&ours, &file, threads, &folder.path().join("out"));
        let [one, two] = medians([convert("1"), convert("2")], limit)?;
        let mut row = vec![
            file.file_stem().unwrap_or_default().to_string_lossy().into(),
            shown(&one),
            shown(&two),
            figure(peak_megabytes(&convert("1"))),
        ];
        if has_peers {
            let peer = |task| {
                python_peer(&arguments.python, task, std::slice::from_ref(&file), &[], limit)
            };
            let ripser = peer("ripser")?;
            row.extend([shown(&ripser), figure(ripser.seconds / one.seconds)]);
            row.push(shown(&peer("loops")?));
        }
        eprintln!("{}", row.join(" | "));
        table.push(row);
    }
    print!("{}", table.markdown());
    Ok(())
}
