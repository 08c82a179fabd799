#![doc = include_str!("../README.md")]

mod free;
mod graded;
mod hilbert;
mod presentation;
mod steps;
mod tracks;
mod tree;

pub use matchdist_bifiltration::{self as bifiltration, Bifiltration, Grade, Rectangle, Stepped};
pub use matchdist_sparse::Matrix;
pub use presentation::{Error, Presentation};
pub use tracks::TrackedBar;
