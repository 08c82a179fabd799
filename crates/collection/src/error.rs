/// Why a job did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of range.
    #[error(transparent)]
    Options(#[from] matchdist_matching::Error),
    /// The journal could not be read or written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file is something else, or comes from a later release. It is left as it is.
    #[error("this is not a journal in format 1; move it away, or use the release that wrote it")]
    UnknownJournal,
    /// A pair was asked of fewer than two samples.
    #[error("a distance takes two samples")]
    NoPair,
    /// The options have another scale than the framed modules.
    #[error("the scale belongs among the wishes that frame the modules, and not in the options")]
    TwoScales,
    /// The matrix with so many rows and columns would not fit into memory.
    #[error(
        "a matrix of {0} by {1} samples is too large: {2}; compare fewer, or ask for the nearest"
    )]
    TooLarge(usize, usize, matchdist_sparse::OutOfMemory),
    /// The observer asked for it.
    #[error("cancelled")]
    Cancelled,
    /// A job with three parameters was refused.
    #[error(transparent)]
    Three(#[from] matchdist_three::Error),
    /// Neighbours are exact, which takes two parameters.
    #[error("nearest neighbours need two parameters; with three, take the matrix of distances")]
    NeedsTwo,
}
