//! PNG and TIFF, as arrays whose last axis holds the channels.

use std::io::Cursor;

use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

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

/// The current page, pixel after pixel.
fn tiff_page(decoder: &mut Decoder<Cursor<&[u8]>>, pixels: usize) -> Result<Vec<f64>> {
    fn widened<T: Into<f64>>(samples: Vec<T>) -> Vec<f64> {
        samples.into_iter().map(Into::into).collect()
    }
    let damaged = |error| refused("TIFF", error);
    let kind = decoder.colortype().map_err(damaged)?;
    if kind.bit_depth() < 8
        || matches!(kind, ColorType::Palette(_) | ColorType::YCbCr(_) | ColorType::Lab(_))
    {
        return Err(refused(
            "TIFF",
            format!("its pixels are {kind:?}; save them as grey or RGB with 8 or 16 bits"),
        ));
    }
    let mut result = DecodingResult::U8(Vec::new());
    let layout = decoder.read_image_to_buffer(&mut result).map_err(damaged)?;
    let samples = match result {
        DecodingResult::U8(samples) => widened(samples),
        DecodingResult::I8(samples) => widened(samples),
        DecodingResult::U16(samples) => widened(samples),
        DecodingResult::I16(samples) => widened(samples),
        DecodingResult::U32(samples) => widened(samples),
        DecodingResult::I32(samples) => widened(samples),
        DecodingResult::F32(samples) => widened(samples),
        DecodingResult::F64(samples) => samples,
        _ => return Err(refused("TIFF", "its type of sample is not supported")),
    };
    if !kind.bit_depth().is_power_of_two()
        || samples.len() != pixels * usize::from(kind.num_samples())
    {
        return Err(refused("TIFF", "its samples are packed, or do not fill it"));
    }
    Ok(interleaved(&samples, layout.planes))
}

/// From one plane after another to one pixel after another.
fn interleaved(samples: &[f64], planes: usize) -> Vec<f64> {
    (0..samples.len())
        .map(|place| samples[place % planes * (samples.len() / planes) + place / planes])
        .collect()
}

/// The pages that make one slice. ImageJ and OME keep each channel on a page of its own.
fn pages_per_slice(description: &str, pages: usize) -> Result<usize> {
    let after = |key: &str| {
        let digits = description.split_once(key)?.1.split(|c: char| !c.is_ascii_digit()).next()?;
        digits.parse::<usize>().ok()
    };
    let channels = after("\nchannels=").or(after("SizeC=\"")).unwrap_or(1).max(1);
    let is_in_order = channels == 1
        || channels == pages
        || !description.contains("SizeC")
        || description.contains("\"XYC");
    let has_times = after("\nframes=")
        .or(after("SizeT=\""))
        .is_some_and(|times| times > 1 && times * channels < pages);
    if !is_in_order
        || has_times
        || !pages.is_multiple_of(channels)
        || after("\nimages=").is_some_and(|images| images != pages)
    {
        return Err(refused(
            "TIFF",
            "its pages are not one stack of channels; save the array as .npy",
        ));
    }
    Ok(channels)
}

pub(crate) fn tiff(bytes: &[u8], options: &Options, notes: &mut Vec<String>) -> Result<Samples> {
    let damaged = |error| refused("TIFF", error);
    let mut limits = Limits::default();
    limits.decoding_buffer_size = usize::try_from(options.max_bytes).unwrap_or(usize::MAX);
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(damaged)?.with_limits(limits);
    let description = decoder.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default();
    let layout = |decoder: &mut Decoder<_>| {
        Ok((decoder.dimensions().map_err(damaged)?, decoder.colortype().map_err(damaged)?))
    };
    let first @ ((width, height), kind) = layout(&mut decoder)?;
    let (pixels, mut pages) = (u64::from(width) * u64::from(height), 1);
    while admit(pixels.saturating_mul(pages), kind.num_samples().into(), options)
        .map(|()| decoder.more_images())?
    {
        decoder.next_image().map_err(damaged)?;
        if layout(&mut decoder)? != first {
            return Err(refused("TIFF", "its pages differ in size or type; save one of them"));
        }
        pages += 1;
    }
    let (pages, pixels, own) = (pages as usize, pixels as usize, usize::from(kind.num_samples()));
    let planes = if own == 1 { pages_per_slice(&description, pages)? } else { 1 };
    let mut samples = Vec::new();
    for page in 0..pages {
        decoder.seek_to_image(page).map_err(damaged)?;
        samples.extend(tiff_page(&mut decoder, pixels)?);
    }
    let depth = Some(pages / planes).filter(|&depth| depth > 1);
    notes.extend(depth.map(|depth| format!("the pages are taken as a volume of {depth} slices")));
    let shape = depth.into_iter().chain([height as usize, width as usize, own * planes]).collect();
    Ok((
        shape,
        samples
            .chunks((pixels * own * planes).max(1))
            .flat_map(|slice| interleaved(slice, planes))
            .collect(),
    ))
}
