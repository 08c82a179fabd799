//! Which fast paths a search took, so that tests can tell that they reached them.

use std::sync::atomic::{AtomicU16, Ordering};

/// A fast path that has raised a lower bound, lowered an upper one, or made a module smaller.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    Equality,
    Data,
    Probe,
    Map,
    Mending,
    Twins,
    PrunedEverywhere,
    Pruned,
    FinerTier,
    DroppedTier,
    Waited,
    Centre,
}

#[derive(Debug, Default)]
pub(crate) struct Paths(AtomicU16);

impl Paths {
    pub fn note(&self, path: Path, is_taken: bool) {
        if is_taken && self.bits() & 1 << path as u16 == 0 {
            self.0.fetch_or(1 << path as u16, Ordering::Relaxed);
        }
    }

    pub fn bits(&self) -> u16 {
        self.0.load(Ordering::Relaxed)
    }
}
