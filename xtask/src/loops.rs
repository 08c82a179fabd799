//! The sweeps for Rips, beside Ripser and RedZeD with one parameter, and multipers with two.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use matchdist_synthetic::seeded;

use crate::compare::{python_peer, shown};
use crate::laws::circle;
use crate::process::{Timing, medians, peak_megabytes};
use crate::samples::as_csv;
use crate::table::{Table, figure};

const COORDINATES: usize = 50;

#[derive(clap::Args)]
pub struct Arguments {
    /// Clouds as .npy files, on which the peers run too
    files: Vec<PathBuf>,
    /// The sizes of noisy circles, which follow those
    #[arg(long, value_name = "N,…", value_delimiter = ',')]
    circles: Vec<usize>,
    /// What is built
    #[arg(long, value_enum, default_value = "loops")]
    module: Kind,
    /// A Python that has ripser and redzed-tda
    #[arg(long, value_name = "PATH")]
    python: PathBuf,
    /// A Python that has multipers, which is asked for the loops of function-Rips
    #[arg(long, value_name = "PATH")]
    multipers: Option<PathBuf>,
    #[command(flatten)]
    timing: Timing,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    /// The loops of function-Rips
    Loops,
    /// Its voids
    Voids,
    /// The loops of degree-Rips
    Degree,
}

impl Kind {
    fn dimension(self) -> &'static str {
        if self == Self::Voids { "2" } else { "1" }
    }

    fn conversion(self, program: &Path, file: &Path, threads: &str, output: &Path) -> Command {
        let mut command = Command::new(program);
        command.arg("convert").arg(file).arg("-o").arg(output);
        command.args(["-d", self.dimension(), "--to", "presentation", "--threads", threads]);
        if self != Self::Degree {
            command.args(["--bifil", "function", "--function", "knn[15]"]);
        }
        command
    }
}

impl Arguments {
    /// Their cells of a row, where we took so many `seconds`.
    fn peers(&self, file: &PathBuf, seconds: f64) -> Result<Vec<String>> {
        let files = std::slice::from_ref(file);
        let limit = self.timing.limit();
        let mut cells = Vec::new();
        for peer in ["ripser", "redzed"] {
            let run = python_peer(&self.python, peer, files, &[self.module.dimension()], limit)?;
            cells.extend([shown(&run), figure(run.seconds / seconds)]);
        }
        if let Some(python) = self.multipers.as_ref().filter(|_| self.module == Kind::Loops) {
            cells.push(shown(&python_peer(python, "loops", files, &[], limit)?));
        }
        Ok(cells)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let folder = tempfile::tempdir()?;
    let mut clouds = arguments.files.clone();
    for &points in &arguments.circles {
        let file = folder.path().join(format!("circle, {points} × {COORDINATES}.csv"));
        let random = &mut seeded(1);
        let cloud = Vec::from_iter((0..points).map(|_| circle(random, COORDINATES, 0.1)));
        std::fs::write(&file, as_csv(&cloud))?;
        clouds.push(file);
    }
    let mut table = Table::new([
        "Cloud",
        "One thread (s)",
        "Two (s)",
        "Peak (MB)",
        "Ripser (s)",
        "Ripser / one thread",
        "RedZeD (s)",
        "RedZeD / one thread",
        "multipers (s)",
    ]);
    let output = folder.path().join("out");
    for file in &clouds {
        let convert = |threads| arguments.module.conversion(&ours, file, threads, &output);
        let [one, two] = medians([convert("1"), convert("2")], arguments.timing.limit())?;
        let mut row = vec![
            file.file_stem().unwrap_or_default().to_string_lossy().into(),
            shown(&one),
            shown(&two),
            figure(peak_megabytes(&convert("1"))),
        ];
        if arguments.files.contains(file) {
            row.extend(arguments.peers(file, one.seconds)?);
        }
        eprintln!("{}", row.join(" | "));
        table.push(row);
    }
    print!("{}", table.markdown());
    Ok(())
}
