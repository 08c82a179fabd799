//! The ways to make a module.

use std::path::PathBuf;
use std::sync::Arc;

use matchdist_bifiltration::{Builder, SimplicialBuilder};
use matchdist_input::Input;
use matchdist_input::formats::{Array, Cloud, Data, DataType, Geometry, Parsed, Setting};
use matchdist_matching::{Bifiltration, Grade, Line, Presentation, Scale, diagram_along};
use pyo3::prelude::*;

use crate::reading::{Keywords, Reading, input_error};
use crate::{floats, pairs, pickle, value_error, work};

type Point = (f64, f64);

fn grades(points: &[Point]) -> Vec<Grade> {
    points.iter().map(|&(x, y)| Grade::new(x, y)).collect()
}

fn points(grades: &[Grade]) -> Vec<Point> {
    grades.iter().map(|grade| (grade.x, grade.y)).collect()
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

    /// Also returns the notes.
    fn of_input(
        py: Python<'_>,
        dimension: Option<usize>,
        keywords: &Keywords,
        open: impl FnOnce(&Reading) -> PyResult<Input> + Send + 'static,
    ) -> PyResult<(Self, Vec<String>)> {
        let reading = Reading::new(keywords)?;
        work::run(py, None, move |abandoned| {
            let input = open(&reading)?;
            if abandoned.poll().is_break() {
                return Err(value_error("interrupted"));
            }
            Ok((Self(input.module(dimension).map_err(input_error)?.into()), reading.notes(&input)))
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

    /// The keyword `datatype` says what the array holds. `values` are those of a function.
    #[staticmethod]
    fn from_points(
        py: Python<'_>,
        shape: Vec<usize>,
        numbers: &[u8],
        values: Option<&[u8]>,
        dimension: usize,
        keywords: Keywords,
    ) -> PyResult<(Self, Vec<String>)> {
        let (numbers, values) = (floats(numbers), values.map(floats));
        Self::of_input(py, Some(dimension), &keywords, move |Reading { options, .. }| {
            let mut parsed = match (options.reading.flags.datatype, &shape[..]) {
                (_, [0, ..]) => Parsed::from(Geometry::Points(1, numbers)),
                (Some(DataType::Points), &[_, width]) => {
                    Parsed::from(Geometry::Points(width, numbers))
                }
                _ => Array::new(shape, numbers)
                    .and_then(|array| array.into_geometry(&options.reading))
                    .map_err(|error| value_error(error.to_string().replace("line ", "row ")))?,
            };
            if let Some(values) = values.as_ref().filter(|values| values.len() != parsed.data.len())
            {
                return Err(value_error(format!(
                    "expected {} function values, found {}",
                    parsed.data.len(),
                    values.len()
                )));
            }
            parsed.applied.push(Setting::Datatype);
            let geometry = std::mem::replace(&mut parsed.data, Geometry::Points(1, Vec::new()));
            let cloud = Cloud::new(geometry, values.unwrap_or_default(), &options.reading)
                .map_err(value_error)?;
            Input::from_parsed("points", parsed.map(|_| Data::Cloud(cloud)), options)
                .map_err(input_error)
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

    #[staticmethod]
    fn from_file(
        py: Python<'_>,
        path: PathBuf,
        dimension: Option<usize>,
        keywords: Keywords,
    ) -> PyResult<(Self, Vec<String>)> {
        Self::of_input(py, dimension, &keywords, |reading| {
            Input::open(path, &reading.options).map_err(input_error)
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
