//! Runs and measures whole processes.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

pub fn workspace() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

pub struct Measurement {
    pub seconds: f64,

    /// `None` if the process was stopped.
    pub output: Option<String>,
}

/// Runs a command once, and stops it after `limit`.
pub fn measure(command: &mut Command, limit: Duration) -> Result<Measurement> {
    let start = Instant::now();
    let mut child = command
        .stdout(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot run {command:?}"))?;
    let mut pipe = child.stdout.take().context("the output is piped")?;
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut output = String::new();
        sender.send(pipe.read_to_string(&mut output).map(|_| output))
    });
    let output = receiver.recv_timeout(limit).ok().transpose()?;
    if output.is_none() {
        child.kill()?;
    }
    let status = child.wait()?;
    ensure!(output.is_none() || status.success(), "{command:?} failed: {status}");
    let seconds = start.elapsed().min(limit).as_secs_f64();
    Ok(Measurement { seconds, output })
}

/// A run's peak memory through GNU time, or NaN without it. A direct child would inherit this
/// process's own peak.
pub fn peak_megabytes(command: &Command) -> f64 {
    let timed = Command::new("time")
        .args(["-f", "%M"])
        .arg(command.get_program())
        .args(command.get_args())
        .output();
    let kibibytes = timed
        .ok()
        .and_then(|run| String::from_utf8(run.stderr).ok()?.lines().last()?.parse::<f64>().ok());
    kibibytes.map_or(f64::NAN, |kibibytes| kibibytes * 1024.0 / 1e6)
}

/// Each command's run of median time. They take turns, so that noise falls on all alike, and
/// slow ones get fewer turns.
pub fn medians<const N: usize>(
    mut commands: [Command; N],
    limit: Duration,
) -> Result<[Measurement; N]> {
    let mut runs = [(); N].map(|()| Vec::new());
    let start = Instant::now();
    while runs[0].len() < 21 && (runs[0].is_empty() || start.elapsed() < Duration::from_secs(8)) {
        for (command, runs) in commands.iter_mut().zip(&mut runs) {
            runs.push(measure(command, limit)?);
        }
    }
    Ok(runs.map(|mut runs| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(runs.len() / 2)
    }))
}

#[derive(clap::Args)]
pub struct Timing {
    /// The binary to measure [default: a release build of this checkout]
    #[arg(long, value_name = "PATH")]
    md_cli: Option<PathBuf>,
    /// Stop any process after this many seconds, and count that as its time
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    timeout: u64,
}

impl Timing {
    pub fn limit(&self) -> Duration {
        Duration::from_secs(self.timeout)
    }

    pub fn binary(&self) -> Result<PathBuf> {
        if let Some(path) = &self.md_cli {
            return Ok(path.clone());
        }
        let mut build = Command::new(env!("CARGO"));
        build
            .args(["build", "--release", "--bin", "md-cli", "--package", "matchdist-cli"])
            .current_dir(workspace());
        ensure!(build.status()?.success(), "md-cli did not build");
        Ok(std::env::current_exe()?
            .with_file_name(format!("md-cli{}", std::env::consts::EXE_SUFFIX)))
    }
}

pub fn command(program: &Path, files: &[PathBuf], options: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(files).args(options);
    command
}
