//! One pair of samples, with its witness.

use std::ops::ControlFlow;
use std::time::Instant;

use matchdist_matching::{Distance, Progress, Stop};

use crate::engine::Engine;
use crate::{Error, Job, Outcome, Witness};

impl Outcome {
    /// An interval that holds the larger of the distances at several places, if there are any.
    fn largest(outcomes: &[Self]) -> Option<Self> {
        let higher = |best: Self, other: Self| if other.lower > best.lower { other } else { best };
        let mut best = outcomes.iter().copied().reduce(higher)?;
        best.evaluations = outcomes.iter().map(|outcome| outcome.evaluations).sum();
        for other in outcomes {
            best.upper = best.upper.max(other.upper);
            best.rounding = best.rounding.max(other.rounding);
            best.depth = best.depth.max(other.depth);
            // A place that stopped below the best lower end no longer matters.
            if other.stop != Stop::Converged && other.upper > best.lower {
                best.stop = other.stop;
            }
        }
        Some(best)
    }

    /// With two parameters, the witness's search with this interval in it.
    pub fn of_two(&self) -> Option<Distance> {
        let Witness::Two(mut distance) = self.witness else { return None };
        distance.upper = self.upper;
        distance.rounding = self.rounding;
        distance.stop = self.stop;
        Some(distance)
    }
}

impl Job<'_> {
    /// The distance of the first two samples, counting on from the queries to any others. The places
    /// in a sample share the limits on time and evaluations. No journal is used, since none keeps a
    /// witness. `observer` is called on this thread, and can cut the search short.
    ///
    /// # Errors
    /// Options out of range, or fewer than two whole samples.
    pub fn pair(
        &self,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        let [queries, others] = self.shape()?;
        if queries + self.against.map_or(0, |_| others) < 2 {
            return Err(Error::IncompleteGroup);
        }
        let mut options = self.options.clone();
        let engine = Engine::new(self, &mut options)?;
        let start = Instant::now();
        let mut outcomes: Vec<Outcome> = Vec::new();
        for place in 0..self.group {
            let spent: u64 = outcomes.iter().map(|outcome| outcome.evaluations).sum();
            options.max_evaluations =
                self.options.max_evaluations.map(|most| most.saturating_sub(spent));
            options.time_limit =
                self.options.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
            let indices = [place, self.group + place];
            let ask = |scale, limit| self.data?(indices, scale, limit);
            let outcome = engine.search(indices, &options, ask, &mut observer)?;
            outcomes.push(Outcome { place, ..outcome });
        }
        Outcome::largest(&outcomes).ok_or(Error::IncompleteGroup)
    }
}
