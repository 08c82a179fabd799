/// Why a module or a question was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of range.
    #[error(transparent)]
    Options(#[from] matchdist_matching::Error),
    /// The interval cannot be closed.
    #[error(
        "the exact distance needs two parameters; with three, ask for a relative error such as 0.001"
    )]
    Exact,
    /// The paper's bounds and its boxes are for the plane.
    #[error(
        "the paper's bounds and an initial depth need two parameters; with three, leave them out"
    )]
    NeedsTwo,
    /// A factor is not positive and finite, or takes the grades too far.
    #[error(
        "a scale for three parameters is three positive factors that keep the grades within ±1e150"
    )]
    InvalidScale,
    /// The point or the weights give no line.
    #[error(
        "a line needs a finite point, and weights or a direction that are finite, not negative and not all zero"
    )]
    InvalidLine,
    /// A corner or a section lies nowhere.
    #[error(
        "a value to clip or to cut at must be within ±1e150, or infinity, and on an axis from 0 to 2"
    )]
    InvalidCorner,
    /// The search would not fit into memory.
    #[error("the modules are too large: {0}; crop or shrink the inputs")]
    OutOfMemory(#[from] matchdist_sparse::OutOfMemory),
    /// Generators and relations do not make a module.
    #[error(transparent)]
    Cells(#[from] matchdist_bifiltration::Error),
}
