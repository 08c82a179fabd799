use matchdist_bifiltration::Grade;
use matchdist_sparse::{KernelBasis, Matrix, NONE, Substitution, Sweep, invert};

/// Cells that are listed together tend to be neighbours, and so many of them stay in the cache.
const BLOCK: usize = 1 << 14;

fn order_by_x(grades: &[Grade]) -> Vec<u32> {
    Grade::order(grades.iter().copied())
}

fn order_by_y(grades: &[Grade]) -> Vec<u32> {
    Grade::order(grades.iter().map(|grade| grade.transposed()))
}

/// By `y` within each block. Equal grades keep their order.
fn order_in_blocks(grades: &[Grade], block: usize) -> Vec<u32> {
    let blocks = grades.chunks(block).map(order_by_y).zip((0..).step_by(block));
    blocks
        .flat_map(|(order, first)| order.into_iter().map(move |k| (first + k as usize) as u32))
        .collect()
}

fn pick(grades: &[Grade], indices: &[u32]) -> Vec<Grade> {
    indices.iter().map(|&index| grades[index as usize]).collect()
}

/// For each of `len` indices, its place in `kept`, or `NONE`.
fn places(kept: &[u32], len: usize) -> Vec<u32> {
    let mut places = vec![NONE; len];
    for (&index, place) in kept.iter().zip(0..) {
        places[index as usize] = place;
    }
    places
}

/// A map between free modules: no column comes before one of its rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Graded {
    pub rows: Vec<Grade>,
    pub columns: Vec<Grade>,
    pub matrix: Matrix,
}

/// The rows and columns that a cancellation left, by their old indices.
pub(crate) struct Survivors {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
}

impl Graded {
    /// The submatrix on these rows and columns, in the order given.
    pub fn select(&self, rows: &[u32], columns: &[u32]) -> Self {
        let matrix = self.matrix.rearranged(&places(rows, self.rows.len()), rows.len(), columns);
        Self { rows: pick(&self.rows, rows), columns: pick(&self.columns, columns), matrix }
    }

    /// Cancels each column against a row of the same grade, as long as there is such a pair.
    /// Columns that vanish on the way are kept only on request.
    pub fn cancel_local_pairs(&self, keep_zero_columns: bool) -> (Self, Survivors) {
        self.cancel_in_blocks(keep_zero_columns, BLOCK)
    }

    /// Only the order among equal grades decides which pairs cancel, so `block` changes no more than
    /// the order of the columns. Journals rely on that: they know a module by its basis.
    fn cancel_in_blocks(&self, keep_zero_columns: bool, block: usize) -> (Self, Survivors) {
        let mut substitution = Substitution::default();
        substitution.reset(&self.matrix);
        // Ascending grades keep the replacements reduced. Union–find needs no such help.
        let order = if self.matrix.is_graph() {
            (0..self.columns.len() as u32).collect()
        } else {
            order_in_blocks(&self.columns, block)
        };
        let mut columns = Vec::new();
        for column in order {
            let grade = self.columns[column as usize];
            let entries = substitution.expand(&self.matrix, column as usize);
            match entries.iter().rev().find(|&&row| self.rows[row as usize] == grade) {
                Some(&row) => substitution.eliminate(row),
                None if keep_zero_columns || !entries.is_empty() => columns.push(column),
                None => {}
            }
        }
        let rows: Vec<u32> =
            (0..self.rows.len() as u32).filter(|&row| substitution.is_left(row as usize)).collect();
        let places = places(&rows, self.rows.len());
        let mut matrix = Matrix::with_capacity(rows.len(), columns.len());
        columns.retain(|&column| {
            let entries = substitution.expand(&self.matrix, column as usize);
            let keep = keep_zero_columns || !entries.is_empty();
            if keep {
                matrix.push(entries.iter().map(|&row| places[row as usize]));
            }
            keep
        });
        let rest =
            Self { rows: pick(&self.rows, &rows), columns: pick(&self.columns, &columns), matrix };
        (rest, Survivors { rows, columns })
    }

    /// The same columns in a basis of the kernel of `next`, which they must lie in.
    pub fn into_kernel_of(self, next: &Self) -> Self {
        let grades = &next.columns;
        let basis = KernelBasis::new(&next.matrix, &order_by_x(grades), &order_by_y(grades));
        let born = |&[i, j]: &[u32; 2]| Grade::new(grades[i as usize].x, grades[j as usize].y);
        let rows: Vec<Grade> = basis.births().iter().map(born).collect();
        Self { rows, columns: self.columns, matrix: basis.all_coordinates(&self.matrix) }
    }

    /// Leaves out the columns that follow from others, and sorts rows and columns by `y`, `x`.
    pub fn without_redundant_columns(&self) -> Self {
        let mut priority = Vec::new();
        let mut needed = Vec::new();
        invert(&order_by_x(&self.columns), &mut priority);
        let mut order = order_by_y(&self.columns);
        Sweep::default().independent(&self.matrix, &order, &priority, &mut needed);
        order.retain(|&column| needed[column as usize]);
        self.select(&order_by_y(&self.rows), &order)
    }

    pub fn sorted(&self) -> Self {
        self.select(&order_by_y(&self.rows), &order_by_y(&self.columns))
    }
}

#[cfg(test)]
mod tests {
    use matchdist_synthetic::{random_complex, seeded, seeded_cases};
    use proptest::prelude::*;

    use crate::free::relations_on;

    proptest! {
        #![proptest_config(seeded_cases(200))]

        #[test]
        fn blocks_change_no_basis(seed: u64, criticality in 1..4usize, block in 1..20usize) {
            let complex = random_complex(&mut seeded(seed), 8, 2, criticality);
            let relations = relations_on(complex.cells(1), complex.cells(2));
            let rest = |block| relations.cancel_in_blocks(false, block).0.sorted();
            prop_assert_eq!(rest(block), rest(usize::MAX));
        }
    }
}
