//! Rips by one sweep over the edges by length. `docs/rips.md` has the proofs.
//!
//! When an edge arrives, its *lune* is the points that are joined to both ends. Nearly every edge cancels
//! against a triangle with one of those, and nearly every other new cell is a sum of earlier ones. Only the
//! few that are left are written as sums of generators.

mod bits;
mod buckets;
mod classes;
mod degree;
mod edges;
mod line;
mod loops;
mod lune;
mod pages;
mod scouts;
mod subcomplex;
mod sums;
#[cfg(test)]
mod tests;
mod voids;

use std::hint::black_box;

use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_points::{Error, Rows};
use matchdist_presentation::Presentation;
use matchdist_sparse::Room;
use matchdist_sparse::interrupt::checkpoint;
use multiversion::multiversion;

use self::degree::{Degrees, Moment};
use self::edges::{Edge, Edges, Lengths};
use self::line::Lifted;
use self::loops::Loops;
use self::scouts::Scouted;
use self::voids::Voids;
use crate::Progress;

type Vertex = u16;

/// The largest number is kept for "none".
pub(crate) const MOST_POINTS: usize = Vertex::MAX as usize;

/// The edges whose memory is brought into the cache together. One by one, each would wait for it.
const AHEAD: usize = 32;

/// The edges from one look at the limit on cells to the next.
const BATCH: usize = 1 << 14;

#[inline(always)]
fn pair(u: Vertex, v: Vertex) -> [Vertex; 2] {
    [u.min(v), u.max(v)]
}

/// More threads on one sweep pay from so many points on, and no more than these.
const FEWEST_FOR_SCOUTS: usize = 2500;
const MOST_SCOUTS: usize = 6;

trait Sweep: Send {
    /// They come in their order.
    fn add_all(&mut self, edges: &[Edge]);

    /// What it holds beside its tables, in cells.
    fn size(&self) -> usize;
}

/// What is done for each edge, in vector instructions.
trait Step {
    /// Reads what an edge will need. The value means nothing.
    fn peek(&self, a: Vertex, b: Vertex) -> u64;

    fn add(&mut self, edge: Edge);
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn each_step<S: Step>(sweep: &mut S, edges: &[Edge]) {
    for some in edges.chunks(AHEAD) {
        checkpoint();
        black_box(some.iter().fold(0, |sum, edge| sum ^ sweep.peek(edge.a, edge.b)));
        for &edge in some {
            sweep.add(edge);
        }
    }
}

/// A cloud of at most [`MOST_POINTS`], in the order of its vertices.
pub(crate) struct Cloud<'a> {
    rows: Rows<'a>,
    max_distance: f64,
    max_cells: usize,
    progress: &'a Progress,
    /// About so many edges are held at once.
    band: usize,
    scouts: usize,
}

impl<'a> Cloud<'a> {
    pub fn new(
        rows: Rows<'a>,
        max_distance: f64,
        max_cells: usize,
        progress: &'a Progress,
    ) -> Self {
        let scouts = if rows.vertices() < FEWEST_FOR_SCOUTS {
            1
        } else {
            rayon::current_num_threads().min(MOST_SCOUTS)
        };
        Self { rows, max_distance, max_cells, progress, band: edges::BAND, scouts }
    }

    /// `start` makes the sweep, whose tables take so many bits for each pair of points.
    fn sweep<S: Sweep>(
        &self,
        edges: &Edges,
        bits: usize,
        start: impl FnOnce(usize) -> S,
    ) -> Result<S, Error> {
        let vertices = self.rows.vertices();
        let _room = Room::claim(edges.bytes() + vertices * vertices / 16 * bits)?;
        let mut sweep = start(vertices);
        let mut share = self.progress.share(edges.count());
        edges.by_length(|some| {
            for batch in some.chunks(BATCH) {
                sweep.add_all(batch);
                share.advance(batch.len());
                if vertices + sweep.size() > self.max_cells {
                    return Err(Error::TooLarge(self.max_cells));
                }
            }
            Ok(())
        })?;
        Ok(sweep)
    }

    fn subcomplex(
        &self,
        lengths: &dyn Lengths,
        reach: f64,
        values: &[f64],
        dimension: usize,
    ) -> Result<Bifiltration, Error> {
        let edges = &Edges::new(lengths, edges::reaches(lengths, reach), self.band);
        if dimension == 2 {
            let voids = self.sweep(edges, 2 + 16 + 32, Voids::new)?;
            return subcomplex::build(&voids, &self.rows, values, self.max_cells);
        }
        subcomplex::build(
            &self.scouted(edges, dimension)?.loops,
            &self.rows,
            values,
            self.max_cells,
        )
    }

    fn scouted(&self, edges: &Edges, dimension: usize) -> Result<Scouted, Error> {
        let start =
            |vertices| Scouted::new(Loops::new(vertices, dimension == 1), vertices, self.scouts);
        self.sweep(edges, 2 * self.scouts + 16 * dimension, start)
    }

    /// A subcomplex of function-Rips with its homology up to a `dimension` of at most 2. The `values` of the
    /// vertices do not fall.
    pub fn by_function(&self, values: &[f64], dimension: usize) -> Result<Bifiltration, Error> {
        self.subcomplex(&self.rows, self.max_distance, values, dimension)
    }

    /// The same for the flag filtration in which the vertices have these heights, and an edge appears no earlier
    /// than the height of its length. Each cell gets the grade `(x, diameter)`.
    pub fn by_heights(
        &self,
        of_vertices: &[f64],
        of_length: impl Fn(f64) -> f64 + Sync,
        x: f64,
        dimension: usize,
    ) -> Result<Bifiltration, Error> {
        let floor = of_vertices.iter().copied().fold(f64::MAX, f64::min);
        let of_length = &|length: f64| {
            if length <= self.max_distance { of_length(length) } else { f64::INFINITY }
        };
        let lifted = Lifted { rows: &self.rows, of_vertices, of_length, floor };
        self.subcomplex(&lifted, f64::MAX, &vec![x; of_vertices.len()], dimension)
    }

    fn degrees(&self, dimension: usize) -> Result<Degrees, Error> {
        // Once one point is joined to all, each level is a cone.
        let reach = edges::reaches(&self.rows, self.max_distance).last().copied().unwrap_or(0.0);
        let edges = &Edges::new(&self.rows, vec![reach; self.rows.vertices()], self.band);
        self.sweep(edges, 4 + 96 + 48 * dimension, |vertices| {
            Degrees::new(vertices, dimension == 1)
        })
    }

    /// The minimal presentation of degree-Rips in dimension 0 or 1. `first_parameter` is that of a degree.
    pub fn by_degree(
        &self,
        dimension: usize,
        first_parameter: impl Fn(usize) -> f64,
    ) -> Result<Presentation, Error> {
        let chart = self.degrees(dimension)?.chart;
        let grade = |Moment { level, length }| Grade::new(first_parameter(level.into()), length);
        let generators = Vec::from_iter(chart.generators.into_iter().map(grade));
        let relations = chart.relations.into_iter().map(|(moment, sum)| (grade(moment), sum));
        Ok(Presentation::new(&generators, relations)
            .expect("no relation precedes its generators")
            .minimal())
    }
}
