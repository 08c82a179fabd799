//! The points near each point: from a k-d tree where that pays, and else from all distances.

use std::ops::Range;

use kdtree::KdTree;
use matchdist_sparse::interrupt::{checkpoint, checkpoint_at};

use crate::metric::euclidean;
use crate::{Metric, Rows};

/// With more coordinates, a search visits most of the tree.
const MOST_COORDINATES: usize = 8;

/// The tree pays from so many points on, times two for each coordinate.
const FEWEST_POINTS: usize = 100;

/// The tree pays while a search finds less than one in this many points.
const RAREST_SCAN: usize = 32;

/// The points whose neighbours are counted to choose between the two.
const SAMPLE: usize = 16;

/// Far more than the relative rounding of a distance, or of a point that is moved by a side of the box.
const ROUNDING: f64 = 1e-12;

/// In open space, whatever the period. `None` for points without coordinates, or with too many.
pub(crate) fn tree_of(metric: &Metric) -> Option<KdTree<f64, u32, &[f64]>> {
    let dimension = metric.dimension().filter(|&dimension| dimension <= MOST_COORDINATES)?;
    // The tree is not rebalanced, so sorted rows must not go in as they come.
    let mut order: Vec<u32> = (0..metric.len() as u32).collect();
    order.sort_unstable_by_key(|index| index.reverse_bits());
    let mut tree = KdTree::with_capacity(dimension, 32);
    order.into_iter().try_for_each(|index| tree.add(metric.point(index as usize), index)).ok()?;
    Some(tree)
}

/// Finds the points near a point.
pub struct Neighbours<'a> {
    metric: &'a Metric,
    tree: Option<KdTree<f64, u32, &'a [f64]>>,
    rows: Rows<'a>,
}

impl<'a> Neighbours<'a> {
    /// For searches that find about `count` points each.
    pub fn for_count(metric: &'a Metric, count: usize) -> Self {
        let coordinates = metric.dimension().unwrap_or(0).min(MOST_COORDINATES);
        let pays = (count * RAREST_SCAN).max(FEWEST_POINTS << coordinates) <= metric.len();
        let tree = if pays { tree_of(metric) } else { None };
        Self { metric, tree, rows: Rows::new(metric, (0..metric.len() as u32).collect()) }
    }

    fn row(&self, i: usize) -> Vec<f64> {
        let mut row = Vec::new();
        self.rows.fill(i, self.metric.len(), &mut row);
        row
    }

    /// As [`within`](Self::within), without the tree.
    fn scan(&self, i: usize, radius: f64) -> Vec<(u32, f64)> {
        let is_near = |&(_, distance): &(u32, f64)| distance <= radius;
        match self.metric.listed_row(i) {
            Some(row) => row.iter().copied().filter(is_near).collect(),
            None => (0..).zip(self.row(i)).filter(is_near).collect(),
        }
    }

    /// For searches up to this radius.
    pub fn for_radius(metric: &'a Metric, radius: f64) -> Self {
        if radius >= f64::MAX && metric.dimension().is_some() {
            return Self::for_count(metric, metric.len());
        }
        let sample = (0..metric.len()).step_by(metric.len() / SAMPLE + 1);
        let found = sample.flat_map(|i| metric.row(i)).filter(|&distance| distance <= radius);
        Self::for_count(metric, found.count() / SAMPLE)
    }

    /// By increasing index, with their distances. The point itself is among them.
    pub fn within(&self, i: usize, radius: f64) -> Vec<(u32, f64)> {
        checkpoint_at(i);
        self.search(i, radius).unwrap_or_else(|| self.scan(i, radius))
    }

    /// Those images of a point that may be within `radius` of the box, each with how far rounding has moved it.
    /// Two coordinates differ by at most a side, so the nearest image is at most one side away.
    fn images(&self, i: usize, radius: f64) -> Vec<(Vec<f64>, f64)> {
        let point = self.metric.point(i);
        let mut images = vec![(point.to_vec(), 0.0)];
        for (axis, &side) in self.metric.period().iter().enumerate() {
            let slack = ROUNDING * side;
            let unmoved = images.len();
            for (shift, gap) in [(side, point[axis]), (-side, side - point[axis])] {
                if side.is_finite() && gap <= radius + slack {
                    images.extend_from_within(..unmoved);
                    for (image, moved) in images.iter_mut().rev().take(unmoved) {
                        image[axis] += shift;
                        *moved += slack;
                    }
                }
            }
        }
        images
    }

    /// As [`within`](Self::within), by the tree. That only proposes points, and the metric decides.
    fn search(&self, i: usize, radius: f64) -> Option<Vec<(u32, f64)>> {
        let tree = self.tree.as_ref()?;
        let wider = radius * (1.0 + ROUNDING);
        let mut near = Vec::new();
        for (image, moved) in self.images(i, wider) {
            let found = tree.within(&image, wider + moved, &euclidean).ok()?;
            near.extend(found.into_iter().map(|(_, &j)| j));
        }
        near.sort_unstable();
        near.dedup();
        let measured = near.into_iter().map(|j| (j, self.metric.distance(i, j as usize)));
        Some(measured.filter(|&(_, distance)| distance <= radius).collect())
    }

    /// The `count` smallest distances from a point, by the tree.
    fn search_nearest(&self, i: usize, count: usize) -> Option<Vec<f64>> {
        let found = self.tree.as_ref()?.nearest(self.metric.point(i), count, &euclidean).ok()?;
        if self.metric.period().is_empty() {
            return Some(found.into_iter().map(|(distance, _)| distance).collect());
        }
        // So many points lie within this radius, and others may be nearer across a side.
        let distances = found.iter().map(|&(_, &j)| self.metric.distance(i, j as usize));
        Some(smallest_of(&self.search(i, distances.fold(0.0, f64::max))?, count))
    }

    /// For each of some `points`, the `count` smallest distances, of which the first is 0, in increasing order.
    pub fn nearest(&self, points: Range<usize>, count: usize) -> Vec<Vec<f64>> {
        checkpoint();
        if self.tree.is_none() && self.metric.listed_row(points.start).is_none() {
            let mut lists = Vec::new();
            self.rows.each_row(
                points,
                |_| self.metric.len(),
                |_, row| lists.push(smallest(row, count)),
            );
            return lists;
        }
        let scanned = |i| smallest_of(&self.scan(i, f64::INFINITY), count);
        points.map(|i| self.search_nearest(i, count).unwrap_or_else(|| scanned(i))).collect()
    }
}

fn smallest_of(neighbours: &[(u32, f64)], count: usize) -> Vec<f64> {
    smallest(&Vec::from_iter(neighbours.iter().map(|&(_, distance)| distance)), count)
}

/// In increasing order, and filled up with infinity.
fn smallest(distances: &[f64], count: usize) -> Vec<f64> {
    // Of `count` parts each has a least distance, so that many are no larger than the largest of those.
    let mut leasts = vec![f64::INFINITY; count.max(1)];
    for some in distances.chunks(leasts.len()) {
        for (least, &distance) in leasts.iter_mut().zip(some) {
            *least = if distance < *least { distance } else { *least };
        }
    }
    let limit = leasts.into_iter().fold(0.0, f64::max);
    // Distances order as their bits do, which compare faster.
    let near = distances.iter().filter(|&&distance| distance <= limit);
    let mut bits: Vec<u64> = near.map(|distance| distance.abs().to_bits()).collect();
    if count < bits.len() {
        bits.select_nth_unstable(count);
    }
    bits.resize(count, f64::INFINITY.to_bits());
    bits.sort_unstable();
    bits.into_iter().map(f64::from_bits).collect()
}

#[cfg(test)]
mod tests {
    use matchdist_synthetic::{seeded, seeded_cases};
    use proptest::prelude::*;
    use rand::RngExt;

    use super::*;

    proptest! {
        #![proptest_config(seeded_cases(40))]

        #[test]
        fn the_tree_finds_what_a_scan_does(
            seed: u64,
            sides in prop::collection::vec(prop::sample::select(vec![0.7, 1.0, 9.0, f64::INFINITY]), 1..4),
            step in prop::sample::select(vec![1e-9, 0.1]),
            radius in prop::sample::select(vec![0.0, 0.1, 0.3, 0.8]),
        ) {
            let random = &mut seeded(seed);
            let along = |_| (random.random_range(-1.5..1.5_f64) / step).round() * step;
            let coordinates = (0..800 * sides.len()).map(along).collect();
            let metric = Metric::euclidean(sides.len(), coordinates)?.periodic(&sides)?;
            let neighbours = Neighbours::for_count(&metric, 6);
            for i in 0..40 {
                prop_assert_eq!(neighbours.search(i, radius), Some(neighbours.scan(i, radius)));
                let nearest = smallest(&neighbours.row(i), 6);
                prop_assert_eq!(neighbours.search_nearest(i, 6), Some(nearest));
            }
        }
    }
}
