//! Where one end of a bar can be on the lines of a region.

use matchdist_bifiltration::Grade;

use super::band::Clamped;
use crate::module::{FlatLine, NEVER};
use crate::{larger, smaller};

/// On a line `L`, the end's height is at least `max(bottom, min(dip, L(left)))` and at most
/// `max(rest, min(top, L(right)))`. Seen from the band's edges, `rest` is `bottom`, with no `dip`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct End {
    pub bottom: f64,
    pub top: f64,
    pub left: f64,
    pub right: f64,
    pub rest: f64,
    pub dip: f64,
}

impl End {
    pub const NEVER: Self =
        Self { bottom: NEVER, top: NEVER, left: 0.0, right: 0.0, rest: NEVER, dip: NEVER };

    /// The end that is the push of one grade throughout.
    #[inline]
    pub fn following(grades: &Clamped, index: usize) -> Self {
        let (x, y) = (grades.x[index], grades.y[index]);
        Self { bottom: y, top: grades.top[index], left: x, right: x, rest: y, dip: NEVER }
    }

    /// The grade that the end follows, if `left == right`.
    pub fn grade(self) -> Grade {
        Grade { x: self.left, y: self.bottom }
    }

    /// The most by which this end is above `other` on one line, where that is positive.
    #[inline]
    pub fn excess(self, other: Self, steepest: f64) -> f64 {
        let sideways = larger(self.top - other.dip, steepest * (self.right - other.left));
        larger(self.rest - other.bottom, smaller(self.top - other.bottom, sideways))
    }

    /// The least by which this end can be above `other` on `line`.
    #[inline]
    pub fn least_excess(self, other: Self, line: FlatLine) -> f64 {
        line.height(self.left, self.bottom)
            - larger(other.bottom, smaller(other.top, line.at(other.right)))
    }
}

/// The most that matching two bars costs on one line.
#[inline]
pub(crate) fn separation(a: &[End; 2], b: &[End; 2], steepest: f64) -> f64 {
    let apart = |p: End, q: End| larger(p.excess(q, steepest), q.excess(p, steepest));
    larger(apart(a[0], b[0]), apart(a[1], b[1]))
}

/// The most that leaving a bar unmatched costs on one line.
#[inline]
pub(crate) fn half_length(bar: &[End; 2], steepest: f64) -> f64 {
    0.5 * bar[1].excess(bar[0], steepest)
}
