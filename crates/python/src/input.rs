//! The data that a module is made from, and what can be asked of them.

use std::sync::Arc;

use matchdist_input as input;
use matchdist_matching::Grade;
use matchdist_report::{Plane, Scan};
use pyo3::prelude::*;

use crate::convert::{Rows, rows};
use crate::module::Module;
use crate::origin::{Built, Origin, Step};
use crate::reading::{Reading, input_error};
use crate::work;

#[pyclass(frozen, from_py_object, module = "matchdist._native")]
#[derive(Clone)]
pub struct Input {
    pub inner: Arc<input::Input>,
    /// The refusal of a keyword that does not apply. A pickle's data are read again all the same.
    #[pyo3(get)]
    idle: Option<String>,
    as_is: bool,
    /// What `module` gave. Python asks each input for one dimension.
    built: Built,
}

impl From<input::Input> for Input {
    fn from(inner: input::Input) -> Self {
        Self { inner: inner.into(), idle: None, as_is: false, built: Built::default() }
    }
}

impl Input {
    pub fn read(inner: input::Input, reading: &Reading) -> Self {
        Self { idle: reading.idle(&inner), as_is: reading.options.reading.as_is, ..inner.into() }
    }
}

/// How a coordinate changes with a cloud.
#[derive(IntoPyObject)]
struct Derivative {
    by_value: f64,
    /// The pairs of points whose distances count, and the weight of each.
    pairs: Vec<[usize; 2]>,
    weights: Vec<f64>,
}

#[pymethods]
impl Input {
    fn module(&self, py: Python<'_>, dimension: Option<usize>) -> PyResult<Module> {
        let inner = Arc::clone(&self.inner);
        let module = work::run(py, None, move |_| inner.homology(dimension).map_err(input_error))?;
        _ = self.built.set(module.clone());
        Ok(module.into())
    }

    fn modules(&self, py: Python<'_>, dimensions: Vec<usize>) -> PyResult<Vec<Module>> {
        let inner = Arc::clone(&self.inner);
        let modules =
            work::run(py, None, move |_| inner.homologies(&dimensions).map_err(input_error))?;
        Ok(modules.into_iter().map(Module::from).collect())
    }

    fn notes(&self) -> &[String] {
        self.inner.notes()
    }

    fn default_dimension(&self) -> Option<usize> {
        self.inner.default_dimension()
    }

    fn parameters(&self) -> usize {
        self.inner.parameters()
    }

    fn points(&self) -> Option<usize> {
        let with_positions = Some(self.inner.positions()).filter(|&count| count > 0);
        self.inner.points().map(|metric| metric.len()).or(with_positions)
    }

    /// Each point's first parameter, if that is a function.
    fn function(&self) -> &[f64] {
        self.inner.function().unwrap_or_default()
    }

    /// The values of its function at which to look for features, and whether those get p-values.
    fn scan(&self, dimension: usize) -> Option<(Vec<f64>, bool)> {
        Scan::of(&self.inner, dimension).map(|scan| (scan.values, scan.is_tested))
    }

    fn has_footprint(&self) -> bool {
        self.inner.footprint().is_some()
    }

    /// The `module` with this input as its origin, from which these `steps` led to it.
    fn vouch(
        &self,
        module: Module,
        dimension: Option<usize>,
        steps: Vec<(bool, f64, f64)>,
    ) -> Module {
        let step = |(is_clipping, x, y)| {
            if is_clipping {
                Step::Clipped(Grade::new(x, y))
            } else {
                Step::Scaled(Grade::new(x, y))
            }
        };
        let origin = Origin {
            input: Arc::clone(&self.inner),
            dimension: dimension.or(self.inner.default_dimension()).unwrap_or(0),
            built: Arc::clone(&self.built),
            steps: steps.into_iter().map(step).collect(),
        };
        Module { origin: Some(origin), ..module }
    }

    fn labels(&self) -> &[Option<String>] {
        self.inner.labels()
    }

    fn section(&self, axis: usize, value: f64) -> Self {
        self.inner.section(axis, value).into()
    }

    fn period(&self) -> Vec<f64> {
        self.inner.period()
    }

    fn traits(&self) -> Vec<input::Trait> {
        let as_is = self.as_is.then(|| ("as is".into(), String::new()));
        self.inner.traits().iter().cloned().chain(as_is).collect()
    }

    fn reversed(&self) -> &[bool] {
        self.inner.reversed()
    }

    fn has_cells(&self) -> bool {
        self.inner.has_cells()
    }

    /// What kind of data it is, with an image's sides, the number of points or of a mesh's vertices,
    /// or a complex's numbers of cells.
    fn outline(&self) -> (&'static str, Vec<usize>) {
        match (self.inner.image(), self.inner.points(), self.inner.positions()) {
            (Some(image), ..) => ("image", image.sides.clone()),
            (_, Some(metric), _) => ("cloud", vec![metric.len()]),
            (.., vertices @ 1..) => ("mesh", vec![vertices]),
            _ => {
                let counts = self.inner.complex(None).map(|(complex, _)| {
                    complex.dimensions().map(|dimension| complex.cells(dimension).len()).collect()
                });
                ("complex", counts.unwrap_or_default())
            }
        }
    }

    /// The coordinates of each point.
    fn positions<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        let all = (0..self.inner.positions()).flat_map(|index| self.inner.position(index));
        rows(py, all.collect(), self.inner.position(0).len())
    }

    /// Where a picture of the whole input has each point.
    fn flat_positions<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        let plane = Plane::new(&self.inner, None);
        rows(py, (0..self.inner.positions()).flat_map(|index| plane.point(index)).collect(), 2)
    }

    fn derivative(&self, py: Python<'_>, value: f64, points: Vec<usize>) -> PyResult<Derivative> {
        let inner = Arc::clone(&self.inner);
        let found = work::run(py, None, move |_| Ok(inner.derivative(value, &points)))?;
        let (pairs, weights) = found.by_distances.into_iter().unzip();
        Ok(Derivative { by_value: found.by_value, pairs, weights })
    }
}
