//! From points and images to minimal presentations and to the distance, beside multipers.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::compare::{python_peer, shown};
use crate::process::{Timing, command, medians, peak_megabytes};
use crate::samples;
use crate::table::{Table, figure};

/// The bifiltration; the points, or an image's side; the coordinates; the homological dimension;
/// and whether the distance is timed too.
const CASES: &[(&str, usize, usize, &str, bool)] = &[
    ("delaunay", 10_000, 2, "0", true),
    ("delaunay", 100_000, 2, "0", true),
    ("delaunay", 10_000, 2, "1", true),
    ("delaunay", 100_000, 2, "1", true),
    ("delaunay", 10_000, 3, "1", false),
    ("delaunay", 10_000, 3, "2", false),
    ("core", 1_000, 2, "0", false),
    ("core", 10_000, 2, "0", false),
    ("core", 1_000, 2, "1", false),
    ("core", 10_000, 2, "1", false),
    ("image", 256, 2, "0", true),
    ("image", 1024, 2, "0", true),
    ("image", 256, 2, "1", true),
    ("image", 1024, 2, "1", true),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// A Python that has multipers
    #[arg(long, value_name = "PATH")]
    python: PathBuf,
    /// The kinds of input to take [default: all]
    #[arg(long, value_delimiter = ',', value_parser = ["delaunay", "core", "image"])]
    only: Vec<String>,
    #[command(flatten)]
    timing: Timing,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let limit = arguments.timing.limit();
    let folder = tempfile::tempdir()?;
    let mut table = Table::new([
        "Input",
        "Dimension",
        "Module (s)",
        "Peak (MB)",
        "multipers (s)",
        "Its peak (MB)",
        "Ratio",
        "Distance (s)",
        "Peak (MB)",
        "multipers' two modules / distance",
    ]);
    let is_asked =
        |kind: &str| arguments.only.is_empty() || arguments.only.iter().any(|only| only == kind);
    for &(kind, size, coordinates, dimension, with_distance) in
        CASES.iter().filter(|case| is_asked(case.0))
    {
        let (files, name, bifil) = match kind {
            "image" => (samples::images(folder.path(), size)?, format!("image, {size}²"), &[][..]),
            _ => (
                samples::clouds(folder.path(), size, coordinates)?,
                format!("{kind}, {size} in {coordinates}D"),
                &["--bifil", kind][..],
            ),
        };
        let function = if kind == "delaunay" { &["--function", "knn[10]"][..] } else { &[] };
        let options = [&["-d", dimension], bifil, function].concat();
        let convert = || {
            let mut convert = Command::new(&ours);
            convert
                .arg("convert")
                .arg(&files[0])
                .args(&options)
                .args(["--to", "presentation", "-o"])
                .arg(folder.path().join("out"));
            convert
        };
        let peer = |side: usize| {
            python_peer(&arguments.python, kind, &files[side..=side], &[dimension], limit)
        };
        let [our_run] = medians([convert()], limit)?;
        let first = peer(0)?;
        let their_peak =
            first.output.as_deref().and_then(|peak| peak.parse().ok()).unwrap_or(f64::NAN);
        let mut row = vec![
            name,
            dimension.into(),
            shown(&our_run),
            figure(peak_megabytes(&convert())),
            shown(&first),
            figure(their_peak),
            figure(first.seconds / our_run.seconds),
        ];
        if with_distance {
            let exact = || command(&ours, &files, &[&options[..], &["--exact"]].concat());
            let [distance] = medians([exact()], limit)?;
            let ratio = (first.seconds + peer(1)?.seconds) / distance.seconds;
            row.extend([shown(&distance), figure(peak_megabytes(&exact())), figure(ratio)]);
        }
        eprintln!("{}", row.join(" | "));
        table.push(row);
    }
    print!("{}", table.markdown());
    Ok(())
}
