//! The matching distance from the command line.

mod accounts;
mod allocator;
mod arguments;
mod commands;
mod inputs;
mod interrupt;
mod opening;
mod output;
mod progress;
mod wording;

use std::process::ExitCode;

use clap::Parser;

use crate::arguments::{Cli, Command};

/// How a command that has printed a result ends.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Done = 0,
    /// The asked accuracy was not reached.
    Unfinished = 3,
}

fn run(cli: Cli) -> anyhow::Result<Status> {
    output::survive_size_limit();
    interrupt::install();
    // With this thread in the pool, handing work over costs no wake-up.
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .use_current_thread()
        .build_global()?;
    match cli.command.or(cli.distance.map(Command::Distance)) {
        Some(Command::Distance(arguments)) => commands::distance(&arguments),
        Some(Command::Show(arguments)) => commands::show(arguments),
        Some(Command::Bottleneck(arguments)) => commands::bottleneck(&arguments),
        Some(Command::Convert(arguments)) => commands::convert(&arguments),
        Some(Command::Heatmap(arguments)) => commands::heatmap(&arguments),
        Some(Command::Matrix(arguments)) => commands::matrix(&arguments),
        None => anyhow::bail!("give two files; see md-cli --help"),
    }
}

fn main() -> ExitCode {
    allocator::tune();
    match run(Cli::parse()) {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            if let Some(refusal) = error.downcast_ref::<matchdist_input::Error>() {
                refusal.notes().iter().for_each(output::note);
            }
            output::say(format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}
