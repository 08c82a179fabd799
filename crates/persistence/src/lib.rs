#![doc = include_str!("../README.md")]

mod dense;
mod filtration;
mod lower_star;
mod reducer;

pub use filtration::{Error, Filtration};
pub use lower_star::{Ends, LowerStar, Workspace};
pub use matchdist_bifiltration::{Bifiltration, Grade};
pub use matchdist_sparse::{Matrix, NONE};
pub use reducer::Reducer;
