#![doc = include_str!("../README.md")]

mod bound;
mod certificate;
mod chains;
mod driver;
mod enclosure;
mod error;
mod incidence;
mod line;
mod module;
mod part;
mod prepared;
mod redundancy;
mod region;
mod restriction;
#[cfg(test)]
mod tests;
mod triple;

pub use driver::{Distance, check_options, matching_distance, matching_distance_with};
pub use error::Error;
pub use line::Line;
pub use matchdist_bifiltration::{Bifiltration, Grade, Trifiltration, Triple};
pub use matchdist_matching::{Accuracy, Options, Presentation, Progress, Stop};
pub use matchdist_sparse::Matrix;
pub use module::Module;
pub use part::diagrams_along;
pub use prepared::Prepared;
pub use triple::Cuboid;
