/// The largest initial depth, at which there are a million boxes.
pub(crate) const MAX_INITIAL_DEPTH: u32 = 9;

/// An argument that is out of range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The asked error is negative or not finite.
    #[error("the error must be finite and not negative, but is {0}")]
    InvalidAccuracy(f64),
    /// The search would start with too many boxes.
    #[error("the initial depth is {0}, but can be at most {MAX_INITIAL_DEPTH}")]
    InitialDepthTooLarge(u32),
    /// The known upper bound is negative or NaN.
    #[error("{0} cannot be an upper bound on a distance")]
    InvalidUpperBound(f64),
    /// A factor of a scale is not positive and finite.
    #[error("both factors of a scale must be positive and finite")]
    InvalidScale,
    /// The scale takes the grades beyond what can be computed with.
    #[error("after scaling, the grades reach beyond ±1e150")]
    ScaleTooLarge,
    /// A grid or a count asks for more numbers than fit into memory.
    #[error("the grid or the counts are too large: {0}")]
    TooLarge(#[from] matchdist_sparse::OutOfMemory),
    /// The point or the direction does not give a line of positive slope, or a limit of such.
    #[error(
        "a line needs a finite point, and a direction that is finite, not negative and not zero"
    )]
    InvalidLine,
}
