//! The limits on time and evaluations, which all modules of one pair of samples share.

use std::time::Instant;

use matchdist_matching::Options;

pub(crate) struct Budget<'a> {
    options: &'a Options,
    start: Instant,
    pub evaluations: u64,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, start: Instant::now(), evaluations: 0 }
    }

    /// The options with what is left of their limits.
    pub fn left(&self) -> Options {
        let mut left = self.options.clone();
        left.max_evaluations =
            left.max_evaluations.map(|most| most.saturating_sub(self.evaluations));
        left.time_limit = left.time_limit.map(|limit| limit.saturating_sub(self.start.elapsed()));
        left
    }
}
