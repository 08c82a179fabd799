//! What each edge is in terms of the generators, and how many loops there are at each value.

use std::ops::Range;

use matchdist_sparse::{Echelon, Ragged, cancel_pairs};
use rustc_hash::FxHashMap;

use super::Vertex;
use super::adjacency::{Bits, block_of};
use super::pages::Pages;

/// For each edge `a < b` that cancels, the third point of its triangle.
pub(super) struct Apexes {
    /// One more than that point, so that 0 is none.
    by_edge: Pages<Vertex>,
}

impl Apexes {
    #[inline(always)]
    fn place(a: Vertex, b: Vertex) -> usize {
        usize::from(b) * usize::from(b - 1) / 2 + usize::from(a)
    }

    pub fn of(&self, a: Vertex, b: Vertex) -> Option<Vertex> {
        self.by_edge[Self::place(a, b)].checked_sub(1)
    }
}

/// The number of loops among the vertices up to each.
struct Counts {
    by_vertex: Vec<i32>,
    positive: Bits,
    /// One past the last vertex with a loop.
    end: usize,
}

impl Counts {
    fn add(&mut self, span: Range<usize>, change: i32) {
        for count in &mut self.by_vertex[span.clone()] {
            *count += change;
        }
        let words = self.positive.words();
        let changed = words.iter_mut().zip(self.by_vertex.chunks(64)).take(span.end.div_ceil(64));
        for (word, counts) in changed.skip(span.start / 64) {
            let bit = |(place, &count): (usize, &i32)| u64::from(count > 0) << place;
            *word = counts.iter().enumerate().map(bit).fold(0, |word, bit| word | bit);
        }
        let last = words.iter().rposition(|&word| word != 0);
        self.end = last.map_or(0, |index| 64 * index + words[index].ilog2() as usize + 1);
    }
}

pub(super) struct Classes {
    apexes: Apexes,
    counts: Counts,
    /// The generators as columns on the vertices, which tells from where on one closes a cycle.
    forest: Echelon,
    /// The relations as columns on the generators outside a spanning forest.
    relations: Echelon,
    rows: u32,
    /// For the edges that have been asked for, their places in `sums`.
    known: FxHashMap<[Vertex; 2], u32>,
    sums: Ragged<u32>,
    pending: Vec<[Vertex; 2]>,
    sum: Vec<u32>,
    rest: Vec<u32>,
}

fn edge(u: Vertex, v: Vertex) -> [Vertex; 2] {
    [u.min(v), u.max(v)]
}

impl Classes {
    pub fn new(vertices: usize) -> Self {
        let mut forest = Echelon::default();
        forest.reset(vertices);
        Self {
            apexes: Apexes { by_edge: Pages::zeros(vertices * vertices / 2) },
            counts: Counts { by_vertex: vec![0; vertices], positive: Bits::new(vertices), end: 0 },
            forest,
            relations: Echelon::default(),
            rows: 0,
            known: FxHashMap::default(),
            sums: Ragged::default(),
            pending: Vec::new(),
            sum: Vec::new(),
            rest: Vec::new(),
        }
    }

    /// Reads what [`cancel`](Self::cancel) will write. The value means nothing.
    #[inline(always)]
    pub fn peek(&self, a: Vertex, b: Vertex) -> u64 {
        self.apexes.by_edge[Apexes::place(a, b)].into()
    }

    pub fn into_apexes(self) -> Apexes {
        self.apexes
    }

    #[inline(always)]
    pub fn has_loop_from(&self, vertex: Vertex) -> bool {
        usize::from(vertex) < self.counts.end
    }

    /// Writes the points with which an edge to `b` makes a triangle at a value that has a loop. Returns the
    /// blocks that hold them.
    #[inline(always)]
    pub fn where_loops_are(&self, b: Vertex, points: &mut Bits) -> Range<usize> {
        let Counts { by_vertex, positive, end } = &self.counts;
        let is_at_b = by_vertex[usize::from(b)] > 0;
        let start = if is_at_b { 0 } else { block_of(b) };
        let span = start..block_of(b.max(end.saturating_sub(1) as Vertex)) + 1;
        points.copy_from(positive, span.clone(), b, is_at_b);
        span
    }

    /// From now on the edge stands for the other two sides of this triangle.
    #[inline(always)]
    pub fn cancel(&mut self, a: Vertex, b: Vertex, apex: Vertex) {
        self.apexes.by_edge[Apexes::place(a, b)] = apex + 1;
    }

    pub fn generate(&mut self, a: Vertex, b: Vertex) {
        self.known.insert([a, b], self.sums.len() as u32);
        // A cycle is known by its edges outside a spanning forest, so the others need no row.
        let Some(closes) = self.forest.insert(&[a.into(), b.into()], b.into(), |_| {}) else {
            return self.sums.push([]);
        };
        self.sums.push([self.rows]);
        self.rows += 1;
        self.relations.grow(self.rows as usize);
        self.counts.add(closes as usize..self.counts.by_vertex.len(), 1);
    }

    /// Makes `sum` that of these edges, which must be known.
    fn add_up(&mut self, places: &[u32]) {
        self.sum.clear();
        for &place in places {
            self.sum.extend_from_slice(&self.sums[place as usize]);
        }
        cancel_pairs(&mut self.sum);
    }

    /// The place of an edge's sum of generators, up to the relations at its own value.
    fn expand(&mut self, wanted: [Vertex; 2]) -> u32 {
        if let Some(&place) = self.known.get(&wanted) {
            return place;
        }
        self.pending.push(wanted);
        while let Some(&[a, b]) = self.pending.last() {
            let apex = self.apexes.of(a, b).expect("an edge that is no generator has an apex");
            let sides = [edge(a, apex), edge(b, apex)];
            match sides.map(|side| self.known.get(&side).copied()) {
                [None, _] => self.pending.push(sides[0]),
                [_, None] => self.pending.push(sides[1]),
                [Some(first), Some(second)] => {
                    self.add_up(&[first, second]);
                    self.rest.clear();
                    self.relations.remainder(&self.sum, u32::from(b) + 1, &mut self.rest);
                    self.known.insert([a, b], self.sums.len() as u32);
                    self.sums.push(self.rest.iter().copied());
                    self.pending.pop();
                }
            }
        }
        self.sums.len() as u32 - 1
    }

    /// Fills the triangle on the edge `a < b`. Returns whether that ends a loop at its own value.
    pub fn relate(&mut self, [a, b, apex]: [Vertex; 3]) -> bool {
        let value = u32::from(b.max(apex));
        if self.counts.by_vertex[value as usize] == 0 {
            return false;
        }
        let sides = [[a, b], edge(a, apex), edge(b, apex)].map(|side| self.expand(side));
        self.add_up(&sides);
        let implied_from = self.relations.insert(&self.sum, value, |_| {});
        if implied_from == Some(value) {
            return false;
        }
        let end = implied_from.map_or(self.counts.by_vertex.len(), |from| from as usize);
        self.counts.add(value as usize..end, -1);
        true
    }
}
