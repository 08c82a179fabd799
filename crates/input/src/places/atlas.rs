//! An input's complex, with the way from its vertices back to the data.

use std::borrow::Cow;

use matchdist_bifiltration::{Bifiltration, Grade, Stepped, Trifiltration};
use matchdist_formats::Coverage;
use matchdist_presentation::Presentation;
use matchdist_rips::{Rips, Slice};

use super::Barcode;
use crate::cloud::OnPoints;
use crate::input::Content;
use crate::{Cause, Error, Input};

#[derive(Debug)]
enum Complex<'a> {
    Listed(Cow<'a, Bifiltration>),
    Stepped(Stepped),
    Trifiltered(Cow<'a, Trifiltration>),
    /// Degree-Rips is swept anew for each line.
    ByLine(&'a Rips),
}

/// The cells of an input, among which the bars of one homological dimension can be found.
#[derive(Debug)]
pub struct Atlas<'a> {
    pub(super) input: &'a Input,
    pub(super) dimension: usize,
    complex: Complex<'a>,
    /// For each vertex, its index in the data; `None` where the two agree. In the core, the vertices
    /// beyond these are centres of spheres.
    indices: Option<Vec<u32>>,
}

impl OnPoints {
    fn indexed_complex(&self, dimension: usize) -> Result<(Complex<'_>, Vec<u32>), Cause> {
        let listed = || self.complex(dimension).map(|complex| Complex::Listed(Cow::Owned(complex)));
        Ok(match self {
            Self::Rips(rips) if rips.values().is_none() && rips.is_swept(dimension) => {
                (Complex::ByLine(rips), Vec::new())
            }
            Self::Rips(rips) => match rips.build_stepped(dimension).ok().flatten() {
                Some(stepped) => (Complex::Stepped(stepped), rips.stepped_vertices()),
                None => (listed()?, rips.vertices()),
            },
            Self::Delaunay(delaunay) => (listed()?, delaunay.vertices()),
            Self::Core(core) => (Complex::Stepped(core.build(dimension)?), core.sites()),
        })
    }
}

impl Input {
    /// Whether the input is data or a complex, and not just a presentation.
    pub fn has_cells(&self) -> bool {
        use Coverage::{From, Single};
        !matches!(self.coverage(), Single(_) | From { is_default: true, .. })
    }

    /// Builds the cells for a dimension; `None` unless it [has any](Self::has_cells).
    ///
    /// # Errors
    /// As [`module`](Self::module).
    pub fn atlas(&self, dimension: Option<usize>) -> Result<Option<Atlas<'_>>, Error> {
        if !self.has_cells() {
            return Ok(None);
        }
        Ok(Some(if let Content::Points(points) = &self.content {
            let dimension = dimension.or(self.default_dimension()).unwrap_or(0);
            let (complex, indices) = self.named(points.indexed_complex(dimension))?;
            Atlas { input: self, dimension, complex, indices: Some(indices) }
        } else {
            let (complex, dimension) = match self.trifiltration(dimension)? {
                Some((complex, dimension)) => (Complex::Trifiltered(complex), dimension),
                None => {
                    let (complex, dimension) = self.complex(dimension)?;
                    (Complex::Listed(complex), dimension)
                }
            };
            let indices = Some(self.vertices.clone()).filter(|vertices| !vertices.is_empty());
            Atlas { input: self, dimension, complex, indices }
        }))
    }
}

impl Atlas<'_> {
    /// That of the input in a lower dimension or the same. Function-Delaunay is not built again.
    ///
    /// # Errors
    /// As [`Input::module`].
    pub fn lowered(&self, dimension: usize) -> Result<Option<Atlas<'_>>, Error> {
        let (Content::Points(OnPoints::Delaunay(_)), Complex::Listed(complex)) =
            (&self.input.content, &self.complex)
        else {
            return self.input.atlas(Some(dimension));
        };
        let complex = Complex::Listed(Cow::Borrowed(complex));
        Ok(Some(Atlas { input: self.input, dimension, complex, indices: self.indices.clone() }))
    }

    /// The input's module in this dimension, from these cells where they give it.
    ///
    /// # Errors
    /// As [`Input::module`].
    pub fn module(&self) -> Result<Presentation, Error> {
        match &self.complex {
            Complex::Listed(complex) => Ok(Presentation::of_homology(complex, self.dimension)),
            Complex::Stepped(stepped) => {
                Ok(Presentation::of_stepped_homology(stepped, self.dimension))
            }
            _ => self.input.module(Some(self.dimension)),
        }
    }

    /// The bars along a line, on which a grade appears at its `height`. That must be the largest of
    /// functions that do not fall, one of each coordinate.
    ///
    /// # Errors
    /// As [`Input::module`].
    pub fn along(&self, height: impl Fn(&[f64]) -> f64 + Sync) -> Result<Barcode<'_>, Error> {
        let of_pair = |grade: Grade| height(&[grade.x, grade.y]);
        let (complex, heights) = match &self.complex {
            Complex::Listed(complex) => {
                let of_cell =
                    |dimension: usize, cell| least(complex.cells(dimension).grades(cell), of_pair);
                (&**complex, self.heights(complex, of_cell))
            }
            Complex::Stepped(stepped) => {
                let of_vertices = first_appearances(stepped, of_pair);
                let at_first_step = |grade: Grade| height(&[stepped.steps()[0], grade.y]);
                (
                    stepped.complex(),
                    self.after_vertices(stepped.complex(), &of_vertices, at_first_step),
                )
            }
            Complex::Trifiltered(complex) => {
                let of_triple = |grade @ [x, y, z]: [f64; 3]| match self.input.section {
                    None => height(&grade),
                    Some((axis, limit)) if grade[axis] > limit => f64::INFINITY,
                    Some((axis, _)) => height(&[[y, z], [x, z], [x, y]][axis]),
                };
                let of_cell = |dimension, cell| least(complex.grades(dimension, cell), of_triple);
                (complex.skeleton(), self.heights(complex.skeleton(), of_cell))
            }
            Complex::ByLine(rips) => {
                let Slice { complex, points, heights, .. } =
                    self.input.named(rips.slice(self.dimension, of_pair).map_err(Cause::from))?;
                let heights = self.after_vertices(&complex, &heights, of_pair);
                return Ok(Barcode::new(
                    self,
                    Cow::Owned(complex),
                    Some(Cow::Owned(points)),
                    &heights,
                ));
            }
        };
        Ok(Barcode::new(
            self,
            Cow::Borrowed(complex),
            self.indices.as_deref().map(Cow::Borrowed),
            &heights,
        ))
    }

    /// Where the vertices have heights of their own.
    fn after_vertices(
        &self,
        complex: &Bifiltration,
        of_vertices: &[f64],
        height: impl Fn(Grade) -> f64,
    ) -> Vec<Vec<f64>> {
        self.heights(complex, |dimension, cell| match dimension {
            0 => of_vertices[cell],
            _ => least(complex.cells(dimension).grades(cell), &height),
        })
    }

    /// For each dimension. A cell appears at its `height`, but not before its faces.
    fn heights(
        &self,
        complex: &Bifiltration,
        height: impl Fn(usize, usize) -> f64,
    ) -> Vec<Vec<f64>> {
        let mut layers: Vec<Vec<f64>> = Vec::new();
        // Above the top dimension there are no bars.
        for dimension in 0..=self.dimension.min(complex.dimensions().end) + 1 {
            let cells = complex.cells(dimension);
            let of_cell = |cell: usize| {
                let faces =
                    cells.faces(cell).iter().filter_map(|&face| layers.last()?.get(face as usize));
                faces.copied().fold(height(dimension, cell), f64::max)
            };
            layers.push((0..cells.len()).map(of_cell).collect());
        }
        layers
    }
}

fn least<G: Copy>(grades: &[G], height: impl Fn(G) -> f64) -> f64 {
    grades.iter().copied().map(height).fold(f64::INFINITY, f64::min)
}

fn first_appearances(stepped: &Stepped, height: impl Fn(Grade) -> f64) -> Vec<f64> {
    let mut least = vec![f64::INFINITY; stepped.complex().cells(0).len()];
    for (step, &x) in stepped.steps().iter().enumerate() {
        for (least, y) in least.iter_mut().zip(stepped.heights(step, 0).swap_remove(0)) {
            *least = least.min(height(Grade::new(x, y)));
        }
    }
    least
}
