use matchdist_bifiltration::Grade;
use matchdist_sparse::{Room, Sweep, invert};

use crate::{Error, Presentation};

impl Presentation {
    /// Whether [`hilbert_function`](Self::hilbert_function) can take a grid that comes from a user.
    ///
    /// # Errors
    /// A NaN, values that do not increase, or more points than fit into memory.
    pub fn check_grid(xs: &[f64], ys: &[f64]) -> Result<(), Error> {
        let is_valid = |axis: &[f64]| axis.is_sorted() && !axis.iter().any(|own| own.is_nan());
        (is_valid(xs) && is_valid(ys)).then_some(()).ok_or(Error::InvalidGrid)?;
        Room::for_numbers(&[xs.len(), ys.len()]).map(drop).map_err(Error::GridTooLarge)
    }

    /// The module's dimension at each point of a grid, row after row from the first of `ys`. Both
    /// lists must increase. It is the generators so far, less the relations, plus their syzygies.
    pub fn hilbert_function(&self, xs: &[f64], ys: &[f64]) -> Vec<usize> {
        let mut changes = vec![0_isize; xs.len() * ys.len()];
        let mut add = |grade: Grade, change: isize| {
            let (column, row) =
                (xs.partition_point(|&x| x < grade.x), ys.partition_point(|&y| y < grade.y));
            if column < xs.len() && row < ys.len() {
                changes[row * xs.len() + column] += change;
            }
        };
        let (relations, mut priority) = (self.relations(), Vec::new());
        let by_x = Grade::order(relations.iter().copied());
        invert(&by_x, &mut priority);
        self.generators().iter().for_each(|&grade| add(grade, 1));
        relations.iter().for_each(|&grade| add(grade, -1));
        Sweep::default().syzygies(
            self.matrix(),
            0..relations.len() as u32,
            &priority,
            |arrived, vanished| {
                add(relations[arrived].join(relations[by_x[vanished as usize] as usize]), 1);
            },
        );
        let mut below = vec![0; xs.len()];
        let row = |changes: &[isize]| {
            below.iter_mut().zip(changes).for_each(|(sum, change)| *sum += change);
            below
                .iter()
                .scan(0, |sum, column| {
                    *sum += column;
                    Some(*sum as usize)
                })
                .collect::<Vec<_>>()
        };
        changes.chunks(xs.len().max(1)).flat_map(row).collect()
    }
}
