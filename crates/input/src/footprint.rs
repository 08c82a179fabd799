//! A bound on the distance that needs only the data.

use matchdist_bifiltration::Grade;
use matchdist_points::{Metric, Valued};

use crate::Input;
use crate::cloud::OnPoints;
use crate::input::Content;

/// Far above the error of a radius or a diameter, as a share of the cloud's width along its axes. The
/// flattest simplex that is measured in doubles is off by 1e-13.
const ROUNDING: f64 = 1.0 / (1_u64 << 36) as f64;

/// The points and values of a function-Delaunay or a function-Rips input, and nothing else of it.
#[derive(Clone, Debug)]
pub struct Footprint {
    metric: Metric,
    values: Vec<f64>,
    /// By how much the second parameter grows if each point moves by 1: for a radius 1, for a diameter 2.
    growth: f64,
    rounding: f64,
}

impl Input {
    /// `None` for any other input, for distances without coordinates, and for Rips with a longest edge or a period.
    pub fn footprint(&self) -> Option<Footprint> {
        let (metric, values, growth) = match &self.content {
            Content::Points(OnPoints::Delaunay(delaunay)) => {
                (delaunay.metric(), delaunay.values(), 1.0)
            }
            Content::Points(OnPoints::Rips(rips))
                if rips.has_all_edges() && rips.metric().period().is_empty() =>
            {
                (rips.metric(), rips.values()?, 2.0)
            }
            _ => return None,
        };
        let width = |axis: usize| {
            let all = (0..metric.len()).map(|point| metric.point(point)[axis]);
            all.clone().fold(f64::MIN, f64::max) - all.fold(f64::MAX, f64::min)
        };
        let rounding = ROUNDING * (0..metric.dimension()?).map(width).sum::<f64>();
        Some(Footprint { metric: metric.clone(), values: values.into(), growth, rounding })
    }
}

impl Footprint {
    /// A number that the matching distance of the two inputs does not exceed, in any one dimension and
    /// with the parameters multiplied by `factors`. It also holds if both are clipped at one corner.
    ///
    /// `None` for two kinds of input, or if it would exceed `limit`.
    pub fn distance_at_most(&self, other: &Self, factors: Grade, limit: f64) -> Option<f64> {
        if self.growth != other.growth {
            return None;
        }
        let [points, others] = [self, other]
            .map(|footprint| Valued { metric: &footprint.metric, values: &footprint.values });
        let weights = Grade::new(factors.x, self.growth * factors.y);
        points.displacement(
            others,
            weights,
            self.rounding + other.rounding + f64::MIN_POSITIVE,
            limit,
        )
    }
}
