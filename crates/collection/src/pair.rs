//! One pair of samples, with its witness.

use std::ops::ControlFlow;

use matchdist_matching::Progress;

use crate::budget::Budget;
use crate::engine::Engine;
use crate::{Error, Job, Outcome};

impl Job<'_> {
    /// The distance of the first two samples. No journal is used, since none keeps a witness.
    /// `observer` is called on this thread, and can cut the search short.
    ///
    /// # Errors
    /// Options out of range, or fewer than two samples.
    pub fn pair(
        &self,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        if self.framed.samples() < 2 {
            return Err(Error::NoPair);
        }
        let mut options = self.options.clone();
        let engine = Engine::new(self, &mut options)?;
        let mut budget = Budget::new(&options);
        let mut outcomes = Vec::new();
        for part in 0..self.framed.group() {
            let indices = [part, self.framed.group() + part];
            let ask = |scale, limit| self.data?(indices, scale, limit);
            let outcome = engine.search(indices, &budget.left(), ask, &mut observer)?;
            budget.evaluations += outcome.evaluations;
            outcomes.push(Outcome { part, ..outcome });
        }
        outcomes.into_iter().reduce(Outcome::max).ok_or(Error::NoPair)
    }
}
