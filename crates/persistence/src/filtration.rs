use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_sparse::{Matrix, NONE, cancel_pairs};

use crate::Reducer;

/// Why a dimension's cells were refused. Cells are counted from 0 within that dimension.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are not as many values as boundaries.
    #[error("there must be one value for each boundary")]
    LengthMismatch,
    /// A face does not exist.
    #[error("cell {0} names a face that does not exist")]
    FaceOutOfRange(usize),
    /// A value is NaN or below that of a face.
    #[error("cell {0} has a value that is NaN or below that of a face")]
    BeforeFace(usize),
    /// The faces do not form a cycle.
    #[error("the boundary of the boundary of cell {0} is not zero")]
    BoundaryNotCycle(usize),
}

#[derive(Clone, Debug)]
struct Layer {
    values: Vec<f64>,
    boundaries: Matrix,
}

impl Layer {
    fn order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.values.len() as u32).collect();
        order.sort_by(|&a, &b| self.values[a as usize].total_cmp(&self.values[b as usize]));
        order
    }
}

/// A cell complex with one value a cell.
#[derive(Clone, Debug, Default)]
pub struct Filtration {
    layers: Vec<Layer>,
}

/// For each cell of a dimension, its faces.
pub(crate) fn boundaries(complex: &Bifiltration, dimension: usize) -> Matrix {
    let cells = complex.cells(dimension);
    let rows = dimension.checked_sub(1).map_or(0, |below| complex.cells(below).len());
    let mut matrix = Matrix::with_capacity(rows, cells.len());
    for cell in 0..cells.len() {
        let mut faces = cells.faces(cell).to_vec();
        cancel_pairs(&mut faces);
        matrix.push(faces);
    }
    matrix
}

impl Filtration {
    /// A bifiltration along a line. Each cell appears at the least `height` of its grades.
    ///
    /// # Errors
    /// A height that is NaN, or that falls as a grade grows.
    pub fn along(complex: &Bifiltration, height: impl Fn(Grade) -> f64) -> Result<Self, Error> {
        let mut filtration = Self::default();
        for dimension in 0..complex.dimensions().end {
            let cells = complex.cells(dimension);
            let value = |cell: usize| {
                let heights = cells.grades(cell).iter().map(|&grade| height(grade));
                heights.reduce(f64::min).unwrap_or(f64::INFINITY)
            };
            let values = (0..cells.len()).map(value).collect();
            filtration.push_dimension(values, (0..cells.len()).map(|cell| cells.faces(cell)))?;
        }
        Ok(filtration)
    }

    /// Adds all cells of the next dimension. A boundary lists indices one dimension down.
    ///
    /// # Errors
    /// The first cell that does not fit; the filtration is then unchanged.
    pub fn push_dimension<B: AsRef<[u32]>>(
        &mut self,
        values: Vec<f64>,
        boundaries: impl IntoIterator<Item = B>,
    ) -> Result<(), Error> {
        let nothing = Layer { values: Vec::new(), boundaries: Matrix::default() };
        let below = self.layers.last().unwrap_or(&nothing);
        let boundaries = Matrix::from_columns(below.values.len(), boundaries)
            .map_err(|error| Error::FaceOutOfRange(error.column))?;
        if boundaries.columns().len() != values.len() {
            return Err(Error::LengthMismatch);
        }
        let mut ridges = Vec::new();
        for (cell, (faces, value)) in boundaries.columns().iter().zip(&values).enumerate() {
            if value.is_nan() || faces.iter().any(|&face| below.values[face as usize] > *value) {
                return Err(Error::BeforeFace(cell));
            }
            ridges.extend(faces.iter().flat_map(|&f| &below.boundaries.columns()[f as usize]));
            cancel_pairs(&mut ridges);
            if !ridges.is_empty() {
                return Err(Error::BoundaryNotCycle(cell));
            }
        }
        self.layers.push(Layer { values, boundaries });
        Ok(())
    }

    /// The `(birth, death)` pairs of positive length in each dimension, by increasing birth.
    ///
    /// Works from the top dimension down, so that a cell known to be a birth is never reduced.
    /// Cubic at worst, and about linear in practice.
    pub fn diagrams(&self) -> Vec<Vec<(f64, f64)>> {
        let orders: Vec<_> = self.layers.iter().map(Layer::order).collect();
        let mut diagrams = vec![Vec::new(); self.layers.len()];
        let mut reducer = Reducer::default();
        let mut killers = vec![NONE; orders.last().map_or(0, Vec::len)];
        for (dimension, layer) in self.layers.iter().enumerate().rev() {
            let order = &orders[dimension];
            let uncleared: Vec<u32> =
                order.iter().copied().filter(|&cell| killers[cell as usize] == NONE).collect();
            let rows = dimension.checked_sub(1).map_or(&[][..], |below| &orders[below]);
            let killers_below = reducer.pair(&layer.boundaries, rows, &uncleared).to_vec();
            let mut is_birth = vec![true; order.len()];
            for &cell in killers_below.iter().filter(|&&cell| cell != NONE) {
                is_birth[cell as usize] = false;
            }
            let death = |cell: usize| match killers[cell] {
                NONE => f64::INFINITY,
                killer => self.layers[dimension + 1].values[killer as usize],
            };
            diagrams[dimension] = (order.iter().map(|&cell| cell as usize))
                .filter(|&cell| is_birth[cell] && layer.values[cell] < death(cell))
                .map(|cell| (layer.values[cell], death(cell)))
                .collect();
            killers = killers_below;
        }
        diagrams
    }
}
