//! The loops of function-Rips, from one sweep over the edges by length. `docs/rips.md` has the proofs.
//!
//! Vertices are numbered by their values, so an edge `a < b` appears at the value of `b`.

mod adjacency;
mod classes;
mod edges;
mod pages;
#[cfg(test)]
mod tests;

use std::hint::black_box;

use matchdist_bifiltration::{Bifiltration, Builder, Grade};
use matchdist_points::{Error, Rows};
use matchdist_sparse::Room;
use matchdist_sparse::interrupt::checkpoint_at;
use multiversion::multiversion;
use rustc_hash::FxHashMap;

use self::adjacency::{Adjacency, Bits};
use self::classes::{Apexes, Classes};
use self::edges::{Edge, Edges};

type Vertex = u16;

/// The largest number is kept for "none".
pub(crate) const MOST_POINTS: usize = Vertex::MAX as usize;

/// The edges whose memory is brought into the cache together. One by one, each would wait for it.
const AHEAD: usize = 32;

struct Sweep {
    adjacency: Adjacency,
    classes: Classes,
    generators: Vec<[Vertex; 2]>,
    /// The triangles that are kept as relations.
    relations: Vec<[Vertex; 3]>,
    /// The points of a lune that may still give a relation.
    left: Bits,
    /// How many triangles were expanded, for the tests to see that this happens.
    tried: usize,
}

impl Sweep {
    fn new(vertices: usize) -> Self {
        Self {
            adjacency: Adjacency::new(vertices),
            classes: Classes::new(vertices),
            generators: Vec::new(),
            relations: Vec::new(),
            left: Bits::new(vertices),
            tried: 0,
        }
    }

    #[inline(always)]
    fn add(&mut self, a: Vertex, b: Vertex) {
        let first = self.adjacency.first_in_lune(a, b);
        match first {
            Some(apex) if apex < b => self.classes.cancel(a, b, apex),
            _ => {
                self.generators.push([a, b]);
                self.classes.generate(a, b);
            }
        }
        if let Some(first) = first
            && self.classes.has_loop_from(b)
        {
            self.fill_lune(a, b, first);
        }
        self.adjacency.join(a, b);
    }

    /// Tries the triangle on each point of the lune that is joined to no earlier one.
    #[inline(always)]
    fn fill_lune(&mut self, a: Vertex, b: Vertex, first: Vertex) {
        if first > b {
            self.try_triangle([a, b, first]);
        }
        let mut span = self.classes.where_loops_are(b, &mut self.left);
        let [to_a, to_b, to_first] = [a, b, first].map(|vertex| self.adjacency.row(vertex));
        self.left.keep_common_but(span.clone(), to_a, to_b, to_first);
        self.left.remove(first);
        while let Some(apex) = self.left.first(&mut span) {
            self.left.remove(apex);
            self.left.remove_all(span.clone(), self.adjacency.row(apex));
            if !self.adjacency.has_earlier_in_lune(a, b, apex) {
                self.try_triangle([a, b, apex]);
            }
        }
    }

    fn try_triangle(&mut self, triangle: [Vertex; 3]) {
        self.tried += 1;
        if self.classes.relate(triangle) {
            self.relations.push(triangle);
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn add_all(sweep: &mut Sweep, edges: &[Edge]) {
    for (step, some) in edges.chunks(AHEAD).enumerate() {
        checkpoint_at(step);
        let peek = |&Edge { a, b, .. }| sweep.adjacency.peek(a, b) ^ sweep.classes.peek(a, b);
        black_box(some.iter().map(peek).fold(0, |sum, word| sum ^ word));
        for edge in some {
            sweep.add(edge.a, edge.b);
        }
    }
}

/// The vertices, the generators, and the triangles that are kept, with all that their edges stand for.
struct Subcomplex<'a> {
    rows: &'a Rows<'a>,
    values: &'a [f64],
    apexes: &'a Apexes,
    builder: Builder,
    /// The index and the length of each edge so far.
    edges: FxHashMap<[Vertex; 2], (u32, f64)>,
    triangles: Vec<[Vertex; 3]>,
}

impl Subcomplex<'_> {
    fn edge(&mut self, u: Vertex, v: Vertex) -> (u32, f64) {
        let [a, b] = [u.min(v), u.max(v)];
        *self.edges.entry([a, b]).or_insert_with(|| {
            self.triangles.extend(self.apexes.of(a, b).map(|apex| [a, b, apex]));
            let length = self.rows.distance(a.into(), b.into());
            let grade = Grade::new(self.values[usize::from(b)], length);
            (self.builder.push(1, &[grade], &[a.into(), b.into()]), length)
        })
    }

    fn build(
        mut self,
        generators: &[[Vertex; 2]],
        max_cells: usize,
    ) -> Result<Bifiltration, Error> {
        for &value in self.values {
            self.builder.push(0, &[Grade::new(value, 0.0)], &[]);
        }
        for &[a, b] in generators {
            self.edge(a, b);
        }
        while let Some([a, b, c]) = self.triangles.pop() {
            let sides = [self.edge(a, b), self.edge(a, c), self.edge(b, c)];
            let diameter = sides.iter().map(|&(_, length)| length).fold(0.0, f64::max);
            let grade = Grade::new(self.values[usize::from(b.max(c))], diameter);
            let index = self.builder.push(2, &[grade], &sides.map(|(index, _)| index));
            if self.values.len() + self.edges.len() + index as usize > max_cells {
                return Err(Error::TooLarge(max_cells));
            }
        }
        Ok(self.builder.build()?)
    }
}

fn sweep(edges: &Edges, vertices: usize, max_cells: usize) -> Result<Sweep, Error> {
    let mut sweep = Sweep::new(vertices);
    edges.by_length(|some| {
        add_all(&mut sweep, some);
        let cells = vertices + sweep.generators.len() + sweep.relations.len();
        if cells > max_cells { Err(Error::TooLarge(max_cells)) } else { Ok(()) }
    })?;
    Ok(sweep)
}

/// A simplicial complex with the components and the loops of function-Rips. The `values` of the vertices
/// do not fall, and there are at most [`MOST_POINTS`].
pub(crate) fn complex(
    rows: &Rows,
    values: &[f64],
    max_distance: f64,
    max_cells: usize,
) -> Result<Bifiltration, Error> {
    let edges = Edges::new(rows, max_distance, edges::BAND);
    // Each pair takes two bytes for its apex, and two bits.
    let _room = Room::claim(edges.bytes() + values.len().pow(2) * 9 / 8)?;
    subcomplex(rows, values, sweep(&edges, values.len(), max_cells)?, max_cells)
}

fn subcomplex(
    rows: &Rows,
    values: &[f64],
    sweep: Sweep,
    max_cells: usize,
) -> Result<Bifiltration, Error> {
    let Sweep { classes, generators, relations: triangles, .. } = sweep;
    let apexes = &classes.into_apexes();
    let builder = Builder::default();
    Subcomplex { rows, values, apexes, builder, edges: FxHashMap::default(), triangles }
        .build(&generators, max_cells)
}
