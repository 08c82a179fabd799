//! A spanning forest of a graph. A cycle is known by its edges outside the forest.

use matchdist_bifiltration::Cells;
use matchdist_sparse::{Forest, Matrix, NONE};

#[derive(Default)]
pub(crate) struct Tree {
    /// By place in the order of the edges.
    holds: Vec<bool>,
    /// For each vertex: its depth, its parent, and the edge to it.
    up: Vec<[u32; 3]>,
}

fn ends(edges: &Cells, edge: u32) -> [u32; 2] {
    [0, 1].map(|end| edges.faces(edge as usize)[end])
}

impl Tree {
    /// Takes each edge of `order` that closes no cycle. Each must have two vertices.
    pub fn new(vertices: usize, edges: &Cells, order: &[u32]) -> Self {
        let (mut forest, mut taken, mut graph) =
            (Forest::default(), Vec::new(), Matrix::with_capacity(vertices, vertices));
        forest.reset(vertices);
        let joins = |&edge: &u32| {
            let [a, b] = ends(edges, edge);
            let joins = forest.root(a) != forest.root(b);
            if joins {
                forest.merge(a, b);
                taken.push(edge);
                graph.push([a.min(b), a.max(b)]);
            }
            joins
        };
        let holds = order.iter().map(joins).collect();
        let (around, mut up, mut pending) =
            (graph.transposed(), vec![[0, NONE, NONE]; vertices], Vec::new());
        pending.extend((0..vertices as u32).filter(|&vertex| forest.root(vertex) == vertex));
        while let Some(vertex) = pending.pop() {
            let [depth, parent, _] = up[vertex as usize];
            for &place in &around.columns()[vertex as usize] {
                let [a, b] = graph.edge(place as usize);
                if a ^ b ^ vertex != parent {
                    up[(a ^ b ^ vertex) as usize] = [depth + 1, vertex, taken[place as usize]];
                    pending.push(a ^ b ^ vertex);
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
                if self.up[a as usize][0] > self.up[b as usize][0] { &mut a } else { &mut b };
            let [_, parent, edge] = self.up[*deeper as usize];
            *deeper = parent;
            visit(edge);
        }
    }
}
