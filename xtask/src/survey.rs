//! How time and memory grow with ten times the input, on one thread. `survey.py` has the jobs for Python.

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
const BOX: Law = |random| cube(random, &[30.0; 3]);
const BARS: Law = |random| {
    let birth = f64::from(random.random_range(0..256));
    vec![birth, birth + f64::from(random.random_range(1..64))]
};

/// Each has its name, its usual number of rows and their law. `A` and `B` are two such files, and `OUT` a new one.
const COMMANDS: &[(&str, usize, Law, &str)] = &[
    ("Distance, Delaunay, whole pixels", 2000, LATTICE, "A B --bifil delaunay -d 1"),
    ("Distance, Delaunay, heavy tails", 1000, HEAVY_TAILS, "A B --bifil delaunay -d 1"),
    ("Distance, core, far clusters", 1000, FAR_CLUSTERS, "A B --bifil core"),
    ("Distance, function-Rips, bits", 200, BITS, "A B --bifil function --function knn[15] -d 1"),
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

struct Run {
    time: Measurement,
    megabytes: f64,
}

fn run_command(program: &Path, rows: usize, law: Law, words: &str, limit: Duration) -> Result<Run> {
    let folder = tempfile::tempdir()?;
    for (name, seed) in [("A", 1), ("B", 2)] {
        let random = &mut seeded(seed);
        let points = Vec::from_iter((0..rows).map(|_| law(random)));
        std::fs::write(folder.path().join(name), as_csv(&points))?;
    }
    let mut command = Command::new(program);
    for word in words.split(' ') {
        let is_file = word.starts_with(char::is_uppercase);
        command.arg(if is_file { folder.path().join(word) } else { word.into() });
    }
    let time = measure(command.args(["--threads", "1"]), limit)?;
    let megabytes = if time.output.is_some() { peak_megabytes(&command) } else { f64::NAN };
    Ok(Run { time, megabytes })
}

fn script(python: &Path) -> Command {
    let mut command = Command::new(python);
    command.arg(workspace().join("xtask/survey.py"));
    command
}

fn run_script(python: &Path, name: &str, size: usize, limit: Duration) -> Result<Run> {
    let mut time = measure(script(python).arg(name).arg(size.to_string()), limit)?;
    let Some(output) = &time.output else { return Ok(Run { time, megabytes: f64::NAN }) };
    let (seconds, megabytes) = output.trim().split_once(' ').context("the job printed no time")?;
    let megabytes = megabytes.parse()?;
    time.seconds = seconds.parse()?;
    Ok(Run { time, megabytes })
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
        rows.push(row(name, size, |size| run_command(&program, size, law, words, limit))?);
    }
    if let Some(python) = &arguments.python {
        let jobs = measure(&mut script(python), limit)?.output.context("no jobs were listed")?;
        for job in jobs.lines().filter(|job| job.contains(&arguments.only)) {
            let (size, name) = job.split_once(' ').context("a job has no size")?;
            rows.push(row(name, size.parse()?, |size| run_script(python, name, size, limit))?);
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
