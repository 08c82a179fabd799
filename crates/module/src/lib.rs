#![doc = include_str!("../README.md")]

mod bounds;
mod module;

pub use bounds::Bounds;
pub use matchdist_three as three;
pub use module::{AsModule, Error, Module, weights_along};
