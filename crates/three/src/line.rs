//! Lines in space.

use std::array::from_fn;

use matchdist_bifiltration::Triple;

use crate::Error;
use crate::triple::{is_valid, largest};

/// A line of positive direction, or a limit of such. It pushes a grade `p` to the height
/// `max wᵢ (pᵢ − pointᵢ)`, so its direction is one over the weights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub(crate) point: Triple,
    pub(crate) weights: Triple,
}

impl Line {
    /// The weights are divided by the largest.
    ///
    /// # Errors
    /// A number that is not valid, or weights that are negative or all zero.
    pub fn new(point: Triple, weights: Triple) -> Result<Self, Error> {
        let most = largest(weights);
        let is_line = point.into_iter().all(is_valid)
            && weights.iter().all(|weight| (0.0..f64::INFINITY).contains(weight));
        if !is_line || most == 0.0 {
            return Err(Error::InvalidLine);
        }
        Ok(Self { point, weights: weights.map(|weight| weight / most) })
    }

    /// Where the direction has zeros, those parameters alone count. Infinity leaves a parameter out.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn along(point: Triple, direction: Triple) -> Result<Self, Error> {
        let least = -largest(direction.map(|along| -along));
        Self::new(
            point,
            direction.map(|along| if along == f64::INFINITY { least } else { along }),
        )?;
        Self::new(point, direction.map(|along| if along == least { 1.0 } else { least / along }))
    }

    /// Where a grade appears on the line.
    pub fn height(self, grade: Triple) -> f64 {
        largest(from_fn(|axis| self.weights[axis] * (grade[axis] - self.point[axis])))
    }

    /// The point at height 0.
    pub fn point(self) -> Triple {
        self.point
    }

    /// From 0 to 1, which is the largest.
    pub fn weights(self) -> Triple {
        self.weights
    }
}

/// A line as the search sees it: on each axis, the height is an affine function of the coordinate.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Push {
    pub slopes: Triple,
    pub offsets: Triple,
}

impl Push {
    pub const DIAGONAL: Self = Self { slopes: [1.0; 3], offsets: [0.0; 3] };

    /// For grades that are measured from `origin`.
    pub fn of(Line { point, weights }: Line, origin: Triple) -> Self {
        Self {
            slopes: weights,
            offsets: from_fn(|axis| weights[axis] * (origin[axis] - point[axis])),
        }
    }

    #[inline(always)]
    pub fn at(&self, axis: usize, value: f64) -> f64 {
        self.slopes[axis] * value + self.offsets[axis]
    }

    #[inline(always)]
    pub fn terms(&self, grade: Triple) -> Triple {
        from_fn(|axis| self.at(axis, grade[axis]))
    }

    #[inline(always)]
    pub fn height(&self, grade: Triple) -> f64 {
        largest(self.terms(grade))
    }

    /// The height at which the line reaches a `corner` on some axis. Every bar ends there.
    #[inline]
    pub fn end(&self, corner: Triple) -> f64 {
        let clipped = (0..3).filter(|&axis| corner[axis].is_finite());
        clipped.map(|axis| self.at(axis, corner[axis])).fold(f64::INFINITY, f64::min)
    }

    /// The axis that sets a grade's height.
    #[inline(always)]
    pub fn axis_of(&self, grade: Triple) -> usize {
        let [a, b, c] = self.terms(grade);
        if c > a && c > b { 2 } else { usize::from(b > a) }
    }
}
