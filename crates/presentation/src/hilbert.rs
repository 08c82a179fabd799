use matchdist_bifiltration::Grade;
use matchdist_sparse::{Room, Sweep, invert};

use crate::{Error, Presentation};

impl Presentation {
    /// Whether [`hilbert_function`](Self::hilbert_function) can take a grid that comes from a user.
    ///
    /// # Errors
    /// A NaN, values that do not increase, or more points than fit into memory.
    pub fn check_grid(xs: &[f64], ys: &[f64]) -> Result<(), Error> {
        let is_valid = |axis: &[f64]| axis.is_sorted() && !axis.iter().any(|value| value.is_nan());
        if !(is_valid(xs) && is_valid(ys)) {
            return Err(Error::InvalidGrid);
        }
        Room::for_numbers(&[xs.len(), ys.len()]).map(drop).map_err(Error::GridTooLarge)
    }

    /// The grades of a basis of the sums of relations that are zero. With those of the generators and the
    /// relations of a [minimal](Self::minimal) presentation, they are the graded Betti numbers.
    pub fn syzygies(&self) -> Vec<Grade> {
        let relations = self.relations();
        let mut priority = Vec::new();
        let by_x = Grade::order(relations.iter().copied());
        invert(&by_x, &mut priority);
        let mut grades = Vec::new();
        Sweep::default().syzygies(
            self.matrix(),
            0..relations.len() as u32,
            &priority,
            |arrived, vanished| {
                grades.push(relations[arrived].join(relations[by_x[vanished as usize] as usize]));
            },
        );
        grades
    }

    /// The module's dimension at each point of a grid, row after row from the first of `ys`. Both
    /// lists must increase. It is the generators so far, less the relations, plus their syzygies.
    pub fn hilbert_function(&self, xs: &[f64], ys: &[f64]) -> Vec<usize> {
        let mut changes = vec![0_isize; xs.len() * ys.len()];
        let mut add = |grade: Grade, change: isize| {
            let column = xs.partition_point(|&x| x < grade.x);
            let row = ys.partition_point(|&y| y < grade.y);
            if column < xs.len() && row < ys.len() {
                changes[row * xs.len() + column] += change;
            }
        };
        for &grade in self.generators().iter().chain(&self.syzygies()) {
            add(grade, 1);
        }
        for &grade in self.relations() {
            add(grade, -1);
        }
        let mut below = vec![0; xs.len()];
        let mut dimensions = Vec::with_capacity(changes.len());
        for row in changes.chunks(xs.len().max(1)) {
            let mut dimension = 0;
            for (in_column, change) in below.iter_mut().zip(row) {
                *in_column += change;
                dimension += *in_column;
                dimensions.push(dimension as usize);
            }
        }
        dimensions
    }
}
