//! What sets a distance, and where in the data that is.

use std::sync::Arc;

use matchdist_collection::Witness;
use matchdist_input::Source;
use matchdist_matching::{Feature, Grade};
use matchdist_report::{Report, Share, Subject, ThreeReport, ThreeSubject};
use matchdist_three::Triple;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{floats, value_error};
use crate::distances::{Search, distance_fields};
use crate::framing::AnyModule;
use crate::input::{Input, PlaceParts, place_parts};
use crate::module::{Module, Point};
use crate::reading::{Keywords, Reading, input_error, points_input};
use crate::three::Three;
use crate::work;

/// An input, the dimension that was asked of it, and the factors on the module's parameters.
type Data<'py> = (PyRef<'py, Input>, Option<usize>, Point);

/// A name, a module, its labels, and its data.
pub type SubjectParts<'py> = (String, PyRef<'py, Module>, [Option<String>; 2], Option<Data<'py>>);

/// A [`Subject`] that another thread can have.
pub struct Side {
    name: String,
    pub module: Module,
    labels: [Option<String>; 2],
    data: Option<(Arc<matchdist_input::Input>, Option<usize>, Point)>,
}

impl Side {
    pub fn new((name, module, labels, data): SubjectParts) -> Self {
        let data =
            data.map(|(input, dimension, factors)| (Arc::clone(&input.inner), dimension, factors));
        Self { name, module: module.clone(), labels, data }
    }

    pub fn subject(&self) -> Subject<'_> {
        let mut subject = Subject::new(&self.name, &self.module.0);
        subject.labels = self.labels.each_ref().map(Option::as_deref);
        if let Some((input, dimension, (x, y))) = &self.data {
            subject.input = Some(&**input);
            subject.dimension = *dimension;
            subject.factors = Grade::new(*x, *y);
        }
        subject
    }
}

/// An axis, a value and a weight in the input's own units, a dimension, and the index of one cell of
/// that dimension or the indices of several points.
type Carrier = (usize, f64, f64, usize, Vec<usize>);

/// Sources that tie get equal parts of a weight.
fn carriers(shares: &[Share], input: usize, subject: &Subject) -> Vec<Carrier> {
    let sides = subject.input.and_then(|input| input.image()).map_or(&[][..], |image| &image.sides);
    let mut carriers = Vec::new();
    for Share { term, sources, .. } in shares.iter().filter(|share| share.term.input == input) {
        let (axis, value) = subject.coordinate(term);
        let weight =
            term.weight * [subject.factors.x, subject.factors.y][axis] / sources.len() as f64;
        carriers.extend(sources.iter().filter_map(|source| {
            let (dimension, indices) = match source {
                Source::Points { indices, .. } => (0, indices.clone()),
                Source::Vertex(index) => (0, vec![*index]),
                Source::Pixel(at) => {
                    (0, vec![at.iter().zip(sides).fold(0, |sum, (at, side)| sum * side + at)])
                }
                Source::Cell { dimension, index } => (*dimension, vec![*index]),
                _ => return None,
            };
            Some((axis, value, weight, dimension, indices))
        }));
    }
    carriers
}

/// For one input: its place, the carriers of its terms, and those of its pull.
type Finding = (Option<PlaceParts>, Vec<Carrier>, Vec<Carrier>);

/// The fields of the Python classes `Distance` and `Explanation`, and a finding for each input.
#[pyfunction]
pub fn explain<'py>(
    py: Python<'py>,
    sides: [SubjectParts<'py>; 2],
    search: Search,
) -> PyResult<(Bound<'py, PyDict>, Bound<'py, PyDict>, [Finding; 2])> {
    let sides = sides.map(Side::new);
    let scale = search.scale.clone();
    let (distance, found, words, findings) = work::run(py, search.threads, move |abandoned| {
        let subjects = sides.each_ref().map(Side::subject);
        let distance = search.pair_of_two(sides.each_ref().map(|side| &side.module), abandoned)?;
        let report = Report::new(subjects, &distance).map_err(input_error)?;
        let finding = |input: usize| -> PyResult<Finding> {
            let subject = subjects[input];
            let place = report.places[input].clone();
            let pull = subject
                .input
                .map(|_| report.pull(input, subject))
                .transpose()
                .map_err(input_error)?;
            Ok((
                place.map(place_parts),
                carriers(&report.shares, input, &subject),
                carriers(&pull.unwrap_or_default(), input, &subject),
            ))
        };
        let findings = [finding(0)?, finding(1)?];
        let words = report.words(subjects);
        Ok((distance, report.explanation, words, findings))
    })?;
    let pair = |grade: Grade| (grade.x, grade.y);
    let fields = PyDict::new(py);
    let terms: Vec<_> =
        found.terms.iter().map(|term| (term.input, term.axis, term.value, term.weight)).collect();
    fields.set_item("terms", terms)?;
    fields.set_item(
        "features",
        found.features.map(|feature| {
            feature.map(|Feature { birth, death, .. }| (pair(birth), death.map(pair)))
        }),
    )?;
    fields.set_item("on_kink", found.on_kink)?;
    fields.set_item("tied", found.tied)?;
    fields.set_item("words", words)?;
    Ok((distance_fields(py, &Witness::Two(distance).into(), &scale)?, fields, findings))
}

/// As [`SubjectParts`], with three parameters.
type ThreeParts<'py> =
    (String, Three, [Option<String>; 3], Option<(PyRef<'py, Input>, Option<usize>, Triple)>);

/// As [`explain`], for three parameters. Those have no terms.
#[pyfunction]
pub fn explain_three<'py>(
    py: Python<'py>,
    sides: [ThreeParts<'py>; 2],
    search: Search,
) -> PyResult<(Bound<'py, PyDict>, Bound<'py, PyDict>, [Finding; 2])> {
    let sides = sides.map(|(name, module, labels, data)| {
        let data =
            data.map(|(input, dimension, factors)| (Arc::clone(&input.inner), dimension, factors));
        (name, module, labels, data)
    });
    let scale = Triple::try_from(&search.scale[..]).map_err(value_error)?;
    let (outcome, report, words) = work::run(py, search.threads, move |abandoned| {
        let subjects = sides.each_ref().map(|(name, module, labels, data)| {
            let mut subject = ThreeSubject::new(name, &module.0);
            subject.labels = labels.each_ref().map(Option::as_deref);
            if let Some((input, dimension, factors)) = data {
                subject.input = Some((input, *dimension));
                subject.factors = *factors;
            }
            subject
        });
        let modules = sides.each_ref().map(|(_, module, ..)| AnyModule::Three(module.clone()));
        let outcome = search.pair(&modules, abandoned)?;
        let Witness::Three(distance) = outcome.witness else {
            return Err(value_error("this needs three parameters"));
        };
        let report = ThreeReport::new(subjects, &distance, scale).map_err(input_error)?;
        let words = report.summary(subjects).join("\n");
        Ok((outcome, report, words))
    })?;
    let tuple = <(f64, f64, f64)>::from;
    let features =
        report.features.map(|ends| ends.map(|(birth, death)| (tuple(birth), death.map(tuple))));
    let fields = PyDict::new(py);
    fields.set_item("features", features)?;
    fields.set_item("words", words)?;
    let findings = report.places.map(|place| (place.map(place_parts), Vec::new(), Vec::new()));
    Ok((distance_fields(py, &outcome, &scale)?, fields, findings))
}

/// Points, and the derivative by each one.
type Span = (Vec<usize>, Vec<Vec<f64>>);

/// For each scale, the groups of points that give it.
#[pyfunction]
pub fn spans(
    py: Python<'_>,
    shape: Vec<usize>,
    numbers: &[u8],
    values: Option<&[u8]>,
    keywords: Keywords,
    scales: Vec<f64>,
) -> PyResult<Vec<Vec<Span>>> {
    let numbers = floats(numbers);
    let values = values.map(floats);
    let reading = Reading::new(&keywords)?;
    work::run(py, None, move |_| {
        // With the highest dimension, no ball of any module is left out.
        let coordinates: Vec<_> = scales.iter().map(|&scale| (1, scale)).collect();
        let sources =
            points_input(shape, numbers, values, &reading.options)?.sources(Some(3), &coordinates);
        let span = |source| {
            if let Source::Points { indices, gradient, .. } = source {
                Some((indices, gradient))
            } else {
                None
            }
        };
        Ok(sources
            .map_err(input_error)?
            .into_iter()
            .map(|sources| sources.into_iter().filter_map(span).collect())
            .collect())
    })
}
