//! This checkout beside an earlier build of `md-cli`, from the files to the exact distance.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::compare::shown;
use crate::process::{Timing, command, medians, peak_megabytes};
use crate::samples;
use crate::table::{Table, figure};

#[derive(clap::Args)]
pub struct Arguments {
    /// The earlier md-cli
    #[arg(long, value_name = "PATH")]
    before: PathBuf,
    /// A tab-separated table with columns a, b, and perhaps dim and options; the files lie beside it [default: Rips on generated clouds]
    cases: Option<PathBuf>,
    #[command(flatten)]
    timing: Timing,
}

#[derive(serde::Deserialize)]
struct Case {
    a: String,
    b: String,
    dim: Option<String>,
    options: Option<String>,
}

impl Arguments {
    fn row(
        &self,
        ours: &Path,
        name: String,
        files: &[PathBuf],
        options: &[&str],
    ) -> Result<[String; 5]> {
        let with = |program: &Path| {
            command(program, files, &[options, &["--exact", "--threads", "2"]].concat())
        };
        let runs = medians([with(&self.before), with(ours)], self.timing.limit())?;
        let values = runs
            .each_ref()
            .map(|run| run.output.as_deref().and_then(|output| output.trim().parse::<f64>().ok()));
        if let [Some(then), Some(now)] = values {
            ensure!((then - now).abs() <= 1e-9 * then.max(1.0), "{name}: {then} has become {now}");
        }
        let [before, now] = runs;
        let row = [
            name,
            shown(&before),
            shown(&now),
            figure(before.seconds / now.seconds),
            figure(peak_megabytes(&with(ours))),
        ];
        eprintln!("{}", row.join(" | "));
        Ok(row)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let folder = tempfile::tempdir()?;
    let mut table = Table::new(["Pair", "Before (s)", "Now (s)", "Ratio", "Peak (MB)"]);
    if let Some(path) = &arguments.cases {
        let reader = csv::ReaderBuilder::new().delimiter(b'\t').from_path(path);
        for case in reader.with_context(|| path.display().to_string())?.deserialize() {
            let Case { a, b, dim, options } = case?;
            let dimension = dim.iter().flat_map(|dim| ["-d", dim]);
            let options: Vec<&str> = dimension
                .chain(options.iter().flat_map(|words| words.split_whitespace()))
                .collect();
            let files = [&a, &b].map(|name| path.with_file_name(name));
            table.push(arguments.row(&ours, format!("{a}, {b}"), &files, &options)?);
        }
    } else {
        for (points, function) in [(1000, true), (2000, true), (300, false), (500, false)] {
            let (name, options) = if function {
                ("function", &["-d", "1", "--function", "knn[10]"][..])
            } else {
                ("degree", &["-d", "1"][..])
            };
            let files = samples::clouds(folder.path(), points, 2)?;
            table.push(arguments.row(
                &ours,
                format!("{name}-Rips of {points} points"),
                &files,
                options,
            )?);
        }
    }
    print!("{}", table.markdown());
    Ok(())
}
