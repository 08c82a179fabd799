//! Looks at the lunes of function-Rips on several threads, ahead of the algebra.
//!
//! Each *scout* has the graph to itself, and looks at one stretch of a batch of edges. It needs to know only
//! the *horizon*, the block of values from which on there is no loop. If a loop then arises beyond that, the
//! rest of the batch is looked at again.

use rayon::prelude::*;

use super::bits::{Block, Table, block_of, blocks_for};
use super::edges::Edge;
use super::loops::{First, Loops, is_critical};
use super::lune::{NotBefore, Unsettled, first_in_lune};
use super::{Step, Sweep, Vertex, each_step};

/// One of the few edges that do not cancel, or that have stragglers.
struct Sighting {
    /// In the stretch.
    index: u32,
    /// Where its stragglers end, among those of the stretch.
    end: u32,
}

/// Each has cache lines of its own, since it writes to them for every edge.
#[repr(align(128))]
struct Scout {
    adjacency: Table,
    unsettled: Unsettled,
    horizon: usize,
    /// For each edge of the stretch.
    firsts: Vec<First>,
    sightings: Vec<Sighting>,
    stragglers: Vec<Vertex>,
}

impl Scout {
    fn toggle(&mut self, edges: &[Edge]) {
        for edge in edges {
            self.adjacency.toggle(edge.a, edge.b);
        }
    }
}

impl Step for Scout {
    #[inline(always)]
    fn peek(&self, a: Vertex, b: Vertex) -> u64 {
        self.adjacency.peek(a, b)
    }

    #[inline(always)]
    fn add(&mut self, Edge { a, b, .. }: Edge) {
        let first = first_in_lune(&self.adjacency, a, b);
        let start = self.stragglers.len();
        if let Some(first) = first
            && block_of(b) < self.horizon
        {
            let to_a = self.adjacency.row(a);
            let to_b = self.adjacency.row(b);
            let lune = |index: usize| to_a[index] & to_b[index];
            let span = block_of(first)..self.horizon;
            self.unsettled.find(
                &self.adjacency,
                lune,
                first,
                span,
                |_| !Block::EMPTY,
                &NotBefore(b),
                &mut self.stragglers,
            );
        }
        let end = self.stragglers.len();
        if end > start || is_critical(b, first) {
            self.sightings.push(Sighting { index: self.firsts.len() as u32, end: end as u32 });
        }
        self.firsts.push(First::new(first));
        self.adjacency.toggle(a, b);
    }
}

pub(super) struct Scouted {
    pub loops: Loops,
    scouts: Vec<Scout>,
    horizon: usize,
    is_resumed: bool,
    /// How often a batch was looked at again, for the tests to see that this happens.
    pub retreats: usize,
}

impl Scouted {
    pub fn new(loops: Loops, vertices: usize, scouts: usize) -> Self {
        let scout = |_| Scout {
            adjacency: Table::adjacency(vertices),
            unsettled: Unsettled::new(vertices),
            horizon: 0,
            firsts: Vec::new(),
            sightings: Vec::new(),
            stragglers: Vec::new(),
        };
        Self {
            loops,
            scouts: (0..scouts).map(scout).collect(),
            horizon: 0,
            is_resumed: false,
            retreats: 0,
        }
    }

    fn look(&mut self, edges: &[Edge]) {
        let count = self.scouts.len();
        let look = |(index, scout): (usize, &mut Scout)| {
            let [start, end] = [index, index + 1].map(|index| index * edges.len() / count);
            scout.horizon = self.horizon;
            scout.firsts.clear();
            scout.sightings.clear();
            scout.stragglers.clear();
            scout.toggle(&edges[..start]);
            each_step(scout, &edges[start..end]);
            scout.toggle(&edges[end..]);
        };
        self.scouts.par_iter_mut().enumerate().for_each(look);
    }

    /// Returns the number of edges that were taken before a loop arose beyond the horizon.
    fn take(&mut self, edges: &[Edge]) -> usize {
        let mut taken = 0;
        let mut farthest = self.loops.classes.end;
        for scout in &self.scouts {
            let mut start = 0;
            for &Sighting { index, end } in &scout.sightings {
                let Edge { a, b, .. } = edges[taken + index as usize];
                let first = scout.firsts[index as usize].point();
                // An edge that is looked at again has been added already.
                if !std::mem::take(&mut self.is_resumed) {
                    self.loops.generate_unless_cancelled(a, b, first);
                    if let Some(first) = first.filter(|&first| first > b) {
                        self.loops.try_triangle([a, b, first]);
                    }
                }
                farthest = farthest.max(self.loops.classes.end);
                if blocks_for(farthest) > self.horizon {
                    self.horizon = scout.adjacency.width;
                    self.is_resumed = true;
                    return taken + index as usize;
                }
                for &point in &scout.stragglers[start..end as usize] {
                    self.loops.try_triangle([a, b, point]);
                }
                start = end as usize;
            }
            taken += scout.firsts.len();
        }
        self.horizon = blocks_for(farthest);
        taken
    }
}

impl Sweep for Scouted {
    fn add_all(&mut self, mut edges: &[Edge]) {
        self.look(edges);
        let firsts = Vec::from_iter(self.scouts.iter().map(|scout| &scout.firsts[..]));
        self.loops.record_all(edges, &firsts.concat(), self.scouts.len());
        loop {
            edges = &edges[self.take(edges)..];
            if edges.is_empty() {
                return;
            }
            self.retreats += 1;
            for scout in &mut self.scouts {
                scout.toggle(edges);
            }
            self.look(edges);
        }
    }

    fn size(&self) -> usize {
        self.loops.size()
    }
}
