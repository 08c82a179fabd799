//! What in an input carries a coordinate of its grades.

use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_delaunay::{Core, Support};
use matchdist_rips::Metric;

use crate::cloud::OnPoints;
use crate::input::Content;
use crate::{Cause, Error, Image, Input};

/// A part of an input. All indices count from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Source {
    /// One point with its value, or several whose distance or ball gives a scale.
    #[non_exhaustive]
    Points {
        /// Among the points that were read.
        indices: Vec<usize>,
        /// Their lines, if they are the rows of a table.
        lines: Vec<usize>,
    },
    /// A vertex of a mesh.
    Vertex(usize),
    /// A pixel, by its position along each axis.
    Pixel(Vec<usize>),
    /// A cell that has the coordinate although none of its faces does.
    Cell {
        /// Its dimension.
        dimension: usize,
        /// Its index among the cells of that dimension, in the file's order.
        index: usize,
    },
}

/// A radius in the core is a multiple of a distance, or that of the sphere through a simplex.
fn spans_in_core(core: &Core, radius: f64) -> Result<Vec<Vec<usize>>, Cause> {
    let pairs = core.pairs_at(radius);
    if !pairs.is_empty() {
        return Ok(pairs.into_iter().map(Vec::from).collect());
    }
    let stepped = core.clone().max_degree(1)?.build(2)?;
    let rows = core.vertices();
    let complex = stepped.complex();
    let with_radius = |dimension: usize| {
        let cells = (0..complex.cells(dimension).len())
            .filter(|&cell| complex.cells(dimension).grades(cell)[0].y == radius);
        let vertices = |cell: usize| {
            let mut cells = (1..=dimension).rev().fold(vec![cell], |cells, layer| {
                cells
                    .iter()
                    .flat_map(|&cell| complex.cells(layer).faces(cell))
                    .map(|&face| face as usize)
                    .collect()
            });
            for vertex in &mut cells {
                *vertex = rows[*vertex];
            }
            cells.sort_unstable();
            cells.dedup();
            cells
        };
        cells.map(vertices).collect::<Vec<_>>()
    };
    Ok((1..=3).rev().map(with_radius).find(|spans| !spans.is_empty()).unwrap_or_default())
}

impl OnPoints {
    pub(crate) fn metric(&self) -> &Metric {
        match self {
            Self::Rips(rips) => rips.metric(),
            Self::Delaunay(delaunay) => delaunay.metric(),
            Self::Core(core) => core.metric(),
        }
    }

    /// For each coordinate, the groups of points that give it.
    fn spans(
        &self,
        dimension: usize,
        coordinates: &[(usize, f64)],
    ) -> Result<Vec<Vec<Vec<usize>>>, Cause> {
        let is_scale = |&(axis, value): &(usize, f64)| axis == 1 && value > 0.0;
        let (values, supports) = match self {
            Self::Rips(rips) => (rips.values().unwrap_or_default(), Vec::new()),
            Self::Delaunay(delaunay) if coordinates.iter().any(is_scale) => (
                delaunay.values(),
                delaunay.supports(
                    dimension,
                    &coordinates.iter().map(|&(_, value)| value).collect::<Vec<_>>(),
                )?,
            ),
            Self::Delaunay(delaunay) => (delaunay.values(), Vec::new()),
            Self::Core(_) => (&[][..], Vec::new()),
        };
        let spans = |(index, &(axis, value)): (usize, &(usize, f64))| {
            let points_of = |support: &Support| support.iter().map(|&(point, _)| point).collect();
            Ok(match self {
                _ if axis == 0 => (0..values.len())
                    .filter(|&point| values[point] == value)
                    .map(|point| vec![point])
                    .collect(),
                _ if !is_scale(&(axis, value)) => Vec::new(),
                Self::Rips(rips) => {
                    rips.metric().pairs_at(value).into_iter().map(Vec::from).collect()
                }
                Self::Delaunay(_) => supports[index].iter().map(points_of).collect(),
                Self::Core(core) => spans_in_core(core, value)?,
            })
        };
        coordinates.iter().enumerate().map(spans).collect()
    }
}

fn has(grade: &Grade, (axis, value): (usize, f64)) -> bool {
    [grade.x, grade.y].get(axis) == Some(&value)
}

/// `vertices` are the numbers that a mesh's vertices have in its file.
fn cells_with(complex: &Bifiltration, vertices: &[u32], coordinate: (usize, f64)) -> Vec<Source> {
    let carries = |dimension: usize, cell: usize| {
        complex.cells(dimension).grades(cell).iter().any(|grade| has(grade, coordinate))
    };
    let in_dimension = |dimension: usize| {
        let is_first = move |&cell: &usize| {
            carries(dimension, cell)
                && !complex
                    .cells(dimension)
                    .faces(cell)
                    .iter()
                    .any(|&face| carries(dimension - 1, face as usize))
        };
        (0..complex.cells(dimension).len()).filter(is_first).map(move |index| {
            match vertices.get(index) {
                Some(&vertex) if dimension == 0 => Source::Vertex(vertex as usize),
                _ => Source::Cell { dimension, index },
            }
        })
    };
    complex.dimensions().flat_map(in_dimension).collect()
}

impl Input {
    /// For each `(axis, value)`, what carries that coordinate in the module of a dimension. Nothing
    /// carries a degree, or the scale 0 at which points appear.
    ///
    /// # Errors
    /// As [`module`](Self::module).
    pub fn sources(
        &self,
        dimension: Option<usize>,
        coordinates: &[(usize, f64)],
    ) -> Result<Vec<Vec<Source>>, Error> {
        let each = coordinates.iter().copied();
        Ok(match &self.content {
            Content::Trifiltered(..) | Content::Image(Image { third: Some(_), .. }) => {
                vec![Vec::new(); coordinates.len()]
            }
            Content::Complex(complex, _) => {
                each.map(|coordinate| cells_with(complex, &self.vertices, coordinate)).collect()
            }
            Content::Image(image) => {
                let pixels = |coordinate| {
                    (0..image.values.len())
                        .filter(move |&index| has(&image.values[index], coordinate))
                };
                each.map(|coordinate| {
                    pixels(coordinate).map(|index| Source::Pixel(image.position(index))).collect()
                })
                .collect()
            }
            Content::Points(points) => {
                let source = |span| self.source_of(span);
                let spans = self.named(
                    points.spans(dimension.or(self.default_dimension()).unwrap_or(0), coordinates),
                )?;
                spans.into_iter().map(|spans| spans.into_iter().map(source).collect()).collect()
            }
        })
    }

    pub(crate) fn source_of(&self, indices: Vec<usize>) -> Source {
        let lines = indices.iter().filter_map(|&point| self.lines.get(point).copied()).collect();
        Source::Points { indices, lines }
    }

    /// The points, if the input is a cloud or a matrix of distances.
    pub fn points(&self) -> Option<&Metric> {
        if let Content::Points(points) = &self.content { Some(points.metric()) } else { None }
    }

    /// The pixels, if the input is an image.
    pub fn image(&self) -> Option<&Image> {
        if let Content::Image(image) = &self.content { Some(image) } else { None }
    }
}
