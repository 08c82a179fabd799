//! Degree-Rips along one line, where it is an ordinary flag filtration.

use std::ops::Range;

use matchdist_points::Rows;

use super::edges::{Lengths, Visit};

/// Each edge has the height at which it appears, above that of the first vertex.
pub(super) struct Lifted<'a> {
    pub rows: &'a Rows<'a>,
    pub of_vertices: &'a [f64],
    pub of_length: &'a (dyn Fn(f64) -> f64 + Sync),
    pub floor: f64,
}

impl Lengths for Lifted<'_> {
    fn vertices(&self) -> usize {
        self.rows.vertices()
    }

    fn each_row(&self, vertices: Range<usize>, count: &dyn Fn(usize) -> usize, visit: Visit) {
        self.rows.each_row(vertices, count, |vertex, row| {
            for (length, &of_other) in row.iter_mut().zip(self.of_vertices) {
                let of_ends = of_other.max(self.of_vertices[vertex]);
                *length = if of_ends.is_finite() {
                    of_ends.max((self.of_length)(*length)) - self.floor
                } else {
                    of_ends
                };
            }
            visit(vertex, row);
        });
    }
}
