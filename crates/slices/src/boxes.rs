use matchdist_bifiltration::Grade;
use multiversion::multiversion;

use crate::{Slice, SliceType, larger};

/// A box of the quad-tree over the slices of one type.
///
/// Each bound limits the *variation*: how far the weighted push of a grade on any slice of the box
/// is from that on the centre. The bottleneck distance in the box is at most that at the centre
/// plus the variations of both inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SliceBox {
    kind: SliceType,
    level: u32,
    lambda: [f64; 2],
    mu: [f64; 2],
}

impl SliceBox {
    /// All slices of a type that matter for grades between `(0, 0)` and `extent`.
    pub fn all(kind: SliceType, extent: Grade) -> Self {
        let reach = if kind.starts_on_x_axis() { extent.x } else { extent.y };
        Self { kind, level: 0, lambda: [0.0, 1.0], mu: [0.0, reach] }
    }

    /// The number of subdivisions that led to this box.
    pub fn level(&self) -> u32 {
        self.level
    }

    /// The slice at fractions `s` of the box's `λ`-range and `t` of its `μ`-range.
    pub fn at(&self, s: f64, t: f64) -> Slice {
        let between = |[from, to]: [f64; 2], part: f64| {
            let part = part.clamp(0.0, 1.0);
            from * (1.0 - part) + to * part
        };
        Slice { kind: self.kind, lambda: between(self.lambda, s), mu: between(self.mu, t) }
    }

    /// The slice in the middle.
    pub fn centre(&self) -> Slice {
        self.at(0.5, 0.5)
    }

    /// The corners, in order around the box.
    pub fn corners(&self) -> [Slice; 4] {
        [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|(s, t)| self.at(s, t))
    }

    /// The four boxes of the next level.
    pub fn quarters(&self) -> [Self; 4] {
        let centre = self.centre();
        let between = |a: f64, b: f64| [a.min(b), a.max(b)];
        self.corners().map(|corner| Self {
            kind: self.kind,
            level: self.level + 1,
            lambda: between(corner.lambda, centre.lambda),
            mu: between(corner.mu, centre.mu),
        })
    }

    /// The L-bound: the exact largest variation of the grades `(xs[i], ys[i])`, which is attained
    /// at a corner. For multi-critical cells, give all their grades.
    ///
    /// Unless there are as many `xs` as `ys`, it is infinite, which bounds anything.
    pub fn linear_bound(&self, xs: &[f64], ys: &[f64]) -> f64 {
        self.linear_bound_from(self.centre(), xs, ys)
    }

    /// As [`linear_bound`](Self::linear_bound), measured from any slice of the box.
    #[doc(hidden)]
    pub fn linear_bound_from(&self, slice: Slice, xs: &[f64], ys: &[f64]) -> f64 {
        if xs.len() != ys.len() {
            return f64::INFINITY;
        }
        // A weighted push never falls as λ grows, and never rises as μ grows.
        largest_variation([self.at(0.0, 1.0), slice, self.at(1.0, 0.0)], xs, ys)
    }

    /// The C-bound, which holds for every grade up to `extent`.
    pub fn constant_bound(&self, extent: Grade) -> f64 {
        let width = self.lambda[1] - self.lambda[0];
        let height = self.mu[1] - self.mu[0];
        let tilted = |reach: f64| self.centre().lambda * height + (reach - self.mu[0]) * width;
        0.5 * match self.kind {
            SliceType::FlatY => height + extent.x * width,
            SliceType::SteepY => tilted(extent.y),
            SliceType::FlatX => tilted(extent.x),
            SliceType::SteepX => height + extent.y * width,
        }
    }

    /// The G-bound, which depends only on the level.
    pub fn global_bound(&self, extent: Grade) -> f64 {
        extent.x.max(extent.y) * (self.lambda[1] - self.lambda[0])
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn largest_variation([least, from, most]: [Slice; 3], xs: &[f64], ys: &[f64]) -> f64 {
    // Floats that are not negative order as their bits do, and an integer maximum vectorises.
    let mut largest = 0;
    for (&x, &y) in xs.iter().zip(ys) {
        let grade = Grade { x, y };
        let middle = from.wpush(grade);
        let variation = larger(most.wpush(grade) - middle, middle - least.wpush(grade));
        largest = variation.abs().to_bits().max(largest);
    }
    f64::from_bits(largest)
}
