//! Linear dependence among columns that have two grades.

use crate::{Echelon, Matrix, NONE, refill};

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
        if matrix.is_graph() {
            refill(&mut self.links, matrix.rows() + 1, [NONE; 2]);
            for index in order.iter().map(|&index| index as usize) {
                needed[index] = self.insert_edge(matrix.edge(index), priority[index]);
            }
            return;
        }
        self.echelon.reset(matrix.rows());
        for index in order.iter().map(|&index| index as usize) {
            let vanished = self.echelon.insert(&matrix.columns()[index], priority[index], |_| {});
            needed[index] = vanished != Some(priority[index]);
        }
    }

    #[inline]
    fn insert_edge(&mut self, [mut a, mut b]: [u32; 2], own: u32) -> bool {
        // A scrambled pivot order keeps the trees of links shallow whatever the vertex order.
        let scrambled = |vertex: u32| vertex.wrapping_mul(0x9E37_79B1);
        let mut priority = own;
        while a != b {
            let (pivot, other) = if scrambled(a) > scrambled(b) { (a, b) } else { (b, a) };
            let link = &mut self.links[pivot as usize];
            let [end, held] = *link;
            *link = if priority < held { [other, priority] } else { [end, held] };
            if held == NONE {
                return true;
            }
            (a, b, priority) = (other, end, priority.max(held));
        }
        priority != own
    }
}
