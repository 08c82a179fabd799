//! The trainable layer, forward and backward, beside the forward passes of cripser and multipers.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use crate::compare::python_peer;
use crate::table::{Table, figure};

/// The second has ten times the pixels of the first.
const SIDES: [&str; 2] = ["26", "82"];
const ROUNDS: usize = 3;
const LIMIT: Duration = Duration::from_secs(300);

#[derive(clap::Args)]
pub struct Arguments {
    /// A Python that has cripser and multipers
    #[arg(long, value_name = "PATH")]
    python: PathBuf,
    /// A Python that has PyTorch, and a release build of matchdist
    #[arg(long, value_name = "PATH")]
    ours: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let tasks = [
        (&arguments.ours, "our_layer"),
        (&arguments.python, "cripser"),
        (&arguments.python, "layer"),
    ];
    let mut least = [[f64::INFINITY; 3]; SIDES.len()];
    // They take turns, so that noise falls on all alike.
    for _ in 0..ROUNDS {
        for (side, times) in SIDES.iter().zip(&mut least) {
            for ((python, task), time) in tasks.iter().zip(times) {
                *time = time.min(python_peer(python, task, &[], &[side], LIMIT)?.seconds);
            }
        }
    }
    let mut table = Table::new([
        "Pixels",
        "Forward and backward (µs)",
        "cripser, forward (µs)",
        "Ratio",
        "multipers, forward (µs)",
        "Ratio",
    ]);
    for (side, [ours, cripser, multipers]) in SIDES.iter().zip(least) {
        table.push([
            format!("{side}²"),
            figure(1e6 * ours),
            figure(1e6 * cripser),
            figure(cripser / ours),
            figure(1e6 * multipers),
            figure(multipers / ours),
        ]);
    }
    print!("{}", table.markdown());
    Ok(())
}
