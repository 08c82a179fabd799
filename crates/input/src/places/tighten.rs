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

/// For each vertex, its edges with their other ends.
struct Graph<L>(Vec<Vec<(u32, u32)>>, L);

impl<L: Fn([u32; 2]) -> f64> Graph<L> {
    /// Up to `count` edges of a `cycle` in a row from one vertex, with their last vertex and their length.
    fn stretch(
        &self,
        cycle: &BTreeSet<u32>,
        start: u32,
        (edge, next): (u32, u32),
        count: usize,
    ) -> (Vec<u32>, u32, f64) {
        let (mut edges, mut end, mut length) = (vec![edge], next, self.1([start, next]));
        while edges.len() < count
            && let Some(&(edge, next)) = self.0[end as usize]
                .iter()
                .find(|own| cycle.contains(&own.0) && !edges.contains(&own.0))
        {
            edges.push(edge);
            (end, length) = (next, length + self.1([end, next]));
        }
        (edges, end, length)
    }

    /// The edges of a shortest path, if it is below the `limit`. Lengths are ordered as their bits are.
    fn shortcut(&self, start: u32, end: u32, limit: f64) -> Option<Vec<u32>> {
        let (mut open, mut reached) =
            (BinaryHeap::from([Reverse((0, start, NONE, NONE))]), FxHashMap::default());
        while !reached.contains_key(&end) {
            let Reverse((length, vertex, edge, before)) =
                open.pop().filter(|_| reached.len() < MOST_VISITS)?;
            if *reached.entry(vertex).or_insert((edge, before)) == (edge, before) {
                for &(edge, next) in
                    self.0[vertex as usize].iter().filter(|own| !reached.contains_key(&own.1))
                {
                    let length = f64::from_bits(length) + self.1([vertex, next]);
                    open.extend((length < limit).then_some(Reverse((
                        length.to_bits(),
                        next,
                        edge,
                        vertex,
                    ))));
                }
            }
        }
        let steps = std::iter::successors(reached.get(&end), |own| reached.get(&own.1));
        Some(steps.map(|own| own.0).filter(|&own| own != NONE).collect())
    }

    /// The two edges by way of the `free` vertex that is nearest to the middle of `a` and `b`. They must turn
    /// by less than 45°, or the loop would follow the noise.
    fn bend(&self, [a, b]: [u32; 2], free: impl Fn(u32) -> bool) -> Option<[u32; 2]> {
        let way = |&(first, middle): &(u32, u32)| {
            let [p, q, direct] = [[a, middle], [middle, b], [a, b]].map(&self.1);
            let sum = p * p + q * q;
            (p * q > 0.0 && sum + SQRT_2 * p * q < direct * direct && free(middle)).then_some(())?;
            Some((sum, [first, self.0[b as usize].iter().find(|own| own.1 == middle)?.0]))
        };
        self.0[a as usize]
            .iter()
            .filter_map(way)
            .min_by(|p, q| p.0.total_cmp(&q.0))
            .map(|own| own.1)
    }
}

/// Takes shortcuts along the edges up to a `height`. Each differs from what it replaces by a cycle that
/// bounds before the bar of `birth` ends, so the loop still first bounds then.
pub(super) fn tightened(
    persistence: &Persistence,
    cycle: Vec<u32>,
    (birth, height): (u32, f64),
    length: impl Fn([u32; 2]) -> f64,
) -> Vec<u32> {
    let (edges, mut graph) = (
        &persistence.layers[1],
        Graph(vec![Vec::new(); persistence.layers[0].cells.len()], length),
    );
    for edge in 0..edges.heights.partition_point(|&own| own <= height) as u32 {
        let mut ends = persistence.faces(1, edge);
        if let (Some(a), Some(b), None) = (ends.next(), ends.next(), ends.next()) {
            graph.0[a as usize].push((edge, b));
            graph.0[b as usize].push((edge, a));
        }
    }
    let (mut columns, death) = (Columns::new(persistence, 2), edges.killers[birth as usize]);
    let mut open = BTreeSet::from_iter(cycle.iter().flat_map(|&own| persistence.faces(1, own)));
    let mut cycle = BTreeSet::from_iter(cycle);
    while let Some(start) = open.pop_last() {
        checkpoint();
        let firsts = graph.0[start as usize].iter().filter(|own| cycle.contains(&own.0));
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
            _ = cycle.remove(&edge) || cycle.insert(edge);
            open.extend(persistence.faces(1, edge));
        }
    }
    // The shortest loop cuts across the hole in chords. Bent through the points beside them, it follows the rim.
    let ends = |edge: u32| <[u32; 2]>::try_from(Vec::from_iter(persistence.faces(1, edge))).ok();
    let mut open = Vec::from_iter(cycle.iter().copied());
    while let Some(edge) = open.pop() {
        checkpoint();
        let is_free =
            |vertex: u32| !graph.0[vertex as usize].iter().any(|own| cycle.contains(&own.0));
        if let Some([p, q]) = ends(edge).and_then(|own| graph.bend(own, is_free))
            && columns.bounds(&[edge, p, q], death)
        {
            cycle.remove(&edge);
            cycle.extend([p, q]);
            open.extend([p, q]);
        }
    }
    cycle.into_iter().collect()
}
