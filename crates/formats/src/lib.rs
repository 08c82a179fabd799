#![doc = include_str!("../README.md")]

mod array;
mod cloud;
mod data;
mod decode;
mod detect;
mod diagram;
mod distances;
mod doubt;
mod error;
mod foreign;
mod from_array;
mod hera;
mod lines;
mod mesh;
mod npy;
mod options;
#[cfg(feature = "images")]
mod picture;
mod pixels;
mod rivet;
mod rows;
mod samples;
mod scc;
mod setting;
mod table;
pub mod write;
mod xyz;

pub use array::Array;
pub use data::{Cloud, Complex, Coverage, Data, Geometry, Parsed, Surface};
pub use detect::read;
pub use diagram::read_diagram;
pub use doubt::Doubt;
pub use error::{Error, ErrorKind, Location};
pub use from_array::read_array;
pub use mesh::{read_tri, read_vert};
pub use options::{Condition, Construction, DataType, Flags, Function, Options};
pub use pixels::Pixels;
pub use rows::{VertexValues, read_two_or_three_values, read_vertex_values};
pub use setting::{Setting, Spelling};
