//! Complexes that grow along three parameters.

use matchdist_sparse::Ragged;

use crate::{Bifiltration, Error, Fault, Grade, Triple};

/// A valid cell complex over Z/2 in which each cell has grades of three numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trifiltration {
    skeleton: Bifiltration,
    grades: Vec<Ragged<Triple>>,
}

impl Trifiltration {
    /// The cells of a `skeleton`, whose own grades do not count, with the grades that `grades_of` gives
    /// for a dimension and an index. A cell without any never appears.
    ///
    /// # Errors
    /// The first cell with a grade that is not valid, or at which one of its faces is missing.
    pub fn new<G: IntoIterator<Item = Triple>>(
        skeleton: Bifiltration,
        mut grades_of: impl FnMut(usize, usize) -> G,
    ) -> Result<Self, Error> {
        let mut grades: Vec<Ragged<Triple>> = Vec::new();
        for dimension in skeleton.dimensions() {
            let cells = skeleton.cells(dimension);
            let mut layer = Ragged::default();
            for index in 0..cells.len() {
                layer.push(
                    grades_of(dimension, index).into_iter().map(|grade| grade.map(|at| at + 0.0)),
                );
                for grade in &layer[index] {
                    let is_there =
                        |of_face: &Triple| of_face.iter().zip(grade).all(|(p, q)| p <= q);
                    let is_late =
                        |&&face: &&u32| !grades[dimension - 1][face as usize].iter().any(is_there);
                    let fault = if !grade.iter().all(|&value| Grade::new(value, 0.0).is_valid()) {
                        Fault::InvalidTriple(*grade)
                    } else if let Some(&face) = cells.faces(index).iter().find(is_late) {
                        Fault::TripleBeforeFace { grade: *grade, face }
                    } else {
                        continue;
                    };
                    return Err(Error { dimension, index, fault });
                }
            }
            grades.push(layer);
        }
        Ok(Self { skeleton, grades })
    }

    /// Vertex `i` of the `skeleton` appears at `values[i]`, and each other cell with its last vertex.
    ///
    /// # Errors
    /// A value that is not valid, or not one for each vertex.
    pub fn lower_star(skeleton: Bifiltration, values: &[Triple]) -> Result<Self, Error> {
        if skeleton.cells(0).len() != values.len() {
            return Err(Error { dimension: 0, index: values.len(), fault: Fault::WrongShape });
        }
        let mut layers = vec![values.to_vec()];
        for dimension in skeleton.dimensions().skip(1) {
            let cells = skeleton.cells(dimension);
            let below = &layers[dimension - 1];
            let last = |axis: usize, cell| {
                cells
                    .faces(cell)
                    .iter()
                    .map(|&face| below[face as usize][axis])
                    .fold(f64::MIN, f64::max)
            };
            layers.push(
                (0..cells.len()).map(|cell| [0, 1, 2].map(|axis| last(axis, cell))).collect(),
            );
        }
        Self::new(skeleton, |dimension, cell| [layers[dimension][cell]])
    }

    /// The cells and their faces. Its grades mean nothing.
    pub fn skeleton(&self) -> &Bifiltration {
        &self.skeleton
    }

    /// A cell's grades. A cell that does not exist panics.
    pub fn grades(&self, dimension: usize, cell: usize) -> &[Triple] {
        &self.grades[dimension][cell]
    }

    /// The grades of all cells.
    pub fn all_grades(&self) -> impl Iterator<Item = Triple> {
        self.grades.iter().flat_map(|layer| layer.items()).copied()
    }
}
