use matchdist_bifiltration::Bifiltration;

use crate::{Error, Function};

/// A file's content, and what the reader had to decide on the way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The content.
    pub data: T,
    /// Sentences for the user about lines that were passed over and flags that were inferred.
    pub notes: Vec<String>,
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
}

/// Points, with the bifiltration that the flags ask for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cloud {
    /// The points.
    pub geometry: Geometry,
    /// The values in the file: one a point, or none.
    pub values: Vec<f64>,
    /// The function of a function-Rips bifiltration; `None` for degree-Rips.
    pub function: Option<Function>,
    /// Whether large values of the function come first.
    pub descending: bool,
    /// The longest edge; may be infinite.
    pub max_distance: f64,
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
