//! The kernel of a bigraded matrix, which is a free module.

use crate::echelon::{Echelon, sum};
use crate::interrupt::checkpoint_at;
use crate::{Matrix, NONE, Ragged, cancel_pairs};

/// A basis of the kernel. It is kept as the column additions that lead to it, since its vectors
/// are far longer than the coordinates that anyone asks for.
#[derive(Clone, Debug)]
pub struct KernelBasis {
    priority: Vec<u32>,
    /// Pairs of priorities: the first column was added to the second.
    additions: Vec<[u32; 2]>,
    /// The priority of the column that each basis vector came from.
    vanished: Vec<u32>,
    births: Vec<[u32; 2]>,
}

/// A sum to which terms are added in any order. They are cancelled once they have doubled.
#[derive(Clone, Default)]
struct LazySum {
    terms: Vec<u32>,
    sorted: usize,
}

impl LazySum {
    fn settle(&mut self, scratch: &mut Vec<u32>) {
        if self.sorted < self.terms.len() {
            scratch.clear();
            scratch.extend(self.terms.drain(self.sorted..));
            cancel_pairs(scratch);
            let mut total = Vec::new();
            let len = sum(&self.terms, scratch, &mut total);
            self.terms.clear();
            self.terms.extend_from_slice(&total[..len]);
            self.sorted = len;
        }
    }
}

/// Adds `sums[from]` to `sums[to]` for each `[from, to]`.
fn propagate(sums: &mut [LazySum], additions: impl Iterator<Item = [u32; 2]>) {
    let mut scratch = Vec::new();
    for (step, pair) in additions.enumerate() {
        checkpoint_at(step);
        let [from, to] = sums
            .get_disjoint_mut(pair.map(|index| index as usize))
            .expect("priorities are distinct");
        from.settle(&mut scratch);
        to.terms.extend_from_slice(&from.terms);
        if to.terms.len() > 2 * to.sorted + 64 {
            to.settle(&mut scratch);
        }
    }
    for sum in sums.iter_mut() {
        sum.settle(&mut scratch);
    }
}

impl KernelBasis {
    /// `order` and `priority_order` list all columns, sorted by the one grade and by the other.
    pub fn new(matrix: &Matrix, order: &[u32], priority_order: &[u32]) -> Self {
        let mut priority = Vec::new();
        let mut echelon = Echelon::default();
        crate::invert(priority_order, &mut priority);
        echelon.reset(matrix.rows());
        let mut additions = Vec::new();
        let mut vanished = Vec::new();
        let mut births = Vec::new();
        for &index in order {
            let gone = echelon.insert(
                &matrix.columns()[index as usize],
                priority[index as usize],
                |step| {
                    if step.larger != NONE {
                        additions.push([step.smaller, step.larger]);
                    }
                },
            );
            vanished.extend(gone);
            births.extend(gone.map(|gone| [index, priority_order[gone as usize]]));
        }
        Self { priority, additions, vanished, births }
    }

    /// For each basis vector, the column that gives its first grade and the one that gives its
    /// second.
    pub fn births(&self) -> &[[u32; 2]] {
        &self.births
    }

    /// The basis vectors, each as the increasing priorities of its columns.
    pub fn vectors(&self) -> Ragged<u32> {
        let single = |priority| LazySum { terms: vec![priority], sorted: 1 };
        let mut sums: Vec<LazySum> = (0..self.priority.len() as u32).map(single).collect();
        propagate(&mut sums, self.additions.iter().copied());
        self.vanished
            .iter()
            .map(|&priority| sums[priority as usize].terms.iter().copied())
            .collect()
    }

    /// The basis vectors, in increasing order, that sum to the given set of columns; `None` if
    /// that set is not in the kernel. It takes time linear in the work of [`new`](Self::new).
    pub fn coordinates(&self, columns: &[u32]) -> Option<Vec<u32>> {
        let mut has = vec![false; self.priority.len()];
        for &column in columns {
            has[self.priority[column as usize] as usize] ^= true;
        }
        for &[smaller, larger] in &self.additions {
            has[smaller as usize] ^= has[larger as usize];
        }
        let vectors = (0..self.vanished.len() as u32)
            .filter(|&vector| has[self.vanished[vector as usize] as usize]);
        let vectors: Vec<u32> = vectors.collect();
        let is_in_kernel = vectors.len() == has.iter().filter(|&&has| has).count();
        is_in_kernel.then_some(vectors)
    }

    /// The [`coordinates`](Self::coordinates) of all columns of `cycles`, which must lie in the
    /// kernel. Adding one column to another is undone by adding the other's row to the one's.
    pub fn all_coordinates(&self, cycles: &Matrix) -> Matrix {
        let mut rows = vec![LazySum::default(); self.priority.len()];
        for (cycle, index) in cycles.columns().iter().zip(0..) {
            for row in cycle.iter().map(|&row| self.priority[row as usize] as usize) {
                rows[row].terms.push(index);
                rows[row].sorted += 1;
            }
        }
        let mut is_read = vec![false; rows.len()];
        for &priority in &self.vanished {
            is_read[priority as usize] = true;
        }
        let mut is_needed = vec![false; self.additions.len()];
        for (step, &[smaller, larger]) in self.additions.iter().enumerate().rev() {
            is_needed[step] = is_read[smaller as usize];
            is_read[larger as usize] |= is_needed[step];
        }
        let additions = self.additions.iter().zip(is_needed).filter(|&(_, is_needed)| is_needed);
        propagate(&mut rows, additions.map(|(&[smaller, larger], _)| [larger, smaller]));
        let mut transposed = Matrix::with_capacity(cycles.columns().len(), self.vanished.len());
        for &priority in &self.vanished {
            transposed.push(std::mem::take(&mut rows[priority as usize]).terms);
        }
        transposed.transposed()
    }
}
