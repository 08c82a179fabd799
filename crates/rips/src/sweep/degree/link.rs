//! The cycles of a link that its own triangles may not fill.

use crate::sweep::bits::{Block, Table, block_of, empty_row, first, members, set};
use crate::sweep::lune::{Alike, Unsettled};
use crate::sweep::{Vertex, pair};

/// The points of a link among which one with a large star is looked for.
const CANDIDATES: usize = 6;

pub(super) struct LinkCycles {
    taken: Vec<Block>,
    waiting: Vec<Block>,
    /// For each point that is taken, the next on its way to a centre.
    towards_centre: Vec<Vertex>,
    unsettled: Unsettled,
    stragglers: Vec<Vertex>,
    /// Each closes a cycle with the ways of its ends.
    pub chords: Vec<[Vertex; 2]>,
}

impl LinkCycles {
    pub fn new(vertices: usize) -> Self {
        Self {
            taken: empty_row(vertices),
            waiting: empty_row(vertices),
            towards_centre: vec![0; vertices],
            unsettled: Unsettled::new(vertices),
            stragglers: Vec::new(),
            chords: Vec::new(),
        }
    }

    /// Takes a centre that is joined to no taken point, and the waiting points around it. That is a cone.
    #[inline(always)]
    fn take_star(&mut self, adjacency: &Table, centre: Vertex) {
        let row = adjacency.row(centre);
        for point in members(row.len(), |index| row[index] & self.waiting[index]) {
            self.towards_centre[usize::from(point)] = centre;
        }
        for (index, &near) in row.iter().enumerate() {
            self.taken[index] = self.taken[index] | near & self.waiting[index];
            self.waiting[index] = self.waiting[index] & !near;
        }
    }

    #[inline(always)]
    fn take(&mut self, point: Vertex, next: Vertex) {
        self.towards_centre[usize::from(point)] = next;
        set(&mut self.taken, point, true);
        set(&mut self.waiting, point, false);
    }

    /// One pass over the waiting points, which takes those that are joined to a taken one.
    #[inline(always)]
    fn take_some(&mut self, adjacency: &Table) -> bool {
        let width = self.waiting.len();
        let mut has_taken = false;
        let mut start = 0;
        while let Some(point) = first(block_of(start as Vertex)..width, |index| {
            self.waiting[index] & !Block::before(start, index)
        }) {
            start = usize::from(point) + 1;
            let row = adjacency.row(point);
            let lune = |index: usize| row[index] & self.taken[index];
            let Some(apex) = first(0..width, lune) else { continue };
            self.unsettled.find(
                adjacency,
                lune,
                apex,
                0..width,
                |_| !Block::EMPTY,
                &Alike,
                &mut self.stragglers,
            );
            self.chords.extend(self.stragglers.drain(..).map(|straggler| [point, straggler]));
            self.take(point, apex);
            has_taken = true;
        }
        has_taken
    }

    /// Finds the chords of a `link`, whose cycles span its loops.
    #[inline(always)]
    pub fn find(&mut self, adjacency: &Table, link: impl Fn(usize) -> Block) {
        let width = self.waiting.len();
        self.chords.clear();
        for index in 0..width {
            self.taken[index] = Block::EMPTY;
            self.waiting[index] = link(index);
        }
        let star = |&point: &Vertex| -> u32 {
            adjacency
                .row(point)
                .iter()
                .zip(&self.waiting)
                .map(|(&near, &waiting)| (near & waiting).count())
                .sum()
        };
        let mut centre = members(width, &link).take(CANDIDATES).max_by_key(star);
        while let Some(next) = centre {
            self.take_star(adjacency, next);
            while self.take_some(adjacency) {}
            centre = first(0..width, |index| self.waiting[index]);
        }
    }

    pub fn cycle(&self, chord @ [u, v]: [Vertex; 2], edges: &mut Vec<[Vertex; 2]>) {
        edges.clear();
        edges.push(pair(u, v));
        for mut point in chord {
            while self.towards_centre[usize::from(point)] != point {
                let next = self.towards_centre[usize::from(point)];
                edges.push(pair(point, next));
                point = next;
            }
        }
    }
}
