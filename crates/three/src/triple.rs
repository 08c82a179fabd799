//! The order of grades, and boxes of them.

use std::array::from_fn;

use matchdist_bifiltration::{Grade, Triple};

/// Clipping there changes nothing.
pub(crate) const NO_CORNER: Triple = [f64::INFINITY; 3];

/// Unlike `f64::max`, one instruction; no NaN comes here.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn precedes(p: Triple, q: Triple) -> bool {
    (p[0] <= q[0]) & (p[1] <= q[1]) & (p[2] <= q[2])
}

#[inline(always)]
pub(crate) fn join(p: Triple, q: Triple) -> Triple {
    from_fn(|axis| larger(p[axis], q[axis]))
}

#[inline(always)]
pub(crate) fn meet(p: Triple, q: Triple) -> Triple {
    from_fn(|axis| smaller(p[axis], q[axis]))
}

#[inline(always)]
pub(crate) fn largest([a, b, c]: Triple) -> f64 {
    larger(larger(a, b), c)
}

pub(crate) fn is_valid(value: f64) -> bool {
    Grade::new(value, 0.0).is_valid()
}

/// The two coordinates but that on `axis`.
pub(crate) fn without(axis: usize, [x, y, z]: Triple) -> Grade {
    [Grade::new(y, z), Grade::new(x, z), Grade::new(x, y)][axis]
}

/// The inverse of [`without`].
pub(crate) fn with(axis: usize, value: f64, Grade { x, y }: Grade) -> Triple {
    [[value, x, y], [x, value, y], [x, y, value]][axis]
}

/// A box of grades.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cuboid {
    /// The lower corner.
    pub min: Triple,
    /// The upper corner.
    pub max: Triple,
}

impl Cuboid {
    /// The smallest one that holds the grades, if there are any.
    pub fn around(grades: impl IntoIterator<Item = Triple>) -> Option<Self> {
        let both = |a: Self, b: Self| Self { min: meet(a.min, b.min), max: join(a.max, b.max) };
        grades.into_iter().map(|grade| Self { min: grade, max: grade }).reduce(both)
    }

    /// The lengths of its sides.
    pub fn extent(self) -> Triple {
        from_fn(|axis| self.max[axis] - self.min[axis])
    }
}
