//! One page of a TIFF file.

use tiff::ColorType;
use tiff::decoder::{ChunkType, DecodingResult};
use tiff::tags::Tag;

use super::refusal::{admit, refused};
use super::tags::{File, damaged, first, unsupported};
use crate::error::Result;
use crate::{Options, Pixels};

/// LZW, the strongest of the packings that are read, shrinks nothing by more.
const MOST_PACKED: u64 = 4096;

/// What all pages must share.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Page {
    pub height: usize,
    pub width: usize,
    pub samples: usize,
    /// Each sample has chunks of its own.
    is_planar: bool,
    kind: ColorType,
    is_float: bool,
    orientation: Option<u64>,
}

impl Page {
    /// Refuses what the decoder would change or leave out.
    pub fn of(file: &mut File) -> Result<Self> {
        let (width, height) = file.dimensions().map_err(damaged)?;
        let kind = file.colortype().map_err(damaged)?;
        if !matches!(kind.bit_depth(), 8 | 16 | 32 | 64)
            || matches!(kind, ColorType::YCbCr(_) | ColorType::Lab(_))
        {
            return Err(unsupported(&format!("its pixels are {kind:?}")));
        } else if first(file, Tag::SamplesPerPixel)?.unwrap_or(1) != u64::from(kind.num_samples()) {
            return Err(unsupported("it has further samples beside its colours"));
        }
        Ok(Self {
            height: height as usize,
            width: width as usize,
            samples: kind.num_samples().into(),
            is_planar: first(file, Tag::PlanarConfiguration)? == Some(2),
            kind,
            is_float: first(file, Tag::SampleFormat)? == Some(3),
            orientation: first(file, Tag::Orientation)?.filter(|&code| code > 1),
        })
    }

    pub fn pixels(&self) -> Pixels {
        let pixels = Pixels::of_type(self.is_float, self.kind.bit_depth().into());
        match self.kind {
            ColorType::RGB(_) | ColorType::RGBA(_) => pixels.in_model("RGB", self.samples),
            ColorType::CMYK(_) | ColorType::CMYKA(_) => pixels.in_model("CMYK", self.samples),
            _ => pixels,
        }
    }

    /// Whether these `samples` of such pages have an alpha that is not opaque.
    pub fn has_transparency(&self, samples: &[f64]) -> bool {
        let opaque =
            if self.is_float { 1.0 } else { 2_f64.powi(self.kind.bit_depth().into()) - 1.0 };
        matches!(self.kind, ColorType::RGBA(_) | ColorType::CMYKA(_))
            && samples.chunks(self.samples).any(|pixel| pixel[self.samples - 1] != opaque)
    }

    /// Whether the file holds the current page's samples. No memory is taken for them before.
    pub fn require_stored(&self, file: &mut File, options: &Options) -> Result<()> {
        let tags = if file.get_chunk_type() == ChunkType::Tile {
            let (width, height) = file.chunk_dimensions();
            admit(&[width as usize, height as usize], self.samples, options)?;
            [Tag::TileOffsets, Tag::TileByteCounts]
        } else {
            [Tag::StripOffsets, Tag::StripByteCounts]
        };
        let [offsets, sizes] = tags.map(|tag| file.get_tag_u64_vec(tag).map_err(damaged));
        let (offsets, sizes) = (offsets?, sizes?);
        if offsets.contains(&0) || sizes.contains(&0) {
            return Err(unsupported("some of its tiles or strips are omitted"));
        }
        let length = file.inner().get_ref().len() as u64;
        let present =
            offsets.iter().zip(sizes).map(|(&at, size)| size.min(length.saturating_sub(at)));
        let packing = if first(file, Tag::Compression)? > Some(1) { MOST_PACKED } else { 1 };
        let needed =
            self.height * self.width * self.samples * usize::from(self.kind.bit_depth() / 8);
        if present.fold(0, u64::saturating_add).saturating_mul(packing) < needed as u64 {
            return Err(refused(
                "TIFF",
                "it is cut short, or holds fewer samples than it announces",
            ));
        }
        Ok(())
    }

    /// Puts the samples of the current page's pixels `stride` apart. Tiles are cropped here: the
    /// decoder overruns its buffer on planar ones, and can lose the end of those that LZW packs.
    pub fn read(&self, file: &mut File, target: &mut [f64], stride: usize) -> Result<()> {
        let (chunk_width, chunk_height) = file.chunk_dimensions();
        let chunk_width = chunk_width as usize;
        let chunk_height = chunk_height as usize;
        let together = if self.is_planar { 1 } else { self.samples };
        let row_length = chunk_width * together;
        let row_bytes = row_length * usize::from(self.kind.bit_depth() / 8);
        let across = self.width.div_ceil(chunk_width);
        let per_plane = across * self.height.div_ceil(chunk_height);
        for index in 0..per_plane * (self.samples / together) {
            let plane = index / per_plane;
            let within = index % per_plane;
            let top = within / across * chunk_height;
            let left = within % across * chunk_width;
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
