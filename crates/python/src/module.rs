//! A module, and what can be asked of it alone.

use std::sync::Arc;

use matchdist_matching::{Grade, Line, Presentation, Scale, diagram_along};
use matchdist_persistence::Reducer;
use matchdist_sparse::Matrix;
use pyo3::prelude::*;

use crate::convert::{floats, pairs, value_error};
use crate::origin::Origin;
use crate::{pickle, work};

pub type Point = (f64, f64);

pub fn grades(points: &[Point]) -> Vec<Grade> {
    points.iter().map(|&(x, y)| Grade::new(x, y)).collect()
}

fn points(grades: &[Grade]) -> Vec<Point> {
    grades.iter().map(|grade| (grade.x, grade.y)).collect()
}

#[pyclass(frozen, eq, from_py_object, module = "matchdist._native")]
#[derive(Clone)]
pub struct Module(pub Arc<Presentation>, pub Option<Origin>);

impl From<Presentation> for Module {
    fn from(module: Presentation) -> Self {
        Self(module.into(), None)
    }
}

impl PartialEq for Module {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

#[pymethods]
impl Module {
    #[staticmethod]
    fn from_presentation(
        py: Python<'_>,
        generators: &[u8],
        relations: &[u8],
        sums: Vec<Vec<u32>>,
    ) -> PyResult<Self> {
        let generators = grades(&pairs(generators));
        let relations = grades(&pairs(relations));
        work::run(py, None, move |_| {
            let module = Presentation::new(&generators, relations.into_iter().zip(sums))
                .map_err(value_error)?;
            Ok(module.minimal().into())
        })
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        Ok(pickle::decode(bytes).ok_or_else(pickle::damaged)?.into())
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

    /// The grades of the generators, relations and syzygies of a minimal resolution.
    fn resolution(&self, py: Python<'_>) -> PyResult<[Vec<Point>; 3]> {
        let module = Arc::clone(&self.0);
        work::run(py, None, move |_| {
            // Scaling can round grades together, so that a presentation is no longer minimal.
            let minimal = module.minimal();
            Ok([minimal.generators(), minimal.relations(), &minimal.syzygies()].map(points))
        })
    }

    fn hilbert_function(&self, py: Python<'_>, xs: &[u8], ys: &[u8]) -> PyResult<Vec<usize>> {
        let module = Arc::clone(&self.0);
        let xs = floats(xs);
        let ys = floats(ys);
        Presentation::check_grid(&xs, &ys).map_err(value_error)?;
        work::run(py, None, move |_| Ok(module.hilbert_function(&xs, &ys)))
    }

    fn clipped(&self, py: Python<'_>, x: f64, y: f64) -> PyResult<Self> {
        let module = Arc::clone(&self.0);
        work::run(py, None, move |_| {
            Ok(module.clipped(Grade::new(x, y)).map_err(value_error)?.into())
        })
    }

    fn scaled(&self, x: f64, y: f64) -> PyResult<Self> {
        let module = Scale::new(x, y).and_then(|scale| scale.module(&self.0));
        Ok(module.map_err(value_error)?.into())
    }

    /// The bars where each generator and relation has a height of its own. Infinity is never.
    fn bars(
        &self,
        py: Python<'_>,
        of_generators: &[u8],
        of_relations: &[u8],
    ) -> PyResult<Vec<Point>> {
        let module = Arc::clone(&self.0);
        let births = floats(of_generators);
        let deaths = floats(of_relations);
        work::run(py, None, move |_| {
            let [rows, mut columns] = [&births, &deaths].map(|heights| {
                let mut order = Vec::from_iter(0..heights.len() as u32);
                order.sort_by(|&p, &q| heights[p as usize].total_cmp(&heights[q as usize]));
                order
            });
            columns.retain(|&column| deaths[column as usize].is_finite());
            let sums = (0..deaths.len()).map(|index| module.relation(index));
            let matrix = Matrix::from_columns(births.len(), sums).map_err(value_error)?;
            let mut reducer = Reducer::default();
            let ends = reducer
                .pair(&matrix, &rows, &columns)
                .iter()
                .map(|&killer| deaths.get(killer as usize).copied().unwrap_or(f64::INFINITY));
            Ok(births.iter().copied().zip(ends).filter(|bar| bar.0 < bar.1).collect())
        })
    }

    fn diagram(&self, py: Python<'_>, point: Point, direction: Point) -> PyResult<Vec<Point>> {
        let line = Line::new(Grade::new(point.0, point.1), Grade::new(direction.0, direction.1))
            .map_err(value_error)?;
        let module = Arc::clone(&self.0);
        work::run(py, None, move |_| Ok(diagram_along(&module, line)))
    }
}
