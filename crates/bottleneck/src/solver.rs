use crate::diagram::{Diagram, half_length, larger};
use crate::{Bar, Cover, Error};

/// The first bounds from below are often tight, so they are tried as they are.
const PROBES_AT_LOWER: usize = 2;

/// How far above the lower end a probe goes while the upper end is far.
const GALLOP: f64 = 1.15;

/// Covers one diagram's long bars by the other diagram.
#[derive(Clone, Debug, Default)]
pub(crate) struct Side {
    pub cover: Cover,
    required: Vec<u32>,
}

impl Side {
    fn require_longer_than(&mut self, sources: &[Bar], radius: f64) -> bool {
        self.required.clear();
        let long = sources.iter().zip(0..).filter(|(bar, _)| half_length(**bar) > radius);
        self.required.extend(long.map(|(_, index)| index));
        !self.required.is_empty()
    }

    pub fn within(&mut self, sources: &[Bar], targets: &[Bar], radius: f64) -> bool {
        let targets = if self.require_longer_than(sources, radius) { targets } else { &[] };
        self.cover.reset(sources.len(), targets, self.required.len());
        self.cover.extend(sources, &self.required, radius, |_, _| true)
    }

    /// Bounds on the least radius from `floor` on that allows a cover. A success gives its actual
    /// cost and a failure the next radius that can change it, so the ends meet exactly.
    fn narrow(&mut self, sources: &[Bar], targets: &[Bar], floor: f64, delta: f64) -> (f64, f64) {
        if !self.require_longer_than(sources, floor) {
            return (floor, floor);
        }
        self.cover.reset(sources.len(), targets, 2 * self.required.len());
        let mut lower = self.cover.radius_for_each(sources, floor);
        let mut upper = larger(lower, self.cover.cost(sources, targets));
        let mut probes = 0;
        while lower * (1.0 + delta) < upper {
            let ahead = (lower * GALLOP).min(lower / 2.0 + upper / 2.0);
            let probe = if probes >= PROBES_AT_LOWER && ahead < upper { ahead } else { lower };
            probes += 1;
            self.require_longer_than(sources, probe);
            self.cover.prune(sources, targets, probe);
            if self.cover.extend(sources, &self.required, probe, |_, _| true) {
                upper = larger(lower, self.cover.cost(sources, targets));
            } else {
                lower = self.cover.radius_for_stranded(sources);
            }
        }
        (lower, upper)
    }
}

/// Answers many questions with one set of buffers. Each method fails only on NaN.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) a: Diagram,
    pub(crate) b: Diagram,
    pub(crate) side: Side,
}

impl Solver {
    /// See [`distance`].
    pub fn distance(&mut self, a: &[Bar], b: &[Bar]) -> Result<f64, Error> {
        self.solve(a, b, 0.0, 0.0)
    }

    /// The larger of `floor` and the distance. The higher the floor, the less work it is.
    pub fn distance_at_least(&mut self, a: &[Bar], b: &[Bar], floor: f64) -> Result<f64, Error> {
        self.solve(a, b, floor.max(0.0), 0.0)
    }

    /// See [`within`].
    pub fn within(&mut self, a: &[Bar], b: &[Bar], threshold: f64) -> Result<bool, Error> {
        if threshold.is_nan() {
            return Err(Error::InvalidParameter);
        }
        Ok(self.load(a, b)? <= threshold
            && self.side.within(&self.a.finite, &self.b.finite, threshold)
            && self.side.within(&self.b.finite, &self.a.finite, threshold))
    }

    /// Returns the cost of the unbounded bars.
    fn load(&mut self, a: &[Bar], b: &[Bar]) -> Result<f64, Error> {
        self.a.load(a, 0)?;
        self.b.load(b, 1)?;
        Ok(self.a.unbounded_cost(&self.b))
    }

    fn solve(&mut self, a: &[Bar], b: &[Bar], floor: f64, delta: f64) -> Result<f64, Error> {
        let floor = larger(floor, self.load(a, b)?);
        let (lower, upper) = self.side.narrow(&self.a.finite, &self.b.finite, floor, delta);
        let (_, upper_from_b) = self.side.narrow(&self.b.finite, &self.a.finite, lower, delta);
        Ok(larger(upper, upper_from_b))
    }
}

/// The bottleneck distance, which is infinite if the unbounded bars cannot be paired.
///
/// # Errors
/// A NaN in a diagram.
pub fn distance(a: &[Bar], b: &[Bar]) -> Result<f64, Error> {
    Solver::default().distance(a, b)
}

/// A number between the distance and `1 + delta` times the distance.
///
/// # Errors
/// A NaN in a diagram, or a `delta` that is negative or not finite.
pub fn approximate(a: &[Bar], b: &[Bar], delta: f64) -> Result<f64, Error> {
    if !(0.0..f64::INFINITY).contains(&delta) {
        return Err(Error::InvalidParameter);
    }
    Solver::default().solve(a, b, 0.0, delta)
}

/// Whether the distance is at most `threshold`: one matching problem instead of a search.
///
/// # Errors
/// A NaN in a diagram or as the threshold.
pub fn within(a: &[Bar], b: &[Bar], threshold: f64) -> Result<bool, Error> {
    Solver::default().within(a, b, threshold)
}
