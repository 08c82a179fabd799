//! The ways to make a module.

use std::path::PathBuf;
use std::sync::Arc;

use matchdist_bifiltration::{Builder, SimplicialBuilder};
use matchdist_input::Input;
use matchdist_input::formats::Array;
use matchdist_matching::{Bifiltration, Grade, Line, Presentation, Scale, diagram_along};
use matchdist_sparse::Room;
use pyo3::prelude::*;

use crate::reading::{Keywords, Reading, input_error, points_input};
use crate::{floats, pairs, pickle, value_error, work};

type Point = (f64, f64);

fn grades(points: &[Point]) -> Vec<Grade> {
    points.iter().map(|&(x, y)| Grade::new(x, y)).collect()
}

fn points(grades: &[Grade]) -> Vec<Point> {
    grades.iter().map(|grade| (grade.x, grade.y)).collect()
}

/// A module, the notes on its input, and what its parameters are.
type Noted = (Module, Vec<String>, (Option<String>, Option<String>));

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

    fn of_input(
        py: Python<'_>,
        dimension: Option<usize>,
        keywords: &Keywords,
        open: impl FnOnce(&Reading) -> PyResult<Input> + Send + 'static,
    ) -> PyResult<Noted> {
        let reading = Reading::new(keywords)?;
        work::run(py, None, move |abandoned| {
            let input = open(&reading)?;
            abandoned.check()?;
            Ok((
                Self(input.module(dimension).map_err(input_error)?.into()),
                reading.notes(&input),
                input.labels().clone().into(),
            ))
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
    ) -> PyResult<Noted> {
        let (numbers, values) = (floats(numbers), values.map(floats));
        Self::of_input(py, Some(dimension), &keywords, |reading| {
            points_input(shape, numbers, values, &reading.options)
        })
    }

    /// From the text of a table, as if it were a file.
    #[staticmethod]
    fn from_table(
        py: Python<'_>,
        text: String,
        dimension: usize,
        keywords: Keywords,
    ) -> PyResult<Noted> {
        Self::of_input(py, Some(dimension), &keywords, move |reading| {
            Input::from_bytes("points", text.as_bytes(), &reading.options).map_err(input_error)
        })
    }

    /// Refuses an image with these sides if it is over the limit, before anything is copied.
    #[staticmethod]
    fn admit_image(sides: Vec<usize>, keywords: Keywords) -> PyResult<()> {
        Reading::new(&keywords)?.options.reading.admit_image(&sides).map_err(value_error)
    }

    /// Each array is a shape and its numbers, with the channels last.
    #[staticmethod]
    fn from_image(
        py: Python<'_>,
        image: (Vec<usize>, &[u8]),
        second: Option<(Vec<usize>, &[u8])>,
        dimension: usize,
        keywords: Keywords,
    ) -> PyResult<Noted> {
        let array = |(shape, numbers): (Vec<usize>, &[u8])| {
            Room::claim(numbers.len()).map_err(value_error)?;
            Array::new(shape, floats(numbers)).map_err(value_error)
        };
        let (image, second) = (array(image)?, second.map(array).transpose()?);
        Self::of_input(py, Some(dimension), &keywords, move |reading| {
            Input::from_image("image", &image, second.as_ref(), &reading.options)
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
    ) -> PyResult<Noted> {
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

    /// The lower and the upper corner, if there are grades.
    fn bounds(&self) -> Vec<Point> {
        self.0.bounds().map_or(Vec::new(), |bounds| points(&[bounds.min, bounds.max]))
    }

    fn hilbert_function(&self, py: Python<'_>, xs: &[u8], ys: &[u8]) -> PyResult<Vec<usize>> {
        let (module, xs, ys) = (Arc::clone(&self.0), floats(xs), floats(ys));
        work::run(py, None, move |_| Ok(module.hilbert_function(&xs, &ys)))
    }

    fn clipped(&self, py: Python<'_>, x: f64, y: f64) -> PyResult<Self> {
        let module = Arc::clone(&self.0);
        work::run(py, None, move |_| {
            Ok(Self(module.clipped(Grade::new(x, y)).map_err(value_error)?.into()))
        })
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
