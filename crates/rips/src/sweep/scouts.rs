//! Looks at the lunes of function-Rips on several threads, ahead of the algebra.
//!
//! Each *scout* has the graph to itself, and looks at one stretch of a batch of edges. It needs to know only
//! the *horizon*, the block of values from which on there is no loop. If a loop then arises beyond that, the
//! rest of the batch is looked at again.

use std::hint::black_box;

use rayon::prelude::*;

use super::bits::{Block, Table, block_of, blocks_for};
use super::edges::Edge;
use super::loops::Loops;
use super::lune::{NotBefore, Unsettled, first_in_lune};
use super::{Step, Sweep, Vertex, each_step};

/// What a scout saw in one lune.
struct Sighting {
    first: Option<Vertex>,
    /// Where its stragglers end, among those of the stretch.
    end: u32,
}

struct Scout {
    adjacency: Table,
    unsettled: Unsettled,
    horizon: usize,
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
        self.sightings.push(Sighting { first, end: self.stragglers.len() as u32 });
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
        // The writes would wait for memory one by one.
        black_box(edges.iter().fold(0, |sum, edge| sum ^ self.loops.peek(edge.a, edge.b)));
        let mut taken = 0;
        let mut farthest = 0;
        for scout in &self.scouts {
            let mut start = 0;
            for (&Sighting { first, end }, &Edge { a, b, .. }) in
                scout.sightings.iter().zip(&edges[taken..])
            {
                // An edge that is looked at again has been added already.
                if !std::mem::take(&mut self.is_resumed) {
                    self.loops.add_edge(a, b, first);
                    if let Some(first) = first.filter(|&first| first > b) {
                        self.loops.try_triangle([a, b, first]);
                    }
                }
                farthest = farthest.max(self.loops.classes.end);
                if blocks_for(farthest) > self.horizon {
                    self.horizon = scout.adjacency.width;
                    self.is_resumed = true;
                    return taken;
                }
                for &point in &scout.stragglers[start..end as usize] {
                    self.loops.try_triangle([a, b, point]);
                }
                start = end as usize;
                taken += 1;
            }
        }
        self.horizon = blocks_for(farthest);
        taken
    }
}

impl Sweep for Scouted {
    fn add_all(&mut self, mut edges: &[Edge]) {
        loop {
            self.look(edges);
            edges = &edges[self.take(edges)..];
            if edges.is_empty() {
                return;
            }
            self.retreats += 1;
            for scout in &mut self.scouts {
                scout.toggle(edges);
            }
        }
    }

    fn size(&self) -> usize {
        self.loops.size()
    }
}
