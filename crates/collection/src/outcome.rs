//! The result for one pair of samples, with its witness.

use matchdist_matching::{self as matching, Stop};
use matchdist_three as three;

use crate::Entry;

/// The search that found a distance's lower end, with the line that attains it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Witness {
    /// With two parameters.
    Two(matching::Distance),
    /// With three.
    Three(three::Distance),
}

/// An interval that holds the distance of two samples. Fields are as in [`matching::Distance`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The lower end.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
    /// How far rounding can have moved either end.
    pub rounding: f64,
    /// Of all searches together.
    pub evaluations: u64,
    /// The deepest level examined.
    pub depth: u32,
    /// Why the search ended.
    pub stop: Stop,
    /// Each sample's number of infinite bars at `part`.
    pub infinite_bars: [usize; 2],
    /// The index, in both samples, of the modules that are `lower` apart.
    pub part: usize,
    /// The search on those modules.
    pub witness: Witness,
}

impl From<Witness> for Outcome {
    fn from(witness: Witness) -> Self {
        match witness {
            Witness::Two(matching::Distance {
                lower,
                upper,
                rounding,
                evaluations,
                depth,
                stop,
                infinite_bars,
                ..
            })
            | Witness::Three(three::Distance {
                lower,
                upper,
                rounding,
                evaluations,
                depth,
                stop,
                infinite_bars,
                ..
            }) => Self {
                lower,
                upper,
                rounding,
                evaluations,
                depth,
                stop,
                infinite_bars,
                part: 0,
                witness,
            },
        }
    }
}

impl From<Outcome> for Entry {
    fn from(Outcome { lower, upper, rounding, stop, .. }: Outcome) -> Self {
        Self { lower, upper, rounding, converged: stop == Stop::Converged }
    }
}

impl From<&matching::Distance> for Outcome {
    fn from(distance: &matching::Distance) -> Self {
        Witness::Two(*distance).into()
    }
}

impl Outcome {
    /// An interval that holds the larger of two distances, as in [`Entry::max`].
    pub(crate) fn max(self, other: Self) -> Self {
        let Entry { upper, rounding, converged, .. } = Entry::from(self).max(other.into());
        let higher = if other.lower > self.lower { other } else { self };
        let limit = if other.stop == Stop::Converged { self.stop } else { other.stop };
        Self {
            upper,
            rounding,
            evaluations: self.evaluations + other.evaluations,
            depth: self.depth.max(other.depth),
            stop: if converged { Stop::Converged } else { limit },
            ..higher
        }
    }

    /// With two parameters, the witness's search with this interval in it.
    pub fn of_two(&self) -> Option<matching::Distance> {
        let Witness::Two(mut distance) = self.witness else { return None };
        distance.upper = self.upper;
        distance.rounding = self.rounding;
        distance.stop = self.stop;
        Some(distance)
    }
}

impl Witness {
    /// The line's point, and its direction with two parameters or its weights with three. Each comes
    /// with its name.
    pub fn line(&self) -> [(&'static str, Vec<f64>); 2] {
        match self {
            Self::Two(matching::Distance { witness, .. }) => {
                let listed = |grade: matching::Grade| vec![grade.x, grade.y];
                [("point", listed(witness.point())), ("direction", listed(witness.direction()))]
            }
            Self::Three(three::Distance { witness, .. }) => {
                [("point", witness.point().into()), ("weights", witness.weights().into())]
            }
        }
    }
}
