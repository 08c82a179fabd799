#![doc = include_str!("../README.md")]

mod cloud;
mod data;
mod decode;
mod detect;
mod error;
mod hera;
mod lines;
mod mesh;
mod options;
mod rivet;
mod scc;
mod table;
pub mod write;

pub use data::{Cloud, Complex, Coverage, Data, Geometry, Parsed, Surface};
pub use detect::{read, read_diagram, read_vertex_values};
pub use error::{Error, ErrorKind};
pub use mesh::{read_tri, read_vert};
pub use options::{Construction, DataType, Flags, Function, Options};
