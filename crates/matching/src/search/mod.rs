//! Branch and bound over lines: section 4 of the paper, for any lines and any bound.
//!
//! The loop knows both only through a [`Subdivision`]. The paper's bounds are one, and the enclosures
//! another. In this one a "line" is a number, and the bound is that a sine has slopes up to 1.
//!
//! ```
//! use std::ops::ControlFlow;
//! use matchdist_matching::search::{Cell, Finding, Goal, Search, Subdivision, Task};
//! use matchdist_matching::{Accuracy, Options, Stop};
//!
//! struct Span { middle: f64, level: u32 }
//!
//! impl Cell for Span {
//!     fn level(&self) -> u32 { self.level }
//! }
//!
//! struct Sine;
//!
//! impl Subdivision for Sine {
//!     type Line = f64;
//!     type Cell = Span;
//!     type Scratch = ();
//!
//!     fn roots(&self) -> Vec<Span> { vec![Span { middle: 1.0, level: 0 }] }
//!
//!     fn examine(&self, span: Span, _: Task, _: &mut ()) -> (Finding<f64>, Vec<Span>) {
//!         let (value, radius) = (span.middle.sin(), 0.5_f64.powi(span.level as i32));
//!         let mut finding = Finding::at_most(value + radius);
//!         finding.best = Some((value, span.middle));
//!         finding.count(1);
//!         let half = |side: f64| Span { middle: span.middle + side * radius, level: span.level + 1 };
//!         (finding, vec![half(-0.5), half(0.5)])
//!     }
//! }
//!
//! let options = Options::new(Accuracy::Absolute(1e-4));
//! let mut search = Search::new(&options, Goal::new(options.accuracy, 2.0), (0.0, 0.0), 2.0);
//! assert_eq!(search.run(&Sine, &mut |_| ControlFlow::Continue(())), Stop::Converged);
//! assert!((search.witness - std::f64::consts::FRAC_PI_2).abs() < 0.02);
//! ```

mod frontier;
mod subdivision;

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use matchdist_sparse::interrupt::until;
use rayon::prelude::*;

use self::frontier::{Frontier, Open};
pub use self::subdivision::{Cell, Finding, Goal, Knowledge, Subdivision, Task};
use crate::tuning::BATCH;
use crate::{Options, Progress, Stop};

/// Hears of the progress after each step, and can cancel the search.
pub type Observer<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// An interval that holds the largest value of any line, and the line that attains its lower end.
#[derive(Debug)]
pub struct Search<'a, L> {
    /// The interval.
    pub progress: Progress,
    /// The best line.
    pub witness: L,
    /// The deepest level examined.
    pub depth: u32,
    /// When the time limit ends.
    pub deadline: Option<Instant>,
    pub(crate) goal: Goal,
    options: &'a Options,
    work: u64,
    /// The bounds on all lines that are taken on trust.
    claims: Vec<f64>,
    refuted: Vec<f64>,
}

impl<'a, L: Copy + Send> Search<'a, L> {
    /// Starts from one line that has been evaluated, and a bound on all. Of the options, the order, the
    /// limits and `parallel` count.
    pub fn new(options: &'a Options, goal: Goal, (lower, witness): (f64, L), upper: f64) -> Self {
        let progress =
            Progress { lower, upper: f64::INFINITY, rounding: goal.rounding(), evaluations: 1 };
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let mut search = Self {
            progress,
            witness,
            depth: 0,
            deadline,
            goal,
            options,
            work: 0,
            claims: Vec::new(),
            refuted: Vec::new(),
        };
        search.assume(upper);
        search
    }

    /// Trusts a bound on all lines, until one of them is found to beat it by more than the rounding.
    pub fn assume(&mut self, upper: f64) {
        self.claims.push(upper);
        self.progress.upper = self.progress.upper.min(upper).max(self.progress.lower);
        self.drop_refuted_claims();
    }

    /// The bounds that were dropped since a line beat them. Each is a fault of whatever gave it.
    pub fn refuted(&self) -> &[f64] {
        &self.refuted
    }

    /// Returns whether there were any. All that was derived from them is then void.
    fn drop_refuted_claims(&mut self) -> bool {
        let lower = self.progress.lower;
        let least = lower - self.goal.rounding();
        // A bound may be meant for finite distances only, and an infinite one needs none.
        let is_refuted = |claim: &mut f64| *claim < least && lower.is_finite();
        let before = self.refuted.len();
        self.refuted.extend(self.claims.extract_if(.., is_refuted));
        if self.refuted.len() == before {
            return false;
        }
        self.progress.upper = self.claims.iter().copied().fold(f64::INFINITY, f64::min).max(lower);
        true
    }

    /// Takes in all that `knowledge` has to say. Returns why the search has ended, if it has.
    pub fn consult(
        &mut self,
        knowledge: &mut dyn Knowledge<L>,
        observer: Observer,
    ) -> Option<Stop> {
        while self.is_open() && self.exhausted_budget().is_none() {
            let finding = knowledge.next(&self.progress)?;
            self.record(&finding);
            self.assume(finding.upper);
            if self.is_open() && observer(&self.progress).is_break() {
                return Some(Stop::Cancelled);
            }
        }
        self.reason_to_stop(observer)
    }

    /// Splits cells until the goal or a limit is reached.
    ///
    /// Cells are examined in batches that share one lower bound, and their findings are applied in
    /// order. So the number of threads cannot change the result.
    pub fn run<S: Subdivision<Line = L>>(&mut self, subdivision: &S, observer: Observer) -> Stop {
        let limit = self.options.memory_limit;
        let comfortable = if S::CLOSES { [limit / 32, limit / 2] } else { [usize::MAX; 2] };
        let mut frontier = Frontier::new(self.options.effective_traversal(), comfortable);
        for root in subdivision.roots() {
            frontier.push(root, self.progress.upper, 0.0);
        }
        let workers = Workers::new(self.options.parallel);
        // The largest upper bound of the cells that were not split.
        let mut closed = 0.0_f64;
        loop {
            if let Some(stop) = self.reason_to_stop(observer) {
                return stop;
            } else if frontier.bytes() > limit {
                return Stop::MemoryLimit;
            } else if frontier.upper().is_none() {
                return Stop::DepthLimit;
            }
            if S::CLOSES && self.is_impatient() {
                frontier.go_by_upper_bound();
            }
            let lower = self.progress.lower;
            let sharpen = frontier.goes_by_upper_bound();
            let batch = std::iter::from_fn(|| frontier.pop()).take(self.batch_size(S::EVALUATIONS));
            let deadline = self.deadline;
            let verdicts = workers.map(batch.collect(), |Open { cell, upper, .. }, scratch| {
                let level = cell.level();
                let task = Task { lower, upper, sharpen };
                (level, upper, until(deadline, || subdivision.examine(cell, task, scratch)))
            });
            for (level, inherited, verdict) in verdicts {
                let (finding, children) = verdict.unwrap_or((Finding::at_most(inherited), vec![]));
                let value = self.record(&finding);
                let upper = finding.upper.min(inherited);
                self.depth = self.depth.max(level);
                if upper > self.goal.threshold(self.progress.lower) && self.may_open(&children) {
                    for cell in children {
                        frontier.push(cell, upper, value);
                    }
                } else {
                    closed = closed.max(upper);
                }
            }
            if self.drop_refuted_claims() {
                return self.run(subdivision, observer);
            }
            // A cell's bound holds only for the lines that beat the lower bound.
            self.progress.upper =
                closed.max(frontier.upper().unwrap_or(0.0)).max(self.progress.lower);
        }
    }

    fn is_open(&self) -> bool {
        let Progress { lower, upper, .. } = self.progress;
        upper > self.goal.threshold(lower) && lower <= self.goal.enough
    }

    fn is_impatient(&self) -> bool {
        self.options.traversal.is_none() && self.work > self.options.thresholds.patience
    }

    fn batch_size(&self, evaluations_per_cell: u64) -> usize {
        let left = self.options.max_evaluations.unwrap_or(u64::MAX) - self.progress.evaluations;
        (left / evaluations_per_cell.max(1)).clamp(1, BATCH) as usize
    }

    /// Returns the value of the finding's best line.
    fn record(&mut self, finding: &Finding<L>) -> f64 {
        self.progress.evaluations += finding.evaluations;
        self.work += finding.work;
        let Some((value, line)) = finding.best else { return 0.0 };
        if value > self.progress.lower {
            self.progress.lower = value;
            self.witness = line;
        }
        value
    }

    fn may_open(&self, children: &[impl Cell]) -> bool {
        let deepest = self.options.max_depth.unwrap_or(u32::MAX);
        children.iter().map(Cell::level).max().is_some_and(|level| level <= deepest)
    }

    fn exhausted_budget(&self) -> Option<Stop> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Stop::TimeLimit)
        } else if self.progress.evaluations >= self.options.max_evaluations.unwrap_or(u64::MAX) {
            Some(Stop::EvaluationLimit)
        } else {
            None
        }
    }

    fn reason_to_stop(&self, observer: Observer) -> Option<Stop> {
        let is_cancelled = observer(&self.progress).is_break();
        if !self.is_open() {
            Some(Stop::Converged)
        } else if is_cancelled {
            Some(Stop::Cancelled)
        } else {
            self.exhausted_budget()
        }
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
            let scratch = &self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()];
            work(task, &mut scratch.lock().unwrap_or_else(PoisonError::into_inner))
        };
        if self.0.len() == 1 {
            tasks.into_iter().map(run).collect()
        } else {
            tasks.into_par_iter().with_max_len(1).map(run).collect()
        }
    }
}
