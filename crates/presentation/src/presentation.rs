use matchdist_bifiltration::{Bifiltration, Builder, Fault, Grade, Rectangle, Stepped};
use matchdist_sparse::Matrix;

use crate::graded::Graded;
use crate::{free, steps};

/// Why generators and relations were refused. A number is the index of the one at fault.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A generator's grade is not valid.
    #[error("generator {0} has a grade that is not finite and within ±1e150")]
    InvalidGenerator(usize),
    /// A relation's grade is not valid.
    #[error("relation {0} has a grade that is not finite and within ±1e150")]
    InvalidRelation(usize),
    /// A relation names a generator that does not exist.
    #[error("relation {0} names a generator that does not exist")]
    GeneratorOutOfRange(usize),
    /// A relation comes before one of its generators.
    #[error("relation {0} comes before one of its generators")]
    RelationTooEarly(usize),
    /// A module cannot be clipped there.
    #[error("a corner to clip at must be two numbers within ±1e150, or infinity")]
    InvalidCorner,
    /// The values of a grid are out of order.
    #[error("xs and ys must increase, and hold no NaN")]
    InvalidGrid,
    /// A grid has too many points.
    #[error("the grid is too large: {0}")]
    GridTooLarge(matchdist_sparse::OutOfMemory),
    /// The module cannot be written as a complex.
    #[error("{0}")]
    Unrepresentable(Fault),
}

/// A persistence module given by graded generators, and relations that set sums of them to zero.
/// Both are sorted by `y`, then by `x`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Presentation(Graded);

impl Presentation {
    /// The module with these generators and no relations.
    ///
    /// # Errors
    /// The first generator at fault.
    pub fn free(generators: &[Grade]) -> Result<Self, Error> {
        Self::new::<[u32; 0]>(generators, [])
    }

    /// The module with these generators and relations, as they are. A relation is a grade and the
    /// indices of the generators whose sum vanishes from there on.
    ///
    /// # Errors
    /// The first generator or relation at fault.
    pub fn new<C: AsRef<[u32]>>(
        generators: &[Grade],
        relations: impl IntoIterator<Item = (Grade, C)>,
    ) -> Result<Self, Error> {
        let (columns, sums): (Vec<Grade>, Vec<C>) = relations.into_iter().unzip();
        let invalid = |grades: &[Grade]| grades.iter().position(|grade| !grade.is_valid());
        if let Some(index) = invalid(generators) {
            return Err(Error::InvalidGenerator(index));
        }
        if let Some(index) = invalid(&columns) {
            return Err(Error::InvalidRelation(index));
        }
        let matrix = Matrix::from_columns(generators.len(), sums)
            .map_err(|error| Error::GeneratorOutOfRange(error.column))?;
        let early = |(sum, &grade): (&[u32], &Grade)| {
            sum.iter().any(|&generator| !generators[generator as usize].precedes(grade))
        };
        if let Some(index) = matrix.columns().iter().zip(&columns).position(early) {
            return Err(Error::RelationTooEarly(index));
        }
        Ok(Self(Graded { rows: generators.to_vec(), columns, matrix }.sorted()))
    }

    /// A minimal presentation of the homology of `complex` in one dimension.
    pub fn of_homology(complex: &Bifiltration, dimension: usize) -> Self {
        let cells = complex.cells(dimension);
        let relations = || free::relations_on(cells, complex.cells(dimension.saturating_add(1)));
        if (0..cells.len()).all(|cell| cells.faces(cell).is_empty()) {
            return Self::minimize(&relations());
        }
        // Each large matrix is a temporary, so that no two of them are alive for long.
        let all = |grades: &[Grade]| (0..grades.len() as u32).collect::<Vec<_>>();
        let (boundaries, left) =
            free::boundaries_of(cells, complex.cells(dimension - 1)).cancel_local_pairs(true);
        let on_cycles = |whole: Graded| whole.select(&left.columns, &all(&whole.columns));
        let (relations, left) = on_cycles(relations()).cancel_local_pairs(false);
        let boundaries = boundaries.select(&all(&boundaries.rows), &left.rows);
        Self::minimize(&relations.into_kernel_of(&boundaries))
    }

    /// As [`of_homology`](Self::of_homology), without listing the cells' grades. It runs on the
    /// current rayon pool.
    pub fn of_stepped_homology(complex: &Stepped, dimension: usize) -> Self {
        if !complex.complex().dimensions().contains(&dimension) {
            Self::default()
        } else if steps::is_supported(complex, dimension) {
            Self::minimize(&steps::relations(complex, dimension))
        } else {
            Self::of_homology(&complex.expanded(), dimension)
        }
    }

    /// A minimal presentation of the same module.
    pub fn minimal(&self) -> Self {
        Self::minimize(&self.0)
    }

    fn minimize(relations: &Graded) -> Self {
        let (rest, _) = relations.cancel_local_pairs(false);
        Self(rest.without_redundant_columns())
    }

    /// The grades of the generators.
    pub fn generators(&self) -> &[Grade] {
        &self.0.rows
    }

    /// The grades of the relations.
    pub fn relations(&self) -> &[Grade] {
        &self.0.columns
    }

    /// The generators, in increasing order, whose sum the relation at `index` sets to zero.
    pub fn relation(&self, index: usize) -> &[u32] {
        &self.0.matrix.columns()[index]
    }

    /// All relations as a matrix with a row for each generator.
    pub fn matrix(&self) -> &Matrix {
        &self.0.matrix
    }

    /// The grades of the generators, then those of the relations.
    pub fn grades(&self) -> impl Iterator<Item = Grade> + Clone {
        self.generators().iter().chain(self.relations()).copied()
    }

    /// The smallest rectangle that holds all grades.
    pub fn bounds(&self) -> Option<Rectangle> {
        Rectangle::around(self.grades())
    }

    /// The module with `change` applied to every grade. It should keep their order, as shifting
    /// and scaling do.
    ///
    /// # Errors
    /// A grade that becomes invalid, or a relation that gets ahead of a generator.
    pub fn map_grades(&self, change: impl Fn(Grade) -> Grade) -> Result<Self, Error> {
        let generators: Vec<Grade> = self.generators().iter().copied().map(&change).collect();
        let relations = self.relations().iter().copied().map(&change);
        Self::new(&generators, relations.zip(self.matrix().columns().iter()))
    }

    /// A minimal presentation of the module that is this one below `corner`, and zero wherever
    /// either coordinate reaches it. No bar is then infinite. A coordinate of infinity clips nothing.
    ///
    /// # Errors
    /// A corner that is otherwise not valid.
    pub fn clipped(&self, corner: Grade) -> Result<Self, Error> {
        let limits = [Grade::new(corner.x, -Grade::LIMIT), Grade::new(-Grade::LIMIT, corner.y)];
        let limits: Vec<Grade> = limits
            .into_iter()
            .filter(|limit| limit.x != f64::INFINITY && limit.y != f64::INFINITY)
            .collect();
        if !limits.iter().all(|limit| limit.is_valid()) {
            return Err(Error::InvalidCorner);
        }
        let mut clipped = self.0.clone();
        for (&grade, generator) in self.generators().iter().zip(0..) {
            clipped.columns.extend(limits.iter().map(|&limit| grade.join(limit)));
            for _ in &limits {
                clipped.matrix.push([generator]);
            }
        }
        Ok(Self::minimize(&clipped))
    }

    /// A chain complex whose homology in `dimension` is this module: the generators are its cells
    /// of that dimension and the relations those above.
    ///
    /// # Errors
    /// A dimension that a complex cannot have.
    pub fn to_complex(&self, dimension: usize) -> Result<Bifiltration, Error> {
        let mut builder = Builder::default();
        for &grade in self.generators() {
            builder.push(dimension, &[grade], &[]);
        }
        for (&grade, sum) in self.relations().iter().zip(self.matrix().columns().iter()) {
            builder.push(dimension.saturating_add(1), &[grade], sum);
        }
        builder.build().map_err(|error| Error::Unrepresentable(error.fault))
    }
}
