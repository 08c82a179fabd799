//! Linear dependence among columns that have two grades.

use crate::interrupt::checkpoint_at;
use crate::{Echelon, Matrix, NONE, cancel_pairs, refill};

/// Finds a minimal generating set among bigraded columns. Keeps its buffers between calls.
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    echelon: Echelon,
    /// For a graph: each vertex's other end and priority.
    links: Vec<[u32; 2]>,
}

impl Sweep {
    /// Marks in `needed` the columns that are no sum of columns which both come earlier in
    /// `order` and have a smaller `priority`. Priorities must be distinct.
    pub fn independent(
        &mut self,
        matrix: &Matrix,
        order: &[u32],
        priority: &[u32],
        needed: &mut Vec<bool>,
    ) {
        refill(needed, matrix.columns().len(), false);
        for &index in order {
            needed[index as usize] = true;
        }
        self.syzygies(matrix, order.iter().copied(), priority, |index, vanished| {
            needed[index] = vanished != priority[index]
        });
    }

    /// Tells `found` of each dependence: the column whose arrival makes it, and the largest
    /// priority that it needs.
    #[inline]
    pub fn syzygies(
        &mut self,
        matrix: &Matrix,
        order: impl Iterator<Item = u32>,
        priority: &[u32],
        mut found: impl FnMut(usize, u32),
    ) {
        let order = order.map(|index| index as usize);
        if matrix.is_graph() {
            refill(&mut self.links, matrix.rows() + 1, [NONE; 2]);
            for index in order {
                if let Some(vanished) = self.insert_edge(matrix.edge(index), priority[index]) {
                    found(index, vanished);
                }
            }
        } else {
            self.echelon.reset(matrix.rows());
            for index in order {
                let column = &matrix.columns()[index];
                if let Some(vanished) = self.echelon.insert(column, priority[index], |_| {}) {
                    found(index, vanished);
                }
            }
        }
    }

    /// As [`independent`](Self::independent), but columns that grow long are given up. So it takes
    /// about linear time, and may mark some columns that are not needed.
    pub fn nearly_independent(
        &mut self,
        matrix: &Matrix,
        order: &[u32],
        priority: &[u32],
        needed: &mut Vec<bool>,
    ) {
        if matrix.is_graph() {
            return self.independent(matrix, order, priority, needed);
        }
        refill(needed, matrix.columns().len(), false);
        self.echelon.reset(matrix.rows());
        for index in order.iter().map(|&index| index as usize) {
            let left =
                self.echelon.insert_while_short(&matrix.columns()[index], priority[index], |_| {});
            needed[index] = left != Some((priority[index], 0));
        }
    }

    /// Reduces each column from `given` on by those before `given` that come earlier in `order`
    /// and have a smaller `priority`. Tells `found` of its index and the rows that are left, which
    /// depend linearly on the column.
    #[doc(hidden)]
    pub fn remainders(
        &mut self,
        matrix: &Matrix,
        given: usize,
        order: &[u32],
        priority: &[u32],
        mut found: impl FnMut(usize, &[u32]),
    ) {
        let ground = matrix.rows() as u32;
        let mut rest = Vec::new();
        refill(&mut self.links, matrix.rows() + 1, [NONE; 2]);
        self.echelon.reset(matrix.rows());
        let is_graph = (0..given).all(|index| matrix.columns()[index].len() <= 2);
        for index in order.iter().map(|&index| index as usize) {
            let column = &matrix.columns()[index];
            let column_priority = priority[index];
            if index >= given {
                rest.clear();
                if is_graph {
                    let zero = self.root(ground, column_priority);
                    let roots = column.iter().map(|&row| self.root(row, column_priority));
                    rest.extend(roots.filter(|&root| root != zero));
                    cancel_pairs(&mut rest);
                } else {
                    self.echelon.remainder(column, column_priority, &mut rest);
                }
                found(index, &rest);
            } else if is_graph {
                self.insert_edge(
                    [0, 1].map(|end| column.get(end).copied().unwrap_or(ground)),
                    column_priority,
                );
            } else {
                self.echelon.insert(column, column_priority, |_| {});
            }
        }
    }

    /// Generates the sums of columns that have only the first `kept` rows. Tells `found` of each
    /// the column whose arrival makes it, the largest priority that it needs, and its rows.
    pub fn eliminate(
        &mut self,
        matrix: &Matrix,
        kept: u32,
        order: &[u32],
        priority: &[u32],
        mut found: impl FnMut(u32, u32, &[u32]),
    ) {
        if !matrix.is_graph() {
            self.echelon.reset(matrix.rows());
            for &index in order {
                let column = &matrix.columns()[index as usize];
                let column_priority = priority[index as usize];
                if let Some((needed, rows @ [_, ..])) =
                    self.echelon.insert_down_to(kept, column, column_priority)
                {
                    found(index, needed, rows);
                }
            }
            return;
        }
        refill(&mut self.links, matrix.rows() + 1, [NONE; 2]);
        let ground = matrix.rows() as u32;
        // Kept vertices and the ground have rank 0, and are no pivots.
        let rank =
            |vertex: u32| if (kept..ground).contains(&vertex) { scrambled(vertex + 1) } else { 0 };
        for &index in order {
            let edge = matrix.edge(index as usize);
            let edge_priority = priority[index as usize];
            let is_open = |a, b| a != b && rank(a) | rank(b) != 0;
            if let Some((needed, [a, b])) = self.push_edge(edge, edge_priority, rank, is_open)
                && a != b
            {
                let ends = [a.min(b), a.max(b)];
                let rows = if ends[1] == ground { &ends[..1] } else { &ends[..] };
                found(index, needed, rows);
            }
        }
    }

    /// The columns in `order`, each plus some that come earlier and have a smaller `priority`, so
    /// that it gets shorter. Only columns of one or two entries are added, and a graph that another
    /// program has written in a tangled basis becomes a graph again.
    pub fn shortened(&mut self, matrix: &Matrix, order: &[u32], priority: &[u32]) -> Matrix {
        let ground = matrix.rows() as u32;
        let mut short = Matrix::with_capacity(matrix.rows(), order.len());
        refill(&mut self.links, matrix.rows() + 1, [NONE; 2]);
        let mut classes = Vec::new();
        let mut rows = Vec::new();
        for index in order.iter().map(|&index| index as usize) {
            let column = &matrix.columns()[index];
            let column_priority = priority[index];
            rows.clear();
            if column.len() <= 2 {
                rows.extend_from_slice(column);
            } else {
                classes.clear();
                classes.extend(column.iter().map(|&row| (self.root(row, column_priority), row)));
                classes.sort_unstable();
                let zero = self.root(ground, column_priority);
                let odd = classes
                    .chunk_by(|a, b| a.0 == b.0)
                    .filter(|class| class.len() % 2 == 1 && class[0].0 != zero);
                rows.extend(odd.map(|class| class[0].1));
                rows.sort_unstable();
            }
            if let [a] | [a, _] = rows[..] {
                self.insert_edge([a, rows.get(1).copied().unwrap_or(ground)], column_priority);
            }
            short.push(rows.iter().copied());
        }
        short
    }

    /// The same for all vertices that the edges below `priority` connect.
    #[inline]
    fn root(&self, mut vertex: u32, priority: u32) -> u32 {
        while let [next, held] = self.links[vertex as usize]
            && held < priority
        {
            vertex = next;
        }
        vertex
    }

    #[inline]
    fn insert_edge(&mut self, edge: [u32; 2], priority: u32) -> Option<u32> {
        self.push_edge(edge, priority, scrambled, |a, b| a != b).map(|(priority, _)| priority)
    }

    /// The end of the higher `rank` is the pivot. Returns the edge that finds no place.
    #[inline]
    fn push_edge(
        &mut self,
        [mut a, mut b]: [u32; 2],
        mut priority: u32,
        rank: impl Fn(u32) -> u32,
        is_open: impl Fn(u32, u32) -> bool,
    ) -> Option<(u32, [u32; 2])> {
        checkpoint_at(priority as usize);
        while is_open(a, b) {
            let (pivot, other) = if rank(a) > rank(b) { (a, b) } else { (b, a) };
            let link = &mut self.links[pivot as usize];
            let [end, held] = *link;
            *link = if priority < held { [other, priority] } else { [end, held] };
            if held == NONE {
                return None;
            }
            a = other;
            b = end;
            priority = priority.max(held);
        }
        Some((priority, [a, b]))
    }
}

/// A scrambled pivot order keeps the trees of links shallow whatever the vertex order. Only 0 gives 0.
#[inline]
fn scrambled(vertex: u32) -> u32 {
    vertex.wrapping_mul(0x9E37_79B1)
}
