//! A spanning forest of a graph. A cycle is known by its edges outside the forest.

use matchdist_bifiltration::Cells;
use matchdist_sparse::{Forest, Matrix, NONE};

#[derive(Default)]
pub(crate) struct Tree {
    /// By place in the order of the edges.
    holds: Vec<bool>,
    /// By vertex.
    up: Vec<Link>,
}

/// The way from a vertex towards its root.
#[derive(Clone, Copy)]
struct Link {
    depth: u32,
    parent: u32,
    edge: u32,
}

const ROOT: Link = Link { depth: 0, parent: NONE, edge: NONE };

fn ends(edges: &Cells, edge: u32) -> [u32; 2] {
    [0, 1].map(|end| edges.faces(edge as usize)[end])
}

impl Tree {
    /// Takes each edge of `order` that closes no cycle. Each must have two vertices.
    pub fn new(vertices: usize, edges: &Cells, order: &[u32]) -> Self {
        let mut forest = Forest::default();
        let mut taken = Vec::new();
        let mut graph = Matrix::with_capacity(vertices, vertices);
        forest.reset(vertices);
        let mut holds = Vec::with_capacity(order.len());
        for &edge in order {
            let [a, b] = ends(edges, edge);
            let joins = forest.root(a) != forest.root(b);
            if joins {
                forest.merge(a, b);
                taken.push(edge);
                graph.push([a.min(b), a.max(b)]);
            }
            holds.push(joins);
        }

        let around = graph.transposed();
        let mut up = vec![ROOT; vertices];
        let mut pending: Vec<u32> =
            (0..vertices as u32).filter(|&vertex| forest.root(vertex) == vertex).collect();
        while let Some(vertex) = pending.pop() {
            let Link { depth, parent, .. } = up[vertex as usize];
            for &place in &around.columns()[vertex as usize] {
                let [a, b] = graph.edge(place as usize);
                let neighbour = if a == vertex { b } else { a };
                if neighbour != parent {
                    up[neighbour as usize] =
                        Link { depth: depth + 1, parent: vertex, edge: taken[place as usize] };
                    pending.push(neighbour);
                }
            }
        }
        Self { holds, up }
    }

    #[inline]
    pub fn holds(&self, place: u32) -> bool {
        self.holds.get(place as usize) == Some(&true)
    }

    /// Visits the edges of the forest that close a cycle with `edge`; none if there is no forest.
    pub fn complete(&self, edges: &Cells, edge: u32, mut visit: impl FnMut(u32)) {
        let [mut a, mut b] = if self.up.is_empty() { [0, 0] } else { ends(edges, edge) };
        while a != b {
            let deeper =
                if self.up[a as usize].depth > self.up[b as usize].depth { &mut a } else { &mut b };
            let Link { parent, edge, .. } = self.up[*deeper as usize];
            *deeper = parent;
            visit(edge);
        }
    }
}
