//! The ways to make a module.

use std::path::PathBuf;
use std::sync::Arc;

use matchdist_bifiltration::{Builder, SimplicialBuilder};
use matchdist_input::{Cause, Input, MeshFunction, Options};
use matchdist_matching::{Bifiltration, Grade, Line, Presentation, Scale, diagram_along};
use matchdist_rips::{Metric, Rips};
use pyo3::prelude::*;

use crate::{floats, pairs, pickle, value_error, work};

type Point = (f64, f64);

fn grades(points: &[Point]) -> Vec<Grade> {
    points.iter().map(|&(x, y)| Grade::new(x, y)).collect()
}

fn points(grades: &[Grade]) -> Vec<Point> {
    grades.iter().map(|grade| (grade.x, grade.y)).collect()
}

fn input_error(error: matchdist_input::Error) -> PyErr {
    match &error.cause {
        Cause::Io(cause) => std::io::Error::new(cause.kind(), error.to_string()).into(),
        _ => value_error(error),
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Reading {
    function: Option<String>,
    values: Option<PathBuf>,
    largest_component: bool,
    datatype: Option<String>,
    bifil: Option<String>,
    max_distance: Option<f64>,
    xreverse: bool,
    yreverse: bool,
    decimal_comma: bool,
    minus_inf: Option<f64>,
    max_cells: Option<usize>,
    max_bytes: Option<u64>,
}

impl Reading {
    fn options(self) -> Result<Options, matchdist_input::formats::Error> {
        let mut options = Options::default();
        (options.mesh_function, options.largest_component) =
            (self.values.map(MeshFunction::Values), self.largest_component);
        self.function.iter().try_for_each(|name| options.set_function(name))?;
        let flags = &mut options.reading.flags;
        flags.datatype = self.datatype.as_deref().map(str::parse).transpose()?;
        flags.construction = self.bifil.as_deref().map(str::parse).transpose()?;
        (flags.max_distance, flags.reverse_x, flags.reverse_y) =
            (self.max_distance, self.xreverse, self.yreverse);
        let reading = &mut options.reading;
        (reading.decimal_comma, reading.minus_infinity) = (self.decimal_comma, self.minus_inf);
        reading.max_cells = self.max_cells.unwrap_or(reading.max_cells);
        reading.max_bytes = self.max_bytes.unwrap_or(reading.max_bytes);
        Ok(options)
    }
}

/// The values of a function-Rips bifiltration, or the `k` of a nearest-neighbour codensity.
#[derive(FromPyObject)]
enum Codensity {
    Neighbour(usize),
    Values(Vec<f64>),
}

#[pyclass(frozen, eq, module = "matchdist._native")]
#[derive(PartialEq)]
pub struct Module(pub Arc<Presentation>);

impl Module {
    fn of_complex<E: ToString>(
        py: Python<'_>,
        dimension: usize,
        build: impl FnOnce() -> Result<Bifiltration, E> + Send + 'static,
    ) -> PyResult<Self> {
        work::run(py, None, move |_| {
            Ok(Self(Presentation::of_homology(&build().map_err(value_error)?, dimension).into()))
        })
    }
}

#[pymethods]
impl Module {
    #[staticmethod]
    fn from_simplices(
        py: Python<'_>,
        simplices: Vec<(Vec<u32>, Vec<Point>)>,
        dimension: usize,
    ) -> PyResult<Self> {
        Self::of_complex(py, dimension, move || {
            let mut builder = SimplicialBuilder::default();
            simplices.iter().for_each(|(vertices, at)| builder.push(vertices, &grades(at)));
            builder.build()
        })
    }

    /// Each cell has a dimension, faces as indices one dimension down, and grades.
    #[staticmethod]
    fn from_cells(
        py: Python<'_>,
        cells: Vec<(usize, Vec<u32>, Vec<Point>)>,
        dimension: usize,
    ) -> PyResult<Self> {
        Self::of_complex(py, dimension, move || {
            let mut builder = Builder::default();
            cells.iter().for_each(|(own, faces, at)| _ = builder.push(*own, &grades(at), faces));
            builder.build()
        })
    }

    #[staticmethod]
    fn from_lower_star(
        py: Python<'_>,
        values: &[u8],
        simplices: Vec<Vec<u32>>,
        dimension: usize,
    ) -> PyResult<Self> {
        let values = grades(&pairs(values));
        Self::of_complex(py, dimension, move || Bifiltration::lower_star(&values, simplices))
    }

    /// `shape` is the number of points, and that of their coordinates; without the second,
    /// `numbers` are the distances above the diagonal.
    #[staticmethod]
    fn from_rips(
        py: Python<'_>,
        numbers: &[u8],
        shape: (usize, Option<usize>),
        codensity: Option<Codensity>,
        limits: (f64, Option<usize>),
        dimension: usize,
    ) -> PyResult<Self> {
        let numbers = floats(numbers);
        Self::of_complex(py, dimension, move || {
            let metric = match shape {
                (_, Some(coordinates)) => Metric::euclidean(coordinates, numbers)?,
                (points, None) => Metric::from_upper_triangle(points, numbers)?,
            };
            let rips = Rips::degree(metric)
                .max_cells(limits.1.unwrap_or(Rips::MAX_CELLS))
                .max_distance(limits.0)?;
            let rips = match codensity {
                None => rips,
                Some(Codensity::Values(values)) => rips.with_values(values)?,
                Some(Codensity::Neighbour(k)) => {
                    rips.with_function(|metric| metric.nearest_neighbour_distance(k))?
                }
            };
            rips.build(dimension)
        })
    }

    #[staticmethod]
    fn from_presentation(
        py: Python<'_>,
        generators: &[u8],
        relations: &[u8],
        sums: Vec<Vec<u32>>,
    ) -> PyResult<Self> {
        let (generators, relations) = (grades(&pairs(generators)), grades(&pairs(relations)));
        work::run(py, None, move |_| {
            let module = Presentation::new(&generators, relations.into_iter().zip(sums))
                .map_err(value_error)?;
            Ok(Self(module.minimal().into()))
        })
    }

    /// Also returns the reader's notes.
    #[staticmethod]
    fn from_file(
        py: Python<'_>,
        path: PathBuf,
        dimension: Option<usize>,
        reading: Reading,
    ) -> PyResult<(Self, Vec<String>)> {
        let options = reading.options().map_err(value_error)?;
        work::run(py, None, move |_| {
            let input = Input::open(path, &options).map_err(input_error)?;
            Ok((Self(input.module(dimension).map_err(input_error)?.into()), input.notes().to_vec()))
        })
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        let module = pickle::decode(bytes)
            .ok_or_else(|| value_error("the pickled module is damaged, or from a later release"))?;
        Ok(Self(module.into()))
    }

    fn to_bytes(&self) -> Vec<u8> {
        pickle::encode(&self.0)
    }

    fn generators(&self) -> Vec<Point> {
        points(self.0.generators())
    }

    fn relations(&self) -> Vec<Point> {
        points(self.0.relations())
    }

    fn sums(&self) -> Vec<Vec<u32>> {
        (0..self.0.relations().len()).map(|index| self.0.relation(index).to_vec()).collect()
    }

    fn scaled(&self, x: f64, y: f64) -> PyResult<Self> {
        let module = Scale::new(x, y).and_then(|scale| scale.module(&self.0));
        Ok(Self(module.map_err(value_error)?.into()))
    }

    fn diagram(&self, py: Python<'_>, point: Point, direction: Point) -> PyResult<Vec<Point>> {
        let line = Line::new(Grade::new(point.0, point.1), Grade::new(direction.0, direction.1))
            .map_err(value_error)?;
        let module = Arc::clone(&self.0);
        work::run(py, None, move |_| Ok(diagram_along(&module, line)))
    }
}
