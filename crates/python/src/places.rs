//! Where bars are in the data, and how to draw that.

use matchdist_input as input;
use matchdist_module::Module;
use matchdist_report::{Scene, Subject};
use pyo3::prelude::*;

use crate::input::Input;
use crate::reading::input_error;
use crate::work;

/// The fields of a place in the library.
#[derive(IntoPyObject, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Place {
    dimension: usize,
    birth: Vec<usize>,
    death: Option<Vec<usize>>,
    cycle: Vec<usize>,
    cells: Vec<Vec<usize>>,
    outline: Vec<usize>,
    outline_cells: Vec<Vec<usize>>,
}

impl From<input::Place> for Place {
    fn from(place: input::Place) -> Self {
        let input::Place { dimension, birth, death, cycle, cells, outline, outline_cells, .. } =
            place;
        Self { dimension, birth, death, cycle, cells, outline, outline_cells }
    }
}

impl Place {
    /// With what a picture shows of it.
    fn drawn(self) -> input::Place {
        let mut place = input::Place::default();
        place.dimension = self.dimension;
        place.birth = self.birth;
        place.death = self.death;
        place.outline = self.outline;
        place.outline_cells = self.outline_cells;
        place
    }
}

/// What Python knows of a module, beyond the module itself.
#[derive(FromPyObject)]
pub struct Side {
    name: String,
    labels: Vec<Option<String>>,
    input: Option<Input>,
    dimension: Option<usize>,
    factors: Vec<f64>,
}

impl Side {
    pub fn subject<'a>(&'a self, module: &'a Module) -> Subject<'a> {
        let mut subject = Subject::new(&self.name, module);
        subject.labels = std::array::from_fn(|axis| self.labels.get(axis)?.as_deref());
        subject.input = self.input.as_ref().map(|input| &*input.inner);
        subject.dimension = self.dimension;
        subject.factors =
            std::array::from_fn(|axis| self.factors.get(axis).copied().unwrap_or(1.0));
        subject
    }
}

/// Where some `bars` of a module are. A grade's height is the largest of `weight · (value − origin)` on its
/// axes. An infinite weight is a limit on its axis.
#[pyfunction]
pub fn places(
    py: Python<'_>,
    module: crate::module::Module,
    side: Side,
    origins: Vec<f64>,
    weights: Vec<f64>,
    bars: Vec<(f64, f64)>,
) -> PyResult<Vec<Option<Place>>> {
    let height = move |grade: [f64; 3]| {
        let term = |axis: usize| {
            let is_within_limit = weights[axis].is_infinite() && grade[axis] <= origins[axis];
            if is_within_limit { f64::MIN } else { weights[axis] * (grade[axis] - origins[axis]) }
        };
        (0..weights.len()).map(term).fold(f64::NEG_INFINITY, f64::max)
    };
    work::run(py, None, move |_| {
        let places = side.subject(&module.inner).places(height, &bars).map_err(input_error)?;
        Ok(places.into_iter().map(|place| place.map(Place::from)).collect())
    })
}

/// Each as JSON.
#[pyfunction]
pub fn scenes(py: Python<'_>, input: Input, place: Option<Place>) -> PyResult<Vec<String>> {
    work::run(py, None, move |_| {
        let scenes = Scene::of(&input.inner, place.map(Place::drawn).as_ref());
        Ok(scenes.iter().map(|scene| scene.json().to_string()).collect())
    })
}
