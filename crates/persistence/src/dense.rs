//! The pairs of a matrix with many entries, from its rows as sets of bits.
//!
//! A pair depends only on the ranks of the submatrices of young rows and early columns. So adding
//! younger rows to older ones finds the same pairs as adding earlier columns to later ones (de Silva,
//! Morozov and Vejdemo-Johansson, "Dualities in persistent (co)homology"). Most of the work on
//! columns goes to those that vanish, while few rows do.

use matchdist_sparse::interrupt::checkpoint_at;
use matchdist_sparse::{Matrix, NONE, refill};
use multiversion::multiversion;

/// The bits that one instruction adds.
type Block = [u64; 4];

const BLOCK_BITS: usize = 256;

/// 128 MB.
const MOST_BLOCKS: usize = 1 << 22;

#[derive(Clone, Debug, Default)]
pub(crate) struct DenseRows {
    /// For each row, the positions of the columns that hold it.
    sets: Vec<Block>,
    by_position: Vec<Owner>,
}

/// The reduced row that starts at a position.
#[derive(Clone, Copy, Debug)]
struct Owner {
    row: u32,
    /// Its first word, so that the next step need not wait for the whole sum.
    head: u64,
}

impl DenseRows {
    /// Whether bits are faster than lists, whose fill-in grows with the length of the columns.
    pub fn suit(matrix: &Matrix) -> bool {
        let columns = matrix.columns().len();
        let entries = matrix.columns().items().len();
        let blocks = matrix.rows() * columns.div_ceil(BLOCK_BITS);
        let cost_of_lists = entries.saturating_mul((entries / (4 * columns).max(1)).max(1));
        blocks <= cost_of_lists.min(MOST_BLOCKS)
    }

    /// Writes the partner of each row that has one.
    pub fn pair(
        &mut self,
        matrix: &Matrix,
        row_order: &[u32],
        column_order: &[u32],
        partner: &mut [u32],
    ) {
        let width = column_order.len().div_ceil(BLOCK_BITS);
        refill(&mut self.sets, matrix.rows() * width, Block::default());
        let words = self.sets.as_flattened_mut();
        for (position, &column) in column_order.iter().enumerate() {
            for &row in &matrix.columns()[column as usize] {
                words[4 * width * row as usize + position / 64] |= 1 << (position % 64);
            }
        }
        refill(&mut self.by_position, column_order.len(), Owner { row: NONE, head: 0 });
        reduce(&mut self.sets, width, row_order, &mut self.by_position);
        for (&Owner { row, .. }, &column) in self.by_position.iter().zip(column_order) {
            if row != NONE {
                partner[row as usize] = column;
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi1"))]
fn reduce(sets: &mut [Block], width: usize, row_order: &[u32], by_position: &mut [Owner]) {
    let span = |row: u32, from: usize| row as usize * width + from..(row as usize + 1) * width;
    'rows: for &row in row_order.iter().rev() {
        checkpoint_at(row as usize);
        for word in 0..4 * width {
            let mut head = sets[row as usize * width + word / 4][word % 4];
            while head != 0 {
                let owner = &mut by_position[64 * word + head.trailing_zeros() as usize];
                if owner.row == NONE {
                    *owner = Owner { row, head };
                    continue 'rows;
                }
                head ^= owner.head;
                let spans = [span(row, word / 4), span(owner.row, word / 4)];
                let [sum, other] = sets.get_disjoint_mut(spans).expect("each row comes once");
                for (sum, other) in sum.iter_mut().zip(other) {
                    *sum = std::array::from_fn(|lane| sum[lane] ^ other[lane]);
                }
            }
        }
    }
}
