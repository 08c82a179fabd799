//! Derivatives by the distances between the points. They hold for coordinates and matrices alike.

use crate::functions::GAUSSIAN_REACH;
use crate::{Metric, Neighbours};

/// Pairs of points, each with the derivative by its distance. A pair may come several times.
pub type ByDistances = Vec<([usize; 2], f64)>;

/// A sphere through some points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sphere {
    /// Its radius.
    pub radius: f64,
    /// The barycentric weight that each of the points has in the centre.
    pub weights: Vec<f64>,
}

/// Solves a small system whose matrix is positive definite. Its last column is the right side.
fn solve(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    for pivot in 0..rows.len() {
        let pivot_row = rows.get(pivot).filter(|row| row[pivot] > 0.0)?.clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|&(index, _)| index != pivot) {
            let factor = row[pivot] / pivot_row[pivot];
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                *entry -= factor * above;
            }
        }
    }
    Some(rows.iter().enumerate().map(|(index, row)| row[rows.len()] / row[index]).collect())
}

/// An index out of range panics in all of these.
impl Metric {
    /// The other points, the nearest first.
    fn by_nearness(&self, point: usize) -> Vec<(usize, f64)> {
        let mut others: Vec<_> =
            self.row(point).enumerate().filter(|&(other, _)| other != point).collect();
        others.sort_by(|p, q| p.1.total_cmp(&q.1));
        others
    }

    /// The derivative of a point's [`nearest_neighbour_distance`](Self::nearest_neighbour_distance).
    pub fn nearest_neighbour_derivative(&self, point: usize, k: usize) -> ByDistances {
        let neighbour = self.by_nearness(point).into_iter().take(k).next_back();
        neighbour.map(|(other, _)| ([point, other], 1.0)).into_iter().collect()
    }

    /// The derivative of a point's [`distance_to_measure`](Self::distance_to_measure).
    pub fn distance_to_measure_derivative(&self, point: usize, share: f64) -> ByDistances {
        let count = self.count_of_share(share);
        let mut nearest = self.by_nearness(point);
        nearest.truncate(count - 1);
        power_mean_derivative(point, &nearest, count, 2.0)
    }

    /// The derivative of a point's [`eccentricity`](Self::eccentricity).
    pub fn eccentricity_derivative(&self, point: usize, p: Option<f64>) -> ByDistances {
        power_mean_derivative(point, &self.by_nearness(point), self.len(), p.unwrap_or(1.0))
    }

    /// The derivative of a point's [`gaussian_density`](Self::gaussian_density). Through the total
    /// it depends on all pairs, and a default `sigma` is itself one of the distances.
    pub fn gaussian_density_derivative(&self, point: usize, sigma: Option<f64>) -> ByDistances {
        let width = sigma.unwrap_or_else(|| self.default_scale());
        let neighbours = Neighbours::for_radius(self, GAUSSIAN_REACH * width);
        let mut pairs = Vec::new();
        for i in 0..self.len() {
            let near = neighbours.within(i, GAUSSIAN_REACH * width).into_iter();
            pairs.extend(near.filter(|&(j, _)| i < j as usize).map(|(j, distance)| {
                ([i, j as usize], distance / width, (-0.5 * (distance / width).powi(2)).exp())
            }));
        }
        let total = self.len() as f64 + 2.0 * pairs.iter().map(|pair| pair.2).sum::<f64>();
        let kernels = pairs.iter().filter(|pair| pair.0.contains(&point)).map(|pair| pair.2);
        let value = (1.0 + kernels.sum::<f64>()) / total;
        let by_distance = |&(pair, apart, kernel): &([usize; 2], f64, f64)| {
            let by_kernel = (f64::from(pair.contains(&point)) - 2.0 * value) / total;
            (pair, -by_kernel * kernel * apart / width)
        };
        let mut derivative: ByDistances = pairs.iter().map(by_distance).collect();
        if sigma.is_none() {
            let by_width: f64 = pairs.iter().zip(&derivative).map(|(p, d)| -p.1 * d.1).sum();
            derivative.extend(self.pairs_at(width).first().map(|&pair| (pair, by_width)));
        }
        derivative
    }

    /// The smallest sphere through two or more points; `None` if they span no simplex.
    pub fn sphere_through(&self, points: &[usize]) -> Option<Sphere> {
        let (&first, rest) = points.split_first()?;
        // Squares of the distances themselves might underflow.
        let unit = self.distance(first, *rest.first()?);
        let square = |i: usize, j: usize| (self.distance(i, j) / unit).powi(2);
        let row = |&i: &usize| {
            let products = rest.iter().map(|&j| square(first, i) + square(first, j) - square(i, j));
            products.chain([square(first, i)]).collect()
        };
        let mut weights = solve(rest.iter().map(row).collect())?;
        let twice: f64 =
            rest.iter().zip(&weights).map(|(&i, weight)| weight * square(first, i)).sum();
        weights.insert(0, 1.0 - weights.iter().sum::<f64>());
        Some(Sphere { radius: unit * (twice / 2.0).sqrt(), weights })
    }

    /// The derivative of the radius of [`sphere_through`](Self::sphere_through).
    ///
    /// Its square is `Σ wᵢ wⱼ dᵢⱼ²` over the pairs, and is stationary in the weights `w`.
    pub fn radius_derivative(&self, points: &[usize]) -> ByDistances {
        let Some(Sphere { radius, weights }) = self.sphere_through(points) else {
            return Vec::new();
        };
        let pairs = (0..points.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let by_distance = |(i, j): (usize, usize)| {
            let distance = self.distance(points[i], points[j]);
            ([points[i], points[j]], weights[i] * weights[j] * distance / radius)
        };
        pairs.map(by_distance).collect()
    }
}

/// For the `p`-th root of the sum of the `p`-th powers of a point's distances, over `count`.
fn power_mean_derivative(
    point: usize,
    others: &[(usize, f64)],
    count: usize,
    p: f64,
) -> ByDistances {
    let unit = others.iter().map(|other| other.1).fold(0.0, f64::max);
    let powers = others.iter().map(|other| (other.1 / unit).powf(p));
    let mean = unit * (powers.sum::<f64>() / count as f64).powf(p.recip());
    let apart = others.iter().filter(|other| other.1 > 0.0);
    apart
        .map(|&(other, distance)| ([point, other], (distance / mean).powf(p - 1.0) / count as f64))
        .collect()
}
