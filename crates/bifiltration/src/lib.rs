#![doc = include_str!("../README.md")]

mod builder;
mod complex;
mod error;
mod grade;
mod simplicial;

pub use builder::Builder;
pub use complex::{Bifiltration, Cells};
pub use error::{Error, Fault};
pub use grade::{Grade, Rectangle};
pub use simplicial::SimplicialBuilder;
