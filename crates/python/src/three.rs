//! A module with three parameters.

use std::sync::Arc;

use matchdist_bifiltration::{Bifiltration, Error, Grade};
use matchdist_three::{self as three, Line, Trifiltration, Triple};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::convert::{float_bytes, value_error};
use crate::module::{Module, Point};
use crate::{pickle, work};

/// The cells of a `skeleton`, whose grades come with their dimensions, in the order of the cells.
pub fn graded(
    skeleton: Result<Bifiltration, Error>,
    cells: impl Iterator<Item = (usize, Vec<Triple>)>,
) -> Result<Trifiltration, Error> {
    let skeleton = skeleton?;
    let mut layers = vec![Vec::new(); skeleton.dimensions().end];
    for (dimension, grades) in cells {
        layers[dimension].push(grades);
    }
    Trifiltration::new(skeleton, |dimension, cell| std::mem::take(&mut layers[dimension][cell]))
}

pub const ZERO: &[Grade] = &[Grade::new(0.0, 0.0)];

#[pyclass(frozen, eq, from_py_object, module = "matchdist._native")]
#[derive(Clone, PartialEq)]
pub struct Three(pub Arc<three::Module>);

fn lines(parts: &[(Triple, Triple)]) -> PyResult<Vec<Line>> {
    parts.iter().map(|&(point, weights)| Line::new(point, weights).map_err(value_error)).collect()
}

impl Three {
    fn of(module: Result<three::Module, three::Error>) -> PyResult<Self> {
        Ok(Self(module.map_err(value_error)?.into()))
    }
}

#[pymethods]
impl Three {
    #[staticmethod]
    fn from_presentation(
        generators: Vec<Triple>,
        relations: Vec<(Triple, Vec<u32>)>,
    ) -> PyResult<Self> {
        let generators = Vec::from_iter(generators.into_iter().map(|grade| (grade, Vec::new())));
        let located = |error| match error {
            three::Error::Cells(Error { dimension, index, fault, .. }) => {
                let kind = if dimension == 2 { "relation" } else { "generator" };
                value_error(format!(
                    "{kind} {index}, as a cell whose faces are generators: {fault}"
                ))
            }
            error => value_error(error),
        };
        Ok(Self(three::Module::new(&generators, &relations).map_err(located)?.into()))
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        Ok(Self(pickle::decode_three(bytes).ok_or_else(pickle::damaged)?.into()))
    }

    fn to_bytes(&self) -> Vec<u8> {
        pickle::encode_three(&self.0)
    }

    fn generators(&self) -> Vec<Triple> {
        self.0.generators().into()
    }

    fn relations(&self) -> Vec<Triple> {
        self.0.relations().into()
    }

    fn sums(&self) -> Vec<Vec<u32>> {
        self.0.sums().columns().iter().map(<[u32]>::to_vec).collect()
    }

    fn clipped(&self, py: Python<'_>, x: f64, y: f64, z: f64) -> PyResult<Self> {
        let module = Arc::clone(&self.0);
        work::run(py, None, move |_| Self::of(module.clipped([x, y, z])))
    }

    fn scaled(&self, x: f64, y: f64, z: f64) -> PyResult<Self> {
        Self::of(self.0.scaled([x, y, z]))
    }

    fn section(&self, py: Python<'_>, axis: usize, value: f64) -> PyResult<Module> {
        let module = Arc::clone(&self.0);
        work::run(py, None, move |_| Ok(module.section(axis, value).map_err(value_error)?.into()))
    }

    /// Those of a direction.
    #[staticmethod]
    fn weights(direction: Triple) -> PyResult<Triple> {
        Ok(Line::along([0.0; 3], direction).map_err(value_error)?.weights())
    }

    /// Each line is a point and weights.
    fn diagrams(&self, py: Python<'_>, along: Vec<(Triple, Triple)>) -> PyResult<Vec<Vec<Point>>> {
        let module = Arc::clone(&self.0);
        let lines = lines(&along)?;
        work::run(py, None, move |_| Ok(three::diagrams_along(&module, &lines)))
    }

    /// For each module, line, height and level.
    #[staticmethod]
    fn landscapes(
        py: Python<'_>,
        modules: Vec<Self>,
        probes: Vec<((Triple, Triple), Vec<f64>)>,
        levels: usize,
        threads: Option<usize>,
    ) -> PyResult<Vec<u8>> {
        let lines = lines(&Vec::from_iter(probes.iter().map(|probe| probe.0)))?;
        work::run(py, threads, move |_| {
            let row = |module: &Self| {
                let along = |(bars, (_, heights)): (&Vec<Point>, &(_, Vec<f64>))| {
                    let mut values = vec![0.0; heights.len() * levels];
                    matchdist_matching::fill_landscapes(bars, heights, levels, &mut values);
                    values
                };
                three::diagrams_along(&module.0, &lines)
                    .iter()
                    .zip(&probes)
                    .flat_map(along)
                    .collect()
            };
            Ok(float_bytes(&modules.par_iter().map(row).collect::<Vec<Vec<f64>>>().concat()))
        })
    }
}
