use matchdist_bifiltration::{Bifiltration, Trifiltration};

use crate::error::Result;
use crate::{Array, Construction, Doubt, Error, Function, Options, Pixels, Setting};

/// A file's content, and what the reader had to decide on the way.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The content.
    pub data: T,
    /// Sentences for the user about lines that were passed over and flags that were inferred. One
    /// that starts with `line N: ` is about that line.
    pub notes: Vec<String>,
    /// The settings that the reader takes into account for a file of this kind.
    pub applied: Vec<Setting>,
    /// Those that were given, and for which the file has a flag of its own.
    pub overruled: Vec<Setting>,
    /// The homological dimension that the file itself asks for.
    pub dimension: Option<usize>,
    /// The highest dimension in which the file's homology means anything, if there is one.
    pub highest_dimension: Option<usize>,
    /// What the file calls its two parameters.
    pub labels: [Option<String>; 2],
    /// Each point's line, if the points are the rows of a table.
    pub lines: Vec<usize>,
    /// The names of the points' coordinates, if that table has a header.
    pub columns: Vec<String>,
    /// What the file of an image says of its pixels.
    pub pixels: Pixels,
    /// None are left once a reader returns.
    pub(crate) doubts: Vec<Doubt>,
}

/// Where a reader collects all but the content.
pub(crate) type Log = Parsed<()>;

impl Log {
    /// With what has been `read`, unless that failed or a doubt stands.
    pub(crate) fn conclude<T>(mut self, read: Result<T>, options: &Options) -> Result<Parsed<T>> {
        let settled = Doubt::settle(&std::mem::take(&mut self.doubts), options, &mut self.notes);
        match (read, settled) {
            (Ok(data), Ok(())) => Ok(self.with(data)),
            (Err(error), Ok(())) | (Ok(_), Err(error)) => Err(error.after(&self.notes)),
            (Err(error), Err(doubt)) => Err(error.after(&[doubt.to_string()]).after(&self.notes)),
        }
    }
}

impl<T> Parsed<T> {
    /// The same notes, with the content converted.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Parsed<U> {
        Parsed {
            data: convert(self.data),
            notes: self.notes,
            applied: self.applied,
            overruled: self.overruled,
            dimension: self.dimension,
            highest_dimension: self.highest_dimension,
            labels: self.labels,
            lines: self.lines,
            columns: self.columns,
            pixels: self.pixels,
            doubts: self.doubts,
        }
    }

    pub(crate) fn with<U>(self, data: U) -> Parsed<U> {
        self.map(|_| data)
    }
}

impl<T> From<T> for Parsed<T> {
    fn from(data: T) -> Self {
        Log::default().with(data)
    }
}

/// What a file can hold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Data {
    /// A complex or a presentation.
    Complex(Complex),
    /// Points or distances.
    Cloud(Cloud),
    /// A mesh.
    Surface(Surface),
    /// An image or a volume, with the channels on the last axis.
    Image(Array),
    /// The clouds of a table that was [split by a column](crate::Options::sample_column), each after its label.
    Samples(Vec<(String, Parsed<Data>)>),
    /// A complex or a presentation with three parameters.
    Trifiltration(Trifiltration, Coverage),
}

/// A bifiltered chain complex.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Complex {
    /// The cells. Those that the file names without a grade have the earliest one.
    pub bifiltration: Bifiltration,
    /// Which of its homology modules the file determines.
    pub coverage: Coverage,
}

/// The dimensions in which a file says what the homology is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Coverage {
    /// All of them.
    Whole,
    /// Those from `lowest` on.
    #[non_exhaustive]
    From {
        /// The lowest one.
        lowest: usize,
        /// Whether that one is meant when none is asked for, as in a presentation.
        is_default: bool,
        /// What to say when a lower one is asked for.
        refusal: Error,
        /// Whether that module serves for dimension 0 too, since the file may be a graph.
        or_zero: bool,
    },
    /// The file is one module, whatever dimension is asked for: the homology in this one.
    Single(usize),
}

/// How far apart some points are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Geometry {
    /// The number of coordinates of a point, and all coordinates, point after point.
    Points(usize, Vec<f64>),
    /// The number of points, and the distances above the diagonal, row after row.
    Distances(usize, Vec<f64>),
    /// The number of points, and some pairs with their distances. Other pairs are never joined.
    Sparse(usize, Vec<(u32, u32, f64)>),
}

impl Geometry {
    /// The number of points.
    pub fn len(&self) -> usize {
        match self {
            Self::Points(dimension, all) => all.len().checked_div(*dimension).unwrap_or(0),
            Self::Distances(points, _) | Self::Sparse(points, _) => *points,
        }
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// Points, with the bifiltration that the flags ask for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cloud {
    /// The points.
    pub geometry: Geometry,
    /// The values in the file: one a point, or none.
    pub values: Vec<f64>,
    /// The first parameter; `None` where that is the degree.
    pub function: Option<Function>,
    /// Whether large values of the function come first.
    pub descending: bool,
    /// The longest edge; may be infinite.
    pub max_distance: f64,
    /// The sides of a periodic box, or one for all axes; none in open space.
    pub period: Vec<f64>,
    /// The bifiltration.
    pub construction: Construction,
}

/// A mesh. A polygon is cut into a fan of triangles around its first vertex.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Surface {
    /// The vertices.
    pub positions: Vec<[f64; 3]>,
    /// The triangles, as indices from 0.
    pub triangles: Vec<[u32; 3]>,
}
