//! A job under way.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use matchdist_matching::{Options, Stop};
use rayon::prelude::*;

use crate::budget::Budget;
use crate::engine::Engine;
use crate::key::{self, Digest};
use crate::{Entry, Error, Job, Progress};

pub(crate) struct Run<'a> {
    job: &'a Job<'a>,
    pub options: Options,
    pub engine: Engine<'a>,
    options_digest: Digest,
    /// Empty without a journal.
    module_digests: Vec<Digest>,
    total: usize,
    done: AtomicUsize,
    resumed: AtomicUsize,
}

impl<'a> Run<'a> {
    pub fn new(
        job: &'a Job<'a>,
        mut options: Options,
        total: usize,
        tasks: usize,
    ) -> Result<Self, Error> {
        let engine = Engine::new(job, &mut options)?;
        // With enough tasks to go round, a thread for each beats all threads on one.
        options.parallel = options.parallel && tasks < 4 * rayon::current_num_threads();
        Ok(Self {
            job,
            options_digest: key::of_options(&options),
            module_digests: if job.journal.is_some() { engine.digests() } else { Vec::new() },
            options,
            engine,
            total,
            done: 0.into(),
            resumed: 0.into(),
        })
    }

    /// The tasks are begun in their order.
    pub fn each<T: Send>(
        &self,
        mut tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(T) -> Result<(), Error> + Sync + Send,
    ) -> Result<(), Error> {
        if self.job.options.parallel && !self.options.parallel {
            tasks.par_bridge().try_for_each(work)
        } else {
            tasks.try_for_each(work)
        }
    }

    /// Counts pairs as finished or ruled out, and asks the observer whether to go on.
    pub fn report(&self, finished: usize) -> Result<(), Error> {
        let done = self.done.fetch_add(finished, Ordering::Relaxed) + finished;
        let progress =
            Progress { done, resumed: self.resumed.load(Ordering::Relaxed), total: self.total };
        if self.job.observer.is_some_and(|observer| observer(progress).is_break()) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// A pair's indices among all samples: the queries, and then any others.
    pub fn samples(&self, (row, column): (usize, usize)) -> [usize; 2] {
        [row, self.job.queries.unwrap_or(0) + column]
    }

    /// One pair's interval. It is left wide once its lower end is clearly beyond `cutoff`.
    pub fn pair(&self, pair: (usize, usize), cutoff: f64) -> Result<Entry, Error> {
        let mut entry = Entry::ZERO;
        let mut budget = Budget::new(&self.options);
        let group = self.job.framed.group();
        for part in 0..group {
            let modules = self.samples(pair).map(|sample| sample * group + part);
            entry = if entry.lower - entry.rounding > cutoff {
                Entry { upper: f64::INFINITY, converged: false, ..entry }
            } else {
                entry.max(self.modules(modules, cutoff, &mut budget)?)
            };
        }
        self.report(1).map(|()| entry)
    }

    fn modules(
        &self,
        indices: [usize; 2],
        cutoff: f64,
        budget: &mut Budget,
    ) -> Result<Entry, Error> {
        let record = self.job.journal.map(|journal| {
            let [a, b] = indices.map(|index| self.module_digests[index]);
            (journal, [self.options_digest, a.min(b), a.max(b)])
        });
        if let Some(stored) = record.and_then(|(journal, key)| journal.get(&key)) {
            self.resumed.fetch_add(1, Ordering::Relaxed);
            return Ok(stored);
        }
        let mut cancelled = false;
        let observer = |progress: &matchdist_matching::Progress| {
            cancelled = self.report(0).is_err();
            let ruled_out = progress.lower - progress.rounding > cutoff;
            if cancelled || ruled_out { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let ask = |scale, limit| self.job.data?(indices, scale, limit);
        let outcome = self.engine.search(indices, &budget.left(), ask, observer)?;
        // A record must serve the same two modules in any sample, where more may be left for them.
        let was_starved = budget.evaluations > 0 && outcome.stop != Stop::Converged;
        budget.evaluations += outcome.evaluations;
        let stop = outcome.stop;
        let entry = Entry::from(outcome);
        match record {
            _ if stop == Stop::Cancelled && cancelled => return Err(Error::Cancelled),
            Some((journal, key)) if stop != Stop::Cancelled && !was_starved => {
                journal.append(key, entry)?
            }
            _ => {}
        }
        Ok(entry)
    }
}
