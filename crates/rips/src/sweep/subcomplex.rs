//! The cells that a sweep keeps, with all that their faces stand for.

use matchdist_bifiltration::{Bifiltration, Builder, Grade};
use matchdist_points::{Error, Rows};
use matchdist_sparse::interrupt::checkpoint_at;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Vertex;

type Simplex = SmallVec<[Vertex; 4]>;

/// What is left of a sweep over function-Rips.
pub(super) trait Kept {
    /// The edges that do not cancel, and the higher cells that count.
    fn cells(&self) -> (&[[Vertex; 2]], Vec<&[Vertex]>);

    /// For a simplex in order, the further point of the cell that it cancels against.
    fn apex(&self, simplex: &[Vertex]) -> Option<Vertex>;
}

struct Subcomplex<'a> {
    kept: &'a dyn Kept,
    rows: &'a Rows<'a>,
    values: &'a [f64],
    builder: Builder,
    /// The index and the diameter of each cell so far.
    cells: FxHashMap<u64, (u32, f64)>,
    pending: Vec<Simplex>,
}

impl Subcomplex<'_> {
    fn cell(&mut self, simplex: &[Vertex]) -> (u32, f64) {
        let mut sorted = Simplex::from_slice(simplex);
        sorted.sort_unstable();
        let key = sorted.iter().fold(0, |key, &vertex| key << 16 | (u64::from(vertex) + 1));
        if let Some(&known) = self.cells.get(&key) {
            return known;
        }
        let mut faces = SmallVec::<[u32; 4]>::new();
        let mut diameter = 0.0_f64;
        if let [a, b] = sorted[..] {
            faces.extend([a, b].map(u32::from));
            diameter = self.rows.distance(a.into(), b.into());
        } else {
            for without in (0..simplex.len()).rev() {
                let mut face = Simplex::from_slice(simplex);
                face.remove(without);
                let (index, width) = self.cell(&face);
                faces.push(index);
                diameter = diameter.max(width);
            }
        }
        let top = sorted.len() - 1;
        let grade = Grade::new(self.values[usize::from(sorted[top])], diameter);
        let index = self.builder.push(top, &[grade], &faces);
        self.cells.insert(key, (index, diameter));
        if let Some(apex) = self.kept.apex(&sorted) {
            sorted.push(apex);
            self.pending.push(sorted);
        }
        (index, diameter)
    }
}

pub(super) fn build(
    kept: &dyn Kept,
    rows: &Rows,
    values: &[f64],
    max_cells: usize,
) -> Result<Bifiltration, Error> {
    let (edges, higher) = kept.cells();
    let pending = higher.into_iter().map(Simplex::from_slice).collect();
    let mut builder = Builder::default();
    for &value in values {
        builder.push(0, &[Grade::new(value, 0.0)], &[]);
    }
    let mut complex =
        Subcomplex { kept, rows, values, builder, cells: FxHashMap::default(), pending };
    for edge in edges {
        complex.cell(edge);
    }
    while let Some(simplex) = complex.pending.pop() {
        checkpoint_at(complex.cells.len());
        complex.cell(&simplex);
        if values.len() + complex.cells.len() > max_cells {
            return Err(Error::TooLarge(max_cells));
        }
    }
    Ok(complex.builder.build()?)
}
