use crate::{Bifiltration, Grade, Triple};

/// A cell that makes a complex invalid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("cell {index} of dimension {dimension}: {fault}")]
#[non_exhaustive]
pub struct Error {
    /// The cell's dimension.
    pub dimension: usize,
    /// Its place among the cells of that dimension, in the order they were given.
    pub index: usize,
    /// What is wrong with it.
    pub fault: Fault,
}

/// What can be wrong with a cell.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A coordinate is NaN, infinite or beyond [`Grade::LIMIT`].
    #[error("the grade {0} is not a pair of finite numbers within ±1e150")]
    InvalidGrade(Grade),
    /// A face's index is not that of a cell one dimension down.
    #[error("face {face} does not exist: there are {available} cells one dimension down")]
    FaceOutOfRange {
        /// The index given.
        face: u32,
        /// The number of cells it could name.
        available: usize,
    },
    /// A face is listed twice.
    #[error("a face is listed twice")]
    RepeatedFace,
    /// The cell is present at a grade where a face is not.
    #[error("the cell appears at {grade}, before one of its faces")]
    BeforeFace {
        /// The cell's grade.
        grade: Grade,
        /// The face's index one dimension down.
        face: u32,
    },
    /// The faces do not form a cycle.
    #[error("the boundary of the cell's boundary is not zero")]
    BoundaryNotCycle,
    /// A simplex has no vertex, or one twice.
    #[error("a simplex needs at least one vertex, and none twice")]
    DegenerateSimplex,
    /// A simplex is listed twice.
    #[error("the simplex is listed twice; give all its grades together")]
    RepeatedSimplex,
    /// A face of a simplex, given by its vertices, is not listed.
    #[error("missing face {0:?}")]
    MissingFace(Vec<u32>),
    /// There is not one value for each pixel.
    #[error("the values do not fill the image's shape")]
    WrongShape,
    /// The dimension or the number of cells is beyond what can be indexed.
    #[error(
        "the complex is beyond dimension {} or 2^31 cells, or a lower-star simplex has over 16 vertices",
        Bifiltration::MAX_DIMENSION
    )]
    TooLarge,
    /// As [`InvalidGrade`](Self::InvalidGrade), with three parameters.
    #[error("the grade {0:?} is not three finite numbers within ±1e150")]
    InvalidTriple(Triple),
    /// As [`BeforeFace`](Self::BeforeFace), with three parameters.
    #[error("the cell appears at the grade {grade:?}, before one of its faces")]
    TripleBeforeFace {
        /// The cell's grade.
        grade: Triple,
        /// The face's index one dimension down.
        face: u32,
    },
}
