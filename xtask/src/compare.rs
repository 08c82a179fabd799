//! Side-by-side timings against peers that the user has installed.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use matchdist_synthetic::{random_diagram, seeded};

use crate::process::{Measurement, Timing, command, measure, medians, peak_megabytes, workspace};
use crate::table::{Table, figure};

#[derive(Args)]
pub struct Pairs {
    /// A tab-separated table with columns a, b and dim; the files lie beside it
    cases: PathBuf,
    /// Hera's matching_dist
    #[arg(long, value_name = "PATH", required_unless_present = "python")]
    hera: Option<PathBuf>,
    /// A Python that has multipers
    #[arg(long, value_name = "PATH")]
    python: Option<PathBuf>,
    #[command(flatten)]
    timing: Timing,
}

#[derive(Args)]
pub struct Clouds {
    /// Two RIVET points_fn files
    #[arg(num_args = 2, required = true)]
    files: Vec<PathBuf>,
    /// A Python that has multipers
    #[arg(long, value_name = "PATH")]
    python: PathBuf,
    #[command(flatten)]
    timing: Timing,
}

#[derive(Args)]
pub struct Diagrams {
    /// A Python that has gudhi
    #[arg(long, value_name = "PATH")]
    python: PathBuf,
    #[command(flatten)]
    timing: Timing,
}

/// With the time that the peer reports for its work alone, and its value as the output.
pub fn python_peer(
    python: &Path,
    task: &str,
    files: &[PathBuf],
    more: &[&str],
    limit: Duration,
) -> Result<Measurement> {
    let mut peer = Command::new(python);
    let mut run = measure(
        peer.arg(workspace().join("xtask/peers.py")).arg(task).args(files).args(more),
        limit,
    )?;
    if let Some(output) = run.output.take() {
        let (seconds, value) = output
            .lines()
            .last()
            .and_then(|line| line.split_once(' '))
            .context("the peer printed no time")?;
        run.seconds = seconds.parse()?;
        run.output = Some(value.into());
    }
    Ok(run)
}

pub fn shown(run: &Measurement) -> String {
    format!("{}{}", if run.output.is_none() { "≥ " } else { "" }, figure(run.seconds))
}

fn value(run: &Measurement) -> String {
    let number = run.output.as_ref().and_then(|output| output.trim().parse::<f64>().ok());
    number.map_or(String::new(), |number| {
        format!("{number:.6}").trim_end_matches('0').trim_end_matches('.').into()
    })
}

#[derive(serde::Deserialize)]
struct Case {
    a: String,
    b: String,
    dim: String,
}

impl Pairs {
    fn files(&self, case: &Case) -> [PathBuf; 2] {
        [&case.a, &case.b].map(|name| self.cases.with_file_name(name))
    }

    /// Hera's run and multipers'.
    fn peers(&self, case: &Case, ours: &Path) -> Result<[Option<Measurement>; 2]> {
        let files = self.files(case);
        let limit = self.timing.limit();
        let folder = tempfile::tempdir()?;
        let multipers = |python: &PathBuf| {
            let converted = ["a.scc", "b.scc"].map(|name| folder.path().join(name));
            for (file, target) in files.iter().zip(&converted) {
                measure(Command::new(ours).arg("convert").arg(file).arg("-o").arg(target), limit)?;
            }
            python_peer(python, "distance", &converted, &[&case.dim], limit)
        };
        let hera = |hera| {
            measure(
                Command::new(hera).args(["-e", "0.1", "-m", "20", "-d", &case.dim]).args(&files),
                limit,
            )
        };
        Ok([
            self.hera.as_ref().map(hera).transpose()?,
            self.python.as_ref().map(multipers).transpose()?,
        ])
    }
}

pub fn pairs(arguments: &Pairs) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let limit = arguments.timing.limit();
    let reader = csv::ReaderBuilder::new().delimiter(b'\t').from_path(&arguments.cases);
    let cases: Vec<Case> = reader
        .with_context(|| arguments.cases.display().to_string())?
        .deserialize()
        .collect::<Result<_, _>>()?;
    let name = |case: &Case| format!("{}, {}, H{}", case.a, case.b, case.dim);
    let mut peers = Vec::new();
    for case in &cases {
        let runs = arguments.peers(case, &ours)?;
        eprintln!(
            "{}: peers took {:?} s",
            name(case),
            runs.iter().flatten().map(shown).collect::<Vec<_>>()
        );
        peers.push(runs);
    }
    let mut table = Table::new([
        "Pair",
        "Distance",
        "Exact (ms)",
        "Hera 10% (s)",
        "Hera / exact",
        "Hera / linear 10%",
        "multipers (s)",
        "Its estimate",
        "multipers / exact",
        "1 thread / 2",
    ]);
    let mut logarithms = [0.0; 3];
    for (case, [hera, multipers]) in cases.iter().zip(&peers) {
        let with = |options: &[&str]| {
            command(&ours, &arguments.files(case), &[&["-d", &case.dim], options].concat())
        };
        let [exact, one, two] = medians(
            [
                with(&["--exact"]),
                with(&["--exact", "--threads", "1"]),
                with(&["--exact", "--threads", "2"]),
            ],
            limit,
        )?;
        let linear = measure(&mut with(&["-e", "0.1", "--bound", "linear"]), limit)?;
        let ratios =
            [(hera, &exact), (hera, &linear), (multipers, &exact)].map(|(peer, our_run)| {
                peer.as_ref().map_or(f64::NAN, |peer| peer.seconds / our_run.seconds)
            });
        logarithms = [0, 1, 2].map(|k| logarithms[k] + ratios[k].ln() / cases.len() as f64);
        let [by_hera, by_linear, by_multipers] = ratios.map(figure);
        let [hera_time, multipers_time] =
            [hera, multipers].map(|run| run.as_ref().map(shown).unwrap_or_default());
        let estimate = multipers.as_ref().map(value).unwrap_or_default();
        table.push([
            name(case),
            value(&exact),
            figure(1e3 * exact.seconds),
            hera_time,
            by_hera,
            by_linear,
            multipers_time,
            estimate,
            by_multipers,
            figure(one.seconds / two.seconds),
        ]);
    }
    let [by_hera, by_linear, by_multipers] = logarithms.map(|mean| figure(mean.exp()));
    table.push(
        ["Geometric mean", "", "", "", &by_hera, &by_linear, "", "", &by_multipers]
            .map(String::from),
    );
    print!("{}", table.markdown());
    Ok(())
}

pub fn clouds(arguments: &Clouds) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let limit = arguments.timing.limit();
    let peer = python_peer(&arguments.python, "rips", &arguments.files, &[], limit)?;
    let exact = || command(&ours, &arguments.files, &["-d", "1", "--exact"]);
    let [our_run] = medians([exact()], limit)?;
    let mut table = Table::new([
        "Distance",
        "md-cli (s)",
        "Peak (MB)",
        "multipers' presentations (s)",
        "Ratio",
    ]);
    table.push([
        value(&our_run),
        shown(&our_run),
        figure(peak_megabytes(&exact())),
        shown(&peer),
        figure(peer.seconds / our_run.seconds),
    ]);
    print!("{}", table.markdown());
    Ok(())
}

pub fn diagrams(arguments: &Diagrams) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let limit = arguments.timing.limit();
    let folder = tempfile::tempdir()?;
    let files = ["a.txt", "b.txt"].map(|name| folder.path().join(name));
    let mut table = Table::new([
        "Points",
        "Library call (s)",
        "Hera's call (s)",
        "Ratio",
        "md-cli's peak (MB)",
    ]);
    let random = &mut seeded(1);
    for size in [1_000, 10_000, 100_000] {
        let diagrams = [(); 2].map(|()| random_diagram(random, size));
        for (file, diagram) in files.iter().zip(&diagrams) {
            std::fs::write(
                file,
                diagram
                    .iter()
                    .map(|(birth, death)| format!("{birth} {death}\n"))
                    .collect::<String>(),
            )?;
        }
        let megabytes = peak_megabytes(Command::new(&ours).arg("bottleneck").args(&files));
        let peer = python_peer(&arguments.python, "bottleneck", &files, &[], limit)?;
        let start = Instant::now();
        let distance = matchdist_bottleneck::distance(&diagrams[0], &diagrams[1])?;
        let seconds = start.elapsed().as_secs_f64();
        if let Some(theirs) = &peer.output {
            ensure!(
                (theirs.parse::<f64>()? - distance).abs() < 1e-12,
                "Hera gives {theirs}, and we give {distance}"
            );
        }
        table.push([
            size.to_string(),
            figure(seconds),
            shown(&peer),
            figure(peer.seconds / seconds),
            figure(megabytes),
        ]);
    }
    print!("{}", table.markdown());
    Ok(())
}
