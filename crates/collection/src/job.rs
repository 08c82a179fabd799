use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use matchdist_matching::{Distance, Options, Presentation, Stop, matching_distance_observed};
use rayon::prelude::*;

use crate::key::{self, Digest, Key};
use crate::{Error, Journal};

/// An interval that holds one pair's distance, as in [`Distance`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The lower end.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
    /// How far rounding can have moved either end.
    pub rounding: f64,
    /// Whether the asked accuracy was reached.
    pub converged: bool,
}

impl From<Distance> for Entry {
    fn from(distance: Distance) -> Self {
        let Distance { lower, upper, rounding, .. } = distance;
        Self { lower, upper, rounding, converged: distance.converged() }
    }
}

/// How far a job is, in pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Those that are finished or ruled out.
    pub done: usize,
    /// Those among them that the journal had.
    pub resumed: usize,
    /// All.
    pub total: usize,
}

type Observer<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync);

/// The pairs to compare, and how.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub(crate) queries: &'a [Presentation],
    pub(crate) against: Option<&'a [Presentation]>,
    pub(crate) options: &'a Options,
    journal: Option<&'a Journal>,
    observer: Option<Observer<'a>>,
}

impl<'a> Job<'a> {
    /// Compares the `queries` with each other.
    pub fn new(queries: &'a [Presentation], options: &'a Options) -> Self {
        Self { queries, against: None, options, journal: None, observer: None }
    }

    /// Compares the queries with `others` instead.
    #[must_use]
    pub fn against(self, others: &'a [Presentation]) -> Self {
        Self { against: Some(others), ..self }
    }

    /// Takes finished pairs from `journal`, and adds new ones to it.
    #[must_use]
    pub fn journal(self, journal: &'a Journal) -> Self {
        Self { journal: Some(journal), ..self }
    }

    /// `observer` is called often, from any thread, and can cancel the job.
    #[must_use]
    pub fn observer(self, observer: &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync)) -> Self {
        Self { observer: Some(observer), ..self }
    }

    pub(crate) fn others(&self) -> &'a [Presentation] {
        self.against.unwrap_or(self.queries)
    }

    /// A row for each query. Among the queries alone it is symmetric, with a zero diagonal. Each
    /// entry is what `matching_distance` gives for its pair.
    ///
    /// # Errors
    /// Options out of range, a journal that cannot be written, or a cancellation.
    pub fn matrix(&self) -> Result<Vec<Vec<Entry>>, Error> {
        let (rows, columns) = (self.queries.len(), self.others().len());
        let first_column = |row| if self.against.is_some() { 0 } else { row + 1 };
        let pairs: Vec<_> =
            (0..rows).flat_map(|row| (first_column(row)..columns).map(move |c| (row, c))).collect();
        let run = Run::new(self, self.options.clone(), pairs.len(), pairs.len())?;
        let zero = Entry { lower: 0.0, upper: 0.0, rounding: 0.0, converged: true };
        let mut matrix = vec![vec![zero; columns]; rows];
        for (&(row, column), entry) in
            pairs.iter().zip(run.each(&pairs, |&pair| run.pair(pair, f64::INFINITY))?)
        {
            matrix[row][column] = entry;
            if self.against.is_none() {
                matrix[column][row] = entry;
            }
        }
        Ok(matrix)
    }
}

/// A job under way.
pub(crate) struct Run<'a> {
    job: &'a Job<'a>,
    options: Options,
    /// Of the options, the queries and the others.
    digests: (Digest, Vec<Digest>, Vec<Digest>),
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
        options.validate()?;
        options.scale.check(job.queries.iter().chain(job.others()))?;
        // With enough tasks to go round, a thread for each beats all threads on one.
        options.parallel = options.parallel && tasks < 4 * rayon::current_num_threads();
        let all = |modules: &[Presentation]| modules.iter().map(key::of_module).collect();
        let digests = (key::of_options(&options), all(job.queries), all(job.others()));
        Ok(Self { job, options, digests, total, done: 0.into(), resumed: 0.into() })
    }

    pub fn each<T: Sync, R: Send>(
        &self,
        tasks: &[T],
        work: impl Fn(&T) -> Result<R, Error> + Sync + Send,
    ) -> Result<Vec<R>, Error> {
        if self.job.options.parallel && !self.options.parallel {
            tasks.par_iter().with_max_len(1).map(work).collect()
        } else {
            tasks.iter().map(work).collect()
        }
    }

    pub fn report(&self) -> Result<(), Error> {
        let [done, resumed] =
            [&self.done, &self.resumed].map(|count| count.load(Ordering::Relaxed));
        let progress = Progress { done, resumed, total: self.total };
        if self.job.observer.is_some_and(|observer| observer(progress).is_break()) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// One pair's interval. It is left wide once its lower end is clearly beyond `cutoff`.
    pub fn pair(&self, (row, column): (usize, usize), cutoff: f64) -> Result<Entry, Error> {
        let (a, b) = (self.digests.1[row], self.digests.2[column]);
        let key: Key = [self.digests.0, a.min(b), a.max(b)];
        let stored = self.job.journal.and_then(|journal| journal.get(&key));
        self.resumed.fetch_add(stored.is_some().into(), Ordering::Relaxed);
        let entry = stored.map_or_else(|| self.compute(row, column, key, cutoff), Ok)?;
        self.done.fetch_add(1, Ordering::Relaxed);
        self.report().map(|()| entry)
    }

    fn compute(&self, row: usize, column: usize, key: Key, cutoff: f64) -> Result<Entry, Error> {
        let (a, b) = (&self.job.queries[row], &self.job.others()[column]);
        let mut cancelled = false;
        let distance = matching_distance_observed(a, b, &self.options, |progress| {
            cancelled = self.report().is_err();
            let ruled_out = progress.lower - progress.rounding > cutoff;
            if cancelled || ruled_out { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        match self.job.journal {
            _ if distance.stop == Stop::Cancelled && cancelled => return Err(Error::Cancelled),
            Some(journal) if distance.stop != Stop::Cancelled => {
                journal.append(key, distance.into())?
            }
            _ => {}
        }
        Ok(distance.into())
    }
}
