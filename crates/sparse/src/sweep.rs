//! Linear dependence among columns that have two grades (Lesnick and Wright, "Computing
//! minimal presentations and bigraded Betti numbers of 2-parameter persistent homology").
//!
//! Columns arrive in the order of one grade and carry their rank in the other as a *priority*.
//! When two want the same pivot, the smaller priority keeps it and their sum goes on with the
//! larger. So for each `p`, the stored columns of priority up to `p` span the same space as all
//! columns of priority up to `p` that have arrived.

use std::mem::swap;

use smallvec::SmallVec;

use crate::{Matrix, NONE, refill};

type Column = SmallVec<[u32; 6]>;

fn sum(a: &[u32], b: &[u32]) -> Column {
    let mut total = Column::with_capacity((a.len() + b.len()).saturating_sub(2));
    let (mut i, mut j) = (0, 0);
    while i < a.len() && j < b.len() {
        let (left, right) = (a[i], b[j]);
        if left != right {
            total.push(left.min(right));
        }
        i += usize::from(left <= right);
        j += usize::from(right <= left);
    }
    total.extend_from_slice(&a[i..]);
    total.extend_from_slice(&b[j..]);
    total
}

#[derive(Clone, Debug)]
struct Stored {
    priority: u32,
    column: Column,
    /// The priorities of the original columns that sum to this one, where they are tracked.
    terms: Column,
}

const VACANT: Stored =
    Stored { priority: NONE, column: Column::new_const(), terms: Column::new_const() };

/// Inserts a column. Returns the one that vanished, if any.
fn insert(by_pivot: &mut [Stored], mut moving: Stored) -> Option<Stored> {
    while let Some(&pivot) = moving.column.last() {
        let held = &mut by_pivot[pivot as usize];
        if moving.priority < held.priority {
            swap(held, &mut moving);
            if moving.priority == NONE {
                return None;
            }
        }
        moving.column = sum(&moving.column, &held.column);
        moving.terms = sum(&moving.terms, &held.terms);
    }
    Some(moving)
}

/// Finds a minimal generating set among bigraded columns. Keeps its buffers between calls.
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    by_pivot: Vec<Stored>,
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
        refill(&mut self.by_pivot, matrix.rows(), VACANT);
        for index in order.iter().map(|&index| index as usize) {
            let column = Column::from_slice(&matrix.columns()[index]);
            let vanished =
                insert(&mut self.by_pivot, Stored { priority: priority[index], column, ..VACANT });
            needed[index] = vanished.is_none_or(|gone| gone.priority != priority[index]);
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

/// A basis of the kernel of a bigraded matrix, which is a free module.
#[derive(Clone, Debug)]
pub struct KernelBasis {
    priority: Vec<u32>,
    /// For each priority, the basis vector whose largest priority it is.
    by_pivot: Vec<u32>,
    vectors: Vec<Column>,
    births: Vec<[u32; 2]>,
}

impl KernelBasis {
    /// `order` and `priority_order` list all columns, sorted by the one grade and by the other.
    pub fn new(matrix: &Matrix, order: &[u32], priority_order: &[u32]) -> Self {
        let mut priority = Vec::new();
        crate::invert(priority_order, &mut priority);
        let by_pivot = vec![NONE; order.len()];
        let mut basis = Self { priority, by_pivot, vectors: Vec::new(), births: Vec::new() };
        let mut stored = vec![VACANT; matrix.rows()];
        for &index in order {
            let priority = basis.priority[index as usize];
            let column = Column::from_slice(&matrix.columns()[index as usize]);
            let arriving = Stored { priority, column, terms: Column::from_slice(&[priority]) };
            if let Some(gone) = insert(&mut stored, arriving) {
                basis.by_pivot[gone.priority as usize] = basis.vectors.len() as u32;
                basis.vectors.push(gone.terms);
                basis.births.push([index, priority_order[gone.priority as usize]]);
            }
        }
        basis
    }

    /// For each basis vector, the column that gives its first grade and the one that gives its
    /// second.
    pub fn births(&self) -> &[[u32; 2]] {
        &self.births
    }

    /// The basis vectors, each as the increasing priorities of its columns.
    pub fn vectors(&self) -> impl Iterator<Item = &[u32]> {
        self.vectors.iter().map(|vector| &vector[..])
    }

    /// The basis vectors, in increasing order, that sum to the given set of columns; `None` if
    /// that set is not in the kernel.
    pub fn coordinates(&self, columns: &[u32]) -> Option<Vec<u32>> {
        let mut rest: Column = columns.iter().map(|&c| self.priority[c as usize]).collect();
        rest.sort_unstable();
        let mut coordinates = Vec::new();
        while let Some(&pivot) = rest.last() {
            let vector = self.by_pivot[pivot as usize];
            rest = sum(&rest, self.vectors.get(vector as usize)?);
            coordinates.push(vector);
        }
        coordinates.sort_unstable();
        Some(coordinates)
    }
}
