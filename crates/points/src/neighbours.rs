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

/// `None` for points without coordinates, with too many, or in a periodic box.
pub(crate) fn tree_of(metric: &Metric) -> Option<KdTree<f64, u32, &[f64]>> {
    let dimension = metric
        .dimension()
        .filter(|&dimension| dimension <= MOST_COORDINATES && metric.period().is_empty())?;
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
        let found = self
            .tree
            .as_ref()
            .and_then(|tree| tree.within(self.metric.point(i), radius, &euclidean).ok());
        let Some(found) = found else { return self.scan(i, radius) };
        let mut found: Vec<_> = found.into_iter().map(|(distance, &j)| (j, distance)).collect();
        found.sort_unstable_by_key(|&(j, _)| j);
        found
    }

    /// For each of some `points`, the `count` smallest distances, of which the first is 0, in increasing order.
    pub fn nearest(&self, points: Range<usize>, count: usize) -> Vec<Vec<f64>> {
        checkpoint();
        let mut lists = Vec::new();
        if self.tree.is_none() && self.metric.listed_row(points.start).is_none() {
            self.rows.each_row(
                points,
                |_| self.metric.len(),
                |_, row| lists.push(smallest(row, count)),
            );
            return lists;
        }
        for i in points {
            let found = self
                .tree
                .as_ref()
                .and_then(|tree| tree.nearest(self.metric.point(i), count, &euclidean).ok());
            lists.push(match found {
                Some(found) => found.into_iter().map(|(distance, _)| distance).collect(),
                None => smallest(
                    &Vec::from_iter(
                        self.scan(i, f64::INFINITY).iter().map(|&(_, distance)| distance),
                    ),
                    count,
                ),
            });
        }
        lists
    }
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
