use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result};

/// RIVET's `--datatype`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataType {
    /// A point a line.
    Points,
    /// A line of function values, then a point a line.
    PointsWithFunction,
    /// A distance matrix, full or above the diagonal.
    Metric,
    /// A line of function values, then a distance matrix.
    MetricWithFunction,
    /// Simplices with their grades.
    Bifiltration,
    /// Two matrices whose homology is one module.
    Firep,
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
            _ => {
                return Err(unknown(
                    word,
                    "points, points_fn, metric, metric_fn, bifiltration or firep",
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

/// RIVET's `--bifil`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construction {
    /// Function-Rips.
    Function,
    /// Degree-Rips.
    Degree,
}

impl FromStr for Construction {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        match word {
            "function" => Ok(Self::Function),
            "degree" => Ok(Self::Degree),
            _ => Err(unknown(word, "function or degree")),
        }
    }
}

/// RIVET's `--function`, and one more. A parameter of `None` asks for the default.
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
            _ => Err(unknown(word, "user, balldensity[r], gaussian[σ], eccentricity[p] or knn[k]")),
        }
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
}

impl Default for Options {
    fn default() -> Self {
        Self {
            flags: Flags::default(),
            decimal_comma: false,
            minus_infinity: None,
            max_bytes: 4 << 30,
            max_cells: 50_000_000,
        }
    }
}

impl Options {
    pub(crate) fn admit(&self, cells: usize, line: usize) -> Result<()> {
        if cells <= self.max_cells {
            return Ok(());
        }
        let cause = format!(
            "{cells} cells are announced, over the limit of {}; correct the count or raise --max-cells",
            self.max_cells
        );
        Err(Error::new(ErrorKind::TooLarge, line, cause))
    }
}
