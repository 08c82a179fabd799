#![doc = include_str!("../README.md")]

mod builder;
mod complex;
mod cubical;
mod error;
mod grade;
mod simplicial;
mod stepped;
mod trifiltration;

pub use builder::Builder;
pub use complex::{Bifiltration, Cells};
pub use error::{Error, Fault};
pub use grade::{Grade, Rectangle, Triple};
pub use simplicial::SimplicialBuilder;
pub use stepped::Stepped;
pub use trifiltration::Trifiltration;
