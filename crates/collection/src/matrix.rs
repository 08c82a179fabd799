//! All pairs of a job.

use std::sync::{Mutex, PoisonError};

use crate::run::Run;
use crate::{Entry, Error, Job};

/// The side of the blocks in which a matrix is filled, so that a module's work is used again
/// before it has to make room.
const BLOCK: usize = 64;

impl Job<'_> {
    /// A row for each query. Among the queries alone it is symmetric, with a zero diagonal. Each
    /// entry is what `matching_distance` gives for its pair.
    ///
    /// # Errors
    /// Options out of range, a journal that cannot be written, or a cancellation.
    pub fn matrix(&self) -> Result<Vec<Vec<Entry>>, Error> {
        let [rows, columns] = self.shape();
        let _room = matchdist_sparse::Room::for_numbers(&[rows, columns])
            .map_err(|short| Error::TooLarge(rows, columns, short))?;
        let is_square = self.queries.is_none();
        let total = if is_square { rows * rows.saturating_sub(1) / 2 } else { rows * columns };
        let run = Run::new(self, self.options.clone(), total, total)?;
        let block = |first: usize, end: usize| first..end.min(first + BLOCK);
        let corners = (0..rows)
            .step_by(BLOCK)
            .flat_map(|top| (0..columns).step_by(BLOCK).map(move |left| (top, left)));
        let pairs = corners.flat_map(|(top, left)| {
            block(top, rows)
                .flat_map(move |row| block(left, columns).map(move |column| (row, column)))
        });
        let matrix = Mutex::new(vec![vec![Entry::ZERO; columns]; rows]);
        run.each(pairs.filter(|(row, column)| !is_square || row < column), |(row, column)| {
            let entry = run.pair((row, column), f64::INFINITY)?;
            let mut matrix = matrix.lock().unwrap_or_else(PoisonError::into_inner);
            matrix[row][column] = entry;
            if is_square {
                matrix[column][row] = entry;
            }
            Ok(())
        })?;
        Ok(matrix.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
