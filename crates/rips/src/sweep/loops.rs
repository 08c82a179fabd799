//! The components and the loops of function-Rips.
//!
//! Vertices are numbered by their values, so an edge `a < b` appears at the value of `b`.

use bytemuck::{Pod, Zeroable};
use matchdist_sparse::Echelon;

use super::classes::Classes;
use super::edges::Edge;
use super::pages::Pairs;
use super::subcomplex::Kept;
use super::sums::{Expansion, Known};
use super::{Vertex, pair};

/// A point or none, which is all zeros.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct First(Vertex);

impl First {
    #[inline(always)]
    pub fn new(point: Option<Vertex>) -> Self {
        Self(point.map_or(0, |point| point + 1))
    }

    #[inline(always)]
    pub fn point(self) -> Option<Vertex> {
        self.0.checked_sub(1)
    }
}

/// Whether an edge with the later end `b`, and this `first` point in its lune, cancels against no triangle.
#[inline(always)]
pub(super) fn is_critical(b: Vertex, first: Option<Vertex>) -> bool {
    first.is_none_or(|first| first > b)
}

/// For each edge, the first point of its lune. If that is before both ends' later one, the edge cancels
/// against their triangle.
pub(super) struct Firsts(Pairs<First>);

impl Firsts {
    #[inline(always)]
    pub fn of(&self, edge: [Vertex; 2]) -> Option<Vertex> {
        self.0[edge].point()
    }

    /// For an edge in order.
    pub fn apex(&self, [a, b]: [Vertex; 2]) -> Option<Vertex> {
        self.of([a, b]).filter(|&first| first < b)
    }
}

impl Expansion<[Vertex; 2]> for Firsts {
    fn expand(
        &self,
        [a, b]: [Vertex; 2],
        _: &Known<[Vertex; 2]>,
        parts: &mut Vec<[Vertex; 2]>,
    ) -> u32 {
        let apex = self.of([a, b]).expect("an edge that is no generator has an apex");
        parts.extend([pair(a, apex), pair(b, apex)]);
        b.into()
    }
}

pub(super) struct Loops {
    /// Without them, only the components are followed.
    has_triangles: bool,
    /// Those that do not cancel.
    pub edges: Vec<[Vertex; 2]>,
    /// Those edges as columns on the vertices, which tells from where on one closes a cycle.
    forest: Echelon,
    pub firsts: Firsts,
    pub classes: Classes<[Vertex; 2]>,
    /// Those that end a loop.
    triangles: Vec<[Vertex; 3]>,
}

impl Loops {
    pub fn new(vertices: usize, has_triangles: bool) -> Self {
        let mut forest = Echelon::default();
        forest.reset(vertices);
        Self {
            has_triangles,
            edges: Vec::new(),
            forest,
            firsts: Firsts(Pairs::zeros(if has_triangles { vertices } else { 0 })),
            classes: Classes::new(vertices),
            triangles: Vec::new(),
        }
    }

    /// Reads what [`add_edge`](Self::add_edge) will write. The value means nothing.
    #[inline(always)]
    pub fn peek(&self, a: Vertex, b: Vertex) -> Vertex {
        if self.has_triangles { self.firsts.0[[a, b]].0 } else { 0 }
    }

    pub fn size(&self) -> usize {
        self.edges.len() + self.triangles.len()
    }

    /// With the `first` point of its lune. It cancels, or is a generator.
    #[inline(always)]
    pub fn add_edge(&mut self, a: Vertex, b: Vertex, first: Option<Vertex>) {
        if self.has_triangles {
            self.firsts.0[[a, b]] = First::new(first);
        }
        self.generate_unless_cancelled(a, b, first);
    }

    /// The first half of [`add_edge`](Self::add_edge), for many edges and on so many `threads`.
    pub fn record_all(&mut self, edges: &[Edge], firsts: &[First], threads: usize) {
        if self.has_triangles {
            let entries = edges.iter().zip(firsts).map(|(edge, &first)| ([edge.a, edge.b], first));
            self.firsts.0.set_all(entries, threads);
        }
    }

    /// The second half.
    #[inline(always)]
    pub fn generate_unless_cancelled(&mut self, a: Vertex, b: Vertex, first: Option<Vertex>) {
        if is_critical(b, first) {
            self.generate(a, b);
        }
    }

    fn generate(&mut self, a: Vertex, b: Vertex) {
        let closes = self.forest.insert(&[a.into(), b.into()], b.into(), |_| {});
        if self.has_triangles {
            self.classes.generate([a, b], closes);
        }
        if self.has_triangles || closes != Some(b.into()) {
            self.edges.push([a, b]);
        }
    }

    /// Fills the triangle on the edge `a < b`. Returns the first value at which that ends no loop.
    pub fn fill(&mut self, [a, b, point]: [Vertex; 3]) -> Option<u32> {
        self.classes.relate(&[[a, b], pair(a, point), pair(b, point)], b.max(point), &self.firsts)
    }

    /// Keeps it if it ends a loop.
    pub fn try_triangle(&mut self, triangle @ [_, b, point]: [Vertex; 3]) {
        if self.fill(triangle) != Some(b.max(point).into()) {
            self.triangles.push(triangle);
        }
    }
}

impl Kept for Loops {
    fn cells(&self) -> (&[[Vertex; 2]], Vec<&[Vertex]>) {
        (&self.edges, self.triangles.iter().map(|triangle| &triangle[..]).collect())
    }

    fn apex(&self, simplex: &[Vertex]) -> Option<Vertex> {
        self.firsts.apex(simplex.try_into().ok().filter(|_| self.has_triangles)?)
    }
}
