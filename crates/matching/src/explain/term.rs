//! The coordinates, bars and ends that an explanation names.

use matchdist_bifiltration::Grade;

use super::gauge::Gauge;

/// Moving every coordinate that equals `value` on one axis of one input by `t` changes the distance
/// by `weight · t`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// 0 or 1.
    pub input: usize,
    /// 0 or 1.
    pub axis: usize,
    /// The input's own, bit for bit.
    pub value: f64,
    /// It takes the scale into account.
    pub weight: f64,
}

impl Term {
    /// Whether both are about one value on one axis of one input.
    pub fn shares_coordinate(&self, other: &Self) -> bool {
        (self.input, self.axis, self.value) == (other.input, other.axis, other.value)
    }
}

/// A bar on the witness line, by the grades whose pushes are its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// Its generator.
    pub birth: Grade,
    /// Its relation; `None` if it never dies.
    pub death: Option<Grade>,
}

/// The birth or the death of a bar, with its share of a term.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct End {
    /// The coordinate that it moves with, and the weight that it gives to that.
    pub term: Term,
    /// Its bar.
    pub feature: Feature,
    /// Which end of the bar it is.
    pub is_death: bool,
    /// The line on which that is a bar.
    pub gauge: Gauge,
}

impl End {
    /// With the weight of its own push; `None` for the death of a bar that has none.
    pub(super) fn new(
        gauge: Gauge,
        input: usize,
        feature: Feature,
        is_death: bool,
    ) -> Option<Self> {
        let lever = gauge.lever(if is_death { feature.death? } else { feature.birth });
        let term = Term { input, axis: lever.axis, value: lever.value, weight: lever.weight };
        Some(Self { term, feature, is_death, gauge })
    }

    pub(super) fn grade(&self) -> Grade {
        self.feature.death.filter(|_| self.is_death).unwrap_or(self.feature.birth)
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self { term: Term { weight: factor * self.term.weight, ..self.term }, ..self }
    }
}

/// What about a feature sets the distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It has no partner, and costs half its length.
    #[default]
    Length,
    /// It is born later or earlier than its partner.
    Birth,
    /// It dies later or earlier than its partner.
    Death,
}
