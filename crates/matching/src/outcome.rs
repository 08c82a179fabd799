use std::fmt;

use matchdist_bifiltration::Grade;
use matchdist_slices::Slice;

use crate::{Error, Scale};

/// A line in the inputs' own coordinates. A zero in its direction marks a limit slice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    point: Grade,
    direction: Grade,
}

impl Line {
    /// The line through `point` along `direction`.
    ///
    /// # Errors
    /// A coordinate that is not valid, or a direction that is zero or has a negative coordinate.
    pub fn new(point: Grade, direction: Grade) -> Result<Self, Error> {
        let rising = Grade::default().precedes(direction) && direction != Grade::default();
        if !(rising && point.is_valid() && direction.is_valid()) {
            return Err(Error::InvalidLine);
        }
        Ok(Self::along(point, direction))
    }

    pub(crate) fn along(point: Grade, direction: Grade) -> Self {
        let longer = direction.x.max(direction.y);
        Self { point, direction: Grade::new(direction.x / longer, direction.y / longer) }
    }

    /// A point of the line: the one where weighted pushes are 0.
    pub fn point(self) -> Grade {
        self.point
    }

    /// The first point of the line that is at least `grade`. A limit line passes grades above it only
    /// after its moving coordinate has become infinite.
    pub fn push(self, grade: Grade) -> Grade {
        let Self { point, direction } = self;
        let time =
            |way: f64, speed: f64| if way > 0.0 || speed > 0.0 { way / speed } else { f64::MIN };
        let time = time(grade.x - point.x, direction.x).max(time(grade.y - point.y, direction.y));
        let at = |start: f64, speed: f64| if speed > 0.0 { start + time * speed } else { start };
        Grade::new(at(point.x, direction.x), at(point.y, direction.y)).join(grade)
    }

    /// The direction, scaled so that its larger coordinate is 1.
    pub fn direction(self) -> Grade {
        self.direction
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The interval is as narrow as asked.
    Converged,
    /// The time ran out.
    TimeLimit,
    /// The evaluations ran out.
    EvaluationLimit,
    /// Some box could not be split further.
    DepthLimit,
    /// The open boxes took too much memory.
    MemoryLimit,
    /// The observer asked for it.
    Cancelled,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Converged => "converged",
            Self::TimeLimit => "time limit",
            Self::EvaluationLimit => "evaluation limit",
            Self::DepthLimit => "depth limit",
            Self::MemoryLimit => "memory limit",
            Self::Cancelled => "cancelled",
        })
    }
}

/// The state of a running search.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The largest weighted bottleneck distance so far.
    pub lower: f64,
    /// A number that the distance does not exceed.
    pub upper: f64,
    /// How far floating-point rounding can have moved either end.
    pub rounding: f64,
    /// The evaluations so far.
    pub evaluations: u64,
}

/// An interval that holds the matching distance, however the search ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The weighted bottleneck distance along the witness.
    pub lower: f64,
    /// A number that the distance does not exceed.
    pub upper: f64,
    /// How far floating-point rounding can have moved either end.
    pub rounding: f64,
    /// The line that attains `lower`, in the inputs' own units.
    pub witness: Line,
    /// The same line as a slice of the inputs' [`Comparison`](crate::Comparison).
    pub slice: Slice,
    /// The scale that was applied to the inputs.
    pub scale: Scale,
    /// How often both diagrams were computed: on a slice, or as the enclosures of a region.
    pub evaluations: u64,
    /// The deepest level examined. The first boxes are level 0, and a level quarters a box.
    pub depth: u32,
    /// Each input's number of infinite bars. The distance is infinite exactly if they differ.
    pub infinite_bars: [usize; 2],
    /// Why the search ended.
    pub stop: Stop,
    pub(crate) paths: u16,
}

/// Whether `rounding` is over a millionth of `lower`, so that `lower` should not be quoted without
/// it. That is so near distance 0, and where a few grades lie very far from the rest.
pub fn rounding_matters(lower: f64, rounding: f64) -> bool {
    rounding > 1e-6 * lower
}

impl Distance {
    /// Whether the asked accuracy was reached.
    pub fn converged(&self) -> bool {
        self.stop == Stop::Converged
    }

    /// Whether the two ends agree up to rounding, whatever accuracy was asked.
    pub fn is_exact(&self) -> bool {
        self.upper <= self.lower + self.rounding
    }

    /// Whether the search took a fast path.
    #[cfg(feature = "test-hooks")]
    pub fn took(&self, path: crate::Path) -> bool {
        self.paths & 1 << path as u16 != 0
    }
}
