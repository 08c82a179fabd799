use std::time::Duration;

use crate::Scale;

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
    /// A budget of time.
    pub time_limit: Option<Duration>,
    /// A budget of evaluations. The enclosure bound finishes the region it is in.
    pub max_evaluations: Option<u64>,
    /// The deepest level of subdivision.
    pub max_depth: Option<u32>,
    /// The level at which the search starts, up to [`MAX_INITIAL_DEPTH`](Self::MAX_INITIAL_DEPTH).
    pub initial_depth: u32,
    /// The bytes that open boxes may take; 1 GiB by default.
    pub memory_limit: usize,
    /// A number that the distance is known not to exceed. It is trusted.
    pub known_upper_bound: Option<f64>,
    /// Whether to use the threads of the current rayon pool.
    pub parallel: bool,
    pub(crate) thresholds: Thresholds,
}

/// Where the shortcuts begin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Thresholds {
    /// For each tier, the half-length up to which bars are short, as a share of the lower bound.
    /// The last is 0.
    pub shares: &'static [f64],
    /// The generators of a pair's cores that are worth pruning, and a look from the centre line.
    pub core: usize,
    /// The cuts after which a branch starts again from the whole modules, and halves its band.
    pub cuts: u32,
    /// The generators of a pair up to which its work is arranged to be shared.
    pub shared: usize,
    /// The least grades of the cores in a node of the fixed tree, and the most at its root.
    pub tree: (usize, usize),
    /// Whether nearly equal modules get bounds of their own.
    pub likeness: bool,
    /// The evaluations after which a search without a budget goes on as if it had one, which
    /// costs up to a third more.
    pub patience: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Accuracy::default())
    }
}

impl Options {
    /// The largest initial depth, at which there are a million boxes.
    pub const MAX_INITIAL_DEPTH: u32 = 9;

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
            thresholds: Thresholds {
                shares: &[0.5, 0.125, 0.0],
                core: 100,
                cuts: 64,
                shared: 5000,
                tree: (60, 500),
                likeness: true,
                patience: 20_000,
            },
        }
    }

    /// Lets small modules take the shortcuts for large ones, so that tests reach those.
    #[doc(hidden)]
    pub fn lower_thresholds(&mut self, core: usize, cuts: u32) {
        self.thresholds = Thresholds {
            core,
            cuts: cuts.max(1),
            tree: (core / 2, 16 * core),
            patience: 50 * core as u64,
            ..self.thresholds
        };
    }

    /// Keeps every bar, and uses no centre line, fixed tree or likeness, so that tests have something to compare with.
    #[doc(hidden)]
    pub fn forgo_shortcuts(&mut self) {
        self.thresholds = Thresholds {
            shares: &[0.0],
            core: usize::MAX,
            shared: 0,
            likeness: false,
            ..self.thresholds
        };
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

/// An argument that is out of range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The asked error is negative or not finite.
    #[error("the error must be finite and not negative, but is {0}")]
    InvalidAccuracy(f64),
    /// The search would start with too many boxes.
    #[error("the initial depth is {0}, but can be at most {max}", max = Options::MAX_INITIAL_DEPTH)]
    InitialDepthTooLarge(u32),
    /// The known upper bound is negative or NaN.
    #[error("{0} cannot be an upper bound on a distance")]
    InvalidUpperBound(f64),
    /// A factor of a scale is not positive and finite.
    #[error("both factors of a scale must be positive and finite")]
    InvalidScale,
    /// The scale takes the grades beyond what can be computed with.
    #[error("after scaling, the grades reach beyond ±1e150")]
    ScaleTooLarge,
    /// The point or the direction does not give a line of positive slope, or a limit of such.
    #[error(
        "a line needs a finite point, and a direction that is finite, not negative and not zero"
    )]
    InvalidLine,
}
