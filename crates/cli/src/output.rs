//! Results go to standard output or a file; all else goes to standard error.

use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

pub fn say(message: impl Display) {
    _ = writeln!(std::io::stderr(), "{message}");
}

pub fn note(message: impl Display) {
    say(format_args!("note: {message}"));
}

/// A reader that has gone, such as `head`, is no error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(error).context("standard output")
        }
        _ => Ok(()),
    }
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Whether two paths lead to one file, which need not exist yet.
pub fn is_same(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| {
        let in_folder = || {
            Some(
                std::path::absolute(path)
                    .ok()?
                    .parent()?
                    .canonicalize()
                    .ok()?
                    .join(path.file_name()?),
            )
        };
        path.canonicalize().ok().or_else(in_folder)
    };
    a == b || resolved(a).is_some() && resolved(a) == resolved(b)
}

/// Makes a write past the limit on a file's size fail, where it would kill the process. Later threads
/// inherit that.
pub fn survive_size_limit() {
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::Signal::SIGXFSZ).thread_block();
}

/// Refuses, before any long work, a file that cannot be made or that would replace an input.
pub fn check_target(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "{}: there is no folder {}", path.display(), folder.display());
    ensure!(!path.is_dir(), "{}: this is a folder; name a file", path.display());
    let target = path.canonicalize().ok();
    let is_input =
        target.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == target);
    ensure!(!is_input, "{}: this is also an input, and would be overwritten", path.display());
    Ok(())
}

/// Writes a file whole or not at all. Without a path, or with `-`, it prints.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    let Some(path) = path.filter(|path| *path != "-") else { return print(bytes) };
    matchdist_report::save(path, bytes).with_context(|| path.display().to_string())
}

/// One line on a terminal that is redrawn during a long run, and gone afterwards.
pub struct StatusLine {
    next: Option<Instant>,
    shown: bool,
}

impl StatusLine {
    pub fn new() -> Self {
        Self {
            next: std::io::stderr()
                .is_terminal()
                .then(|| Instant::now() + Duration::from_millis(500)),
            shown: false,
        }
    }

    pub fn show(&mut self, text: impl FnOnce() -> String) {
        if self.next.is_some_and(|next| Instant::now() >= next) {
            _ = write!(std::io::stderr(), "\r{}\x1b[K", text());
            self.next = Some(Instant::now() + Duration::from_millis(100));
            self.shown = true;
        }
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        if self.shown {
            _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}
