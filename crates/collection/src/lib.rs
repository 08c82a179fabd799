#![doc = include_str!("../README.md")]

mod job;
mod journal;
mod key;
mod nearest;

pub use job::{Entry, Job, Progress};
pub use journal::Journal;
pub use nearest::Neighbour;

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
    /// The observer asked for it.
    #[error("cancelled")]
    Cancelled,
}
