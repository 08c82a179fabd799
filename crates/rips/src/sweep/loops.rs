//! The components and the loops of function-Rips.
//!
//! Vertices are numbered by their values, so an edge `a < b` appears at the value of `b`.

use matchdist_sparse::Echelon;

use super::bits::{Table, first};
use super::classes::Classes;
use super::edges::Edge;
use super::lune::{NotBefore, Unsettled};
use super::pages::Pairs;
use super::subcomplex::Kept;
use super::sums::{Expansion, Known};
use super::{Sweep, Vertex, pair};

/// For each edge, the first point of its lune. If that is before both ends' later one, the edge cancels
/// against their triangle.
pub(super) struct Firsts(Pairs<Vertex>);

impl Firsts {
    #[inline(always)]
    pub fn of(&self, edge: [Vertex; 2]) -> Option<Vertex> {
        self.0[edge].checked_sub(1)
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

/// The edges so far, and those among them that do not cancel.
pub(super) struct Components {
    pub adjacency: Table,
    /// Those edges as columns on the vertices, which tells from where on one closes a cycle.
    forest: Echelon,
    pub edges: Vec<[Vertex; 2]>,
}

impl Components {
    pub fn new(vertices: usize) -> Self {
        let mut forest = Echelon::default();
        forest.reset(vertices);
        Self { adjacency: Table::new(vertices), forest, edges: Vec::new() }
    }

    #[inline(always)]
    fn first_in_lune(&self, a: Vertex, b: Vertex) -> Option<Vertex> {
        let [to_a, to_b] = [a, b].map(|end| self.adjacency.row(end));
        first(0..to_a.len(), |index| to_a[index] & to_b[index])
    }

    fn closes(&mut self, a: Vertex, b: Vertex) -> Option<u32> {
        self.forest.insert(&[a.into(), b.into()], b.into(), |_| {})
    }
}

impl Sweep for Components {
    #[inline(always)]
    fn peek(&self, a: Vertex, b: Vertex) -> u64 {
        self.adjacency.peek(a, b)
    }

    #[inline(always)]
    fn add(&mut self, Edge { a, b, .. }: Edge) {
        let cancels = self.first_in_lune(a, b).is_some_and(|first| first < b);
        if !cancels && self.closes(a, b) != Some(b.into()) {
            self.edges.push([a, b]);
        }
        self.adjacency.join(a, b);
    }

    fn size(&self) -> usize {
        self.edges.len()
    }
}

impl Kept for Components {
    fn cells(&self) -> (&[[Vertex; 2]], Vec<&[Vertex]>) {
        (&self.edges, Vec::new())
    }

    fn apex(&self, _: &[Vertex]) -> Option<Vertex> {
        None
    }
}

pub(super) struct Loops {
    pub components: Components,
    pub firsts: Firsts,
    pub classes: Classes<[Vertex; 2]>,
    /// Those that end a loop.
    triangles: Vec<[Vertex; 3]>,
    unsettled: Unsettled,
    stragglers: Vec<Vertex>,
}

impl Loops {
    pub fn new(vertices: usize) -> Self {
        Self {
            components: Components::new(vertices),
            firsts: Firsts(Pairs::zeros(vertices)),
            classes: Classes::new(vertices),
            triangles: Vec::new(),
            unsettled: Unsettled::new(vertices),
            stragglers: Vec::new(),
        }
    }

    /// Lets an edge cancel or be a generator. Returns the first point of its lune.
    #[inline(always)]
    pub fn begin(&mut self, a: Vertex, b: Vertex) -> Option<Vertex> {
        let first = self.components.first_in_lune(a, b);
        self.firsts.0[[a, b]] = first.map_or(0, |first| first + 1);
        if first.is_none_or(|first| first > b) {
            self.components.edges.push([a, b]);
            self.classes.generate([a, b], self.components.closes(a, b));
        }
        first
    }

    /// Fills the triangle on the edge `a < b`. Returns the first value at which that ends no loop.
    pub fn fill(&mut self, [a, b, point]: [Vertex; 3]) -> Option<u32> {
        self.classes.relate(&[[a, b], pair(a, point), pair(b, point)], b.max(point), &self.firsts)
    }

    fn try_triangle(&mut self, triangle @ [_, b, point]: [Vertex; 3]) {
        if self.fill(triangle) != Some(b.max(point).into()) {
            self.triangles.push(triangle);
        }
    }

    #[inline(always)]
    fn fill_lune(&mut self, a: Vertex, b: Vertex, first: Vertex) {
        if first > b {
            self.try_triangle([a, b, first]);
        }
        let adjacency = &self.components.adjacency;
        let [to_a, to_b] = [a, b].map(|end| adjacency.row(end));
        let lune = |index: usize| to_a[index] & to_b[index];
        let (span, open) = self.classes.open_points(b);
        self.stragglers.clear();
        self.unsettled.find(
            adjacency,
            lune,
            first,
            span,
            open,
            &NotBefore(b),
            &mut self.stragglers,
        );
        for index in 0..self.stragglers.len() {
            self.try_triangle([a, b, self.stragglers[index]]);
        }
    }
}

impl Sweep for Loops {
    #[inline(always)]
    fn peek(&self, a: Vertex, b: Vertex) -> u64 {
        self.components.peek(a, b) ^ u64::from(self.firsts.0[[a, b]])
    }

    #[inline(always)]
    fn add(&mut self, Edge { a, b, .. }: Edge) {
        if let Some(first) = self.begin(a, b)
            && self.classes.has_any_from(b)
        {
            self.fill_lune(a, b, first);
        }
        self.components.adjacency.join(a, b);
    }

    fn size(&self) -> usize {
        self.components.size() + self.triangles.len()
    }
}

impl Kept for Loops {
    fn cells(&self) -> (&[[Vertex; 2]], Vec<&[Vertex]>) {
        (&self.components.edges, self.triangles.iter().map(|triangle| &triangle[..]).collect())
    }

    fn apex(&self, simplex: &[Vertex]) -> Option<Vertex> {
        self.firsts.apex(simplex.try_into().ok()?)
    }
}
