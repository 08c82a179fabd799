//! Whole collections, from the files: matrices and nearest neighbours.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use matchdist_synthetic::{orbit, seeded};

use crate::process::{Timing, command, measure};
use crate::samples::as_csv;
use crate::table::{Table, figure};

#[derive(clap::Args)]
pub struct Arguments {
    /// An earlier md-cli, which is timed on a sample of the rows
    #[arg(long, value_name = "PATH")]
    before: Option<PathBuf>,
    /// A folder of RIVET files, to compare in dimension 1
    #[arg(long, value_name = "FOLDER")]
    cells: Option<PathBuf>,
    /// A folder of meshes, to compare by ED
    #[arg(long, value_name = "FOLDER")]
    meshes: Option<PathBuf>,
    /// The orbits of a matrix. Three times as many get their nearest neighbours
    #[arg(long, value_name = "N", default_value_t = 200)]
    orbits: usize,
    #[command(flatten)]
    timing: Timing,
}

/// The rows on which the earlier build is timed.
const SAMPLE: usize = 10;

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().with_context(|| folder.display().to_string())?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.sort();
    Ok(files)
}

impl Arguments {
    fn seconds(
        &self,
        program: &Path,
        [rows, columns]: [&[PathBuf]; 2],
        options: &str,
    ) -> Result<f64> {
        let mut run = command(program, &[], &["matrix", "--exact", "--threads", "2"]);
        run.args(rows).args(options.split(' '));
        run.args(columns.first().map(|_| "--against")).args(columns);
        let run = measure(&mut run, self.timing.limit())?;
        run.output.map(|_| run.seconds).context("a run was stopped; raise --timeout")
    }

    /// The time of all rows, from that of a sample and that of reading alone.
    fn estimate(&self, program: &Path, files: &[PathBuf], options: &str) -> Result<f64> {
        let (rows, columns) = files.split_at(SAMPLE.min(files.len() / 2));
        let plain = options.replace(" --nearest 1", "") + " --abs-error 1e100";
        let mut read = command(program, &[], &["matrix", "--threads", "2"]);
        read.arg(&rows[0]).args(plain.split(' ')).arg("--against").args(&files[1..]);
        let reading = measure(&mut read, self.timing.limit())?.seconds;
        let pairs =
            files.len() * (files.len() - 1) / if options.contains("--nearest") { 1 } else { 2 };
        let sample = self.seconds(program, [rows, columns], options)? - reading;
        Ok(reading + sample * pairs as f64 / (rows.len() * columns.len()) as f64)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let folder = tempfile::tempdir()?;
    for index in 0..3 * arguments.orbits {
        let points = orbit(&mut seeded(index as u64), index, 1000);
        std::fs::write(folder.path().join(format!("{index:05}.csv")), as_csv(&points))?;
    }
    let orbits = files_in(folder.path())?;
    let on_orbits = |more: &str| format!("--bifil delaunay --function knn[10] {more}");
    let mut studies = vec![
        ("Orbits, matrix, dimension 1", orbits[..arguments.orbits].to_vec(), on_orbits("-d 1")),
        ("Orbits, matrix, dimension 0", orbits[..arguments.orbits].to_vec(), on_orbits("-d 0")),
        ("Orbits, nearest, dimension 1", orbits, on_orbits("-d 1 --nearest 1")),
    ];
    for (name, folder, options) in [
        ("Cells, matrix", &arguments.cells, "-d 1"),
        ("Meshes, matrix", &arguments.meshes, "--function ed --largest-component"),
    ] {
        let files = folder.as_deref().map(files_in).transpose()?;
        studies.extend(files.map(|files| (name, files, options.into())));
    }
    let mut table = Table::new(["Study", "Inputs", "Time (s)", "Before (s)", "Ratio"]);
    for (name, files, options) in studies {
        let now = arguments.seconds(&ours, [&files, &[]], &options)?;
        let before =
            arguments.before.as_ref().map(|program| arguments.estimate(program, &files, &options));
        let before = before.transpose()?.unwrap_or(f64::NAN);
        let row = [
            name.into(),
            files.len().to_string(),
            figure(now),
            figure(before),
            figure(before / now),
        ];
        eprintln!("{}", row.join(" | "));
        table.push(row);
    }
    print!("{}", table.markdown());
    Ok(())
}
