//! Arrays of numbers, from memory or from `.npy`, PNG and TIFF files.

use crate::error::{Error, Result};
#[cfg(feature = "images")]
use crate::picture;
use crate::table::{Sheet, Table};
use crate::{Cloud, Data, Flags, Geometry, Options, Parsed, Setting, cloud, decode};

/// A last axis that is no longer than this holds channels, even where it could be a width.
pub(crate) const MOST_CHANNELS: usize = 4;

/// Whether a box with these sides has exactly `count` places.
pub(crate) fn fills(count: usize, sides: impl IntoIterator<Item = usize>) -> bool {
    sides.into_iter().try_fold(1, usize::checked_mul) == Some(count)
}

/// Numbers in a box of any dimension. The last index changes fastest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Array {
    shape: Vec<usize>,
    numbers: Vec<f64>,
}

impl Array {
    /// # Errors
    /// Numbers that do not fill the shape.
    pub fn new(shape: Vec<usize>, numbers: Vec<f64>) -> Result<Self> {
        if !fills(numbers.len(), shape.iter().copied()) {
            return Err(Error::malformed(
                None,
                format!("{} numbers do not fill the shape {shape:?}", numbers.len()),
            ));
        }
        Ok(Self { shape, numbers })
    }

    /// The length along each axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// All numbers.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }

    /// Points or distances, as from a table without a header. A row's number stands for its line.
    ///
    /// # Errors
    /// The first fault found.
    pub fn into_geometry(self, options: &Options) -> Result<Parsed<Geometry>> {
        let flags = Flags { datatype: options.flags.datatype, ..Flags::default() };
        Ok(self.into_cloud(&Options { flags, ..options.clone() })?.map(|cloud| cloud.geometry))
    }

    pub(crate) fn into_cloud(self, options: &Options) -> Result<Parsed<Cloud>> {
        let mut log = Parsed::log();
        log.applied.extend([Setting::Datatype, Setting::Columns, Setting::Where]);
        let table = Table::of_cloud(&self.into_sheet()?, options, &mut log.notes)?;
        let cloud = cloud::from_table(table, options, &mut log)?;
        Ok(log.with(cloud))
    }

    pub(crate) fn into_sheet(self) -> Result<Sheet<'static>> {
        match self.shape[..] {
            [_] => Ok(Sheet::of_numbers(self.numbers, 1)),
            [_, width] => Ok(Sheet::of_numbers(self.numbers, width)),
            _ => Err(Error::invalid(
                None,
                format!("expected rows and columns, found the shape {:?}", self.shape),
            )),
        }
    }

    /// An image, if it has the axes of one, and else points or distances.
    pub(crate) fn into_data(mut self, options: &Options, log: Parsed<()>) -> Result<Parsed<Data>> {
        if options.grey_arrays
            && matches!(self.shape[..], [_, last] | [_, _, last] if last > MOST_CHANNELS)
        {
            self.shape.push(1);
        }
        match self.shape.split_last() {
            Some((_, sides @ [_, _, ..])) => {
                options.admit_pixels(
                    sides.iter().fold(1, |pixels, &side| pixels.saturating_mul(side as u64)),
                )?;
                Ok(log.with(Data::Image(self)))
            }
            _ => Ok(self.into_cloud(options)?.map(Data::Cloud)),
        }
    }

    /// `None` unless the bytes are a NumPy, PNG or TIFF file.
    pub(crate) fn decode(
        bytes: &[u8],
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let (shape, numbers) = match bytes {
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => crate::npy::read(bytes, options)?,
            [0x89, b'P', b'N', b'G', ..] => picture::png(bytes, options, notes)?,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
                picture::tiff(bytes, options, notes)?
            }
            _ => return Ok(None),
        };
        Self::new(shape, numbers).map(Some)
    }
}

/// Reads a NumPy, PNG or TIFF file. The last two get an axis for their channels.
///
/// # Errors
/// Any other file, or the first fault found.
pub fn read_array(bytes: &[u8], options: &Options) -> Result<Parsed<Array>> {
    let mut log = Parsed::log();
    let array = Array::decode(&decode::decompress(bytes, options)?, options, &mut log.notes)?;
    Ok(log.with(array.ok_or_else(|| Error::malformed(None, "expected a .npy, PNG or TIFF file"))?))
}

#[cfg(not(feature = "images"))]
mod picture {
    pub use self::png as tiff;
    use super::{Error, Options, Result};

    pub fn png<T>(_: &[u8], _: &Options, _: &mut Vec<String>) -> Result<T> {
        Err(Error::malformed(None, "PNG and TIFF need a build with the feature `images`"))
    }
}
