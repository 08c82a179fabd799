//! PNG and TIFF, as arrays whose last axis holds the channels.

mod pages;
mod stack;

use std::io::Cursor;

pub(crate) use self::pages::tiff;
use crate::Options;
use crate::error::{Error, Result};

type Samples = (Vec<usize>, Vec<f64>);

fn refused(format: &str, cause: impl std::fmt::Display) -> Error {
    Error::malformed(None, format!("the {format} file cannot be read: {cause}"))
}

fn admit(pixels: u64, channels: u64, options: &Options) -> Result<()> {
    options.admit_pixels(pixels)?;
    options.admit_numbers(pixels.saturating_mul(channels), "samples")
}

pub(crate) fn png(bytes: &[u8], options: &Options, notes: &mut Vec<String>) -> Result<Samples> {
    let damaged = |error| refused("PNG", error);
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    let header = decoder.read_header_info().map_err(damaged)?;
    let (height, width, stored, bits) =
        (header.height as usize, header.width as usize, header.color_type, header.bit_depth);
    admit(height as u64 * width as u64, stored.samples() as u64, options)?;
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    if reader.info().is_animated() {
        return Err(refused("PNG", "it is an animation; save one frame"));
    }
    let mut buffer =
        vec![0; reader.output_buffer_size().ok_or_else(|| refused("PNG", "it is too large"))?];
    let frame = reader.next_frame(&mut buffer).map_err(damaged)?;
    // A transparent colour is no channel of the file.
    let channels = if stored == png::ColorType::Indexed { 3 } else { stored.samples() };
    notes.extend(
        (stored == png::ColorType::GrayscaleAlpha)
            .then(|| "the second channel is the file's alpha".into()),
    );
    notes.extend(
        ((bits as u8) < 8 && stored != png::ColorType::Indexed)
            .then(|| "the samples are stretched to 8 bits".into()),
    );
    let size = frame.bit_depth as usize / 8;
    let sample =
        |bytes: &[u8]| bytes.iter().fold(0.0, |value, &byte| 256.0 * value + f64::from(byte));
    let pixels = buffer[..frame.buffer_size()].chunks(size * frame.color_type.samples());
    Ok((
        vec![height, width, channels],
        pixels.flat_map(|pixel| pixel.chunks(size).take(channels).map(sample)).collect(),
    ))
}
