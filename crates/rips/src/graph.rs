use rayon::prelude::*;

use matchdist_points::Neighbours;

/// An edge with `a < b`. Edges are ordered by length, and then by their vertices.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Edge {
    pub length: f64,
    pub b: u32,
    pub a: u32,
}

impl Edge {
    #[inline]
    pub fn new(u: u32, v: u32, length: f64) -> Self {
        Self { length, a: u.min(v), b: u.max(v) }
    }
}

/// A vertex's neighbours in increasing order, itself among them.
#[derive(Clone, Debug, PartialEq)]
struct Row {
    /// Empty if they are all the vertices.
    vertices: Vec<u32>,
    lengths: Vec<f64>,
    /// For every 32 vertices, which are neighbours and how many come before them. Only a row that
    /// is long enough has this.
    index: Vec<(u32, u32)>,
}

impl Row {
    fn new(near: impl Iterator<Item = (u32, f64)>, all: usize) -> Self {
        let (vertices, lengths): (Vec<u32>, _) = near.unzip();
        let mut index = vec![(0, 0); if 128 * vertices.len() > all { all.div_ceil(32) } else { 0 }];
        for (&vertex, place) in vertices.iter().zip(0..vertices.len() as u32).rev() {
            if let Some((bits, before)) = index.get_mut(vertex as usize / 32) {
                *bits |= 1 << (vertex % 32);
                *before = place;
            }
        }
        Self { vertices, lengths, index }
    }
}

/// A removed edge is infinite.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Graph {
    rows: Vec<Row>,
}

impl Graph {
    /// Vertex `k` is the point `order[k]`.
    pub fn new(neighbours: &Neighbours, order: &[u32], max_distance: f64) -> Self {
        let mut vertex_of = vec![0; order.len()];
        for (&point, vertex) in order.iter().zip(0..) {
            vertex_of[point as usize] = vertex;
        }
        let row = |&point: &u32| {
            let mut near = neighbours.within(point as usize, max_distance);
            if near.len() == order.len() {
                return Row {
                    vertices: Vec::new(),
                    index: Vec::new(),
                    lengths: order.iter().map(|&other| near[other as usize].1).collect(),
                };
            }
            for (other, _) in &mut near {
                *other = vertex_of[*other as usize];
            }
            near.sort_unstable_by_key(|&(vertex, _)| vertex);
            Row::new(near.into_iter(), order.len())
        };
        Self { rows: order.par_iter().map(row).collect() }
    }

    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.rows.len() as u32
    }

    /// To each neighbour.
    pub fn lengths(&self, vertex: u32) -> &[f64] {
        &self.rows[vertex as usize].lengths
    }

    #[inline]
    fn neighbours(&self, vertex: u32) -> impl Iterator<Item = (u32, f64)> {
        let Row { vertices, lengths, .. } = &self.rows[vertex as usize];
        let named = |(place, &length): (usize, &f64)| {
            (vertices.get(place).copied().unwrap_or(place as u32), length)
        };
        lengths.iter().enumerate().map(named).filter(|(_, length)| length.is_finite())
    }

    /// The edges whose larger vertex is `b`.
    pub fn edges_to(&self, b: u32) -> impl Iterator<Item = Edge> {
        self.neighbours(b).take_while(move |&(a, _)| a < b).map(move |(a, length)| Edge {
            length,
            a,
            b,
        })
    }

    #[inline]
    fn place(&self, from: u32, to: u32) -> Option<usize> {
        let Row { vertices, index, .. } = &self.rows[from as usize];
        match index.get(to as usize / 32) {
            Some(&(bits, before)) => (bits >> (to % 32) & 1 == 1)
                .then(|| (before + (bits & ((1 << (to % 32)) - 1)).count_ones()) as usize),
            None if vertices.is_empty() => Some(to as usize),
            None => vertices.binary_search(&to).ok(),
        }
    }

    /// Infinite where there is no edge.
    #[inline]
    pub fn length(&self, from: u32, to: u32) -> f64 {
        self.place(from, to).map_or(f64::INFINITY, |place| self.lengths(from)[place])
    }

    pub fn remove(&mut self, edge: Edge) {
        for (from, to) in [(edge.a, edge.b), (edge.b, edge.a)] {
            if let Some(place) = self.place(from, to) {
                self.rows[from as usize].lengths[place] = f64::INFINITY;
            }
        }
    }

    /// The graph with only the edges that `keeps` accepts, and without those that were removed.
    pub fn filtered(&self, keeps: impl Fn(u32, u32) -> bool + Sync) -> Self {
        let row = |from| {
            Row::new(
                self.neighbours(from).filter(|&(to, _)| from == to || keeps(from, to)),
                self.rows.len(),
            )
        };
        Self { rows: self.vertices().into_par_iter().map(row).collect() }
    }

    /// The other common neighbours of an edge's vertices, with the lengths to `a` and to `b`.
    pub fn common_neighbours(
        &self,
        Edge { a, b, .. }: Edge,
    ) -> impl Iterator<Item = (u32, f64, f64)> {
        (self.neighbours(a).filter(move |&(v, _)| v != a && v != b))
            .map(move |(v, to_a)| (v, to_a, self.length(b, v)))
            .filter(|(_, _, to_b)| to_b.is_finite())
    }
}
