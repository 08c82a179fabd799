//! Ordinary persistence in one dimension, with a cycle for a bar on demand.
//!
//! Cells are named by their *rank*: their index among those of their dimension, by height.

use std::borrow::Cow;
use std::collections::BinaryHeap;

use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_persistence::Reducer;
use matchdist_sparse::interrupt::checkpoint_at;
use matchdist_sparse::{Forest, Matrix, NONE, cancel_pairs};
use rustc_hash::FxHashMap;

/// The cells of one dimension that ever appear.
pub(super) struct Layer {
    /// By rank.
    pub heights: Vec<f64>,
    /// By rank, the index in the complex.
    pub cells: Vec<u32>,
    /// By index.
    pub ranks: Vec<u32>,
    /// By rank, the cell above that ends its bar, or `NONE`.
    pub killers: Vec<u32>,
    /// By rank, whether it ends a bar below.
    pub kills: Vec<bool>,
}

impl Layer {
    fn new(heights: &[f64]) -> Self {
        let present = heights.iter().zip(0..).filter(|(height, _)| height.is_finite());
        let key = |(&height, cell)| (Grade::new(0.0, height).sort_key() as u64, cell);
        let mut keyed: Vec<(u64, u32)> = present.map(key).collect();
        keyed.sort_by_key(|&(key, _)| key);
        let cells: Vec<u32> = keyed.into_iter().map(|(_, cell)| cell).collect();
        let mut ranks = vec![NONE; heights.len()];
        for (&cell, rank) in cells.iter().zip(0..) {
            ranks[cell as usize] = rank;
        }
        Self {
            heights: cells.iter().map(|&cell| heights[cell as usize]).collect(),
            killers: vec![NONE; cells.len()],
            kills: vec![false; cells.len()],
            cells,
            ranks,
        }
    }
}

pub(super) struct Persistence<'a> {
    pub complex: Cow<'a, Bifiltration>,
    /// From the vertices to one above the dimension of the bars.
    pub layers: Vec<Layer>,
}

impl<'a> Persistence<'a> {
    /// `heights` has a list for each layer. No cell may be lower than its faces.
    pub fn new(complex: Cow<'a, Bifiltration>, heights: &[Vec<f64>]) -> Self {
        let mut persistence =
            Self { complex, layers: heights.iter().map(|layer| Layer::new(layer)).collect() };
        for dimension in 1..heights.len() {
            persistence.pair(dimension);
        }
        persistence
    }

    pub fn faces(&self, dimension: usize, rank: u32) -> impl Iterator<Item = u32> {
        let cell = self.layers[dimension].cells[rank as usize];
        let faces = self.complex.cells(dimension).faces(cell as usize).iter();
        faces.map(move |&face| self.layers[dimension - 1].ranks[face as usize])
    }

    /// A cell that ends a bar starts none, so its row is left out.
    fn pair(&mut self, dimension: usize) {
        let [below, layer] = [dimension - 1, dimension].map(|layer| &self.layers[layer]);
        let cells = self.complex.cells(dimension);
        let mut matrix = Matrix::with_capacity(below.cells.len(), cells.len());
        let mut rows = Vec::new();
        // In the complex's own order, the faces of neighbours are near in memory.
        for (cell, &rank) in layer.ranks.iter().enumerate() {
            checkpoint_at(cell);
            let faces = if rank == NONE { &[] } else { cells.faces(cell) };
            let faces = faces.iter().map(|&face| below.ranks[face as usize]);
            rows.clear();
            rows.extend(faces.filter(|&face| !below.kills[face as usize]));
            cancel_pairs(&mut rows);
            matrix.push(rows.iter().copied());
        }
        let all: Vec<u32> = (0..matrix.rows() as u32).collect();
        let rank = |&cell: &u32| layer.ranks.get(cell as usize).copied().unwrap_or(NONE);
        let killers: Vec<u32> =
            Reducer::default().pair(&matrix, &all, &layer.cells).iter().map(rank).collect();
        for &killer in killers.iter().filter(|&&killer| killer != NONE) {
            self.layers[dimension].kills[killer as usize] = true;
        }
        self.layers[dimension - 1].killers = killers;
    }

    /// The vertices that are joined to one below a height.
    pub fn component(&self, vertex: u32, below: f64) -> Vec<u32> {
        let mut forest = Forest::default();
        forest.reset(self.layers[0].cells.len());
        for edge in 0..self.layers[1].heights.partition_point(|&height| height < below) {
            let mut ends = self.faces(1, edge as u32);
            if let Some(first) = ends.next() {
                for end in ends {
                    forest.merge(first, end);
                }
            }
        }
        let root = forest.root(vertex);
        (0..self.layers[0].cells.len() as u32).filter(|&other| forest.root(other) == root).collect()
    }

    /// A cycle of dimension 1 or more that is first a boundary when the bar of `birth` ends, and is there
    /// at a `height` in that bar's life. The later that is, the closer it keeps to the cell that ends it.
    pub fn cycle(&self, dimension: usize, birth: u32, height: f64) -> Vec<u32> {
        let death = self.layers[dimension].killers[birth as usize];
        if death == NONE {
            return Columns::new(self, dimension).chain(birth);
        }
        let mut columns = Columns::new(self, dimension + 1);
        let there =
            self.layers[dimension].heights.partition_point(|&appears| appears <= height) as u32;
        let cycle = columns.reduce(self.faces(dimension + 1, death).collect(), death, there).rows;
        let parts = self.connected_parts(dimension, &cycle);
        let is_only = parts.len() == 1;
        // The shores of the islands in a hole would only distract.
        let matters =
            |part: &Vec<u32>| is_only || part.contains(&birth) || !columns.bounds(part, death);
        parts.into_iter().filter(matters).flatten().collect()
    }

    fn connected_parts(&self, dimension: usize, cycle: &[u32]) -> Vec<Vec<u32>> {
        let mut forest = Forest::default();
        let mut first_on = FxHashMap::default();
        forest.reset(cycle.len());
        for (&cell, at) in cycle.iter().zip(0..) {
            for face in self.faces(dimension, cell) {
                forest.merge(*first_on.entry(face).or_insert(at), at);
            }
        }
        let mut parts = vec![Vec::new(); cycle.len()];
        for (&cell, at) in cycle.iter().zip(0..) {
            parts[forest.root(at) as usize].push(cell);
        }
        parts.retain(|part| !part.is_empty());
        parts
    }
}

#[derive(Default)]
struct Reduced {
    /// The pivot first.
    rows: Vec<u32>,
    /// The reduced columns that were added to it.
    added: Vec<u32>,
}

/// The standard reduction of one boundary matrix. Since the pairs are known, only the columns that
/// are needed get reduced.
pub(super) struct Columns<'a> {
    persistence: &'a Persistence<'a>,
    dimension: usize,
    reduced: FxHashMap<u32, Reduced>,
}

/// The largest entry that is there an odd number of times.
fn pop_pivot(heap: &mut BinaryHeap<u32>) -> Option<u32> {
    loop {
        let largest = heap.pop()?;
        if heap.peek() != Some(&largest) {
            return Some(largest);
        }
        heap.pop();
    }
}

impl<'a> Columns<'a> {
    pub fn new(persistence: &'a Persistence<'a>, dimension: usize) -> Self {
        Self { persistence, dimension, reduced: FxHashMap::default() }
    }

    /// Whether some rows are a sum of the columns before one.
    pub fn bounds(&mut self, rows: &[u32], before: u32) -> bool {
        self.reduce(rows.iter().copied().collect(), before, 0).rows.is_empty()
    }

    /// Reduces a sum of rows by the columns before one, until only rows below `enough` are left.
    fn reduce(&mut self, rows: BinaryHeap<u32>, before: u32, enough: u32) -> Reduced {
        let killers = &self.persistence.layers[self.dimension - 1].killers;
        let mut column = before;
        let mut heap = rows;
        let mut added = Vec::new();
        let mut waiting = Vec::new();
        loop {
            let pivot = pop_pivot(&mut heap);
            let to_clear = pivot.filter(|&row| row >= enough || !waiting.is_empty());
            let earlier = to_clear.map(|row| killers[row as usize]).filter(|&other| other < column);
            if let Some(other) = earlier {
                heap.extend(pivot);
                if let Some(known) = self.reduced.get(&other) {
                    heap.extend(&known.rows);
                    added.push(other);
                } else {
                    checkpoint_at(other as usize);
                    waiting.push((column, heap, added));
                    let faces = self.persistence.faces(self.dimension, other);
                    column = other;
                    heap = faces.collect();
                    added = Vec::new();
                }
                continue;
            }
            let rest = std::iter::from_fn(|| pop_pivot(&mut heap));
            let done = Reduced { rows: pivot.into_iter().chain(rest).collect(), added };
            let Some(next) = waiting.pop() else { return done };
            self.reduced.insert(column, done);
            (column, heap, added) = next;
        }
    }

    /// The cells whose boundaries add up to a column's reduced one.
    fn chain(&mut self, column: u32) -> Vec<u32> {
        let faces = self.persistence.faces(self.dimension, column).collect();
        let mut open = BinaryHeap::from(self.reduce(faces, column, 0).added);
        let mut chain = vec![column];
        while let Some(other) = pop_pivot(&mut open) {
            chain.push(other);
            open.extend(&self.reduced[&other].added);
        }
        chain
    }
}
