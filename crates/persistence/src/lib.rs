#![doc = include_str!("../README.md")]

mod filtration;
mod reducer;

pub use filtration::{Error, Filtration};
pub use matchdist_sparse::{Matrix, NONE};
pub use reducer::Reducer;
