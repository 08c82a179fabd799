//! Branch and bound over the slices: the paper's section 4, for any bound.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use matchdist_slices::Slice;
use matchdist_sparse::interrupt::until;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::frontier::{Cell, Frontier, Open};
use crate::{Accuracy, Options, Progress, Stop};

/// Cells are examined in batches that share one lower bound, and their verdicts are applied in
/// order. The size is fixed so that the number of threads cannot change the result.
const BATCH: u64 = 64;

/// What examining a cell has shown.
pub(crate) struct Verdict<C> {
    /// The best slice found, with its weighted bottleneck distance.
    pub best: Option<(f64, Slice)>,
    pub upper: f64,
    pub evaluations: u64,
    /// They cover the cell. There need be none if `upper` is below the threshold.
    pub children: SmallVec<[C; 4]>,
}

/// A way to bound the distance on cells and to split them.
pub(crate) trait Subdivision: Sync {
    type Cell: Cell;
    type Scratch: Default + Send;
    /// The most evaluations that a cell usually takes.
    const EVALUATIONS: u64;
    /// The share of the memory limit from which on the newest cells are taken first: in any other
    /// order, and by largest upper bound, which it would spoil.
    const COMFORTABLE_SHARES: [f64; 2];
    /// Whether a long search changes to that order.
    const GROWS_IMPATIENT: bool;

    fn roots(&self, level: u32) -> Vec<Self::Cell>;

    /// With `sharpen`, the upper bounds of cells that stay open matter too.
    fn examine(
        &self,
        open: Open<Self::Cell>,
        lower: f64,
        sharpen: bool,
        scratch: &mut Self::Scratch,
    ) -> Verdict<Self::Cell>;
}

/// The stopping rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub accuracy: Accuracy,
    /// The narrowest interval that rounding allows.
    pub floor: f64,
}

impl Goal {
    pub fn new(accuracy: Accuracy, size: f64) -> Self {
        Self { accuracy, floor: size / (1_u64 << 44) as f64 }
    }

    /// A cell whose upper bound is at most this is done with.
    pub fn threshold(self, lower: f64) -> f64 {
        let asked = match self.accuracy {
            Accuracy::Absolute(error) => lower + error,
            Accuracy::Relative(error) => lower * (1.0 + error),
            Accuracy::Exact => lower,
        };
        asked.max(lower + self.floor)
    }
}

pub(crate) struct Search<'a> {
    pub options: &'a Options,
    pub goal: Goal,
    pub deadline: Option<Instant>,
    pub progress: Progress,
    pub witness: Slice,
    pub depth: u32,
}

impl Search<'_> {
    pub fn is_open(&self) -> bool {
        self.progress.upper > self.goal.threshold(self.progress.lower)
    }

    pub fn run<S: Subdivision>(
        &mut self,
        subdivision: &S,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Stop {
        let comfortable =
            S::COMFORTABLE_SHARES.map(|share| (self.options.memory_limit as f64 * share) as usize);
        let mut frontier = Frontier::new(self.options.effective_traversal(), comfortable);
        let may_change = S::GROWS_IMPATIENT && self.options.traversal.is_none();
        for root in subdivision.roots(self.options.initial_depth) {
            frontier.push(root, self.progress.upper, 0.0);
        }
        let workers = Workers::new(self.options.parallel);
        // The largest upper bound of the cells that were not split.
        let mut closed = 0.0_f64;
        loop {
            if let Some(stop) = self.reason_to_stop(&frontier, observer) {
                return stop;
            }
            if may_change && self.progress.evaluations > self.options.thresholds.patience {
                frontier.go_by_upper_bound();
            }
            let sharpen = frontier.goes_by_upper_bound();
            let batch = std::iter::from_fn(|| frontier.pop()).take(self.batch_size(S::EVALUATIONS));
            let lower = self.progress.lower;
            let verdicts = workers.map(batch.collect(), |open, scratch| {
                let (level, inherited) = (open.cell.level(), open.upper);
                (
                    level,
                    inherited,
                    until(self.deadline, || subdivision.examine(open, lower, sharpen, scratch)),
                )
            });
            for (level, inherited, verdict) in verdicts {
                let Some(verdict) = verdict else {
                    closed = closed.max(inherited);
                    continue;
                };
                let value = self.record(&verdict, level);
                let upper = verdict.upper.min(inherited);
                if upper > self.goal.threshold(self.progress.lower) && self.may_open(&verdict) {
                    verdict.children.into_iter().for_each(|cell| frontier.push(cell, upper, value));
                } else {
                    closed = closed.max(upper);
                }
            }
            self.progress.upper =
                closed.max(frontier.upper().unwrap_or(0.0)).max(self.progress.lower);
        }
    }

    fn batch_size(&self, evaluations_per_cell: u64) -> usize {
        let left = self.options.max_evaluations.unwrap_or(u64::MAX) - self.progress.evaluations;
        (left / evaluations_per_cell).clamp(1, BATCH) as usize
    }

    /// Returns the value of the verdict's best slice.
    fn record<C>(&mut self, verdict: &Verdict<C>, level: u32) -> f64 {
        self.progress.evaluations += verdict.evaluations;
        self.depth = self.depth.max(level);
        let Some((value, slice)) = verdict.best else { return 0.0 };
        if value > self.progress.lower {
            (self.progress.lower, self.witness) = (value, slice);
        }
        value
    }

    fn may_open<C: Cell>(&self, verdict: &Verdict<C>) -> bool {
        let deepest = self.options.max_depth.unwrap_or(u32::MAX);
        verdict.children.iter().map(Cell::level).max().is_some_and(|level| level <= deepest)
    }

    fn reason_to_stop<C: Cell>(
        &self,
        frontier: &Frontier<C>,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Option<Stop> {
        let Progress { lower, upper, evaluations, .. } = self.progress;
        let cancelled = observer(&self.progress).is_break();
        [
            (upper <= self.goal.threshold(lower), Stop::Converged),
            (cancelled, Stop::Cancelled),
            (self.deadline.is_some_and(|deadline| Instant::now() >= deadline), Stop::TimeLimit),
            (
                self.options.max_evaluations.is_some_and(|most| evaluations >= most),
                Stop::EvaluationLimit,
            ),
            (frontier.bytes() > self.options.memory_limit, Stop::MemoryLimit),
            (frontier.upper().is_none(), Stop::DepthLimit),
        ]
        .into_iter()
        .find_map(|(applies, stop)| applies.then_some(stop))
    }
}

/// One set of buffers for each thread.
struct Workers<S>(Vec<Mutex<Box<S>>>);

impl<S: Default + Send> Workers<S> {
    fn new(parallel: bool) -> Self {
        let threads = if parallel { rayon::current_num_threads() } else { 1 };
        Self((0..threads).map(|_| Mutex::default()).collect())
    }

    fn map<T: Send, R: Send>(&self, tasks: Vec<T>, work: impl Fn(T, &mut S) -> R + Sync) -> Vec<R> {
        let run = |task| {
            let own = &self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()];
            work(task, &mut own.lock().unwrap_or_else(PoisonError::into_inner))
        };
        if self.0.len() == 1 {
            tasks.into_iter().map(run).collect()
        } else {
            tasks.into_par_iter().with_max_len(1).map(run).collect()
        }
    }
}
