//! The chain rule from a coordinate of a grade back to a cloud.

use matchdist_formats::Function;
use matchdist_points::ByDistances;

use crate::Input;

/// How a coordinate changes with a cloud. What is not listed leaves it as it is.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Derivative {
    /// By the point's own value, where the function was given.
    pub by_value: f64,
    /// By the distances between the points.
    pub by_distances: ByDistances,
}

impl Input {
    /// For a cloud, the derivative of a coordinate with this `value`, which the `points` of a
    /// [`Source`](crate::Source) carry. It goes through the function on the points. A count of
    /// neighbours, as in `balldensity`, has none.
    pub fn derivative(&self, value: f64, points: &[usize]) -> Derivative {
        let Some(metric) =
            self.points().filter(|metric| points.iter().all(|&point| point < metric.len()))
        else {
            return Derivative::default();
        };
        let sign = if points.len() == 1 && self.reversed[0] { -1.0 } else { 1.0 };
        let mut by_distances = match (points, self.function) {
            (&[point], Some(function)) => match function {
                Function::User => return Derivative { by_value: sign, by_distances: Vec::new() },
                Function::NearestNeighbour(k) => metric.nearest_neighbour_derivative(point, k),
                Function::DistanceToMeasure(share) => {
                    metric.distance_to_measure_derivative(point, share)
                }
                Function::Eccentricity(p) => metric.eccentricity_derivative(point, p),
                Function::Gaussian(sigma) => metric.gaussian_density_derivative(point, sigma),
                _ => Vec::new(),
            },
            // A diameter, a radius and the core's reach are each a multiple of the distance.
            (&[i, j], _) => vec![([i, j], value / metric.distance(i, j))],
            _ => metric.radius_derivative(points),
        };
        for (_, weight) in &mut by_distances {
            *weight *= sign;
        }
        Derivative { by_value: 0.0, by_distances }
    }
}
