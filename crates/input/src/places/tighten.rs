//! Fits a loop to its hole, without changing when it bounds.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::f64::consts::SQRT_2;

use matchdist_sparse::NONE;
use matchdist_sparse::interrupt::checkpoint;
use rustc_hash::FxHashMap;

use super::cycles::{Columns, Persistence};

/// The edges in a row that a shortcut replaces, at most.
const STRETCH: usize = 4;

/// The vertices that the search for one shortcut visits, at most.
const MOST_VISITS: usize = 256;

/// An edge, and the vertex that it leads to.
#[derive(Clone, Copy, PartialEq)]
struct Step {
    edge: u32,
    to: u32,
}

struct Graph<L> {
    /// By vertex.
    steps: Vec<Vec<Step>>,
    length: L,
}

impl<L: Fn([u32; 2]) -> f64> Graph<L> {
    /// Up to `count` edges of a `cycle` in a row from one vertex, with their last vertex and their length.
    fn stretch(
        &self,
        cycle: &BTreeSet<u32>,
        start: u32,
        Step { edge, to: next }: Step,
        count: usize,
    ) -> (Vec<u32>, u32, f64) {
        let mut edges = vec![edge];
        let mut end = next;
        let mut length = (self.length)([start, next]);
        while edges.len() < count
            && let Some(&Step { edge, to: next }) = self.steps[end as usize]
                .iter()
                .find(|step| cycle.contains(&step.edge) && !edges.contains(&step.edge))
        {
            edges.push(edge);
            (end, length) = (next, length + (self.length)([end, next]));
        }
        (edges, end, length)
    }

    /// The edges of a shortest path, if it is below the `limit`. Lengths are ordered as their bits are.
    fn shortcut(&self, start: u32, end: u32, limit: f64) -> Option<Vec<u32>> {
        let mut open = BinaryHeap::from([Reverse((0, start, NONE, NONE))]);
        let mut reached = FxHashMap::default();
        while !reached.contains_key(&end) {
            let Reverse((length, vertex, edge, before)) =
                open.pop().filter(|_| reached.len() < MOST_VISITS)?;
            let back = Step { edge, to: before };
            if *reached.entry(vertex).or_insert(back) == back {
                for &Step { edge, to: next } in self.steps[vertex as usize]
                    .iter()
                    .filter(|step| !reached.contains_key(&step.to))
                {
                    let length = f64::from_bits(length) + (self.length)([vertex, next]);
                    if length < limit {
                        open.push(Reverse((length.to_bits(), next, edge, vertex)));
                    }
                }
            }
        }
        let steps = std::iter::successors(reached.get(&end), |step| reached.get(&step.to));
        Some(steps.map(|step| step.edge).filter(|&edge| edge != NONE).collect())
    }

    /// The two edges by way of the `free` vertex that is nearest to the middle of `a` and `b`. They must turn
    /// by less than 45°, or the loop would follow the noise.
    fn bend(&self, [a, b]: [u32; 2], free: impl Fn(u32) -> bool) -> Option<[u32; 2]> {
        let way = |&Step { edge: first, to: middle }: &Step| {
            let [p, q, direct] = [[a, middle], [middle, b], [a, b]].map(&self.length);
            let sum = p * p + q * q;
            let is_gentle = p * q > 0.0 && sum + SQRT_2 * p * q < direct * direct;
            if !is_gentle || !free(middle) {
                return None;
            }
            Some((sum, [first, self.steps[b as usize].iter().find(|step| step.to == middle)?.edge]))
        };
        self.steps[a as usize]
            .iter()
            .filter_map(way)
            .min_by(|p, q| p.0.total_cmp(&q.0))
            .map(|(_, edges)| edges)
    }
}

/// Takes shortcuts along the edges up to a `height`. Each differs from what it replaces by a cycle that
/// bounds before the bar of `birth` ends, so the loop still first bounds then.
pub(super) fn tightened(
    persistence: &Persistence,
    cycle: Vec<u32>,
    birth: u32,
    height: f64,
    length: impl Fn([u32; 2]) -> f64,
) -> Vec<u32> {
    let edges = &persistence.layers[1];
    let mut graph = Graph { steps: vec![Vec::new(); persistence.layers[0].cells.len()], length };
    for edge in 0..edges.heights.partition_point(|&appears| appears <= height) as u32 {
        let mut ends = persistence.faces(1, edge);
        if let (Some(a), Some(b), None) = (ends.next(), ends.next(), ends.next()) {
            graph.steps[a as usize].push(Step { edge, to: b });
            graph.steps[b as usize].push(Step { edge, to: a });
        }
    }
    let mut columns = Columns::new(persistence, 2);
    let death = edges.killers[birth as usize];
    let mut open = BTreeSet::from_iter(cycle.iter().flat_map(|&edge| persistence.faces(1, edge)));
    let mut cycle = BTreeSet::from_iter(cycle);
    while let Some(start) = open.pop_last() {
        checkpoint();
        let firsts = graph.steps[start as usize].iter().filter(|step| cycle.contains(&step.edge));
        let change = firsts
            .flat_map(|&first| (2..=STRETCH).map(move |count| (first, count)))
            .find_map(|(first, count)| {
                let (mut change, end, length) = graph.stretch(&cycle, start, first, count);
                change.extend(
                    graph.shortcut(start, end, length * (1.0 - 1e-9)).filter(|_| length > 0.0)?,
                );
                columns.bounds(&change, death).then_some(change)
            });
        for edge in change.into_iter().flatten() {
            if !cycle.remove(&edge) {
                cycle.insert(edge);
            }
            open.extend(persistence.faces(1, edge));
        }
    }
    // The shortest loop cuts across the hole in chords. Bent through the points beside them, it follows the rim.
    let ends = |edge: u32| <[u32; 2]>::try_from(Vec::from_iter(persistence.faces(1, edge))).ok();
    let mut open = Vec::from_iter(cycle.iter().copied());
    while let Some(edge) = open.pop() {
        checkpoint();
        let is_free = |vertex: u32| {
            !graph.steps[vertex as usize].iter().any(|step| cycle.contains(&step.edge))
        };
        if let Some([p, q]) = ends(edge).and_then(|ends| graph.bend(ends, is_free))
            && columns.bounds(&[edge, p, q], death)
        {
            cycle.remove(&edge);
            cycle.extend([p, q]);
            open.extend([p, q]);
        }
    }
    cycle.into_iter().collect()
}
