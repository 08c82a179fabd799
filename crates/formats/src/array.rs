//! Arrays of numbers, from memory or from NumPy's `.npy` files.

use crate::error::{Error, Result};
use crate::table::{Sheet, Table};
use crate::{Cloud, Flags, Geometry, Options, Parsed, Setting, cloud};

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
        if shape.iter().try_fold(1, |size: usize, &side| size.checked_mul(side))
            != Some(numbers.len())
        {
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

    /// `None` unless the bytes are a NumPy file.
    pub(crate) fn decode(bytes: &[u8], options: &Options) -> Result<Option<Self>> {
        bytes
            .starts_with(b"\x93NUMPY")
            .then(|| {
                crate::npy::read(bytes, options)
                    .and_then(|(shape, numbers)| Self::new(shape, numbers))
            })
            .transpose()
    }
}
