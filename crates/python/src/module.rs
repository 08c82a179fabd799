//! A module, and what can be asked of it alone.

use matchdist_matching::Presentation;
use matchdist_module::{self as module, AsModule, Bounds, three};
use matchdist_persistence::Reducer;
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::convert::{Flat, Numbers, Rows, floats, grades, rows, value_error};
use crate::origin::Origin;
use crate::{pickle, work};

#[pyclass(frozen, eq, from_py_object, module = "matchdist._native")]
#[derive(Clone)]
pub struct Module {
    pub inner: module::Module,
    pub origin: Option<Origin>,
}

impl From<module::Module> for Module {
    fn from(inner: module::Module) -> Self {
        Self { inner, origin: None }
    }
}

impl PartialEq for Module {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

pub fn two(module: &module::Module) -> PyResult<&Presentation> {
    module.of_two().ok_or_else(|| {
        value_error("this needs two parameters, but the module has three; take a Module.section")
    })
}

fn presentation(
    generators: &[f64],
    relations: &[f64],
    sums: Vec<Vec<u32>>,
) -> PyResult<Presentation> {
    Presentation::new(&grades(generators), grades(relations).into_iter().zip(sums))
        .map_err(value_error)
}

fn chains(generators: &[f64], relations: &[f64], sums: Vec<Vec<u32>>) -> PyResult<three::Module> {
    let generators =
        Vec::from_iter(generators.as_chunks().0.iter().map(|&grade| (grade, Vec::new())));
    let relations = Vec::from_iter(relations.as_chunks().0.iter().copied().zip(sums));
    three::Module::new(&generators, &relations).map_err(|error| match error {
        three::Error::Cells(matchdist_bifiltration::Error { dimension, index, fault, .. }) => {
            let kind = if dimension == 2 { "relation" } else { "generator" };
            value_error(format!("{kind} {index}, as a cell whose faces are generators: {fault}"))
        }
        error => value_error(error),
    })
}

fn bar_rows(py: Python<'_>, bars: Vec<(f64, f64)>) -> PyResult<Rows<'_>> {
    rows(py, bars.into_iter().flat_map(<[f64; 2]>::from).collect(), 2)
}

#[pyfunction]
pub fn weights_along(direction: Vec<f64>) -> PyResult<Vec<f64>> {
    module::weights_along(&direction).map_err(value_error)
}

impl Module {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        task: impl FnOnce(&module::Module) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let module = self.inner.clone();
        work::run(py, None, move |_| task(&module))
    }
}

#[pymethods]
impl Module {
    #[new]
    fn new(
        py: Python<'_>,
        generators: Numbers,
        relations: Numbers,
        sums: Vec<Vec<u32>>,
    ) -> PyResult<Self> {
        let parameters = generators.as_array().shape()[1];
        let [generators, relations] = [&generators, &relations].map(floats);
        work::run(py, None, move |_| {
            let inner: module::Module = match parameters {
                2 => presentation(&generators, &relations, sums)?.minimal().into(),
                _ => chains(&generators, &relations, sums)?.into(),
            };
            Ok(inner.into())
        })
    }

    #[staticmethod]
    fn from_bytes(bytes: &[u8]) -> PyResult<Self> {
        let damaged = || value_error("the pickled module is damaged, or from a later release");
        Ok(pickle::decode(bytes).ok_or_else(damaged)?.into())
    }

    fn to_bytes(&self) -> Vec<u8> {
        pickle::encode(&self.inner)
    }

    fn parameters(&self) -> usize {
        self.inner.parameters()
    }

    fn require_two(&self) -> PyResult<()> {
        two(&self.inner).map(drop)
    }

    /// Those of the generators, and those of the relations.
    fn grades<'py>(&self, py: Python<'py>) -> PyResult<Vec<Rows<'py>>> {
        let coordinates = self.inner.coordinates().into_iter();
        coordinates.map(|numbers| rows(py, numbers, self.parameters())).collect()
    }

    /// On each axis, the least and the largest value among the modules' grades.
    #[staticmethod]
    fn grade_box(modules: Vec<Self>) -> Vec<[f64; 2]> {
        let boxes = modules.iter().filter_map(|module| module.inner.grade_box());
        let Bounds(ranges) = Bounds::around(boxes, modules.first().map_or(2, Self::parameters));
        ranges
    }

    fn sums(&self) -> Vec<Vec<u32>> {
        self.inner.sums().columns().iter().map(<[u32]>::to_vec).collect()
    }

    /// The grades of the generators, relations and syzygies of a minimal resolution.
    fn resolution<'py>(&self, py: Python<'py>) -> PyResult<Vec<Rows<'py>>> {
        let lists = self.run(py, |module| {
            // Scaling can round grades together, so that a presentation is no longer minimal.
            let minimal = two(module)?.minimal();
            let lists = [minimal.generators(), minimal.relations(), &minimal.syzygies()];
            Ok(lists.map(|grades| grades.iter().flat_map(|grade| [grade.x, grade.y]).collect()))
        })?;
        lists.into_iter().map(|numbers| rows(py, numbers, 2)).collect()
    }

    fn hilbert_function<'py>(
        &self,
        py: Python<'py>,
        xs: Numbers,
        ys: Numbers,
    ) -> PyResult<Flat<'py, usize>> {
        let [xs, ys] = [&xs, &ys].map(floats);
        Presentation::check_grid(&xs, &ys).map_err(value_error)?;
        Ok(self
            .run(py, move |module| Ok(two(module)?.hilbert_function(&xs, &ys)))?
            .into_pyarray(py))
    }

    fn clipped(&self, py: Python<'_>, corner: Vec<f64>) -> PyResult<Self> {
        self.run(py, move |module| Ok(module.clipped(&corner).map_err(value_error)?.into()))
    }

    fn scaled(&self, factors: Vec<f64>) -> PyResult<Self> {
        Ok(self.inner.scaled(&factors).map_err(value_error)?.into())
    }

    fn section(&self, py: Python<'_>, axis: usize, value: f64) -> PyResult<Self> {
        self.run(py, move |module| Ok(module.section(axis, value).map_err(value_error)?.into()))
    }

    /// The bars where each generator and relation has a height of its own. Infinity is never.
    fn bars<'py>(
        &self,
        py: Python<'py>,
        of_generators: Numbers,
        of_relations: Numbers,
    ) -> PyResult<Rows<'py>> {
        let [births, deaths] = [&of_generators, &of_relations].map(floats);
        let bars = self.run(py, move |module| {
            let [rows, mut columns] = [&births, &deaths].map(|heights| {
                let mut order = Vec::from_iter(0..heights.len() as u32);
                order.sort_by(|&p, &q| heights[p as usize].total_cmp(&heights[q as usize]));
                order
            });
            columns.retain(|&column| deaths[column as usize].is_finite());
            let mut reducer = Reducer::default();
            let killers = reducer.pair(two(module)?.matrix(), &rows, &columns).iter();
            let ends = killers
                .map(|&killer| deaths.get(killer as usize).copied().unwrap_or(f64::INFINITY));
            Ok(births.iter().copied().zip(ends).filter(|(birth, death)| birth < death).collect())
        })?;
        bar_rows(py, bars)
    }

    fn diagram<'py>(
        &self,
        py: Python<'py>,
        point: Vec<f64>,
        weights: Vec<f64>,
    ) -> PyResult<Rows<'py>> {
        bar_rows(
            py,
            self.run(py, move |module| module.diagram(&point, &weights).map_err(value_error))?,
        )
    }
}
