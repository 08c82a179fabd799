#![doc = include_str!("../README.md")]

mod cloud;
mod convert;
mod derivative;
mod error;
mod file;
mod footprint;
mod homology;
mod image;
mod input;
mod load;
mod mesh;
mod older;
mod options;
mod places;
mod realise;
mod samples;
mod sources;
mod traits;

pub use convert::{Converted, Format};
pub use derivative::Derivative;
pub use error::{Cause, Error};
pub use file::{read_diagram, read_diagram_and_dimension};
pub use footprint::Footprint;
pub use image::Image;
pub use input::Input;
pub use matchdist_formats as formats;
pub use matchdist_module::{AsModule, Bounds, Module};
pub use matchdist_rips::Progress;
pub use mesh::{files_of, read_mesh};
pub use options::{MeshFunction, Options};
pub use places::{Atlas, Bar, Barcode, Place};
pub use sources::Source;
pub use traits::{Trait, compare_traits};
