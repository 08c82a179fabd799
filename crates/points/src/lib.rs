#![doc = include_str!("../README.md")]

mod derivatives;
mod displacement;
mod functions;
mod metric;
mod neighbours;
mod rows;

pub use derivatives::{ByDistances, Sphere};
pub use displacement::Valued;
pub use metric::Metric;
#[doc(hidden)]
pub use metric::require_finite;
#[doc(hidden)]
pub use neighbours::Neighbours;
#[doc(hidden)]
pub use rows::Rows;

/// The default limit on the cells of a complex that is built on points.
pub const MAX_CELLS: usize = 50_000_000;

/// Why points, a function or a Rips complex on them were refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The numbers do not fill whole points, a whole matrix, or give one value a point.
    #[error("expected {expected} numbers, found {found}")]
    WrongCount {
        /// The nearest number that would fit.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A coordinate, value or distance is NaN or too large, or a distance is negative.
    #[error("{0} is not valid as a coordinate, a value or a distance")]
    InvalidNumber(f64),
    /// A function's parameter is out of range.
    #[error("{0} is not a valid parameter of this function on these points")]
    InvalidParameter(f64),
    /// The complex would exceed the limit on cells.
    #[error("the Rips complex is too large for the limit of {0} cells")]
    TooLarge(usize),
    /// A pair names a point that does not exist, or is listed twice.
    #[error("the pair ({0}, {1}) is listed twice, or is not one of two different points")]
    InvalidPair(u32, u32),
    /// A box needs coordinates, and fitting sides.
    #[error(
        "a period needs points with coordinates, and is one positive number or one for each coordinate"
    )]
    InvalidPeriod,
    /// The complex would not fit into memory.
    #[error("the Rips complex is too large: {0}")]
    OutOfMemory(#[from] matchdist_sparse::OutOfMemory),
    /// The complex cannot be stored.
    #[error(transparent)]
    Complex(#[from] matchdist_bifiltration::Error),
}
