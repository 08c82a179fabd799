use std::str::FromStr;

use matchdist_sparse::Room;

use crate::error::{Error, ErrorKind, Locate, Result};
use crate::{Setting, Spelling};

/// RIVET's `--datatype`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataType {
    /// A point a line.
    Points,
    /// A line of function values, then a point a line.
    PointsWithFunction,
    /// A distance matrix, or a triangle of one.
    Metric,
    /// A line of function values, then a distance matrix.
    MetricWithFunction,
    /// Simplices with their grades.
    Bifiltration,
    /// Two matrices whose homology is one module.
    Firep,
    /// `i j d` a line: two points, counted from 0, and their distance.
    Sparse,
}

impl DataType {
    pub(crate) fn has_values(self) -> bool {
        matches!(self, Self::PointsWithFunction | Self::MetricWithFunction)
    }
}

impl FromStr for DataType {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        Ok(match word {
            "points" => Self::Points,
            "points_fn" => Self::PointsWithFunction,
            "metric" => Self::Metric,
            "metric_fn" => Self::MetricWithFunction,
            "bifiltration" => Self::Bifiltration,
            "firep" => Self::Firep,
            "sparse" => Self::Sparse,
            _ => {
                return Err(unknown(
                    word,
                    "points, points_fn, metric, metric_fn, sparse, bifiltration or firep",
                ));
            }
        })
    }
}

fn unknown(word: &str, choices: &str) -> Error {
    Error::malformed(
        None,
        format!("expected {choices}, found {}", crate::error::quoted(word.as_bytes())),
    )
}

/// RIVET's `--bifil`, and two more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construction {
    /// Function-Rips.
    Function,
    /// Degree-Rips.
    Degree,
    /// Function-Delaunay.
    Delaunay,
    /// The Delaunay core.
    Core,
}

impl FromStr for Construction {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        match word {
            "function" => Ok(Self::Function),
            "degree" => Ok(Self::Degree),
            "delaunay" => Ok(Self::Delaunay),
            "core" => Ok(Self::Core),
            _ => Err(unknown(word, "function, degree, delaunay or core")),
        }
    }
}

/// RIVET's `--function`, and two more. A parameter of `None` asks for the default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Function {
    /// `user`: the values in the file.
    User,
    /// `balldensity[r]`.
    BallDensity(Option<f64>),
    /// `gaussian[σ]`.
    Gaussian(Option<f64>),
    /// `eccentricity[p]`.
    Eccentricity(Option<f64>),
    /// `knn[k]`: the distance to the k-th nearest other point.
    NearestNeighbour(usize),
    /// `dtm[m]`: the distance to measure, over this share of the points.
    DistanceToMeasure(f64),
}

impl Function {
    /// Function-Delaunay without a function takes `knn` with this `k`, or with all other points.
    pub const DEFAULT_NEIGHBOUR: usize = 10;
}

impl FromStr for Function {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        let (name, inside) =
            word.strip_suffix(']').and_then(|w| w.split_once('[')).unwrap_or((word, ""));
        let positive = || match inside.parse::<f64>() {
            _ if inside.is_empty() => Ok(None),
            // RIVET takes 0 for the default too.
            Ok(value) if (0.0..f64::INFINITY).contains(&value) => {
                Ok(Some(value).filter(|&v| v > 0.0))
            }
            _ => Err(unknown(inside, "a positive number in the brackets")),
        };
        match name {
            "user" => Ok(Self::User),
            "balldensity" => positive().map(Self::BallDensity),
            "gaussian" => positive().map(Self::Gaussian),
            "eccentricity" => positive().map(Self::Eccentricity),
            "knn" => inside
                .parse()
                .map(Self::NearestNeighbour)
                .map_err(|_| unknown(word, "knn[k] with a whole k")),
            "dtm" => match inside.parse() {
                Ok(share) if (0.0..=1.0).contains(&share) => Ok(Self::DistanceToMeasure(share)),
                _ => Err(unknown(word, "dtm[m] with m from 0 to 1")),
            },
            _ => Err(unknown(
                word,
                "user, column[NAME], balldensity[r], gaussian[σ], eccentricity[p], knn[k] or dtm[m]",
            )),
        }
    }
}

/// `NAME=VALUE` or `NAME!=VALUE`: what a row must have in a column, or must not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub(crate) column: String,
    pub(crate) value: String,
    pub(crate) equal: bool,
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        let (name, value) = word.split_once('=').ok_or_else(|| unknown(word, "NAME=VALUE"))?;
        let column = name.strip_suffix('!').unwrap_or(name);
        Ok(Self { column: column.trim().into(), value: value.trim().into(), equal: column == name })
    }
}

/// RIVET's flags.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Flags {
    /// `--datatype`.
    pub datatype: Option<DataType>,
    /// `--maxdist`: the longest edge of a Rips complex.
    pub max_distance: Option<f64>,
    /// `--bifil`.
    pub construction: Option<Construction>,
    /// `--function`.
    pub function: Option<Function>,
    /// `--xreverse`: the first parameter is negated.
    pub reverse_x: bool,
    /// `--yreverse`: the second parameter is negated.
    pub reverse_y: bool,
}

/// How to read a file. Start from the default and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// They stand in for the flags that a RIVET file or a plain table lacks.
    pub flags: Flags,
    /// In tables, a comma is a decimal mark and never a separator.
    pub decimal_comma: bool,
    /// The number that stands in for a grade of `-inf`, which is otherwise refused.
    pub minus_infinity: Option<f64>,
    /// The most bytes of a file, after decompression.
    pub max_bytes: u64,
    /// The most cells that a file may announce.
    pub max_cells: usize,
    /// The columns of a table that hold coordinates, by name or by number from 1. By default those
    /// that a header calls x, y and z, or else all but labels and text.
    pub columns: Vec<String>,
    /// Takes all but labels and text, whatever their names.
    pub all_columns: bool,
    /// The column that holds the function, and so no coordinate.
    pub function_column: Option<String>,
    /// The column whose values split a table into samples, and so is no coordinate.
    pub sample_column: Option<String>,
    /// A row is kept if it has one of the values asked for in each column, and none that is excluded.
    pub conditions: Vec<Condition>,
    /// Whether a table's first row is a header; by default its content decides.
    pub header: Option<bool>,
    /// The dimension to take from a file of diagrams that has several.
    pub diagram_dimension: Option<usize>,
    /// Whether a NumPy array is a grey image or volume, if its last axis is too long for channels.
    pub grey_arrays: bool,
    /// Whether the first axis of a NumPy array, or the pages of a TIFF file, are the channels.
    pub channels_first: bool,
    /// The sides of a periodic box around points, or one for all axes. By default the file's own.
    pub period: Vec<f64>,
    /// Whether a [`Doubt`](crate::Doubt) is a note, and no refusal.
    pub as_is: bool,
    /// How messages write the settings that they point to.
    pub spelling: Spelling,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            flags: Flags::default(),
            decimal_comma: false,
            minus_infinity: None,
            max_bytes: 4 << 30,
            max_cells: 50_000_000,
            columns: Vec::new(),
            all_columns: false,
            function_column: None,
            sample_column: None,
            conditions: Vec::new(),
            header: None,
            diagram_dimension: None,
            grey_arrays: false,
            channels_first: false,
            period: Vec::new(),
            as_is: false,
            spelling: Spelling::default(),
        }
    }
}

impl Options {
    pub(crate) fn admit(&self, cells: usize, line: impl Locate) -> Result<()> {
        if cells <= self.max_cells {
            return Ok(());
        }
        let cause = format!(
            "{cells} cells are announced, over the limit of {}; correct the count or raise {}",
            self.max_cells,
            self.spelling.of(Setting::MaxCells)
        );
        Err(Error::new(ErrorKind::TooLarge, line, cause))
    }

    /// Checks the size of an image against [`max_cells`](Self::max_cells). A pixel counts as four.
    ///
    /// # Errors
    /// Too many pixels.
    pub fn admit_image(&self, sides: &[usize]) -> Result<()> {
        let pixels = sides.iter().fold(1_u64, |pixels, &side| pixels.saturating_mul(side as u64));
        if pixels <= self.max_cells as u64 / 4 {
            return Ok(());
        }
        let cause = format!(
            "{pixels} pixels are announced, whose cells are over the limit of {}; crop or shrink the image, or raise {}",
            self.max_cells,
            self.spelling.of(Setting::MaxCells)
        );
        Err(Error::new(ErrorKind::TooLarge, None, cause))
    }

    /// Each becomes a double, and together they must fit the limit on bytes.
    pub(crate) fn admit_numbers(&self, count: u64, what: &str) -> Result<()> {
        if count <= self.max_bytes / 8 {
            // They are copied once on their way into a complex.
            return Room::claim(usize::try_from(count).unwrap_or(usize::MAX).saturating_mul(16))
                .map(drop)
                .map_err(|short| {
                    Error::new(
                        ErrorKind::TooLarge,
                        None,
                        format!("{count} {what} are announced: {short}"),
                    )
                });
        }
        let cause = format!(
            "{count} {what} are announced, which as doubles are over the limit of {} bytes; raise {}",
            self.max_bytes,
            self.spelling.of(Setting::MaxBytes)
        );
        Err(Error::new(ErrorKind::TooLarge, None, cause))
    }

    /// Whether the rows of a table may be points, for all that the options say.
    pub(crate) fn allows_points(&self) -> bool {
        matches!(self.flags.datatype, None | Some(DataType::Points))
    }

    pub(crate) fn names_column(&self, name: &String) -> bool {
        let conditions = self.conditions.iter().map(|condition| &condition.column);
        self.columns
            .iter()
            .chain(&self.function_column)
            .chain(&self.sample_column)
            .chain(conditions)
            .any(|column| column == name)
    }
}
