use matchdist_sparse::{Forest, Matrix, NONE, Substitution, invert, refill};

use crate::dense::DenseRows;

/// Reduces matrices from left to right. Keeps its buffers between calls.
#[derive(Clone, Debug, Default)]
pub struct Reducer {
    rank: Vec<u32>,
    partner: Vec<u32>,
    forest: Forest,
    substitution: Substitution,
    dense: DenseRows,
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
        } else if matrix.rows() <= 64 {
            self.pair_in_words(matrix, row_order, column_order);
        } else if DenseRows::suit(matrix) {
            self.dense.pair(matrix, row_order, column_order, &mut self.partner);
        } else {
            self.pair_by_substitution(matrix, column_order);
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

    /// Each column is one word.
    fn pair_in_words(&mut self, matrix: &Matrix, row_order: &[u32], column_order: &[u32]) {
        let mut reduced = [0_u64; 64];
        for &column in column_order {
            let rows = matrix.columns()[column as usize].iter();
            let mut word = rows.fold(0_u64, |word, &row| word | 1 << self.rank[row as usize]);
            while let Some(pivot) = word.checked_ilog2().map(|pivot| pivot as usize) {
                if reduced[pivot] == 0 {
                    reduced[pivot] = word;
                    self.partner[row_order[pivot] as usize] = column;
                }
                word ^= reduced[pivot];
            }
        }
    }

    /// Each paired row is replaced by older ones at once, as by its root in union–find. Most rows
    /// are paired soon after they appear, so a column has only the few that are left.
    fn pair_by_substitution(&mut self, matrix: &Matrix, column_order: &[u32]) {
        self.substitution.reset(matrix);
        for &column in column_order {
            let rows = self.substitution.expand_in_any_order(matrix, column as usize);
            if let Some(&youngest) = rows.iter().max_by_key(|&&row| self.rank[row as usize]) {
                self.substitution.eliminate(youngest);
                self.partner[youngest as usize] = column;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use matchdist_synthetic::{plain, seeded};
    use rand::RngExt;
    use rand::seq::SliceRandom;

    use super::*;

    #[test]
    fn bits_and_lists_pair_as_the_textbook_does() {
        let mut reducer = Reducer::default();
        let mut dense_cases = 0;
        for seed in 0..40 {
            let random = &mut seeded(seed);
            let rows = random.random_range(65..400);
            let longest = [3, 12][seed as usize % 2];
            let mut matrix = Matrix::with_capacity(rows as usize, 0);
            for _ in 0..random.random_range(1..700) {
                let length = random.random_range(0..=longest);
                matrix.push(BTreeSet::from_iter((0..length).map(|_| random.random_range(0..rows))));
            }
            let mut row_order = Vec::from_iter(0..rows);
            let mut column_order = Vec::from_iter(0..matrix.columns().len() as u32);
            row_order.shuffle(random);
            column_order.shuffle(random);
            column_order.pop();

            let found = reducer.pair(&matrix, &row_order, &column_order).to_vec();
            let ranked = |&column: &u32| {
                let rows = matrix.columns()[column as usize].iter();
                rows.map(|&row| reducer.rank[row as usize]).collect()
            };
            let mut expected = vec![NONE; rows as usize];
            let pivots = plain::pivots(column_order.iter().map(ranked));
            for (pivot, &column) in pivots.into_iter().zip(&column_order) {
                if let Some(pivot) = pivot {
                    expected[row_order[pivot as usize] as usize] = column;
                }
            }
            assert_eq!(found, expected);
            dense_cases += usize::from(DenseRows::suit(&matrix));
        }
        assert!((10..35).contains(&dense_cases), "{dense_cases}");
    }
}
