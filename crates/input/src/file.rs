//! Reads files, and gives their faults and notes their names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use matchdist_formats::{self as formats, Parsed, Setting};

use crate::Error;
use crate::error::{InFile, named_note};

pub(crate) fn name_of(path: &Path) -> String {
    if path == "-" { "<stdin>".into() } else { path.display().to_string() }
}

fn read_bytes(path: &Path, options: &formats::Options) -> io::Result<Vec<u8>> {
    let limit = options.max_bytes;
    let setting = options.spelling.of(Setting::MaxBytes);
    let too_large = || {
        io::Error::other(format!("the file is over the limit of {limit} bytes; raise {setting}"))
    };
    let mut bytes = Vec::new();
    if path == "-" {
        io::stdin().take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        let size =
            Some(file.metadata()?.len()).filter(|&size| size <= limit).ok_or_else(too_large)?;
        bytes.try_reserve_exact(size as usize + 1)?;
        file.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    }
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

pub(crate) fn parse<T>(
    path: &Path,
    options: &formats::Options,
    parser: impl FnOnce(&[u8], &formats::Options) -> Result<Parsed<T>, formats::Error>,
) -> Result<Parsed<T>, Error> {
    let name = name_of(path);
    parser(&read_bytes(path, options).in_file(&name)?, options).in_file(&name)
}

/// Reads and parses one file, and adds its notes to `notes`.
pub(crate) fn read<T>(
    path: &Path,
    options: &formats::Options,
    notes: &mut Vec<String>,
    parser: impl FnOnce(&[u8], &formats::Options) -> Result<Parsed<T>, formats::Error>,
) -> Result<Parsed<T>, Error> {
    let parsed = parse(path, options, parser)?;
    notes.extend(parsed.notes.iter().map(|note| named_note(&name_of(path), note)));
    Ok(parsed)
}

/// Reads a persistence diagram; `-` is standard input. Notes for the user are added to `notes`.
///
/// # Errors
/// A file that cannot be read, or a line that is not a birth and a death.
pub fn read_diagram(
    path: &Path,
    options: &formats::Options,
    notes: &mut Vec<String>,
) -> Result<Vec<(f64, f64)>, Error> {
    read_diagram_and_dimension(path, options, notes).map(|(bars, _)| bars)
}

/// Births and deaths.
type Bars = Vec<(f64, f64)>;

/// As [`read_diagram`], with the dimension that was taken if the file names its dimensions.
///
/// # Errors
/// As there.
pub fn read_diagram_and_dimension(
    path: &Path,
    options: &formats::Options,
    notes: &mut Vec<String>,
) -> Result<(Bars, Option<usize>), Error> {
    read(path, options, notes, formats::read_diagram).map(|parsed| (parsed.data, parsed.dimension))
}
