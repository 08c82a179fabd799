//! PNG and TIFF, as arrays whose last axis holds the channels.

mod description;
mod page;
mod pages;
mod refusal;
mod stack;
mod tags;

use std::io::Cursor;

pub(crate) use self::pages::tiff;
use self::refusal::{admit, refused};
use crate::data::Log;
use crate::error::Result;
use crate::samples::Samples;
use crate::{Doubt, Options, Pixels};

fn doubt_of_transparency() -> Doubt {
    Doubt::new(
        "some pixels are transparent",
        "save the image on a background",
        "the colours that their alpha hides",
    )
}

pub(crate) fn png(bytes: &[u8], options: &Options, log: &mut Log) -> Result<Samples> {
    let notes = &mut log.notes;
    let damaged = |error| refused("PNG", error);
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    let header = decoder.read_header_info().map_err(damaged)?;
    let height = header.height as usize;
    let width = header.width as usize;
    let stored = header.color_type;
    let bits = header.bit_depth;
    // A transparent colour is no channel of the file.
    let channels = if stored == png::ColorType::Indexed { 3 } else { stored.samples() };
    admit(&[height, width], channels, options)?;
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    if reader.info().is_animated() {
        return Err(refused("PNG", "it is an animation; save one frame"));
    }
    let mut buffer =
        vec![0; reader.output_buffer_size().ok_or_else(|| refused("PNG", "it is too large"))?];
    let frame = reader.next_frame(&mut buffer).map_err(damaged)?;
    if stored == png::ColorType::Indexed {
        notes.push("the channels are the palette's red, green and blue; if its indices are the values, save them as a grey image".into());
    }
    if stored == png::ColorType::GrayscaleAlpha {
        notes.push("the second channel is the file's alpha".into());
    }
    if (bits as u8) < 8 && stored != png::ColorType::Indexed {
        notes.push("the samples are stretched to 8 bits".into());
    }
    let size = frame.bit_depth as usize / 8;
    let sample =
        |bytes: &[u8]| bytes.iter().fold(0.0, |value, &byte| 256.0 * value + f64::from(byte));
    let pixels = buffer[..frame.buffer_size()].chunks(size * frame.color_type.samples());
    let has_alpha = frame.color_type.samples() % 2 == 0 && stored != png::ColorType::GrayscaleAlpha;
    let is_opaque = |pixel: &[u8]| pixel[pixel.len() - size..].iter().all(|&byte| byte == u8::MAX);
    if has_alpha && !pixels.clone().all(is_opaque) {
        log.doubts.push(doubt_of_transparency());
    }
    let kind = Pixels::of_type(false, 8 * size);
    log.pixels = if channels > 2 { kind.in_model("RGB", channels) } else { kind };
    Ok((
        vec![height, width, channels],
        pixels.flat_map(|pixel| pixel.chunks(size).take(channels).map(sample)).collect(),
    ))
}
