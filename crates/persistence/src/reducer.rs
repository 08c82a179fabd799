use matchdist_sparse::{BitTree, Forest, Matrix, NONE, Ragged, invert, refill};

/// Reduces matrices from left to right. Keeps its buffers between calls.
#[derive(Clone, Debug, Default)]
pub struct Reducer {
    rank: Vec<u32>,
    partner: Vec<u32>,
    forest: Forest,
    working: BitTree,
    reduced: Ragged<u32>,
    reduced_by_pivot: Vec<u32>,
}

impl Reducer {
    /// For each row, the column that has it as pivot after reduction, or `u32::MAX`.
    ///
    /// `row_order` lists all rows, oldest first. `column_order` lists the columns to reduce; one
    /// that is known to vanish may be left out. An index out of range panics.
    pub fn pair(&mut self, matrix: &Matrix, row_order: &[u32], column_order: &[u32]) -> &[u32] {
        invert(row_order, &mut self.rank);
        refill(&mut self.partner, matrix.rows(), NONE);
        if matrix.is_graph() {
            self.pair_by_elder_rule(matrix, column_order);
        } else {
            self.pair_by_reduction(matrix, row_order, column_order);
        }
        &self.partner
    }

    fn pair_by_elder_rule(&mut self, matrix: &Matrix, column_order: &[u32]) {
        self.forest.reset(matrix.rows() + 1);
        // The ground comes after every row, and wraps around to be the eldest.
        self.rank.push(NONE);
        let age = |vertex: u32| self.rank[vertex as usize].wrapping_add(1);
        for &column in column_order {
            let [a, b] = matrix.edge(column as usize);
            let (a, b) = (self.forest.root(a), self.forest.root(b));
            if a != b {
                let (younger, elder) = if age(a) > age(b) { (a, b) } else { (b, a) };
                self.forest.attach(younger, elder);
                self.partner[younger as usize] = column;
            }
        }
    }

    fn pair_by_reduction(&mut self, matrix: &Matrix, row_order: &[u32], column_order: &[u32]) {
        self.working.reset(matrix.rows());
        self.reduced.clear();
        refill(&mut self.reduced_by_pivot, matrix.rows(), NONE);
        for &column in column_order {
            for &row in &matrix.columns()[column as usize] {
                self.working.flip(self.rank[row as usize]);
            }
            while let Some(pivot) = self.working.max() {
                let owner = &mut self.reduced_by_pivot[pivot as usize];
                if *owner == NONE {
                    *owner = self.reduced.len() as u32;
                    self.partner[row_order[pivot as usize] as usize] = column;
                    self.reduced.push(std::iter::from_fn(|| self.working.pop()));
                } else {
                    self.reduced[*owner as usize].iter().for_each(|&row| self.working.flip(row));
                }
            }
        }
    }
}
