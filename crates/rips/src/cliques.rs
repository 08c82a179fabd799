//! Lists the simplices of a graph's flag complex, each under its longest edge.

use std::ops::ControlFlow;

use matchdist_sparse::interrupt::checkpoint;

use crate::graph::{Edge, Graph};
use crate::presence::{OpenGrades, Presence};

/// Takes each simplex with its diameter and its grades.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(&[u32], f64, &OpenGrades) -> ControlFlow<()>;

/// The apexes that are remembered for a vertex's next edges.
const RECENT_APEXES: usize = 24;

pub(crate) struct Cliques<'a> {
    pub graph: &'a Graph,
    pub presence: &'a Presence,
    /// The number of vertices of a top cell; at least 2.
    pub top: usize,
    pub visit: Visitor<'a>,
    pub grades: OpenGrades,
}

impl Cliques<'_> {
    /// The simplices whose longest edge has `b` as its larger vertex.
    pub fn list(&mut self, b: u32) -> ControlFlow<()> {
        let graph = self.graph;
        let mut recent = Vec::new();
        for edge in graph.edges_to(b) {
            checkpoint();
            let is_in_lune = |&(v, to_a, to_b): &(u32, f64, f64)| {
                Edge::new(v, edge.a, to_a) < edge && Edge::new(v, edge.b, to_b) < edge
            };
            let lune = graph.common_neighbours(edge).filter(is_in_lune).map(|(v, _, _)| v);
            if self.top > 2 {
                self.extend(&mut vec![edge.a, edge.b], edge, &lune.collect::<Vec<_>>())?;
                continue;
            }
            // Most edges are long, and one of the few vertices around `b` lies in their lune.
            let around = recent
                .iter()
                .filter(|&&(v, _)| v != edge.a)
                .map(|&(v, to_b)| (v, graph.length(v, edge.a), to_b));
            let mut found = None;
            let apexes = around
                .filter(is_in_lune)
                .map(|(v, _, _)| v)
                .chain(lune.inspect(|&v| found = found.or(Some(v))));
            self.top_cell(&[edge.a, edge.b], edge, apexes)?;
            if let Some(apex) = found {
                recent.push((apex, graph.length(b, apex)));
                recent.sort_unstable_by(|p, q| p.1.total_cmp(&q.1));
                recent.truncate(RECENT_APEXES);
            }
        }
        ControlFlow::Continue(())
    }

    /// `candidates` are smaller than the vertices added so far, and joined to the whole simplex by
    /// edges that come before `longest`.
    fn extend(
        &mut self,
        simplex: &mut Vec<u32>,
        longest: Edge,
        candidates: &[u32],
    ) -> ControlFlow<()> {
        self.presence.open(simplex, longest.length, &mut self.grades);
        (self.visit)(simplex, longest.length, &self.grades)?;
        let graph = self.graph;
        for (place, &vertex) in candidates.iter().enumerate() {
            let is_joined =
                |&other: &u32| Edge::new(vertex, other, graph.length(vertex, other)) < longest;
            let smaller = candidates[..place].iter().copied().filter(is_joined);
            simplex.push(vertex);
            if simplex.len() == self.top {
                self.top_cell(simplex, longest, smaller)?;
            } else {
                self.extend(simplex, longest, &smaller.collect::<Vec<_>>())?;
            }
            simplex.pop();
        }
        ControlFlow::Continue(())
    }

    /// Where an apex is present, the cell's boundary is that of the other facets of the cone. Each
    /// of those has an earlier longest edge, or a smaller vertex, so the cell is not needed there.
    fn top_cell(
        &mut self,
        simplex: &[u32],
        longest: Edge,
        mut apexes: impl Iterator<Item = u32>,
    ) -> ControlFlow<()> {
        self.presence.open(simplex, longest.length, &mut self.grades);
        if apexes.any(|apex| self.presence.close(apex, &mut self.grades)) {
            return ControlFlow::Continue(());
        }
        (self.visit)(simplex, longest.length, &self.grades)
    }
}
