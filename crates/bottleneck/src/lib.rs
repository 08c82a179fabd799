#![doc = include_str!("../README.md")]

mod cover;
mod diagram;
mod kd_tree;
mod matching;
mod solver;

// For the certificates of `matchdist-matching`.
#[doc(hidden)]
pub use cover::Cover;
pub use matching::{Matching, Pair, matching};
pub use solver::{Solver, approximate, distance, within};

/// A point of a persistence diagram: birth and death.
pub type Bar = (f64, f64);

/// Why a question was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bar holds a NaN.
    #[error("bar {bar} of the {} diagram holds a NaN", ["first", "second"][*.diagram])]
    NotANumber {
        /// 0 or 1.
        diagram: usize,
        /// Its index there.
        bar: usize,
    },
    /// The relative error is negative or not finite, or the threshold is NaN.
    #[error("the relative error must be finite and not negative, and the threshold a number")]
    InvalidParameter,
}

const NONE: u32 = u32::MAX;
