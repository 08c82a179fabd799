//! How time and memory grow with ten times the input, on one thread.
//!
//! The jobs of the command line are here. `calls.rs` has those for Rust, and `survey.py` those for Python.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};
use matchdist_synthetic::seeded;
use rand::RngExt;

use crate::compare::shown;
use crate::laws::{Law, around, blob, cube, heavy};
use crate::process::{Measurement, Timing, measure, peak_megabytes, workspace};
use crate::samples::as_csv;
use crate::table::{Table, figure};

#[derive(clap::Args)]
pub struct Arguments {
    /// A Python that has JAX, PyTorch, scikit-learn, and a release build of matchdist
    #[arg(long, value_name = "PATH")]
    python: Option<PathBuf>,
    /// A table of real embeddings, one a line and without a header
    #[arg(long, value_name = "FILE")]
    embeddings: Option<PathBuf>,
    /// Only the jobs whose names contain this
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    #[command(flatten)]
    timing: Timing,
}

const LATTICE: Law = |random| cube(random, &[200.0; 2]).into_iter().map(f64::floor).collect();
const HEAVY_TAILS: Law = |random| heavy(random, 3, 2);
const FAR_CLUSTERS: Law =
    |random| around(&[1e4 * f64::from(random.random_range(0..5))], blob(random, 2, 1.0));
const BITS: Law = |random| cube(random, &[2.0; 12]).into_iter().map(f64::floor).collect();
const WIDE: Law = |random| around(&blob(random, 4, 1.0), blob(random, 300, 0.05));
const UNIT_VECTORS: Law = |random| {
    let point = blob(random, 100, 1.0);
    let length = point.iter().map(|along| along * along).sum::<f64>().sqrt();
    point.iter().map(|along| along / length).collect()
};
const BOX: Law = |random| cube(random, &[30.0; 3]);
const BARS: Law = |random| {
    let birth = f64::from(random.random_range(0..256));
    vec![birth, birth + f64::from(random.random_range(1..64))]
};

const FUNCTION_RIPS: &str = "A B --bifil function --function knn[15] -d 1";

/// Each has its name, its usual number of rows and their law. `A` and `B` are two such files, and `OUT` a new one.
const COMMANDS: &[(&str, usize, Law, &str)] = &[
    ("Distance, Delaunay, whole pixels", 2000, LATTICE, "A B --bifil delaunay -d 1"),
    ("Distance, Delaunay, heavy tails", 1000, HEAVY_TAILS, "A B --bifil delaunay -d 1"),
    ("Distance, core, far clusters", 1000, FAR_CLUSTERS, "A B --bifil core"),
    ("Distance, function-Rips, bits", 200, BITS, FUNCTION_RIPS),
    ("Distance, function-Rips, unit vectors", 40, UNIT_VECTORS, FUNCTION_RIPS),
    ("Distance, degree-Rips, 300 coordinates", 200, WIDE, "A B -d 1"),
    ("Explanation, far clusters", 2000, FAR_CLUSTERS, "A B --bifil delaunay -d 1 --explain"),
    ("Page, heavy tails", 500, HEAVY_TAILS, "A B --bifil delaunay -d 1 --plot OUT.html"),
    ("Show, whole pixels", 3000, LATTICE, "show A"),
    ("Show, 300 coordinates", 400, WIDE, "show A"),
    (
        "Module, periodic box",
        3000,
        BOX,
        "convert A -o OUT --to presentation --bifil function --function knn[10] --period 30 --maxdist 1",
    ),
    ("Bottleneck, whole numbers", 3000, BARS, "bottleneck A B"),
];

/// `A` and `B` are the first and the last lines of the table.
const ON_EMBEDDINGS: &[(&str, &str)] = &[
    ("Distance, function-Rips, embeddings", FUNCTION_RIPS),
    ("Distance, degree-Rips, embeddings", "A B -d 1"),
    ("Show, embeddings", "show A"),
];

struct Run {
    time: Measurement,
    megabytes: f64,
}

impl Run {
    fn of(mut command: Command, limit: Duration) -> Result<Self> {
        let time = measure(&mut command, limit)?;
        let megabytes = if time.output.is_some() { peak_megabytes(&command) } else { f64::NAN };
        Ok(Self { time, megabytes })
    }
}

fn drawn(law: Law, rows: usize) -> [Vec<u8>; 2] {
    [1, 2].map(|seed| {
        let random = &mut seeded(seed);
        as_csv(&Vec::from_iter((0..rows).map(|_| law(random))))
    })
}

fn run_command(program: &Path, tables: [Vec<u8>; 2], words: &str, limit: Duration) -> Result<Run> {
    let folder = tempfile::tempdir()?;
    for (name, table) in ["A", "B"].into_iter().zip(tables) {
        std::fs::write(folder.path().join(name), table)?;
    }
    let mut command = Command::new(program);
    for word in words.split(' ') {
        let is_file = word.starts_with(char::is_uppercase);
        command.arg(if is_file { folder.path().join(word) } else { word.into() });
    }
    command.args(["--threads", "1"]);
    Run::of(command, limit)
}

/// A program and its first argument, which list jobs and time them.
struct Runner {
    program: PathBuf,
    argument: PathBuf,
}

impl Runner {
    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(&self.argument);
        command
    }

    fn run(&self, name: &str, size: usize, limit: Duration) -> Result<Run> {
        let mut command = self.command();
        command.arg(name).arg(size.to_string());
        let mut run = Run::of(command, limit)?;
        if let Some(output) = &run.time.output {
            run.time.seconds = output.trim().parse().context("the job printed no time")?;
        }
        Ok(run)
    }
}

/// With the growth of its time, which is unknown and counts as the worst if a run was stopped.
fn row(name: &str, size: usize, run: impl Fn(usize) -> Result<Run>) -> Result<(f64, [String; 7])> {
    let [usual, large] = [run(size)?, run(10 * size)?];
    let has_ended = usual.time.output.is_some() && large.time.output.is_some();
    let growth = if has_ended { large.time.seconds / usual.time.seconds } else { f64::NAN };
    let cells = [
        name.into(),
        size.to_string(),
        shown(&usual.time),
        shown(&large.time),
        figure(growth),
        figure(large.megabytes),
        figure(large.megabytes / usual.megabytes),
    ];
    eprintln!("{}", cells.join(" | "));
    Ok((growth, cells))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let program = arguments.timing.binary()?;
    let limit = arguments.timing.limit();
    let mut rows = Vec::new();
    for &(name, size, law, words) in COMMANDS.iter().filter(|job| job.0.contains(&arguments.only)) {
        let run = |size| run_command(&program, drawn(law, size), words, limit);
        rows.push(row(name, size, run)?);
    }
    if let Some(path) = &arguments.embeddings {
        let text = std::fs::read_to_string(path).with_context(|| path.display().to_string())?;
        let lines = Vec::from_iter(text.lines());
        let ends =
            |size| [&lines[..size], &lines[lines.len() - size..]].map(|end| end.join("\n").into());
        for &(name, words) in ON_EMBEDDINGS.iter().filter(|job| job.0.contains(&arguments.only)) {
            let run = |size| run_command(&program, ends(size), words, limit);
            rows.push(row(name, lines.len() / 20, run)?);
        }
    }
    let rust = Runner { program: std::env::current_exe()?, argument: "call".into() };
    let script = workspace().join("xtask/survey.py");
    let python = arguments.python.clone().map(|program| Runner { program, argument: script });
    for runner in std::iter::once(rust).chain(python) {
        let jobs = measure(&mut runner.command(), limit)?.output.context("no jobs were listed")?;
        for job in jobs.lines().filter(|job| job.contains(&arguments.only)) {
            let (size, name) = job.split_once(' ').context("a job has no size")?;
            rows.push(row(name, size.parse()?, |size| runner.run(name, size, limit))?);
        }
    }
    rows.sort_by(|p, q| q.0.total_cmp(&p.0));
    let mut table = Table::new([
        "Job",
        "Size",
        "Time (s)",
        "Ten times the size (s)",
        "Growth",
        "Its peak (MB)",
        "Growth of that",
    ]);
    for (_, cells) in rows {
        table.push(cells);
    }
    print!("{}", table.markdown());
    Ok(())
}
