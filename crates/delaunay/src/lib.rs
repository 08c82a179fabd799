#![doc = include_str!("../README.md")]

mod alpha;
mod budget;
mod core;
mod cospherical;
mod function;
mod sites;
mod skeleton;
mod sphere;
mod triangulation;

pub use function::{FunctionDelaunay, Support};
pub use matchdist_points::Metric;

pub use self::core::Core;

/// Why points or a complex were refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The points have this many coordinates, or only distances.
    #[error("a Delaunay bifiltration needs points with one to three coordinates, but {}", .0.map_or("only distances are given".into(), |count| format!("these have {count}")))]
    NotInSpace(Option<usize>),
    /// There is not one finite value for each point.
    #[error("expected one finite value for each of the {0} points")]
    InvalidValues(usize),
    /// `β` is out of range.
    #[error("beta must be from 0 to 1e6, but is {0}")]
    InvalidBeta(f64),
    /// The largest degree is 0.
    #[error("the largest degree must be at least 1")]
    InvalidDegree,
    /// The complex would exceed the limit on cells.
    #[error("the Delaunay complex is too large for the limit of {0} cells")]
    TooLarge(usize),
    /// The complex would not fit into memory.
    #[error("the Delaunay complex is too large: {0}")]
    OutOfMemory(#[from] matchdist_sparse::OutOfMemory),
    /// The complex cannot be stored.
    #[error(transparent)]
    Complex(#[from] matchdist_bifiltration::Error),
}
