use std::time::Duration;

use crate::tuning::Thresholds;
use crate::{Error, Scale};

/// How narrow the interval must become. No goal asks for less than `2⁻⁴⁴` of the extent of the
/// grades, so a relative error is reached at distance 0 too.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Accuracy {
    /// `upper ≤ lower + ε`. The paper's answer is `lower`.
    Absolute(f64),
    /// `upper ≤ (1 + ε) · lower`. The paper's answer is `(1 + ε) · lower`; `upper` is no larger.
    Relative(f64),
    /// As narrow as rounding allows.
    Exact,
}

impl Default for Accuracy {
    fn default() -> Self {
        Self::Relative(1e-3)
    }
}

/// What shows that a set of slices cannot beat the best one so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// The paper's G-bound.
    Global,
    /// The paper's C-bound.
    Constant,
    /// The paper's L-bound.
    Linear,
    /// One matching of enclosures of the bars. Only this one reaches [`Accuracy::Exact`].
    #[default]
    Enclosure,
}

/// Which open box is examined next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Traversal {
    /// The oldest.
    BreadthFirst,
    /// The newest, a few levels at a time so that no dive is endless.
    DepthFirst,
    /// The one whose parent had the largest bottleneck distance, a few levels at a time.
    Greedy,
    /// The one with the largest upper bound, which narrows the interval soonest.
    LargestUpperBound,
}

/// What to compute and what it may cost. Start from [`Options::new`] and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The goal.
    pub accuracy: Accuracy,
    /// Multiplies the two parameters of both inputs. Distances and errors are in the scaled units.
    pub scale: Scale,
    /// The bound.
    pub bound: Bound,
    /// The order. By default, largest upper bound first under a budget and else breadth-first; the enclosure
    /// bound changes to the former once a search has grown long.
    pub traversal: Option<Traversal>,
    /// With [`Bound::Linear`], skip it where the C-bound already discards the box.
    pub try_constant_first: bool,
    /// A budget of time. Under `panic = "abort"` it cannot interrupt a step, and is only checked between them.
    pub time_limit: Option<Duration>,
    /// A budget of evaluations. The enclosure bound finishes the region it is in.
    pub max_evaluations: Option<u64>,
    /// The deepest level of subdivision.
    pub max_depth: Option<u32>,
    /// The level at which the search starts, up to [`MAX_INITIAL_DEPTH`](Self::MAX_INITIAL_DEPTH).
    pub initial_depth: u32,
    /// The bytes that open boxes may take; 1 GiB by default.
    pub memory_limit: usize,
    /// A number that the distance is known not to exceed. It is trusted until a line beats it. It is
    /// then dropped, and a debug build panics.
    pub known_upper_bound: Option<f64>,
    /// Whether to use the threads of the current rayon pool.
    pub parallel: bool,
    pub(crate) thresholds: Thresholds,
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Accuracy::default())
    }
}

impl Options {
    /// The largest initial depth, at which there are a million boxes.
    pub const MAX_INITIAL_DEPTH: u32 = crate::error::MAX_INITIAL_DEPTH;

    /// The default options with this goal.
    pub fn new(accuracy: Accuracy) -> Self {
        Self {
            accuracy,
            scale: Scale::default(),
            bound: Bound::default(),
            traversal: None,
            try_constant_first: true,
            time_limit: None,
            max_evaluations: None,
            max_depth: None,
            initial_depth: 0,
            memory_limit: 1 << 30,
            known_upper_bound: None,
            parallel: true,
            thresholds: Thresholds::USUAL,
        }
    }

    /// Lets small modules take the shortcuts for large ones, so that tests reach those.
    #[cfg(feature = "test-hooks")]
    pub fn lower_thresholds(&mut self, core: usize, cuts: u32) {
        let cuts = cuts.max(1);
        let long_bars = 1 + core / 8;
        let patience = 10_000 * core as u64;
        // Small modules have short relations, and the tests should meet both kinds of core.
        let long_relation = core % 4;
        self.thresholds =
            Thresholds { core, long_relation, cuts, long_bars, patience, ..self.thresholds };
    }

    /// Keeps every bar, and uses no centre line and nothing for near copies, so that tests have
    /// something to compare with.
    #[cfg(feature = "test-hooks")]
    pub fn forgo_shortcuts(&mut self) {
        let core = usize::MAX;
        let long_bars = usize::MAX;
        self.thresholds =
            Thresholds { shares: &[0.0], core, shared: 0, long_bars, ..self.thresholds };
    }

    /// Checks the options, as every search does first.
    ///
    /// # Errors
    /// The first option that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        if let Accuracy::Absolute(error) | Accuracy::Relative(error) = self.accuracy
            && !(0.0..f64::INFINITY).contains(&error)
        {
            return Err(Error::InvalidAccuracy(error));
        }
        if self.initial_depth > Self::MAX_INITIAL_DEPTH {
            return Err(Error::InitialDepthTooLarge(self.initial_depth));
        }
        match self.known_upper_bound {
            Some(upper) if upper.is_nan() || upper < 0.0 => Err(Error::InvalidUpperBound(upper)),
            _ => Ok(()),
        }
    }

    pub(crate) fn effective_traversal(&self) -> Traversal {
        let budgeted = self.time_limit.is_some() || self.max_evaluations.is_some();
        let default = if budgeted { Traversal::LargestUpperBound } else { Traversal::BreadthFirst };
        self.traversal.unwrap_or(default)
    }
}
