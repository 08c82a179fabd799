use std::sync::LazyLock;

use matchdist_sparse::Ragged;

use crate::{Grade, Rectangle};

/// The cells of one dimension.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cells {
    pub(crate) grades: Ragged<Grade>,
    pub(crate) faces: Ragged<u32>,
}

impl Cells {
    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        self.faces.len()
    }

    /// Whether there is no cell.
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    /// A cell's minimal grades by increasing `x`. A cell without any never appears.
    #[inline]
    pub fn grades(&self, cell: usize) -> &[Grade] {
        &self.grades[cell]
    }

    /// A cell's faces, as indices one dimension down, in the order given.
    #[inline]
    pub fn faces(&self, cell: usize) -> &[u32] {
        &self.faces[cell]
    }

    /// The grades of all cells, cell after cell.
    pub fn all_grades(&self) -> &[Grade] {
        self.grades.items()
    }

    /// The place in [`all_grades`](Self::all_grades) of a grade of `cell` that precedes `at`;
    /// `None` if the cell is not present there.
    #[inline]
    pub fn appearance(&self, cell: usize, at: Grade) -> Option<usize> {
        let span = self.grades.span(cell);
        match &self.all_grades()[span.clone()] {
            [only] => only.precedes(at).then_some(span.start),
            staircase => {
                let step = staircase.partition_point(|grade| grade.x <= at.x).checked_sub(1)?;
                (staircase[step].y <= at.y).then_some(span.start + step)
            }
        }
    }
}

/// A valid bifiltered cell complex over Z/2.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bifiltration {
    pub(crate) layers: Vec<Cells>,
}

impl Bifiltration {
    /// The largest dimension of a cell.
    pub const MAX_DIMENSION: usize = 255;

    /// The cells of a dimension; none above the top one.
    pub fn cells(&self, dimension: usize) -> &Cells {
        static NO_CELLS: LazyLock<Cells> = LazyLock::new(Cells::default);
        self.layers.get(dimension).unwrap_or_else(|| &NO_CELLS)
    }

    /// The dimensions from 0 to the top one; empty for the empty complex.
    pub fn dimensions(&self) -> std::ops::Range<usize> {
        0..self.layers.len()
    }

    /// Whether every cell has exactly one grade.
    pub fn is_one_critical(&self) -> bool {
        self.layers.iter().all(|cells| cells.grades.iter().all(|grades| grades.len() == 1))
    }

    /// The smallest rectangle that holds all grades.
    pub fn bounds(&self) -> Option<Rectangle> {
        Rectangle::around(self.layers.iter().flat_map(Cells::all_grades).copied())
    }

    /// The largest difference in each coordinate between the grades of a cell here and in `other`,
    /// if both are the same complex with equally many grades for each cell. By stability the
    /// larger one bounds their matching distance in every dimension.
    pub fn largest_difference(&self, other: &Self) -> Option<Grade> {
        let same_shape = |(a, b): (&Cells, &Cells)| {
            a.faces == b.faces
                && (0..a.len()).all(|cell| a.grades.span(cell) == b.grades.span(cell))
        };
        let layers = || self.layers.iter().zip(&other.layers);
        (self.layers.len() == other.layers.len() && layers().all(same_shape)).then(|| {
            let pairs = layers().flat_map(|(a, b)| a.all_grades().iter().zip(b.all_grades()));
            Grade::largest_difference(pairs.map(|(&p, &q)| (p, q)))
        })
    }
}
