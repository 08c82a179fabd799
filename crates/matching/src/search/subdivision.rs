//! What the loop is handed.

use crate::tuning::LEAST_WORK;
use crate::{Accuracy, Progress};

/// The stopping rule.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub(crate) accuracy: Accuracy,
    pub(crate) floor: f64,
    /// A lower bound beyond which the search ends, however wide its interval is.
    pub(crate) enough: f64,
}

impl Goal {
    /// For grades whose longest extent is `size`.
    pub fn new(accuracy: Accuracy, size: f64) -> Self {
        Self { accuracy, floor: size / (1_u64 << 44) as f64, enough: f64::INFINITY }
    }

    /// The narrowest interval that is asked for.
    pub fn floor(self) -> f64 {
        self.floor
    }

    /// How far rounding may move either end of a result.
    pub fn rounding(self) -> f64 {
        16.0 * self.floor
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

/// A set of lines.
pub trait Cell: Send {
    /// How often its root was quartered, or its equivalent in other cuts.
    fn level(&self) -> u32;

    /// The memory that it holds beyond its own size.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// What is known when a cell's turn comes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Task {
    /// The value of the best line so far, anywhere.
    pub lower: f64,
    /// The upper bound that the cell inherits.
    pub upper: f64,
    /// Whether its upper bound matters even if it stays open.
    pub sharpen: bool,
}

/// What a step has shown about a cell, or about all lines.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Finding<L> {
    /// The best line found, after its value.
    pub best: Option<(f64, L)>,
    /// No line has a value above both this and the lower bound.
    pub upper: f64,
    pub(crate) evaluations: u64,
    pub(crate) work: u64,
}

impl<L> Finding<L> {
    /// Only an upper bound, which may be infinite.
    pub fn at_most(upper: f64) -> Self {
        Self { best: None, upper, evaluations: 0, work: 0 }
    }

    /// Counts one evaluation that went through so many grades.
    pub fn count(&mut self, grades: usize) {
        self.evaluations += 1;
        self.work += LEAST_WORK + grades as u64;
    }
}

/// A way to bound the values on sets of lines, and to split those sets.
pub trait Subdivision: Sync {
    /// A line.
    type Line: Copy + Send;
    /// A set of them.
    type Cell: Cell;
    /// The buffers of one thread.
    type Scratch: Default + Send;
    /// The most evaluations that a cell usually takes.
    const EVALUATIONS: u64 = 1;
    /// Whether the bound can reach any goal. If so, the loop changes its order to save memory and to
    /// narrow a long search. If not, a goal out of reach must run into the memory limit, and so end.
    const CLOSES: bool = false;

    /// Cells that hold all lines.
    fn roots(&self) -> Vec<Self::Cell>;

    /// Also returns cells that cover this one. There need be none if its upper bound meets the goal.
    fn examine(
        &self,
        cell: Self::Cell,
        task: Task,
        scratch: &mut Self::Scratch,
    ) -> (Finding<Self::Line>, Vec<Self::Cell>);
}

/// What can be known of all lines at once, without splitting them.
pub trait Knowledge<L> {
    /// Takes one more step; `None` once there is nothing more to say. A finding's upper bound must
    /// hold for the best line too.
    fn next(&mut self, progress: &Progress) -> Option<Finding<L>>;
}
