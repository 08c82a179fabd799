use matchdist_matching::Distance;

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

    /// An interval that holds the larger of two distances. One that stopped below the other's lower end
    /// no longer matters.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        let lower = self.lower.max(other.lower);
        Self {
            lower,
            upper: self.upper.max(other.upper),
            rounding: self.rounding.max(other.rounding),
            converged: [self, other].iter().all(|entry| entry.converged || entry.upper <= lower),
        }
    }
}

impl From<Distance> for Entry {
    fn from(distance: Distance) -> Self {
        let Distance { lower, upper, rounding, .. } = distance;
        Self { lower, upper, rounding, converged: distance.converged() }
    }
}
