#![doc = include_str!("../README.md")]

mod functions;
#[cfg(feature = "gh")]
mod geodesic;
#[cfg(feature = "gh")]
mod heat_kernel;
mod mesh;
mod vector;

pub use mesh::Mesh;

/// Why a mesh, or a function on it, was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vertex has a coordinate that is not finite.
    #[error("vertex {0} has a coordinate that is not finite")]
    InvalidPosition(usize),
    /// A triangle names a vertex that does not exist.
    #[error("triangle {0} names a vertex that does not exist")]
    VertexOutOfRange(usize),
    /// There is not one pair of values for each vertex.
    #[error("there are {values} pairs of values, but the mesh has {vertices} vertices")]
    WrongCount {
        /// The pairs given.
        values: usize,
        /// The pairs needed.
        vertices: usize,
    },
    /// The mesh is symmetric about its centre of mass, or lies on a line.
    #[error(
        "ED is not defined: the mesh is balanced about its centre, or lies on a line, so it has no main axis"
    )]
    NoAxis,
    /// The mesh has no area.
    #[error("GH is not defined: the mesh has no area")]
    NoArea,
    /// The Laplacian could not be factorised, or its eigenvectors did not settle.
    #[error("the heat kernel could not be computed; the mesh may have nearly flat triangles")]
    HeatKernel,
    /// A value is not valid.
    #[error(transparent)]
    Complex(#[from] matchdist_bifiltration::Error),
}
