//! Free modules with the homology of a multi-critical complex.
//!
//! Each grade of a middle cell becomes a generator, and two neighbours on its staircase are
//! identified at their join. Faces of middle cells only decide what is a cycle, so they may be
//! given one early grade.

use matchdist_bifiltration::{Cells, Grade};
use matchdist_sparse::Matrix;

use crate::graded::Graded;

/// The map from the grades of `middle` to the cells `below`.
pub(crate) fn boundaries_of(middle: &Cells, below: &Cells) -> Graded {
    let earliest =
        |cell| below.grades(cell).iter().copied().reduce(Grade::meet).unwrap_or_default();
    let mut matrix = Matrix::with_capacity(below.len(), middle.all_grades().len());
    let mut faces = Vec::new();
    for cell in 0..middle.len() {
        faces.clear();
        faces.extend_from_slice(middle.faces(cell));
        faces.sort_unstable();
        for _ in middle.grades(cell) {
            matrix.push(faces.iter().copied());
        }
    }
    let rows = (0..below.len()).map(earliest).collect();
    Graded { rows, columns: middle.all_grades().to_vec(), matrix }
}

/// What is set to zero among the grades of `middle`: boundaries from `above`, and staircase steps.
pub(crate) fn relations_on(middle: &Cells, above: &Cells) -> Graded {
    let rows = middle.all_grades().to_vec();
    let mut columns = above.all_grades().to_vec();
    let mut matrix = Matrix::with_capacity(rows.len(), columns.len());
    let one_critical = (0..middle.len()).all(|cell| middle.grades(cell).len() == 1);
    let mut entries = Vec::new();
    for cell in 0..above.len() {
        let faces = above.faces(cell);
        for &grade in above.grades(cell) {
            if let (true, &[a, b]) = (one_critical, faces) {
                matrix.push([a.min(b), a.max(b)]);
                continue;
            }
            entries.clear();
            entries.extend(faces.iter().filter_map(|&f| middle.appearance(f as usize, grade)));
            entries.sort_unstable();
            matrix.push(entries.iter().map(|&row| row as u32));
        }
    }
    let mut first = 0;
    for staircase in (0..middle.len()).map(|cell| middle.grades(cell)) {
        for (step, row) in staircase.windows(2).zip(first..) {
            columns.push(step[0].join(step[1]));
            matrix.push([row, row + 1]);
        }
        first += staircase.len() as u32;
    }
    Graded { rows, columns, matrix }
}
