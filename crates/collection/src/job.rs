use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use matchdist_matching::{Distance, Options, Presentation, Scale};
use matchdist_three::{self as three, Triple};

use crate::run::Run;
use crate::{Error, Journal};

/// The side of the blocks in which a matrix is filled, so that a module's work is used again
/// before it has to make room.
const BLOCK: usize = 64;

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

impl Entry {
    pub(crate) const ZERO: Self = Self { lower: 0.0, upper: 0.0, rounding: 0.0, converged: true };

    /// An interval that holds the larger of two distances.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self {
            lower: self.lower.max(other.lower),
            upper: self.upper.max(other.upper),
            rounding: self.rounding.max(other.rounding),
            converged: self.converged && other.converged,
        }
    }
}

impl From<Distance> for Entry {
    fn from(distance: Distance) -> Self {
        let Distance { lower, upper, rounding, .. } = distance;
        Self { lower, upper, rounding, converged: distance.converged() }
    }
}

impl From<three::Distance> for Entry {
    fn from(distance: three::Distance) -> Self {
        let three::Distance { lower, upper, rounding, .. } = distance;
        Self { lower, upper, rounding, converged: distance.converged() }
    }
}

/// The modules of a job with three parameters.
#[derive(Clone, Copy)]
pub(crate) struct Three<'a> {
    pub queries: &'a [three::Module],
    pub against: Option<&'a [three::Module]>,
    pub factors: Triple,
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

type Data<'a> = &'a (dyn Fn([usize; 2], Scale, f64) -> Option<f64> + Sync);

/// The pairs to compare, and how.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub(crate) queries: &'a [Presentation],
    pub(crate) against: Option<&'a [Presentation]>,
    pub(crate) options: &'a Options,
    pub(crate) journal: Option<&'a Journal>,
    pub(crate) observer: Option<Observer<'a>>,
    pub(crate) data: Option<Data<'a>>,
    pub(crate) group: usize,
    pub(crate) memory_budget: usize,
    pub(crate) three: Option<Three<'a>>,
}

impl<'a> Job<'a> {
    /// Compares the `queries` with each other.
    pub fn new(queries: &'a [Presentation], options: &'a Options) -> Self {
        Self {
            queries,
            against: None,
            options,
            journal: None,
            observer: None,
            data: None,
            group: 1,
            memory_budget: 1 << 30,
            three: None,
        }
    }

    /// For modules with three parameters, which are multiplied by `factors`. The `queries` are compared
    /// with those `against`, or else with each other. Such a job gives only a [`matrix`](Self::matrix).
    pub fn of_three(
        queries: &'a [three::Module],
        against: Option<&'a [three::Module]>,
        factors: Triple,
        options: &'a Options,
    ) -> Self {
        Self { three: Some(Three { queries, against, factors }), ..Self::new(&[], options) }
    }

    /// The numbers of modules among the queries, and among any others.
    pub(crate) fn sizes(&self) -> (usize, Option<usize>) {
        match self.three {
            Some(three) => (three.queries.len(), three.against.map(<[_]>::len)),
            None => (self.queries.len(), self.against.map(<[_]>::len)),
        }
    }

    /// Compares the queries with `others` instead.
    #[must_use]
    pub fn against(self, others: &'a [Presentation]) -> Self {
        Self { against: Some(others), ..self }
    }

    /// Takes every `size` modules in a row as one sample, such as its homology in several
    /// dimensions. Two samples are as far apart as their modules in the same place are at most.
    #[must_use]
    pub fn in_groups(self, size: usize) -> Self {
        Self { group: size, ..self }
    }

    /// The bytes for work on single modules that is kept for their other partners; by default
    /// 1 GiB. It changes only the speed.
    #[must_use]
    pub fn memory_budget(self, bytes: usize) -> Self {
        Self { memory_budget: bytes, ..self }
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

    /// `ask` bounds the distance of two modules, as in
    /// [`matching_distance_informed`](matchdist_matching::matching_distance_informed). It first gets their
    /// places among the queries, after which any others are counted on.
    #[must_use]
    pub fn informed(self, ask: &'a (dyn Fn([usize; 2], Scale, f64) -> Option<f64> + Sync)) -> Self {
        Self { data: Some(ask), ..self }
    }

    /// The numbers of samples among the queries, and among those that they are compared with.
    pub(crate) fn shape(&self) -> Result<[usize; 2], Error> {
        let count = |modules: usize| {
            let is_whole = self.group > 0 && modules.is_multiple_of(self.group);
            is_whole.then(|| modules / self.group).ok_or(Error::IncompleteGroup)
        };
        (self.three.is_none() || self.against.is_none()).then_some(()).ok_or(Error::NeedsTwo)?;
        let (queries, others) = self.sizes();
        Ok([count(queries)?, count(others.unwrap_or(queries))?])
    }

    /// A row for each query. Among the queries alone it is symmetric, with a zero diagonal. Each
    /// entry is what `matching_distance` gives for its pair.
    ///
    /// # Errors
    /// Options out of range, a journal that cannot be written, or a cancellation.
    pub fn matrix(&self) -> Result<Vec<Vec<Entry>>, Error> {
        let ([rows, columns], is_square) = (self.shape()?, self.sizes().1.is_none());
        let total = if is_square { rows * rows.saturating_sub(1) / 2 } else { rows * columns };
        let run = Run::new(self, self.options.clone(), total, total)?;
        let block = |first: usize, end: usize| first..end.min(first + BLOCK);
        let corners = (0..rows)
            .step_by(BLOCK)
            .flat_map(|top| (0..columns).step_by(BLOCK).map(move |left| (top, left)));
        let pairs = corners.flat_map(|(top, left)| {
            block(top, rows)
                .flat_map(move |row| block(left, columns).map(move |column| (row, column)))
        });
        let matrix = Mutex::new(vec![vec![Entry::ZERO; columns]; rows]);
        run.each(pairs.filter(|(row, column)| !is_square || row < column), |(row, column)| {
            let entry = run.pair((row, column), f64::INFINITY)?;
            let mut matrix = matrix.lock().unwrap_or_else(PoisonError::into_inner);
            matrix[row][column] = entry;
            if is_square {
                matrix[column][row] = entry;
            }
            Ok(())
        })?;
        Ok(matrix.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
