//! The pairs of a matrix with many entries, from its rows as sets of bits.
//!
//! A pair depends only on the ranks of the submatrices of young rows and early columns. So adding
//! younger rows to older ones finds the same pairs as adding earlier columns to later ones (de Silva,
//! Morozov and Vejdemo-Johansson, "Dualities in persistent (co)homology"). Most of the work on
//! columns goes to those that vanish, while few rows do.

use matchdist_sparse::interrupt::checkpoint;
use matchdist_sparse::{Matrix, NONE, refill};
use multiversion::multiversion;

const WORDS: usize = 8;

/// So many columns are worked on at a time, which keeps all rows in the cache.
const PANEL: usize = 64 * WORDS;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Bits([u64; WORDS]);

impl Bits {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] ^ other.0[word]))
    }
}

/// A row, and how many others were added to it in one go.
#[derive(Clone, Copy, Debug)]
struct Sum {
    row: u32,
    terms: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct DenseRows {
    /// For each row, the columns of the panel that hold it.
    sets: Vec<Bits>,
    /// Those so far, which each panel repeats first.
    sums: Vec<Sum>,
    terms: Vec<u32>,
    /// The youngest comes first.
    unpaired: Vec<u32>,
}

impl DenseRows {
    /// Whether bits are faster than lists, whose fill-in grows with the length of the columns.
    pub fn suit(matrix: &Matrix) -> bool {
        let columns = matrix.columns().len();
        let entries = matrix.columns().items().len();
        let cost_of_lists = entries.saturating_mul((entries / (4 * columns).max(1)).max(1));
        2 * matrix.rows() * columns.div_ceil(PANEL) <= cost_of_lists
    }

    /// Writes the partner of each row that has one.
    pub fn pair(
        &mut self,
        matrix: &Matrix,
        row_order: &[u32],
        column_order: &[u32],
        partner: &mut [u32],
    ) {
        self.sums.clear();
        self.terms.clear();
        self.unpaired.clear();
        self.unpaired.extend(row_order.iter().rev());
        for panel in column_order.chunks(PANEL) {
            if self.unpaired.is_empty() {
                break;
            }
            checkpoint();
            refill(&mut self.sets, matrix.rows(), Bits::default());
            for (position, &column) in panel.iter().enumerate() {
                for &row in &matrix.columns()[column as usize] {
                    self.sets[row as usize].0[position / 64] |= 1 << (position % 64);
                }
            }
            reduce(self, panel, partner);
            self.unpaired.retain(|&row| partner[row as usize] == NONE);
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi1"))]
fn reduce(rows: &mut DenseRows, panel: &[u32], partner: &mut [u32]) {
    let DenseRows { sets, sums, terms, unpaired } = rows;
    let mut rest = terms.iter();
    for &Sum { row, terms } in sums.iter() {
        let terms = rest.by_ref().take(terms as usize).map(|&term| sets[term as usize]);
        sets[row as usize] = terms.fold(sets[row as usize], Bits::plus);
    }
    // The row that starts at each position, and its first word, so that no step waits for a whole sum.
    let mut owners = [NONE; PANEL];
    let mut heads = [0_u64; PANEL];
    for &row in unpaired.iter() {
        let mut sum = sets[row as usize];
        let before = terms.len();
        'words: for word in 0..WORDS {
            let mut head = sum.0[word];
            while head != 0 {
                let position = 64 * word + head.trailing_zeros() as usize;
                let from = owners[position];
                if from == NONE {
                    owners[position] = row;
                    heads[position] = head;
                    partner[row as usize] = panel[position];
                    break 'words;
                }
                head ^= heads[position];
                sum = sum.plus(sets[from as usize]);
                terms.push(from);
            }
        }
        if terms.len() > before {
            sets[row as usize] = sum;
            sums.push(Sum { row, terms: (terms.len() - before) as u32 });
        }
    }
}
