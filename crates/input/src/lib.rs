#![doc = include_str!("../README.md")]

mod convert;
mod error;
mod input;
mod load;
mod options;
mod realise;

pub use convert::{Converted, Format};
pub use error::{Cause, Error};
pub use input::Input;
pub use load::read_diagram;
pub use matchdist_formats as formats;
pub use options::{MeshFunction, Options};
