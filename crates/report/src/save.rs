//! Writes a file whole or not at all.

use std::path::Path;
use std::{fs, io, process};

/// Writes `bytes` to `path`. If that fails, a file that was there stays as it was.
///
/// # Errors
/// Those of the file system.
pub fn save(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Renaming would replace a link, a pipe or a device instead of writing to it.
    let target = path.canonicalize().unwrap_or(path.into());
    if target.symlink_metadata().is_ok_and(|found| !found.is_file()) {
        return fs::write(path, bytes);
    }
    let partial = target.with_added_extension(format!("{}.partial", process::id()));
    let written = fs::write(&partial, bytes).and_then(|()| fs::rename(&partial, &target));
    written.inspect_err(|_| _ = fs::remove_file(&partial))
}
