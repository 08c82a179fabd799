//! Refuses a triangulation while it grows, before it has taken the time and the memory.

use matchdist_sparse::Room;

use crate::Error;

/// What a top cell takes in the end, with its faces.
const BYTES_PER_CELL: usize = 350;

pub(crate) struct Budget {
    max_cells: usize,
    /// The cells that there is room for.
    claimed: (usize, Room),
}

impl Budget {
    pub fn new(max_cells: usize) -> Self {
        Self { max_cells, claimed: Default::default() }
    }

    /// Says that there will be at least so many top cells.
    #[inline]
    pub fn expect(&mut self, cells: usize) -> Result<(), Error> {
        if cells > self.max_cells {
            return Err(Error::TooLarge(self.max_cells));
        } else if cells > self.claimed.0 {
            let cells = cells + cells / 8;
            self.claimed = Default::default();
            self.claimed = (cells, Room::claim(cells.saturating_mul(BYTES_PER_CELL))?);
        }
        Ok(())
    }
}
