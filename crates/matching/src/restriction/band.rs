//! The part of the plane that a region's lines sweep.
//!
//! Moving a grade right onto the band's upper edge, or up onto its lower edge, changes no push.
//! Afterwards, one grade precedes another exactly if its push comes first on every line.

use matchdist_bifiltration::Grade;
use matchdist_sparse::refill;
use multiversion::multiversion;
use smallvec::SmallVec;

use super::region::Region;
use crate::module::{FlatLine, Merger, NEVER, Points, SortedPoints};
use crate::{larger, smaller};

/// Stands in for a slope of 0, whose inverse is needed.
const LEAST_SLOPE: f64 = 1e-60;

#[derive(Clone, Copy, Debug)]
struct Edge {
    line: FlatLine,
    inverse_slope: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Band {
    edges: SmallVec<[Edge; 8]>,
    /// The band is narrowed by this much. A cut through the join of two grades then orders them
    /// on both sides in spite of rounding, and no push moves by more.
    margin: f64,
    pub steepest: f64,
}

impl Band {
    pub fn new(region: &Region, margin: f64) -> Self {
        let edge =
            |line: FlatLine| Edge { line, inverse_slope: line.slope.max(LEAST_SLOPE).recip() };
        Self { edges: region.lines().map(edge).collect(), margin, steepest: region.steepest() }
    }

    /// The band of the lines of slope 1 between two intercepts.
    pub fn diagonal(intercepts: [f64; 2]) -> Self {
        let edge =
            |intercept| Edge { line: FlatLine { slope: 1.0, intercept }, inverse_slope: 1.0 };
        Self { edges: intercepts.map(edge).into_iter().collect(), margin: 0.0, steepest: 1.0 }
    }

    /// The band of all lines, flat or steep. It moves no grade.
    pub fn everything() -> Self {
        // An edge above `NEVER` would make every bar look long.
        Self::diagonal([-NEVER / 2.0, NEVER / 2.0])
    }

    /// The upper edge at each of `high_at`, and the lower edge at each of `low_at`.
    pub fn edges_at(
        &self,
        high_at: &[f64],
        low_at: &[f64],
        high: &mut Vec<f64>,
        low: &mut Vec<f64>,
    ) {
        refill(high, high_at.len(), f64::MIN);
        refill(low, low_at.len(), f64::MAX);
        for Edge { line, .. } in &self.edges {
            for (high, &x) in high.iter_mut().zip(high_at) {
                *high = larger(*high, line.at(x));
            }
            for (low, &x) in low.iter_mut().zip(low_at) {
                *low = smaller(*low, line.at(x));
            }
        }
    }
}

/// Grades moved into a band.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clamped {
    pub x: Vec<f64>,
    /// Also the lowest push.
    pub y: Vec<f64>,
    /// The highest push.
    pub top: Vec<f64>,
}

impl Clamped {
    pub fn update(&mut self, grades: &Points, band: &Band) {
        for values in [&mut self.x, &mut self.y, &mut self.top] {
            values.resize(grades.len(), 0.0);
        }
        clamp_all(band, &grades.x, &grades.y, &mut self.x, &mut self.y, &mut self.top);
    }

    #[inline]
    pub fn get(&self, index: u32) -> Grade {
        Grade { x: self.x[index as usize], y: self.y[index as usize] }
    }

    /// The order along the band's lower edge.
    pub fn low_order(&self, grades: &SortedPoints, merger: &mut Merger, order: &mut Vec<u32>) {
        merger.order(grades, &self.y, |index| self.y[index] == grades.points.y[index], order);
    }

    /// The order along the band's upper edge.
    pub fn high_order(&self, grades: &SortedPoints, merger: &mut Merger, order: &mut Vec<u32>) {
        merger.order(grades, &self.x, |index| self.x[index] != grades.points.x[index], order);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn clamp_all(
    band: &Band,
    xs: &[f64],
    ys: &[f64],
    new_x: &mut [f64],
    new_y: &mut [f64],
    top: &mut [f64],
) {
    const LANES: usize = 8;
    let mut start = 0;
    while start < xs.len() {
        // The last block overlaps the one before, or is filled up if it is the only one.
        start = start.min(xs.len().saturating_sub(LANES));
        let span = start..xs.len().min(start + LANES);
        let load = |from: &[f64]| -> [f64; LANES] {
            let block = from[span.clone()].try_into();
            block.unwrap_or_else(|_| std::array::from_fn(|k| from.get(k).copied().unwrap_or(0.0)))
        };
        let (x, y) = (load(xs), load(ys));
        let mut low = [f64::MAX; LANES];
        let mut left = [f64::MAX; LANES];
        let mut high = y;
        for Edge { line, inverse_slope } in &band.edges {
            for k in 0..LANES {
                low[k] = smaller(low[k], line.at(x[k]));
                high[k] = larger(high[k], line.at(x[k]));
                left[k] = smaller(left[k], (y[k] + band.margin - line.intercept) * inverse_slope);
            }
        }
        for k in 0..LANES {
            low[k] = larger(y[k], low[k] + band.margin);
            left[k] = larger(x[k], left[k]);
        }
        for (to, from) in [(&mut *new_x, left), (&mut *new_y, low), (&mut *top, high)] {
            match <&mut [f64; LANES]>::try_from(&mut to[span.clone()]) {
                Ok(block) => *block = from,
                Err(_) => to.iter_mut().zip(from).for_each(|(to, from)| *to = from),
            }
        }
        start += LANES;
    }
}
