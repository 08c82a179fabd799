//! The pages of a TIFF file.

use std::io::Cursor;

use tiff::decoder::ifd::Value;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::{PhotometricInterpretation, PlanarConfiguration, SampleFormat, Tag};
use tiff::{ColorType, TiffError};

use super::stack::Stack;
use super::{Samples, admit, refused};
use crate::Options;
use crate::error::{Error, Result};

type File<'a> = Decoder<Cursor<&'a [u8]>>;

const IMAGE_DEPTH: Tag = Tag::Unknown(32997);
/// MetaMorph's, with an entry for each slice.
const UIC2: Tag = Tag::Unknown(33629);

fn damaged(error: TiffError) -> Error {
    refused("TIFF", error)
}

/// What all pages must share.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Page {
    pub height: usize,
    pub width: usize,
    pub samples: usize,
    /// Each sample has chunks of its own.
    is_planar: bool,
    kind: ColorType,
    is_white_at_zero: bool,
}

impl Page {
    /// Refuses what the decoder would change or leave out.
    fn of(file: &mut File) -> Result<Self> {
        let (width, height) = file.dimensions().map_err(damaged)?;
        let kind = file.colortype().map_err(damaged)?;
        let lists_slices = matches!(file.find_tag(UIC2), Ok(Some(Value::List(_))));
        let mut first = |tag| {
            let values = file.find_tag_unsigned_vec::<u16>(tag).map_err(damaged)?;
            Ok(values.and_then(|values| values.first().copied()))
        };
        let page = Self {
            height: height as usize,
            width: width as usize,
            samples: kind.num_samples().into(),
            is_planar: first(Tag::PlanarConfiguration)?
                == Some(PlanarConfiguration::Planar.to_u16()),
            kind,
            is_white_at_zero: first(Tag::PhotometricInterpretation)?
                == Some(PhotometricInterpretation::WhiteIsZero.to_u16()),
        };
        let fault = if !matches!(kind.bit_depth(), 8 | 16 | 32 | 64)
            || matches!(kind, ColorType::Palette(_) | ColorType::YCbCr(_) | ColorType::Lab(_))
        {
            &format!("its pixels are {kind:?}")
        } else if first(Tag::SamplesPerPixel)?.unwrap_or(1) != kind.num_samples() {
            "it has further samples beside its colours"
        } else if lists_slices || first(IMAGE_DEPTH)?.is_some_and(|depth| depth != 1) {
            "a page holds several slices"
        } else if page.is_white_at_zero
            && first(Tag::SampleFormat)?.is_some_and(|format| format != SampleFormat::Uint.to_u16())
        {
            "it shows 0 as white, and its samples have a sign"
        } else {
            return Ok(page);
        };
        Err(refused("TIFF", format!("{fault}; save plain grey or RGB pages, or a .npy file")))
    }

    /// Puts the samples of the current page's pixels `stride` apart. Tiles are cropped here: the
    /// decoder overruns its buffer on planar ones, and can lose the end of those that LZW packs.
    fn read(&self, file: &mut File, target: &mut [f64], stride: usize) -> Result<()> {
        let (chunk_width, chunk_height) = file.chunk_dimensions();
        let (chunk_width, chunk_height) = (chunk_width as usize, chunk_height as usize);
        let together = if self.is_planar { 1 } else { self.samples };
        let row_length = chunk_width * together;
        let row_bytes = row_length * usize::from(self.kind.bit_depth() / 8);
        let across = self.width.div_ceil(chunk_width);
        let per_plane = across * self.height.div_ceil(chunk_height);
        for index in 0..per_plane * (self.samples / together) {
            let (plane, within) = (index / per_plane, index % per_plane);
            let (top, left) = (within / across * chunk_height, within % across * chunk_width);
            let mut chunk = DecodingResult::U8(Vec::new());
            file.read_chunk_to_buffer(&mut chunk, index as u32, row_bytes).map_err(damaged)?;
            for (y, row) in (top..self.height).zip(widened(chunk)?.chunks(row_length)) {
                for (x, pixel) in (left..self.width).zip(row.chunks(together)) {
                    let start = (y * self.width + x) * stride + plane;
                    target[start..][..together].copy_from_slice(pixel);
                }
            }
        }
        Ok(())
    }
}

fn widened(chunk: DecodingResult) -> Result<Vec<f64>> {
    fn all<T: Into<f64>>(samples: Vec<T>) -> Vec<f64> {
        samples.into_iter().map(Into::into).collect()
    }
    Ok(match chunk {
        DecodingResult::U8(samples) => all(samples),
        DecodingResult::I8(samples) => all(samples),
        DecodingResult::U16(samples) => all(samples),
        DecodingResult::I16(samples) => all(samples),
        DecodingResult::U32(samples) => all(samples),
        DecodingResult::I32(samples) => all(samples),
        DecodingResult::F32(samples) => all(samples),
        DecodingResult::F64(samples) => samples,
        _ => return Err(refused("TIFF", "its type of sample is not supported")),
    })
}

pub(crate) fn tiff(bytes: &[u8], options: &Options, notes: &mut Vec<String>) -> Result<Samples> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = usize::try_from(options.max_bytes).unwrap_or(usize::MAX);
    let mut file = Decoder::new(Cursor::new(bytes)).map_err(damaged)?.with_limits(limits);
    let description = file.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default();
    let page = Page::of(&mut file)?;
    let (pixels, mut pages) = (page.width as u64 * page.height as u64, 1);
    while admit(pixels.saturating_mul(pages), page.samples as u64, options)
        .map(|()| file.more_images())?
    {
        file.next_image().map_err(damaged)?;
        if Page::of(&mut file)? != page {
            return Err(refused("TIFF", "its pages differ in size or type; save one of them"));
        }
        pages += 1;
    }
    let (pixels, pages) = (pixels as usize, pages as usize);
    let stack = Stack::new(&description, &page, pages).ok_or_else(|| {
        refused(
            "TIFF",
            "its pages are not one whole stack of slices and channels; save a .npy file",
        )
    })?;
    let stride = stack.channels * page.samples;
    let mut samples = vec![0.0; pages * pixels * page.samples];
    for index in 0..pages {
        let (slice, channel) = stack.place(index);
        file.seek_to_image(index).map_err(damaged)?;
        if file.get_chunk_type() == ChunkType::Tile {
            let (width, height) = file.chunk_dimensions();
            admit(u64::from(width) * u64::from(height), page.samples as u64, options)?;
        }
        let start = slice * pixels * stride + channel * page.samples;
        page.read(&mut file, &mut samples[start..], stride)?;
    }
    if let [depth, _, _, _] = stack.shape[..] {
        notes.push(format!("the pages are taken as a volume of {depth} slices"));
    }
    if page.is_white_at_zero {
        // The decoder has subtracted them from the largest value.
        let largest = 2f64.powi(page.kind.bit_depth().into()) - 1.0;
        samples.iter_mut().for_each(|sample| *sample = largest - *sample);
        notes.push("the file shows 0 as white; its values are taken as stored".into());
    }
    Ok((stack.shape, samples))
}
