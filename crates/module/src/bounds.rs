//! Boxes of grades with any number of parameters.

use matchdist_matching::{Grade, Rectangle, Scale};
use matchdist_three::Cuboid;

/// A box of grades: on each axis, the least and the largest value.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds(pub Vec<[f64; 2]>);

impl From<Rectangle> for Bounds {
    fn from(Rectangle { min, max }: Rectangle) -> Self {
        Self(vec![[min.x, max.x], [min.y, max.y]])
    }
}

impl From<Cuboid> for Bounds {
    fn from(Cuboid { min, max }: Cuboid) -> Self {
        Self(min.into_iter().zip(max).map(<[f64; 2]>::from).collect())
    }
}

impl Bounds {
    /// The smallest box that holds all these, or the origin if there are none.
    pub fn around(boxes: impl IntoIterator<Item = Self>, parameters: usize) -> Self {
        boxes.into_iter().reduce(Self::union).unwrap_or_else(|| Self(vec![[0.0; 2]; parameters]))
    }

    fn union(mut self, other: Self) -> Self {
        for ([least, most], [other_least, other_most]) in self.0.iter_mut().zip(other.0) {
            *least = least.min(other_least);
            *most = most.max(other_most);
        }
        self
    }

    /// Applies to each axis a rule that treats the two axes of a rectangle alike.
    fn by_axis(&self, rule: impl Fn(Rectangle) -> Grade) -> Vec<f64> {
        let on_axis = |&[least, most]: &[f64; 2]| {
            rule(Rectangle { min: Grade::new(least, 0.0), max: Grade::new(most, 0.0) }).x
        };
        self.0.iter().map(on_axis).collect()
    }

    /// A parameter that is constant up to rounding gets no limit, which would cap every distance. The
    /// limit on another one then ends all bars.
    fn corner(&self, rule: impl Fn(Rectangle) -> Grade) -> Vec<f64> {
        let is_constant = |&[least, most]: &[f64; 2]| most - least <= 1e-12 * most.abs();
        let mut corner = self.by_axis(rule);
        if !self.0.iter().all(is_constant) {
            for (limit, _) in corner.iter_mut().zip(&self.0).filter(|(_, side)| is_constant(side)) {
                *limit = f64::INFINITY;
            }
        }
        corner
    }

    /// The corner of the largest values, as limits to clip at.
    pub fn upper_corner(&self) -> Vec<f64> {
        self.corner(|side| side.max)
    }

    /// A quarter of the box farther out.
    pub fn wide_corner(&self) -> Vec<f64> {
        self.corner(Rectangle::wide_corner)
    }

    /// Those that give it sides of 1.
    pub fn normalizing_factors(&self) -> Vec<f64> {
        self.by_axis(|side| Scale::normalizing([side]).factors())
    }

    /// Clipping puts grades at each finite limit, and leaves none beyond it.
    pub fn end_at(&mut self, corner: &[f64]) {
        for ([least, most], &limit) in self.0.iter_mut().zip(corner) {
            if limit.is_finite() {
                *most = limit.max(*least);
            }
        }
    }
}
