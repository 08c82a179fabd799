//! The smallest sphere through two to four points. Doubles decide unless the simplex is so flat
//! that they cannot; integers then do.

use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use crate::sites::{GRAIN, Point};

/// A radius in doubles is off by about `1e-16` over the flatness, which must be above this.
const FLATTEST: f64 = 1e-3;

/// Well above the relative error of the sums of products below.
const ROUNDING: f64 = 1e-13;

/// If the centre is inside by a smaller barycentric weight, a facet has the same radius to 1e-16.
const LEAST_WEIGHT: f64 = 1e-8;

trait Number:
    Clone
    + Zero
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
{
}
impl Number for f64 {}
impl Number for BigInt {}

fn dot<T: Number>(u: &[T], v: &[T]) -> T {
    u.iter().zip(v).fold(T::zero(), |sum, (a, b)| sum + &(a.clone() * b))
}

/// With sides `uᵢ` from the first point, the centre lies at `Σ weights[i] · uᵢ / (2 · determinant)`.
struct Solution<T> {
    sides: [[T; 3]; 3],
    squares: [T; 3],
    determinant: T,
    weights: [T; 3],
}

impl<T: Number> Solution<T> {
    /// Cramer's rule on the Gram matrix of `count` sides.
    fn new(count: usize, side: impl Fn(usize) -> [T; 3]) -> Self {
        let sides: [[T; 3]; 3] =
            std::array::from_fn(
                |k| if k < count { side(k + 1) } else { [(); 3].map(|()| T::zero()) },
            );
        let gram = |i: usize, j: usize| dot(&sides[i], &sides[j]);
        let squares = [0, 1, 2].map(|k| gram(k, k));
        let mixed = [gram(1, 2), gram(0, 2), gram(0, 1)];
        let ([a, b, c], [p, q, r]) = (&squares, &mixed);
        let minor = |w: &T, x: &T, y: &T, z: &T| w.clone() * x - &(y.clone() * z);
        let (determinant, weights) = match count {
            1 => (a.clone(), [a.clone(), T::zero(), T::zero()]),
            2 => (minor(a, b, r, r), [minor(b, a, r, b), minor(a, b, r, a), T::zero()]),
            _ => {
                let [s, t, u] = [minor(q, r, a, p), minor(p, r, b, q), minor(p, q, c, r)];
                let adjugate = [
                    [minor(b, c, p, p), u.clone(), t.clone()],
                    [u, minor(a, c, q, q), s.clone()],
                    [t, s, minor(a, b, r, r)],
                ];
                (
                    dot(&adjugate[0], &[a.clone(), r.clone(), q.clone()]),
                    adjugate.map(|row| dot(&row, &squares)),
                )
            }
        };
        Self { sides, squares, determinant, weights }
    }

    /// Negative if the point at this offset from the first lies inside.
    fn power(&self, offset: &[T; 3]) -> T {
        let along = self.sides.each_ref().map(|side| dot(side, offset));
        dot(offset, offset) * &self.determinant - &dot(&self.weights, &along)
    }
}

fn offset(from: Point, to: Point) -> Point {
    [0, 1, 2].map(|axis| to[axis] - from[axis])
}

fn exact_offset(from: Point, to: Point) -> [BigInt; 3] {
    let whole = |coordinate: f64| BigInt::from_f64(coordinate / GRAIN).unwrap_or_default();
    [0, 1, 2].map(|axis| whole(to[axis]) - whole(from[axis]))
}

/// No number here has over 900 bits.
fn ratio(a: &BigInt, b: &BigInt) -> f64 {
    a.to_f64().zip(b.to_f64()).map_or(f64::NAN, |(a, b)| a / b)
}

pub(crate) struct Sphere {
    corners: [Point; 4],
    sides: usize,
    rough: Solution<f64>,
    /// The determinant that the sides would have at right angles.
    size: f64,
}

impl Sphere {
    pub fn through(points: &[Point], vertices: &[u32]) -> Self {
        let corners: [Point; 4] =
            std::array::from_fn(|k| points[vertices[k.min(vertices.len() - 1)] as usize]);
        let sides = vertices.len() - 1;
        let rough = Solution::new(sides, |k| offset(corners[0], corners[k]));
        Self { corners, sides, size: rough.squares[..sides].iter().product(), rough }
    }

    fn exact(&self) -> Solution<BigInt> {
        Solution::new(self.sides, |k| exact_offset(self.corners[0], self.corners[k]))
    }

    /// The square of the radius, and the barycentric weights of the centre. Neither is finite if
    /// the points are not independent.
    pub fn solve(&self) -> (f64, [f64; 4]) {
        let (square, weights) = if self.rough.determinant > FLATTEST * self.size {
            let Solution { squares, determinant, weights, .. } = self.rough;
            (
                if self.sides == 1 { determinant } else { dot(&weights, &squares) / determinant },
                weights.map(|weight| weight / determinant),
            )
        } else {
            let Solution { squares, determinant, weights, .. } = self.exact();
            (
                ratio(&dot(&weights, &squares), &determinant) * GRAIN * GRAIN,
                weights.map(|weight| ratio(&weight, &determinant)),
            )
        };
        let [a, b, c] = weights.map(|weight| weight / 2.0);
        (square / 4.0, [1.0 - a - b - c, a, b, c])
    }

    /// The radius, if this is also the smallest ball around the points and no facet's.
    pub fn radius_if_centred(&self) -> Option<f64> {
        let Solution { squares, determinant, weights, .. } = self.rough;
        let lengths = &squares[..self.sides];
        let spread = lengths.iter().copied().fold(0.0, f64::max)
            / lengths.iter().copied().fold(f64::MAX, f64::min);
        let least = weights[..self.sides]
            .iter()
            .copied()
            .fold(2.0 * determinant - weights.iter().sum::<f64>(), f64::min);
        if least < -ROUNDING * self.size * spread {
            return None;
        }
        let (square, weights) = self.solve();
        weights[..=self.sides]
            .iter()
            .all(|&weight| weight > LEAST_WEIGHT && weight < 1.0)
            .then(|| square.sqrt())
    }

    /// Whether the point lies strictly inside.
    pub fn holds(&self, point: Point) -> bool {
        let away = offset(self.corners[0], point);
        let power = self.rough.power(&away);
        let distance = dot(&away, &away).sqrt();
        let longest = self.rough.squares.iter().copied().fold(0.0, f64::max).sqrt();
        if power.abs() > ROUNDING * self.size * distance * (distance + longest) {
            return power < 0.0;
        }
        self.exact().power(&exact_offset(self.corners[0], point)).is_negative()
    }
}
