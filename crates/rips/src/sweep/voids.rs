//! The voids of function-Rips: the sweep for loops, one dimension up, within each lune.

use super::bits::{Block, Table, block_of, empty_row, first, members, set};
use super::classes::Classes;
use super::edges::Edge;
use super::loops::{Firsts, Loops};
use super::lune::{NotBefore, Unsettled, first_in_lune};
use super::pages::Pairs;
use super::subcomplex::Kept;
use super::sums::{Expansion, Known};
use super::{Step, Sweep, Vertex, each_step};

type Triangle = [Vertex; 3];

fn sorted(mut triangle: Triangle) -> Triangle {
    triangle.sort_unstable();
    triangle
}

/// Finds again what became of a triangle when its last edge arrived.
struct History<'a> {
    adjacency: &'a Table,
    firsts: &'a Firsts,
    times: &'a Pairs<u32>,
}

impl History<'_> {
    /// The fourth point of the tetrahedron that it cancels against, if there is one.
    fn apex(&self, [u, v, w]: Triangle) -> Option<Vertex> {
        let turns = [[u, v, w], [u, w, v], [v, w, u]];
        let (time, [a, b, c]) =
            turns.map(|turn @ [a, b, _]| (self.times[[a, b]], turn)).into_iter().max()?;
        let first = self.firsts.of([a, b]).filter(|&first| first != c)?;
        let were_joined = |p: Vertex, q: Vertex| (1..time).contains(&self.times[[p, q]]);
        if were_joined(c, first) {
            return Some(first);
        }
        let to_a = self.adjacency.row(a);
        let to_b = self.adjacency.row(b);
        let to_c = self.adjacency.row(c);
        let candidates = members(to_a.len(), |index| to_a[index] & to_b[index] & to_c[index]);
        let is_in_link = |&point: &Vertex| {
            point > first
                && [c, a, b].iter().all(|&vertex| vertex != point && were_joined(vertex, point))
                && (point < c || were_joined(first, point))
        };
        candidates.take_while(|&point| point < w).find(is_in_link)
    }
}

impl Expansion<Triangle> for History<'_> {
    /// One without an apex cancelled against its edge, and stands for nothing.
    fn expand(
        &self,
        triangle @ [u, v, w]: Triangle,
        _: &Known<Triangle>,
        parts: &mut Vec<Triangle>,
    ) -> u32 {
        if let Some(apex) = self.apex(triangle) {
            parts.extend([[u, v, apex], [u, w, apex], [v, w, apex]].map(sorted));
        }
        w.into()
    }
}

pub(super) struct Voids {
    adjacency: Table,
    loops: Loops,
    /// Each edge's number in the order, from 1.
    times: Pairs<u32>,
    time: u32,
    pub classes: Classes<Triangle>,
    /// Those that cancel against nothing.
    triangles: Vec<Triangle>,
    /// Those that end a void.
    tetrahedra: Vec<[Vertex; 4]>,
    /// The points of the lune whose triangles are there so far, and the others.
    taken: Vec<Block>,
    waiting: Vec<Block>,
    left: Vec<Block>,
    unsettled: Unsettled,
    stragglers: Vec<Vertex>,
}

impl Voids {
    pub fn new(vertices: usize) -> Self {
        Self {
            adjacency: Table::adjacency(vertices),
            loops: Loops::new(vertices, true),
            times: Pairs::zeros(vertices),
            time: 0,
            classes: Classes::new(vertices),
            triangles: Vec::new(),
            tetrahedra: Vec::new(),
            taken: empty_row(vertices),
            waiting: empty_row(vertices),
            left: empty_row(vertices),
            unsettled: Unsettled::new(vertices),
            stragglers: Vec::new(),
        }
    }

    fn history(&self) -> History<'_> {
        History { adjacency: &self.adjacency, firsts: &self.loops.firsts, times: &self.times }
    }

    /// It ends a loop up to some value, and makes a void from there on.
    fn keep_triangle(&mut self, triangle: Triangle) {
        self.triangles.push(triangle);
        self.classes.generate(sorted(triangle), self.loops.fill(triangle));
    }

    /// Keeps the triangle on each waiting point whose link has no point that is early enough.
    #[inline(always)]
    fn keep_critical_triangles(&mut self, a: Vertex, b: Vertex) {
        let width = self.left.len();
        while let Some(point) = first(0..width, |index| self.left[index]) {
            let adjacency = &self.adjacency;
            let row = adjacency.row(point);
            let link = |index: usize| {
                row[index]
                    & (self.taken[index] | self.waiting[index] & Block::before(point.into(), index))
            };
            let apex = first(0..width, link).filter(|&apex| apex < b.max(point));
            // Each later neighbour of either has that one in its link.
            let to_earlier = adjacency.row(apex.map_or(point, |apex| apex.min(point)));
            for index in block_of(point)..width {
                self.left[index] = self.left[index] & !(row[index] | to_earlier[index]);
            }
            if apex.is_none() {
                self.keep_triangle([a, b, point]);
            }
        }
    }

    fn try_tetrahedron(&mut self, tetrahedron @ [a, b, c, d]: [Vertex; 4]) {
        let faces = [[a, b, c], [a, b, d], [a, c, d], [b, c, d]].map(sorted);
        let value = b.max(c).max(d);
        let history =
            History { adjacency: &self.adjacency, firsts: &self.loops.firsts, times: &self.times };
        if self.classes.relate(&faces, value, &history) != Some(value.into()) {
            self.tetrahedra.push(tetrahedron);
        }
    }

    /// Takes the waiting points in order, and tries the tetrahedra on the stragglers of each one's link.
    #[inline(always)]
    fn fill_links(&mut self, a: Vertex, b: Vertex) {
        let width = self.waiting.len();
        let mut start = 0;
        while let Some(point) = first(start..width, |index| self.waiting[index])
            && self.classes.has_any_from(b.max(point))
        {
            let last = b.max(point);
            let adjacency = &self.adjacency;
            let row = adjacency.row(point);
            let link = |index: usize| row[index] & self.taken[index];
            self.stragglers.clear();
            if let Some(apex) = first(0..width, link) {
                if apex > last {
                    self.stragglers.push(apex);
                }
                let (span, open) = self.classes.open_points(last);
                self.unsettled.find(
                    adjacency,
                    link,
                    apex,
                    span,
                    open,
                    &NotBefore(last),
                    &mut self.stragglers,
                );
            }
            for index in 0..self.stragglers.len() {
                self.try_tetrahedron([a, b, point, self.stragglers[index]]);
            }
            set(&mut self.waiting, point, false);
            set(&mut self.taken, point, true);
            start = block_of(point);
        }
    }
}

impl Step for Voids {
    #[inline(always)]
    fn peek(&self, a: Vertex, b: Vertex) -> u64 {
        self.adjacency.peek(a, b) ^ u64::from(self.loops.peek(a, b)) ^ u64::from(self.times[[a, b]])
    }

    #[inline(always)]
    fn add(&mut self, Edge { a, b, .. }: Edge) {
        self.time += 1;
        self.times[[a, b]] = self.time;
        let first = first_in_lune(&self.adjacency, a, b);
        self.loops.add_edge(a, b, first);
        if let Some(first) = first {
            if first > b {
                self.keep_triangle([a, b, first]);
            }
            let to_a = self.adjacency.row(a);
            let to_b = self.adjacency.row(b);
            let to_first = self.adjacency.row(first);
            for index in 0..to_a.len() {
                let lune = to_a[index] & to_b[index];
                self.taken[index] = lune & to_first[index];
                self.waiting[index] = lune & !to_first[index];
            }
            set(&mut self.taken, first, false);
            self.left.copy_from_slice(&self.waiting);
            self.keep_critical_triangles(a, b);
            self.fill_links(a, b);
        }
        self.adjacency.toggle(a, b);
    }
}

impl Sweep for Voids {
    fn add_all(&mut self, edges: &[Edge]) {
        each_step(self, edges);
    }

    fn size(&self) -> usize {
        self.loops.size() + self.triangles.len() + self.classes.sums.size()
    }
}

impl Kept for Voids {
    fn cells(&self) -> (&[[Vertex; 2]], Vec<&[Vertex]>) {
        let triangles = self.triangles.iter().map(|triangle| &triangle[..]);
        let tetrahedra = self.tetrahedra.iter().map(|tetrahedron| &tetrahedron[..]);
        (&self.loops.edges, triangles.chain(tetrahedra).collect())
    }

    fn apex(&self, simplex: &[Vertex]) -> Option<Vertex> {
        match *simplex {
            [u, v, w] => self.history().apex([u, v, w]),
            _ => self.loops.apex(simplex),
        }
    }
}
