//! Points and rectangles of a picture.

use matchdist_matching::Grade;

/// Across and up; in an image, across and down.
pub type Point = [f64; 2];

/// For each of the two axes, the least and the largest value.
pub type Window = [[f64; 2]; 2];

pub(crate) fn both(grade: Grade) -> [f64; 2] {
    [grade.x, grade.y]
}
