//! How far one cloud with a function on it has moved from another.

use kdtree::KdTree;
use matchdist_bifiltration::Grade;
use matchdist_sparse::interrupt::checkpoint_at;

use crate::Metric;
use crate::metric::euclidean;
use crate::neighbours::tree_of;

/// Points with coordinates, and a value for each.
#[derive(Clone, Copy, Debug)]
pub struct Valued<'a> {
    /// The points.
    pub metric: &'a Metric,
    /// One for each point.
    pub values: &'a [f64],
}

impl Valued<'_> {
    /// The least `ε` such that each point `p` of either cloud has a point `q` in the other with
    /// `weights.x · (f(q) − f(p)) ≤ ε` and `weights.y · (|p − q| + slack) ≤ ε`.
    ///
    /// `None` if that exceeds `limit`, or unless both clouds have points, one value for each, and equally
    /// many coordinates in open space.
    pub fn displacement(self, other: Self, weights: Grade, slack: f64, limit: f64) -> Option<f64> {
        let is_whole = |cloud: Self| {
            cloud.metric.period().is_empty()
                && !cloud.values.is_empty()
                && cloud.values.len() == cloud.metric.len()
        };
        if !is_whole(self)
            || !is_whole(other)
            || self.metric.dimension()? != other.metric.dimension()?
        {
            return None;
        }
        let costs = Costs { weights, slack, limit };
        costs.farthest(other, self, costs.farthest(self, other, 0.0)?)
    }
}

struct Costs {
    weights: Grade,
    slack: f64,
    limit: f64,
}

impl Costs {
    /// The larger of `most` and the cost of the point that is worst off.
    fn farthest(&self, from: Valued, to: Valued, mut most: f64) -> Option<f64> {
        let tree = tree_of(to.metric).filter(|_| to.metric.period().is_empty());
        for (index, value) in from.values.iter().enumerate() {
            checkpoint_at(index);
            let rise = |other: u32| self.weights.x * (to.values[other as usize] - value);
            most = most.max(self.cheapest(from.metric.point(index), to, tree.as_ref(), rise, most));
            if most > self.limit {
                return None;
            }
        }
        Some(most)
    }

    /// The cost of a point's best partner, or of any that costs at most `enough`.
    fn cheapest(
        &self,
        point: &[f64],
        to: Valued,
        tree: Option<&KdTree<f64, u32, &[f64]>>,
        rise: impl Fn(u32) -> f64,
        enough: f64,
    ) -> f64 {
        let away = |distance: f64| self.weights.y * (distance + self.slack);
        let Some(nearest_first) = tree.and_then(|tree| tree.iter_nearest(point, &euclidean).ok())
        else {
            let cost =
                |other| away(euclidean(point, to.metric.point(other))).max(rise(other as u32));
            return (0..to.metric.len()).map(cost).fold(f64::INFINITY, f64::min);
        };
        let mut best = f64::INFINITY;
        for (distance, &other) in nearest_first {
            best = best.min(away(distance).max(rise(other)));
            if best <= enough || away(distance) >= best.min(self.limit) {
                break;
            }
        }
        best
    }
}
