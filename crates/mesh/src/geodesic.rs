//! The integral geodesic distance: shortest paths along edges, weighted by the vertices' areas.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use matchdist_sparse::interrupt::checkpoint;
use petgraph::csr::Csr;
use rayon::prelude::*;

use crate::Mesh;
use crate::vector::norm;

type Graph = Csr<(), f64>;

fn edge_graph(mesh: &Mesh) -> Graph {
    let sides = mesh
        .triangles
        .iter()
        .flat_map(|&[a, b, c]| [(a, b), (b, a), (b, c), (c, b), (c, a), (a, c)]);
    let mut sides: Vec<(u32, u32)> = sides.collect();
    sides.sort_unstable();
    sides.dedup();
    let edges: Vec<_> =
        sides.into_iter().map(|(from, to)| (from, to, norm(mesh.side(from, to)))).collect();
    Graph::from_sorted_edges(&edges).expect("the edges are sorted and distinct")
}

/// Dijkstra's algorithm on plain arrays: petgraph's own keeps its distances in a hash map, which
/// is several times slower over all sources.
fn shortest_paths(
    graph: &Graph,
    source: u32,
    distances: &mut [f64],
    queue: &mut BinaryHeap<Reverse<u64>>,
) {
    // A key is a rounded distance above a vertex. Rounding may settle a vertex early; it is then
    // reached again, and only that entry carries its current key.
    let key = |distance: f64, vertex: u32| distance.to_bits() >> 31 << 32 | u64::from(vertex);
    distances.fill(f64::INFINITY);
    distances[source as usize] = 0.0;
    queue.push(Reverse(key(0.0, source)));
    while let Some(Reverse(entry)) = queue.pop() {
        let vertex = entry as u32;
        let here = distances[entry as u32 as usize];
        if entry != key(here, vertex) {
            continue;
        }
        for (&next, length) in graph.neighbors_slice(vertex).iter().zip(graph.edges_slice(vertex)) {
            if here + length < distances[next as usize] {
                distances[next as usize] = here + length;
                queue.push(Reverse(key(here + length, next)));
            }
        }
    }
}

/// The mesh must be connected.
pub(crate) fn integrals(mesh: &Mesh) -> Vec<f64> {
    let mut areas = vec![0.0; mesh.positions.len()];
    if mesh.triangles.is_empty() {
        return areas;
    }
    for &triangle in &mesh.triangles {
        for &vertex in &triangle {
            areas[vertex as usize] += mesh.area(triangle) / 3.0;
        }
    }
    let graph = edge_graph(mesh);
    let buffers = || (vec![0.0; areas.len()], BinaryHeap::new());
    (0..areas.len() as u32)
        .into_par_iter()
        .map_init(buffers, |(distances, queue), source| {
            checkpoint();
            shortest_paths(&graph, source, distances, queue);
            distances.iter().zip(&areas).map(|(distance, area)| distance * area).sum()
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use matchdist_synthetic::{Shape, seeded};

    use super::*;

    #[test]
    fn shortest_paths_are_petgraphs() {
        let shape = Shape::posed(&mut seeded(1), 1, 8);
        let graph = edge_graph(&Mesh::new(shape.positions, shape.triangles).unwrap());
        let mut distances = vec![0.0; graph.node_count()];
        for source in [0, 17, 200] {
            shortest_paths(&graph, source, &mut distances, &mut BinaryHeap::new());
            let expected = petgraph::algo::dijkstra(&graph, source, None, |edge| *edge.weight());
            assert!((0..).zip(&distances).all(|(vertex, distance)| expected[&vertex] == *distance));
        }
    }
}
