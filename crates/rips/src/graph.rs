use crate::Metric;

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

/// Each vertex's neighbours in increasing order, itself among them. A removed edge is infinite.
pub(crate) struct Graph {
    neighbours: Vec<Vec<(u32, f64)>>,
}

impl Graph {
    /// Vertex `k` is the point `order[k]`.
    pub fn new(metric: &Metric, order: &[usize], max_distance: f64) -> Self {
        let near = |&i: &usize| {
            let lengths = order.iter().map(|&j| metric.distance(i, j));
            (0..).zip(lengths).filter(|&(_, length)| length <= max_distance).collect()
        };
        Self { neighbours: order.iter().map(near).collect() }
    }

    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.neighbours.len() as u32
    }

    pub fn neighbours(&self, vertex: u32) -> &[(u32, f64)] {
        &self.neighbours[vertex as usize]
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.vertices().flat_map(move |b| {
            let earlier = self.neighbours(b).iter().take_while(move |(a, _)| *a < b);
            earlier
                .map(move |&(a, length)| Edge { length, a, b })
                .filter(|edge| edge.length.is_finite())
        })
    }

    #[inline]
    fn place(&self, from: u32, to: u32) -> Option<usize> {
        let row = self.neighbours(from);
        if row.len() == self.neighbours.len() {
            Some(to as usize)
        } else {
            row.binary_search_by_key(&to, |n| n.0).ok()
        }
    }

    /// Infinite where there is no edge.
    #[inline]
    pub fn length(&self, from: u32, to: u32) -> f64 {
        self.place(from, to).map_or(f64::INFINITY, |place| self.neighbours(from)[place].1)
    }

    pub fn remove(&mut self, edge: Edge) {
        for (from, to) in [(edge.a, edge.b), (edge.b, edge.a)] {
            if let Some(place) = self.place(from, to) {
                self.neighbours[from as usize][place].1 = f64::INFINITY;
            }
        }
    }

    /// The other common neighbours of an edge's vertices, with the lengths to `a` and to `b`.
    pub fn common_neighbours(
        &self,
        Edge { a, b, .. }: Edge,
    ) -> impl Iterator<Item = (u32, f64, f64)> {
        (self.neighbours(a).iter())
            .filter(move |&&(v, to_a)| to_a.is_finite() && v != a && v != b)
            .map(move |&(v, to_a)| (v, to_a, self.length(b, v)))
            .filter(|(_, _, to_b)| to_b.is_finite())
    }
}
