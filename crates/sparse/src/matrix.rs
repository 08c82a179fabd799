use crate::{NONE, Ragged};

/// A column that names a row out of range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("column {column} names a row that does not exist")]
#[non_exhaustive]
pub struct Error {
    /// The column's index.
    pub column: usize,
}

/// A matrix over Z/2. Each column lists its non-zero rows in increasing order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd)]
pub struct Matrix {
    rows: usize,
    longest: usize,
    columns: Ragged<u32>,
}

impl Matrix {
    /// A matrix without columns, with room for `columns` short ones.
    pub fn with_capacity(rows: usize, columns: usize) -> Self {
        Self { rows, longest: 0, columns: Ragged::with_capacity(columns, 2 * columns) }
    }

    /// Builds a matrix from columns in any row order; a row listed twice cancels.
    ///
    /// # Errors
    /// The first column that names a row out of range.
    pub fn from_columns<C: AsRef<[u32]>>(
        rows: usize,
        columns: impl IntoIterator<Item = C>,
    ) -> Result<Self, Error> {
        let mut matrix = Self::with_capacity(rows, 0);
        let mut entries = Vec::new();
        for (index, column) in columns.into_iter().enumerate() {
            entries.clear();
            entries.extend_from_slice(column.as_ref());
            if entries.iter().any(|&row| row as usize >= rows || row == NONE) {
                return Err(Error { column: index });
            }
            cancel_pairs(&mut entries);
            matrix.push(entries.iter().copied());
        }
        Ok(matrix)
    }

    /// Appends a column whose rows are increasing and in range.
    #[inline]
    pub fn push(&mut self, column: impl IntoIterator<Item = u32>) {
        let before = self.columns.items().len();
        self.columns.push(column);
        let added = &self.columns.items()[before..];
        debug_assert!(added.is_sorted_by(|a, b| a < b));
        debug_assert!(added.iter().all(|&row| (row as usize) < self.rows));
        self.longest = self.longest.max(added.len());
    }

    /// Removes every column, sets the number of rows and keeps the allocation.
    pub fn reset(&mut self, rows: usize) {
        self.rows = rows;
        self.longest = 0;
        self.columns.clear();
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The columns.
    #[inline]
    pub fn columns(&self) -> &Ragged<u32> {
        &self.columns
    }

    /// The `columns` in that order, with row `r` at `places[r]` of `rows`, or gone if that is
    /// `u32::MAX`.
    pub fn rearranged(&self, places: &[u32], rows: usize, columns: &[u32]) -> Self {
        Self::rearranging(
            places,
            rows,
            columns.iter().map(|&column| &self.columns[column as usize]),
        )
    }

    /// As [`rearranged`](Self::rearranged), for columns that are kept elsewhere.
    pub fn rearranging<'a>(
        places: &[u32],
        rows: usize,
        columns: impl ExactSizeIterator<Item = &'a [u32]>,
    ) -> Self {
        let mut matrix = Self::with_capacity(rows, columns.len());
        let mut entries = Vec::new();
        for column in columns {
            if let [a, b] = *column
                && let [a, b] = [a, b].map(|row| places[row as usize])
                && a.max(b) != NONE
            {
                matrix.push([a.min(b), a.max(b)]);
                continue;
            }
            entries.clear();
            entries.extend(
                column.iter().map(|&row| places[row as usize]).filter(|&place| place != NONE),
            );
            entries.sort_unstable();
            matrix.push(entries.iter().copied());
        }
        matrix
    }

    /// The matrix whose columns are this one's rows.
    pub fn transposed(&self) -> Self {
        let mut next = vec![0; self.rows + 1];
        for &row in self.columns.items() {
            next[row as usize + 1] += 1;
        }
        let longest = next.iter().copied().max().unwrap_or(0);
        for row in 0..self.rows {
            next[row + 1] += next[row];
        }
        let mut items = vec![0; self.columns.items().len()];
        for (column, index) in self.columns.iter().zip(0..) {
            for &row in column {
                items[next[row as usize]] = index;
                next[row as usize] += 1;
            }
        }
        next.pop();
        Self { rows: self.columns.len(), longest, columns: Ragged::from_parts(items, next) }
    }

    /// Whether no column has more than two entries, so that union–find can reduce the matrix.
    pub fn is_graph(&self) -> bool {
        self.longest <= 2
    }

    /// A column of a graph as an edge. Missing ends are the *ground*, vertex number `rows`.
    #[inline]
    pub fn edge(&self, column: usize) -> [u32; 2] {
        let ground = self.rows as u32;
        match self.columns[column] {
            [a, b, ..] => [a, b],
            [a] => [a, ground],
            [] => [ground, ground],
        }
    }
}

/// Sorts `entries` and keeps one of each value that occurs an odd number of times.
#[inline]
pub fn cancel_pairs(entries: &mut Vec<u32>) {
    entries.sort_unstable();
    let mut kept = 0;
    for index in 0..entries.len() {
        if kept > 0 && entries[kept - 1] == entries[index] {
            kept -= 1;
        } else {
            entries[kept] = entries[index];
            kept += 1;
        }
    }
    entries.truncate(kept);
}
