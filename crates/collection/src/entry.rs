use matchdist_matching::Distance;
use matchdist_three as three;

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
