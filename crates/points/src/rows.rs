//! Many distances from one point at a time.

use std::ops::Range;

use matchdist_sparse::interrupt::checkpoint;
use multiversion::multiversion;

use crate::Metric;
use crate::metric::{TINY_SQUARE, around};

/// The points whose distances are summed side by side. Each sum keeps the order of its terms, so it has
/// the same bits as that of [`Metric::distance`].
const LANES: usize = 16;

/// So many rows are computed together, on as many coordinates of blocks as the nearest cache holds.
const CACHED: usize = 128;
const TOGETHER: usize = 8;

/// A metric's points in some order, laid out for vector instructions.
#[derive(Debug)]
pub struct Rows<'a> {
    metric: &'a Metric,
    order: Vec<u32>,
    /// For each block of points, its coordinates axis by axis.
    blocks: Vec<[f64; LANES]>,
}

impl<'a> Rows<'a> {
    /// Vertex `k` is the point `order[k]`. An index out of range panics.
    pub fn new(metric: &'a Metric, order: Vec<u32>) -> Self {
        let mut blocks = Vec::new();
        for points in order.chunks(LANES) {
            for axis in 0..metric.dimension().unwrap_or(0) {
                let point = |lane: usize| metric.point(points[lane % points.len()] as usize);
                blocks.push(std::array::from_fn(|lane| point(lane)[axis]));
            }
        }
        Self { metric, order, blocks }
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.order.len()
    }

    /// The distance between two vertices.
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        self.metric.distance(self.order[a] as usize, self.order[b] as usize)
    }

    /// Makes `row` the distances from `vertex` to the first `count` vertices.
    pub fn fill(&self, vertex: usize, count: usize, row: &mut Vec<f64>) {
        self.fill_some(vertex, count, std::slice::from_mut(row));
    }

    /// Hands `visit` the distances from each of some `vertices` to as many first ones as `count` gives for it.
    /// That must not fall.
    pub fn each_row(
        &self,
        vertices: Range<usize>,
        count: impl Fn(usize) -> usize,
        mut visit: impl FnMut(usize, &mut [f64]),
    ) {
        let mut rows: [Vec<f64>; TOGETHER] = Default::default();
        for first in vertices.clone().step_by(TOGETHER) {
            let rows = &mut rows[..TOGETHER.min(vertices.end - first)];
            self.fill_some(first, count(first + rows.len() - 1), rows);
            for (vertex, row) in (first..).zip(rows) {
                visit(vertex, &mut row[..count(vertex)]);
            }
        }
    }

    /// For the vertices from `first` on.
    fn fill_some(&self, first: usize, count: usize, rows: &mut [Vec<f64>]) {
        checkpoint();
        if self.blocks.is_empty() {
            for (vertex, row) in (first..).zip(rows) {
                row.clear();
                row.extend((0..count).map(|other| self.distance(vertex, other)));
            }
            return;
        }
        let axes = self.metric.point(0).len();
        let step = (CACHED / axes).max(1);
        let blocks = count.div_ceil(LANES);
        for row in rows.iter_mut() {
            row.resize(blocks * LANES, 0.0);
        }
        for start in (0..blocks).step_by(step) {
            for (vertex, row) in (first..).zip(rows.iter_mut()) {
                let point = self.metric.point(self.order[vertex] as usize);
                let exact =
                    |index: usize| self.distance(vertex, (start * LANES + index).min(count - 1));
                let found = &mut row.as_chunks_mut().0[start..blocks.min(start + step)];
                distances(point, self.metric.period(), &self.blocks[start * axes..], found, &exact);
            }
        }
        for row in rows {
            row.truncate(count);
        }
    }
}

/// `exact` gives those that are so small that their squares lose digits.
#[multiversion(targets("x86_64+avx2"))]
fn distances(
    point: &[f64],
    period: &[f64],
    blocks: &[[f64; LANES]],
    row: &mut [[f64; LANES]],
    exact: &dyn Fn(usize) -> f64,
) {
    for (index, (block, found)) in blocks.chunks_exact(point.len()).zip(row).enumerate() {
        let mut sums = [0.0; LANES];
        if period.is_empty() {
            for (others, &coordinate) in block.iter().zip(point) {
                for lane in 0..LANES {
                    sums[lane] += (others[lane] - coordinate) * (others[lane] - coordinate);
                }
            }
        } else {
            for ((others, &coordinate), &side) in block.iter().zip(point).zip(period) {
                for lane in 0..LANES {
                    let apart = around(others[lane] - coordinate, side);
                    sums[lane] += apart * apart;
                }
            }
        }
        let mut has_tiny = false;
        for lane in 0..LANES {
            found[lane] = sums[lane].sqrt();
            has_tiny |= sums[lane] < TINY_SQUARE;
        }
        if has_tiny {
            for lane in (0..LANES).filter(|&lane| sums[lane] < TINY_SQUARE) {
                found[lane] = exact(index * LANES + lane);
            }
        }
    }
}
