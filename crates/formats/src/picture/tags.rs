//! The TIFF tags that change what a page's numbers mean. Each is honoured, noted or refused.
//!
//! The other tags of TIFF 6 give the layout, which the decoder follows, or describe the picture's
//! source, its size on paper and the device that should show it.

use std::borrow::Cow;
use std::io::Cursor;

use tiff::TiffError;
use tiff::decoder::Decoder;
use tiff::decoder::ifd::Value;
use tiff::tags::{ByteOrder, Tag, Type};

use super::refusal::refused;
use crate::Options;
use crate::error::{Error, Result};

pub(super) type File<'a> = Decoder<Cursor<Cow<'a, [u8]>>>;

const WHITE_AT_ZERO: u64 = 0;
const BLACK_AT_ZERO: u16 = 1;
const PALETTE: u64 = 3;
const INKS: u64 = 5;

/// Tags by number, whose mere presence is refused.
const REFUSED: [(u16, &str); 5] = [
    (291, "GrayResponseCurve turns its samples into optical densities"),
    (301, "TransferFunction turns its samples into other intensities"),
    (336, "DotRange moves the range of its inks"),
    (342, "TransferRange moves the range of its samples"),
    (33445, "MDFileTag puts its samples on another scale"),
];

pub(super) fn damaged(error: TiffError) -> Error {
    refused("TIFF", error)
}

pub(super) fn unsupported(fault: &str) -> Error {
    refused("TIFF", format!("{fault}; save plain grey or RGB pages, or a .npy file"))
}

/// The first value of a tag of the current page.
pub(super) fn first(file: &mut File, tag: Tag) -> Result<Option<u64>> {
    let values = file.find_tag_unsigned_vec::<u64>(tag).map_err(damaged)?;
    Ok(values.and_then(|values| values.first().copied()))
}

fn count(file: &mut File, number: u16) -> Option<u64> {
    file.image_ifd().find_entry(Tag::from_u16_exhaustive(number)).map(|entry| entry.count())
}

/// Whether the current page says that it is a smaller copy of another, or a mask for it.
pub(super) fn is_auxiliary(file: &mut File) -> Result<bool> {
    Ok(first(file, Tag::NewSubfileType)?.is_some_and(|bits| bits & 0b101 != 0)
        || first(file, Tag::SubfileType)? == Some(2))
}

/// The value of a missing pixel.
pub(super) fn mark_of_missing(file: &mut File) -> Option<f64> {
    file.get_tag_ascii_string(Tag::GdalNodata).ok()?.trim().parse().ok()
}

/// In UTF-8, or else in Latin-1.
pub(super) fn description(file: &mut File) -> Result<String> {
    let length = count(file, Tag::ImageDescription.to_u16()).unwrap_or(0);
    let mut bytes = vec![0; file.inner().get_ref().len().min(length as usize)];
    file.image_ifd().find_tag_bytes(Tag::ImageDescription, &mut bytes, 0).map_err(damaged)?;
    let (text, _) = crate::decode::decoded(&bytes);
    Ok(text.trim_end_matches('\0').into())
}

/// What ImageJ calls each page. Its metadata are a header that counts the entries of each type, and then
/// those entries.
pub(super) fn imagej_labels(file: &mut File) -> Option<Vec<String>> {
    let sizes = file.find_tag_unsigned_vec::<u32>(Tag::Unknown(50838)).ok()??;
    let mut bytes = vec![0; file.inner().get_ref().len().min(count(file, 50839)? as usize)];
    file.image_ifd().find_tag_bytes(Tag::Unknown(50839), &mut bytes, 0).ok()?;
    let is_big_endian = bytes.starts_with(b"IJIJ");
    let word = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let mut rest = &bytes[..];
    let mut entries = sizes.iter().map_while(|&size| rest.split_off(..size as usize));
    for counted in entries.next()?.get(4..)?.as_chunks().0.chunks_exact(2) {
        let of_type: Vec<&[u8]> = entries.by_ref().take(word(counted[1]) as usize).collect();
        if word(counted[0]) == u32::from_be_bytes(*b"labl") {
            let units =
                |label: &[u8]| Vec::from_iter(label.as_chunks().0.iter().copied().map(unit));
            return Some(
                of_type.iter().map(|label| String::from_utf16_lossy(&units(label))).collect(),
            );
        }
    }
    None
}

/// Names a compression that is not read.
fn require_known_compression(file: &mut File) -> Result<()> {
    let name = match first(file, Tag::Compression)?.unwrap_or(1) {
        1 | 5 | 8 | 32773 | 32946 => return Ok(()),
        2..=4 => "CCITT's fax coding".into(),
        6 | 7 | 34892 => "JPEG".into(),
        33003..=33005 | 34712 => "JPEG 2000".into(),
        34925 => "LZMA".into(),
        34926 | 50000 => "zstd".into(),
        34927 | 50001 => "WebP".into(),
        other => format!("method {other}"),
    };
    let cause = format!("it is compressed with {name}; save it with LZW or deflate, or as .npy");
    Err(refused("TIFF", cause))
}

/// Makes page `index`, which is the current one, plain grey: the decoder would refuse a palette,
/// and invert white at zero.
fn show_as_stored(file: &mut File, index: usize) -> Result<()> {
    let is_big_endian = file.byte_order() == ByteOrder::BigEndian;
    let word = |value: u16| if is_big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    let start = file.ifd_pointer().map_or(0, |pointer| pointer.0 as usize);
    let bytes = file.inner().get_mut().to_mut();
    // An entry is a tag, a type, a count and a value. The last two are wider in BigTIFF.
    let (skipped, size, value) = if bytes[2..4].contains(&43) { (8, 20, 12) } else { (2, 12, 8) };
    let mut entries = bytes.get_mut(start + skipped..).unwrap_or_default().chunks_exact_mut(size);
    let tag = word(Tag::PhotometricInterpretation.to_u16());
    if let Some(entry) = entries.find(|entry| entry[..2] == tag) {
        entry[2..4].copy_from_slice(&word(Type::SHORT.to_u16()));
        entry[value..value + 2].copy_from_slice(&word(BLACK_AT_ZERO));
    }
    file.seek_to_image(index).map_err(damaged)?;
    let is_done = first(file, Tag::PhotometricInterpretation)? == Some(BLACK_AT_ZERO.into());
    if is_done { Ok(()) } else { Err(unsupported("it says twice what its colours are")) }
}

fn fault(file: &mut File) -> Result<Option<&'static str>> {
    let format = first(file, Tag::SampleFormat)?.unwrap_or(1);
    let range = match file.find_tag(Tag::from_u16_exhaustive(532)).map_err(damaged)? {
        Some(Value::List(ends)) => ends,
        _ => Vec::new(),
    };
    let full = 2f64.powi(first(file, Tag::BitsPerSample)?.unwrap_or(1).min(64) as i32) - 1.0;
    let is_usual = |(end, usual): (&Value, &f64)| matches!(*end, Value::Rational(a, b) if f64::from(a) == usual * f64::from(b));
    let faults = [
        (first(file, Tag::FillOrder)? == Some(2), "FillOrder reverses the bits of each byte"),
        (format > 3, "its SampleFormat is not one of real numbers"),
        (
            format != 1 && first(file, Tag::PhotometricInterpretation)? == Some(WHITE_AT_ZERO),
            "it shows 0 as white, and its samples have a sign",
        ),
        (
            // ImageDepth, and MetaMorph's list with an entry for each slice.
            first(file, Tag::Unknown(32997))?.is_some_and(|depth| depth != 1)
                || count(file, 33629) > Some(1),
            "a page holds several slices",
        ),
        (
            !range.iter().zip([0.0, full].iter().cycle()).all(is_usual),
            "ReferenceBlackWhite moves the range of its samples",
        ),
    ];
    let present = REFUSED.map(|(number, fault)| (count(file, number).is_some(), fault));
    Ok(faults.into_iter().chain(present).find_map(|(applies, fault)| applies.then_some(fault)))
}

/// Goes through the tags of page `index`, which is the current one.
pub(super) fn review(
    file: &mut File,
    index: usize,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<()> {
    require_known_compression(file)?;
    if let Some(fault) = fault(file)? {
        return Err(unsupported(fault));
    }
    let colours = first(file, Tag::PhotometricInterpretation)?;
    let samples = first(file, Tag::SamplesPerPixel)?;
    let extra = first(file, Tag::ExtraSamples)?;
    // Turning an image changes no module, unless its second parameter is not turned with it.
    let is_turned = first(file, Tag::Orientation)? > Some(1);
    if is_turned && options.grey_arrays {
        return Err(unsupported("its Orientation turns it against the other parameter"));
    }
    let remarks = [
        (
            colours == Some(WHITE_AT_ZERO),
            "the file shows 0 as white; its values are taken as stored",
        ),
        (colours == Some(PALETTE), "the values are the indices into the palette, not its colours"),
        (colours == Some(INKS), "the channels are CMYK's inks, in which large values are dark"),
        (is_turned, "the pixels are taken as stored, not as the Orientation would turn them"),
        (extra == Some(1), "the colours are taken as stored, multiplied by the alpha"),
        (extra == Some(2) && samples == Some(2), "the second channel is the file's alpha"),
        (count(file, 330).is_some(), "the smaller copies within a page (SubIFDs) are left out"),
    ];
    for (_, note) in remarks.into_iter().filter(|remark| remark.0) {
        if !notes.iter().any(|known| known == note) {
            notes.push(note.into());
        }
    }
    if matches!(colours, Some(WHITE_AT_ZERO | PALETTE)) {
        show_as_stored(file, index)
    } else {
        Ok(())
    }
}
