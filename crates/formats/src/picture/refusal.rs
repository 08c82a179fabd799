//! What both kinds of picture refuse.

use crate::Options;
use crate::error::{Error, Result};

pub(super) fn refused(format: &str, cause: impl std::fmt::Display) -> Error {
    Error::malformed(None, format!("the {format} file cannot be read: {cause}"))
}

pub(super) fn admit(sides: &[usize], channels: usize, options: &Options) -> Result<()> {
    options.admit_image(sides)?;
    let pixels = sides.iter().product::<usize>() as u64;
    options.admit_numbers(pixels.saturating_mul(channels as u64), "samples")
}
