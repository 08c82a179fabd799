//! Where bars are in the data, and how to draw that.

use matchdist_input as input;
use matchdist_module::Module;
use matchdist_report::{Scan, Scene, Subject};
use pyo3::prelude::*;

use crate::input::Input;
use crate::module::two;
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

/// Becomes the Python class of this name.
#[derive(IntoPyObject)]
pub struct Prominent {
    birth: f64,
    death: f64,
    at: f64,
    range: (f64, f64),
    pvalue: Option<f64>,
    ordinary: bool,
    place: Option<Place>,
}

#[pyfunction]
pub fn prominent(
    py: Python<'_>,
    module: crate::module::Module,
    side: Side,
    scan: Option<(Vec<f64>, bool)>,
    count: usize,
) -> PyResult<Vec<Prominent>> {
    work::run(py, None, move |_| {
        let scan = scan.map(|(values, is_tested)| Scan::new(values, is_tested));
        let mut features = matchdist_report::prominent(two(&module.inner)?, scan, count);
        side.subject(&module.inner).find_places(&mut features).map_err(input_error)?;
        let fields = |found: matchdist_report::Prominent| Prominent {
            birth: found.birth,
            death: found.death,
            at: found.at,
            range: found.range.into(),
            pvalue: found.pvalue,
            ordinary: found.is_ordinary,
            place: found.place.map(Place::from),
        };
        Ok(features.into_iter().map(fields).collect())
    })
}

/// For each input with its place, its scenes as JSON. A lone input's points beyond the `limit` are pale.
#[pyfunction]
#[pyo3(signature = (inputs, limit = f64::INFINITY))]
pub fn scenes(
    py: Python<'_>,
    inputs: Vec<(Input, Option<Place>)>,
    limit: f64,
) -> PyResult<Vec<Vec<String>>> {
    work::run(py, None, move |_| {
        let inputs = Vec::from_iter(
            inputs.into_iter().map(|(input, place)| (input, place.map(Place::drawn))),
        );
        let scenes = match &Vec::from_iter(
            inputs.iter().map(|(input, place)| (&*input.inner, place.as_ref())),
        )[..]
        {
            &[(input, place)] => vec![Scene::by_value(input, place, limit)],
            several => Scene::of_each(several),
        };
        Ok(scenes
            .iter()
            .map(|views| views.iter().map(|scene| scene.json().to_string()).collect())
            .collect())
    })
}
