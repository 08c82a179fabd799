//! Removes edges that are dominated at every grade, which keeps all homology.
//!
//! An *apex* dominates an edge if it is as near to both ends as they are to each other, and is
//! joined to each vertex of the edge's link by the time that vertex spans a triangle with it.

use std::cmp::Reverse;

use matchdist_sparse::interrupt::checkpoint;
use rayon::prelude::*;

use crate::graph::{Edge, Graph};
use crate::presence::{OpenGrades, Presence};

/// Sets of bits pay if a vertex is joined to one in this many others.
const SPARSEST_FOR_BITS: usize = 256;

pub(crate) fn collapse(graph: Graph, presence: &Presence) -> Graph {
    let edges = latest_first(&graph);
    if 2 * edges.len() * SPARSEST_FOR_BITS >= graph.vertices().len().pow(2) {
        with_bits(&graph, &edges, presence)
    } else {
        with_lists(graph, &edges, presence)
    }
}

/// Late edges are the likeliest to go, and their absence frees others.
fn latest_first(graph: &Graph) -> Vec<Edge> {
    let mut edges: Vec<Edge> = graph.vertices().flat_map(|b| graph.edges_to(b)).collect();
    edges.par_sort_unstable_by_key(|edge| Reverse((edge.length.abs().to_bits(), edge.b, edge.a)));
    edges
}

fn with_lists(mut graph: Graph, edges: &[Edge], presence: &Presence) -> Graph {
    let mut link = Vec::new();
    let mut undominated = OpenGrades::default();
    for &edge in edges {
        checkpoint();
        // The vertices that span a triangle with the edge, and from which length on.
        link.clear();
        link.extend(
            graph
                .common_neighbours(edge)
                .map(|(v, to_a, to_b)| (v, edge.length.max(to_a).max(to_b))),
        );
        presence.open(&[edge.a, edge.b], edge.length, &mut undominated);
        // A vertex that rules out one apex tends to rule out the next, so it is tried first.
        let mut obstacle = 0;
        for &(apex, _) in link.iter().filter(|&&(_, from)| from == edge.length) {
            let is_too_far = |&(other, from): &(u32, f64)| graph.length(apex, other) > from;
            if apex > presence.last_helpful(edge.b, graph.vertices().end)
                || is_too_far(&link[obstacle])
            {
                continue;
            }
            match link.iter().position(is_too_far) {
                Some(found) => obstacle = found,
                None if presence.close(apex, &mut undominated) => {
                    graph.remove(edge);
                    break;
                }
                None => {}
            }
        }
    }
    graph.filtered(|_, _| true)
}

/// A symmetric relation on the vertices, which holds between each and itself.
#[derive(Clone)]
struct Bits {
    width: usize,
    words: Vec<u64>,
}

impl Bits {
    fn new(vertices: usize, edges: &[Edge]) -> Self {
        let width = vertices.div_ceil(64);
        let mut bits = Self { width, words: vec![0; width * vertices] };
        for vertex in 0..vertices as u32 {
            bits.flip_one(vertex, vertex);
        }
        for &edge in edges {
            bits.flip(edge);
        }
        bits
    }

    #[inline]
    fn row(&self, vertex: u32) -> &[u64] {
        &self.words[vertex as usize * self.width..][..self.width]
    }

    #[inline]
    fn has(&self, from: u32, to: u32) -> bool {
        self.row(from)[to as usize / 64] >> (to % 64) & 1 == 1
    }

    fn flip_one(&mut self, from: u32, to: u32) {
        self.words[from as usize * self.width + to as usize / 64] ^= 1 << (to % 64);
    }

    fn flip(&mut self, edge: Edge) {
        self.flip_one(edge.a, edge.b);
        self.flip_one(edge.b, edge.a);
    }
}

#[inline]
fn members(words: impl Iterator<Item = u64>) -> impl Iterator<Item = u32> {
    words.zip((0..).step_by(64)).filter(|&(word, _)| word != 0).flat_map(|(mut word, first)| {
        std::iter::from_fn(move || {
            let lowest = (word != 0).then(|| first + word.trailing_zeros());
            word &= word.wrapping_sub(1);
            lowest
        })
    })
}

/// The state of [`with_bits`].
struct Sweep<'a> {
    graph: &'a Graph,
    presence: &'a Presence,
    /// The edges that have not been removed, and those among them up to the current length.
    left: Bits,
    short: Bits,
    lune: Vec<u64>,
    apexes: Vec<u64>,
    undominated: OpenGrades,
}

impl Sweep<'_> {
    fn is_dominated(&mut self, Edge { a, b, length }: Edge) -> bool {
        let Self { graph, presence, left, short, lune, apexes, undominated } = self;
        lune.clear();
        lune.extend(short.row(a).iter().zip(short.row(b)).map(|(a, b)| a & b));
        apexes.clone_from(lune);
        for end in [a, b] {
            apexes[end as usize / 64] &= !(1 << (end % 64));
        }
        apexes.truncate(presence.last_helpful(b, graph.vertices().end) as usize / 64 + 1);
        let mut is_open = false;
        loop {
            let Some(apex) = members(apexes.iter().copied()).next() else { return false };
            apexes[apex as usize / 64] &= !(1 << (apex % 64));
            let mut keep_only =
                |row: &[u64]| apexes.iter_mut().zip(row).for_each(|(word, other)| *word &= other);
            let too_far = lune.iter().zip(short.row(apex)).map(|(lune, near)| lune & !near);
            if let Some(obstacle) = members(too_far).next() {
                keep_only(short.row(obstacle));
                continue;
            }
            // A late vertex of the link is near enough if it is no farther than the edge is long.
            let late = left
                .row(a)
                .iter()
                .zip(left.row(b))
                .zip(short.row(apex))
                .map(|((a, b), near)| a & b & !near);
            let is_too_far = |&other: &u32| {
                !left.has(apex, other)
                    || graph.length(other, apex)
                        > graph.length(a, other).max(graph.length(b, other))
            };
            if let Some(obstacle) = members(late).find(is_too_far) {
                keep_only(left.row(obstacle));
                continue;
            }
            if !std::mem::replace(&mut is_open, true) {
                presence.open(&[a, b], length, undominated);
            }
            if presence.close(apex, undominated) {
                return true;
            }
        }
    }
}

/// Removes the same edges as [`with_lists`], but tests 64 vertices at a time, and lets an obstacle
/// rule out all its apexes at once.
fn with_bits(graph: &Graph, edges: &[Edge], presence: &Presence) -> Graph {
    let left = Bits::new(graph.vertices().len(), edges);
    let mut sweep = Sweep {
        graph,
        presence,
        short: left.clone(),
        left,
        lune: Vec::new(),
        apexes: Vec::new(),
        undominated: OpenGrades::default(),
    };
    for equals in edges.chunk_by(|p, q| p.length == q.length) {
        for &edge in equals {
            checkpoint();
            if sweep.is_dominated(edge) {
                sweep.left.flip(edge);
                sweep.short.flip(edge);
            }
        }
        for &edge in equals.iter().filter(|edge| sweep.left.has(edge.a, edge.b)) {
            sweep.short.flip(edge);
        }
    }
    graph.filtered(|from, to| sweep.left.has(from, to))
}

#[cfg(test)]
mod tests {
    use matchdist_synthetic::seeded_cases;
    use proptest::prelude::*;

    use super::*;
    use crate::Metric;
    use matchdist_points::Neighbours;

    proptest! {
        #![proptest_config(seeded_cases(100))]

        #[test]
        fn bits_remove_the_same_edges_as_lists(
            points in prop::collection::vec([0..12u8, 0..12u8], 1..90), by_degree: bool, reach in 2.0..18.0,
        ) {
            let metric = Metric::euclidean(2, points.as_flattened().iter().map(|&c| c.into()).collect())?;
            let order: Vec<u32> = (0..points.len() as u32).collect();
            let graph = Graph::new(&Neighbours::for_count(&metric, 0), &order, reach);
            let values = order.iter().map(|&vertex| f64::from(vertex / 3)).collect();
            let presence = if by_degree { Presence::by_degree(&graph) } else { Presence::Function(values) };
            let edges = latest_first(&graph);
            prop_assert_eq!(with_bits(&graph, &edges, &presence), with_lists(graph, &edges, &presence));
        }
    }
}
