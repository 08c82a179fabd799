use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Forest, Matrix, NONE, Ragged, cancel_pairs, refill};

/// Gaussian elimination, one column at a time: a column is used to replace one of its rows by
/// the sum of the others, in every column that is expanded later. On a graph this is edge
/// contraction.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    graph: bool,
    /// For each row, which elimination removed it.
    step: Vec<u32>,
    steps: u32,
    forest: Forest,
    replacements: Ragged<u32>,
    pending: BinaryHeap<Reverse<u32>>,
    expanded: Vec<u32>,
}

impl Substitution {
    /// Starts on `matrix`, with no row eliminated.
    pub fn reset(&mut self, matrix: &Matrix) {
        self.graph = matrix.is_graph();
        self.steps = 0;
        refill(&mut self.step, matrix.rows(), NONE);
        self.replacements.clear();
        if self.graph {
            self.forest.reset(matrix.rows() + 1);
        }
    }

    /// A column in terms of the rows that are left, in increasing order.
    #[inline]
    pub fn expand(&mut self, matrix: &Matrix, column: usize) -> &[u32] {
        self.expanded.clear();
        if self.graph {
            let [a, b] = matrix.edge(column);
            let (a, b) = (self.forest.root(a), self.forest.root(b));
            self.expanded.extend_from_slice(&[a.min(b), a.max(b)]);
            let grounded = a.max(b) as usize == matrix.rows();
            self.expanded.truncate(if a == b { 0 } else { 2 - usize::from(grounded) });
        } else {
            self.expand_general(&matrix.columns()[column]);
        }
        &self.expanded
    }

    /// A replacement names only rows that were eliminated after it, so taking the earliest
    /// first meets each at most once.
    fn expand_general(&mut self, column: &[u32]) {
        let mut rows = column;
        loop {
            for &row in rows {
                match self.step[row as usize] {
                    NONE => self.expanded.push(row),
                    step => self.pending.push(Reverse(step)),
                }
            }
            let Some(step) = self.pending.pop() else { break };
            rows = if self.pending.peek() == Some(&step) {
                self.pending.pop();
                &[]
            } else {
                &self.replacements[step.0 as usize]
            };
        }
        cancel_pairs(&mut self.expanded);
    }

    /// Eliminates `row`, which must be in the column that was expanded last.
    #[inline]
    pub fn eliminate(&mut self, row: u32) {
        let mut rest = self.expanded.iter().copied().filter(|&other| other != row);
        if self.graph {
            self.forest.attach(row, rest.next().unwrap_or(self.step.len() as u32));
        } else {
            self.replacements.push(rest);
        }
        self.step[row as usize] = self.steps;
        self.steps += 1;
    }

    /// Whether `row` is still there.
    #[inline]
    pub fn is_left(&self, row: usize) -> bool {
        self.step[row] == NONE
    }
}
