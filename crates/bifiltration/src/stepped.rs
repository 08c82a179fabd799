use crate::{Bifiltration, Builder, Grade};

/// A bifiltration whose first parameter takes a few *steps*, and acts on the vertices alone.
///
/// At each step a vertex has a height, and a cell is present from the largest of its own value and
/// its vertices' heights on. Degree-Rips and the Delaunay core are of this kind. Listing their
/// grades would take one for each cell and step.
#[derive(Clone, Debug, PartialEq)]
pub struct Stepped {
    complex: Bifiltration,
    steps: Vec<f64>,
    heights: Vec<f64>,
}

impl Stepped {
    /// A cell's own value is its `y` in `complex`, which must be 1-critical. `heights` holds those
    /// of all vertices, step after step; infinity is a vertex that is absent. `None` unless the
    /// steps are valid and rise, and no height does.
    pub fn new(complex: Bifiltration, steps: Vec<f64>, heights: Vec<f64>) -> Option<Self> {
        let vertices = complex.cells(0).len();
        let is_valid = |&value: &f64| Grade::new(value, 0.0).is_valid();
        let fits = complex.is_one_critical()
            && steps.iter().all(is_valid)
            && steps.is_sorted_by(|a, b| a < b)
            && Some(heights.len()) == steps.len().checked_mul(vertices)
            && heights.iter().all(|height| is_valid(height) || *height == f64::INFINITY)
            && heights.iter().zip(heights.iter().skip(vertices)).all(|(now, next)| next <= now);
        if !fits {
            return None;
        }
        Some(Self { complex, steps, heights })
    }

    /// The cells, with their own values as `y`.
    pub fn complex(&self) -> &Bifiltration {
        &self.complex
    }

    /// The values of the first parameter.
    pub fn steps(&self) -> &[f64] {
        &self.steps
    }

    /// For each dimension up to `top`, from where on each cell is present at the step with this
    /// index.
    pub fn heights(&self, step: usize, top: usize) -> Vec<Vec<f64>> {
        let vertices = self.complex.cells(0).len();
        let mut layers: Vec<Vec<f64>> = Vec::new();
        for cells in (0..=top).map(|dimension| self.complex.cells(dimension)) {
            let height = |(cell, grade): (usize, &Grade)| match layers.last() {
                None => grade.y.max(self.heights[step * vertices + cell]),
                Some(below) => {
                    cells.faces(cell).iter().map(|&f| below[f as usize]).fold(grade.y, f64::max)
                }
            };
            layers.push(cells.all_grades().iter().enumerate().map(height).collect());
        }
        layers
    }

    /// The same bifiltration, with every cell's grades listed.
    pub fn expanded(&self) -> Bifiltration {
        let dimensions = self.complex.dimensions();
        let lists = |dimension| vec![Vec::<Grade>::new(); self.complex.cells(dimension).len()];
        let mut staircases: Vec<_> = dimensions.clone().map(lists).collect();
        for (step, &x) in self.steps.iter().enumerate() {
            let heights = self.heights(step, dimensions.end.saturating_sub(1));
            for (grades, &y) in staircases.iter_mut().flatten().zip(heights.iter().flatten()) {
                if y < grades.last().map_or(f64::INFINITY, |last| last.y) {
                    grades.push(Grade::new(x, y));
                }
            }
        }
        let mut builder = Builder::default();
        for (dimension, layer) in staircases.into_iter().enumerate() {
            for (cell, grades) in layer.into_iter().enumerate() {
                builder.push(dimension, &grades, self.complex.cells(dimension).faces(cell));
            }
        }
        builder.build().expect("no cell is lower than its faces")
    }
}
