//! The edges that no cone hides, in the order of their lengths, without holding all of them at once.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use matchdist_points::Rows;
use rayon::prelude::*;

use super::Vertex;
use super::buckets::{Buckets, Split, sort};

/// About so many edges are held at once. Each such band computes all distances anew.
pub(super) const BAND: usize = 3 << 23;
/// The vertices whose edges tell how the lengths are spread.
const SAMPLE: usize = 24;
/// The edges that are sorted together, as far as there are no more than [`MOST_BUCKETS`].
const BUCKET: usize = 1024;
/// With more, their ends do not stay in the cache.
const MOST_BUCKETS: usize = 2048;
/// A band is sorted in so many parts, each while the one before is swept.
const PARTS: usize = 32;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, packed(4))]
pub(super) struct Edge {
    /// The bits of the length, which order as it does.
    pub key: u64,
    pub a: Vertex,
    pub b: Vertex,
}

impl Edge {
    pub fn length(self) -> f64 {
        f64::from_bits(self.key)
    }
}

/// The lengths of all edges.
pub(super) trait Lengths: Sync {
    fn vertices(&self) -> usize;

    /// As in [`Rows::each_row`].
    fn each_row(&self, vertices: Range<usize>, count: &dyn Fn(usize) -> usize, visit: Visit);

    /// Those from one `vertex` to the first `count`.
    fn row(&self, vertex: usize, count: usize) -> Vec<f64> {
        let mut lengths = Vec::new();
        self.each_row(vertex..vertex + 1, &|_| count, &mut |_, row| lengths.extend_from_slice(row));
        lengths
    }
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(usize, &mut [f64]);

impl Lengths for Rows<'_> {
    fn vertices(&self) -> usize {
        self.vertices()
    }

    fn each_row(&self, vertices: Range<usize>, count: &dyn Fn(usize) -> usize, visit: Visit) {
        self.each_row(vertices, count, visit);
    }
}

/// An edge's key and its later vertex. Bands end at these, so that they can divide edges of one length.
type Mark = (u64, usize);

fn key(length: f64) -> u64 {
    length.abs().to_bits()
}

/// For each vertex, a length from which the vertices up to it form a cone; at most `max_distance`.
pub(super) fn reaches(rows: &dyn Lengths, max_distance: f64) -> Vec<f64> {
    let vertices = rows.vertices();
    let mut reach = max_distance;
    let mut reaches = Vec::with_capacity(vertices);
    // The distances to a few remote points rule out most vertices as the tip of a cone.
    let mut at_least = vec![0.0; vertices];
    for vertex in 0..vertices {
        if at_least[vertex] < reach {
            let row = rows.row(vertex, vertices);
            let farthest = (0..vertices).max_by_key(|&other| key(row[other])).unwrap_or(vertex);
            reach = reach.min(row[farthest]);
            for (bound, distance) in at_least.iter_mut().zip(rows.row(farthest, vertices)) {
                *bound = distance.max(*bound);
            }
        }
        reaches.push(reach);
    }
    reaches
}

pub(super) struct Edges<'a> {
    rows: &'a dyn Lengths,
    reaches: Vec<f64>,
    /// Of some edges, in increasing order.
    sample: Vec<Mark>,
    /// How many edges each of those stands for.
    weight: usize,
    bands: Vec<Range<Mark>>,
}

impl<'a> Edges<'a> {
    /// Each vertex has its edges to earlier ones up to its reach. About `band` edges are held at once.
    pub fn new(rows: &'a dyn Lengths, reaches: Vec<f64>, band: usize) -> Self {
        let weight = rows.vertices() / SAMPLE + 1;
        let mut sample = Vec::new();
        for b in (weight / 2..rows.vertices()).step_by(weight) {
            let row = rows.row(b, b);
            sample.extend(
                row.iter().filter(|&&length| length <= reaches[b]).map(|&length| (key(length), b)),
            );
        }
        sample.sort_unstable();
        let count = (sample.len() * weight).div_ceil(band);
        let mut limits = vec![(0, 0)];
        limits.extend((1..count).map(|index| sample[index * sample.len() / count]));
        limits.push((u64::MAX - 1, 0));
        limits.dedup();
        let bands = limits.windows(2).map(|ends| ends[0]..ends[1]).collect();
        Self { rows, reaches, sample, weight, bands }
    }

    fn sample_of(&self, band: &Range<Mark>) -> &[Mark] {
        let index = |limit: Mark| self.sample.partition_point(|&mark| mark < limit);
        &self.sample[index(band.start)..index(band.end)]
    }

    /// About how many there are.
    pub fn count(&self) -> usize {
        self.sample.len() * self.weight
    }

    /// About the most memory that is held. A bucket of equal lengths is copied whole.
    pub fn bytes(&self) -> usize {
        let largest = self.bands.iter().map(|band| self.sample_of(band).len()).max().unwrap_or(0);
        2 * largest * self.weight * size_of::<Edge>()
    }

    /// The edges of a band whose later vertex is among these, by bucket.
    fn list(&self, band: &Range<Mark>, vertices: Range<usize>, mut buckets: Buckets) -> Buckets {
        let mut taken = vec![Edge::default(); vertices.end];
        // The reaches do not rise, and the vertices that they keep out of the band need no lengths.
        let end = self
            .reaches
            .partition_point(|&reach| key(reach) >= band.start.0)
            .clamp(vertices.start, vertices.end);
        self.rows.each_row(vertices.start..end, &|b| b, &mut |b, row| {
            let [start, end] =
                [band.start, band.end].map(|(key, vertex)| key + u64::from(b < vertex));
            let width = end.min(key(self.reaches[b]) + 1).saturating_sub(start);
            // Without a branch, since about half of the edges are taken.
            let mut count = 0;
            for (a, &length) in row.iter().enumerate() {
                taken[count] = Edge { key: key(length), a: a as Vertex, b: b as Vertex };
                count += usize::from(key(length).wrapping_sub(start) < width);
            }
            for &edge in &taken[..count] {
                buckets.push(edge);
            }
        });
        buckets
    }

    /// Hands over all edges, some at a time, by length and then by their vertices. It runs on the current
    /// rayon pool.
    pub fn by_length<E: Send>(
        &self,
        mut take: impl FnMut(&[Edge]) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let threads = rayon::current_num_threads();
        // A vertex has as many earlier ones as its number, so these shares have equally many pairs.
        let start = |share: usize| (self.rows.vertices().pow(2) * share / threads).isqrt();
        for band in &self.bands {
            let sample = self.sample_of(band);
            let edges = sample.len() * self.weight;
            let [least, most] = [sample.get(sample.len() / 256), sample.last()]
                .map(|mark| mark.map_or(0, |&(key, _)| key));
            let buckets = Split::new(least, most, (edges / BUCKET).min(MOST_BUCKETS));
            let list = |share: usize| {
                self.list(band, start(share)..start(share + 1), Buckets::new(buckets, edges))
            };
            let shares: Vec<Buckets> = (0..threads).into_par_iter().map(list).collect();

            let mut ready = Vec::new();
            let mut next = Vec::new();
            let step = buckets.count.div_ceil(PARTS);
            for first in (0..buckets.count + step).step_by(step) {
                let part = first..buckets.count.min(first + step);
                rayon::join(|| take(&ready), || sort(&shares, part, &mut next)).0?;
                std::mem::swap(&mut ready, &mut next);
            }
        }
        Ok(())
    }
}
