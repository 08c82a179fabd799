use matchdist_sparse::interrupt::checkpoint_at;
use matchdist_sparse::{NONE, Ragged};

use crate::{Bifiltration, Cells, Error, Fault, Grade};

const MAX_CELLS: usize = 1 << 31;

/// Collects cells in any order, and checks them all at the end.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    layers: Vec<Cells>,
    staircase: Vec<Grade>,
    first_error: Option<Error>,
}

impl Builder {
    /// Makes room for `cells` simplices with one grade each, in a dimension that has none yet.
    pub fn reserve(&mut self, dimension: usize, cells: usize) {
        if let Some(layer) = self.layer(dimension).filter(|layer| layer.is_empty()) {
            layer.grades = Ragged::with_capacity(cells, cells);
            layer.faces = Ragged::with_capacity(cells, cells * (dimension + 1).min(4));
        }
    }

    #[inline]
    fn layer(&mut self, dimension: usize) -> Option<&mut Cells> {
        if (self.layers.len()..=Bifiltration::MAX_DIMENSION).contains(&dimension) {
            self.layers.resize_with(dimension + 1, Cells::default);
        }
        self.layers.get_mut(dimension)
    }

    /// Adds a cell and returns its index among those of its dimension. `faces` are such indices
    /// one dimension down. Grades that are not minimal change nothing and are left out.
    #[inline]
    pub fn push(&mut self, dimension: usize, grades: &[Grade], faces: &[u32]) -> u32 {
        let Some(index) = self.layer(dimension).map(|layer| layer.len()) else {
            self.reject(dimension, 0, Fault::TooLarge);
            return 0;
        };
        checkpoint_at(index);
        if let Some(&grade) = grades.iter().find(|grade| !grade.is_valid()) {
            self.reject(dimension, index, Fault::InvalidGrade(grade));
        }
        let layer = &mut self.layers[dimension];
        let tidy = grades.iter().map(|grade| Grade::new(grade.x, grade.y));
        if grades.len() == 1 {
            layer.grades.push(tidy);
        } else {
            self.staircase.clear();
            self.staircase.extend(tidy);
            Grade::keep_minimal(&mut self.staircase);
            layer.grades.push(self.staircase.iter().copied());
        }
        layer.faces.push(faces.iter().copied());
        index as u32
    }

    pub(crate) fn reject(&mut self, dimension: usize, index: usize, fault: Fault) {
        self.first_error.get_or_insert(Error { dimension, index, fault });
    }

    /// Checks the cells and makes the complex, in time linear in the faces of all faces.
    ///
    /// # Errors
    /// The first cell found to be at fault.
    pub fn build(mut self) -> Result<Bifiltration, Error> {
        if let Some(error) = self.first_error {
            return Err(error);
        }
        while self.layers.last().is_some_and(Cells::is_empty) {
            self.layers.pop();
        }
        let complex = Bifiltration { layers: self.layers };
        complex.dimensions().try_for_each(|dimension| check_layer(&complex, dimension))?;
        Ok(complex)
    }
}

fn check_layer(complex: &Bifiltration, dimension: usize) -> Result<(), Error> {
    let cells = complex.cells(dimension);
    let below = complex.cells(dimension.wrapping_sub(1));
    if cells.len().max(cells.all_grades().len()) > MAX_CELLS {
        return Err(Error { dimension, index: 0, fault: Fault::TooLarge });
    }
    let mut last_user = vec![NONE; below.len()];
    let mut odd = vec![false; complex.cells(dimension.wrapping_sub(2)).len()];
    for index in 0..cells.len() {
        checkpoint_at(index);
        let fail = |fault| Err(Error { dimension, index, fault });
        let (grades, faces) = (cells.grades(index), cells.faces(index));
        let mut open_ridges = 0_isize;
        for &face in faces {
            let Some(user) = last_user.get_mut(face as usize) else {
                return fail(Fault::FaceOutOfRange { face, available: below.len() });
            };
            if std::mem::replace(user, index as u32) == index as u32 {
                return fail(Fault::RepeatedFace);
            }
            let absent = |grade: &&Grade| below.appearance(face as usize, **grade).is_none();
            if let Some(&grade) = grades.iter().find(absent) {
                return fail(Fault::BeforeFace { grade, face });
            }
            for &ridge in below.faces(face as usize) {
                odd[ridge as usize] ^= true;
                open_ridges += if odd[ridge as usize] { 1 } else { -1 };
            }
        }
        if open_ridges != 0 {
            return fail(Fault::BoundaryNotCycle);
        }
    }
    Ok(())
}
