//! What an array holds: points, distances or an image. It comes from memory, `.npy`, PNG or TIFF.

use crate::error::{Error, Result};
#[cfg(feature = "images")]
use crate::picture;
use crate::samples::{MOST_CHANNELS, Origin};
use crate::table::{Sheet, Table};
use crate::{Array, Data, Flags, Geometry, Options, Parsed, Setting, cloud, decode};

impl Array {
    /// Points or distances, as from a table without a header.
    ///
    /// # Errors
    /// The first fault found.
    pub fn into_geometry(self, options: &Options) -> Result<Parsed<Geometry>> {
        let flags = Flags { datatype: options.flags.datatype, ..Flags::default() };
        let options = Options { flags, sample_column: None, ..options.clone() };
        let mut log = Parsed::log();
        match self.into_clouds(&options, &mut log)? {
            Data::Cloud(cloud) => Ok(log.with(cloud.geometry)),
            _ => unreachable!("a table that is not split is one cloud"),
        }
    }

    /// The columns that would be the coordinates if the array were a table of points under these
    /// `names`, which may be none. The notes are those of such a table.
    ///
    /// # Errors
    /// A column that is asked for and missing, or an array without rows and columns.
    pub fn coordinates(self, names: Vec<String>, options: &Options) -> Result<Parsed<Vec<usize>>> {
        // A bare array has just the columns that its owner gave it.
        let options = &Options { doubts_many_columns: !names.is_empty(), ..options.clone() };
        let sheet = self.into_sheet()?.named(names);
        let mut log = Parsed::log();
        let rows = sheet.rows_where(&[], &mut log.notes)?;
        let mut table = Table::of_cloud(&sheet, &rows, options, &mut log.notes)?;
        let other = cloud::other_reading(&table).filter(|_| options.columns.is_empty());
        let as_metric = options.spelling.with(Setting::Datatype, "metric");
        log.notes.extend(other.map(|what| {
            format!(
                "the rows are taken as points, but look like {what}; distances need {as_metric}"
            )
        }));
        log.notes.append(&mut table.doubts);
        Ok(log.with(table.columns))
    }

    fn into_clouds(self, options: &Options, log: &mut Parsed<()>) -> Result<Data> {
        log.applied.push(Setting::Datatype);
        cloud::from_sheet(&self.into_sheet()?, options, log)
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

    /// The same numbers with the first axis moved to the end.
    fn with_first_axis_last(mut self) -> Self {
        let len = self.numbers.len();
        let channels = self.shape[0];
        let numbers =
            (0..len).map(|k| self.numbers[k % channels * (len / channels) + k / channels]);
        self.shape.rotate_left(1);
        Self { numbers: numbers.collect(), shape: self.shape }
    }

    /// An image, if it has the axes of one, and else points or distances.
    pub(crate) fn into_data(
        mut self,
        origin: Origin,
        options: &Options,
        log: &mut Parsed<()>,
    ) -> Result<Data> {
        if options.channels_first && origin != Origin::Picture && self.shape.len() > 2 {
            log.applied.push(Setting::ChannelsFirst);
            self = self.with_first_axis_last();
        } else if options.grey_arrays
            && matches!(self.shape[..], [_, last] | [_, _, last] if last > MOST_CHANNELS)
        {
            self.shape.push(1);
        }
        if let Some((_, sides @ [_, _, ..])) = self.shape.split_last() {
            options.admit_image(sides)?;
            if let [rows, columns, 2 | 3] = self.shape[..]
                && origin != Origin::Picture
                && (rows.min(columns) == 1 || columns > 16 * rows)
            {
                log.notes.push(format!("the shape {:?} is taken as an image; if it holds points, save each cloud with two axes", self.shape));
            }
            return Ok(Data::Image(self));
        }
        let is_like_a_picture = origin == Origin::SmallIntegers
            && matches!(self.shape[..], [rows, columns] if rows.min(columns) > MOST_CHANNELS)
            && options.flags.datatype.is_none()
            && options.columns.is_empty();
        if is_like_a_picture {
            let values = options.spelling.of(Setting::Values);
            let points = options.spelling.with(Setting::Datatype, "points");
            log.notes.push(format!("each row is taken as a point, but the array looks like a grey image; give its second parameter with {values}, or pass {points}"));
        }
        self.into_clouds(options, log)
    }

    /// `None` unless the bytes are a NumPy, PNG or TIFF file.
    pub(crate) fn decode(
        bytes: &[u8],
        options: &Options,
        log: &mut Parsed<()>,
    ) -> Result<Option<(Self, Origin)>> {
        let ((shape, numbers), origin) = match bytes {
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => crate::npy::read(bytes, options, log)?,
            [0x89, b'P', b'N', b'G', ..] => (picture::png(bytes, options, log)?, Origin::Picture),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
                (picture::tiff(bytes, options, log)?, Origin::Picture)
            }
            _ => return Ok(None),
        };
        Ok(Some((Self::new(shape, numbers)?, origin)))
    }
}

/// Reads a NumPy, PNG or TIFF file. The last two get an axis for their channels.
///
/// # Errors
/// Any other file, or the first fault found.
pub fn read_array(bytes: &[u8], options: &Options) -> Result<Parsed<Array>> {
    let mut log = Parsed::log();
    let array = Array::decode(&decode::decompress(bytes, options)?, options, &mut log)?;
    Ok(log
        .with(array.ok_or_else(|| Error::malformed(None, "expected a .npy, PNG or TIFF file"))?.0))
}

#[cfg(not(feature = "images"))]
mod picture {
    pub use self::png as tiff;
    use super::{Error, Options, Parsed, Result};

    pub fn png<T>(_: &[u8], _: &Options, _: &mut Parsed<()>) -> Result<T> {
        Err(Error::malformed(None, "PNG and TIFF need a build with the feature `images`"))
    }
}
