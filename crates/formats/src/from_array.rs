//! What an array holds: points, distances or an image. It comes from memory, `.npy`, PNG or TIFF.

use crate::data::Log;
use crate::error::{Error, Result};
#[cfg(feature = "images")]
use crate::picture;
use crate::samples::{MOST_CHANNELS, Origin};
use crate::table::{Layout, Row, Sheet};
use crate::{Array, Data, Doubt, Flags, Geometry, Options, Parsed, Setting, cloud, decode};

impl Array {
    /// Points or distances, as from a table without a header.
    ///
    /// # Errors
    /// The first fault found.
    pub fn into_geometry(self, options: &Options) -> Result<Parsed<Geometry>> {
        let flags = Flags { datatype: options.flags.datatype, ..Flags::default() };
        let options = Options { flags, sample_column: None, ..options.clone() };
        let mut log = Log::default();
        let geometry = self.into_clouds(&options, &mut log).map(|data| match data {
            Data::Cloud(cloud) => cloud.geometry,
            _ => unreachable!("a table that is not split is one cloud"),
        });
        log.conclude(geometry, &options)
    }

    /// The columns that would be the coordinates, and any that would be the function, if the array
    /// were a table of points under these `names`, which may be none. Each of the `texts` is the index
    /// of a column that holds NaN, and its words.
    ///
    /// # Errors
    /// Those of such a table.
    pub fn coordinates(
        self,
        names: Vec<String>,
        texts: &[(usize, Vec<String>)],
        options: &Options,
    ) -> Result<Parsed<(Vec<usize>, Option<usize>)>> {
        let sheet = self
            .into_sheet()?
            .named(names.into_iter().map(decode::composed).collect())
            .with_texts(texts);
        let mut log = Log::default();
        let layout = Layout::settle(&sheet, options, &mut log)?;
        let found = layout
            .table(&sheet, &sheet.rows_where(&[], &mut log.notes)?, options, &mut log)
            .map(|table| {
                let rows: Vec<Row> = table.rows().collect();
                if !table.is_picked && !rows.is_empty() {
                    log.doubts.extend(cloud::other_reading(&rows, options));
                }
                log.doubts.extend(table.doubts);
                // A bare array has just the columns that its owner gave it.
                log.notes.extend(table.note.filter(|_| !table.names.is_empty()));
                (layout.columns, layout.function)
            });
        log.conclude(found, options)
    }

    fn into_clouds(self, options: &Options, log: &mut Log) -> Result<Data> {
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

    /// Whether a row is much closer to the next than to a far one, as in a picture.
    fn is_smooth(&self) -> bool {
        let change = |rows: usize| -> f64 {
            let later = self.numbers.iter().cycle().skip(rows * self.shape[1]);
            self.numbers.iter().zip(later).map(|(a, b)| (a - b).abs()).sum()
        };
        2.0 * change(1) < change(self.shape[0] / 2)
    }

    /// An image, if it has the axes of one, and else points or distances.
    pub(crate) fn into_data(
        mut self,
        origin: Origin,
        options: &Options,
        log: &mut Log,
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
                let finding = format!("the shape {:?} looks like a batch of clouds", self.shape);
                log.doubts.push(Doubt::new(
                    finding,
                    "save each cloud with two axes",
                    "it as an image",
                ));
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
            let remedy = format!("give its second parameter with {values}, or pass {points}");
            if self.is_smooth() {
                log.doubts.push(Doubt::new(
                    "the array looks like a grey image",
                    remedy,
                    "its rows as points",
                ));
            } else {
                log.notes.push(format!(
                    "each row is taken as a point; if the array is a grey image, {remedy}"
                ));
            }
        }
        self.into_clouds(options, log)
    }

    /// `None` unless the bytes are a NumPy, PNG or TIFF file.
    pub(crate) fn decode(
        bytes: &[u8],
        options: &Options,
        log: &mut Log,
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
    let mut log = Log::default();
    let array = Array::decode(&decode::decompress(bytes, options)?, options, &mut log)?;
    let array = array.ok_or_else(|| Error::malformed(None, "expected a .npy, PNG or TIFF file"));
    log.conclude(array.map(|(array, _)| array), options)
}

#[cfg(not(feature = "images"))]
mod picture {
    pub use self::png as tiff;
    use super::{Error, Log, Options, Result};

    pub fn png<T>(_: &[u8], _: &Options, _: &mut Log) -> Result<T> {
        Err(Error::malformed(None, "PNG and TIFF need a build with the feature `images`"))
    }
}
