//! What sets a distance, and where in the data that is.

use matchdist_input::Source;
use matchdist_matching::Grade;
use matchdist_report::{Report, Share, Subject};
use pyo3::prelude::*;

use crate::distances::{Distance, Search};
use crate::framed::Framed;
use crate::places::{Place, Side};
use crate::reading::input_error;
use crate::work;

pub fn subjects<'a>(framed: &'a Framed, sides: &'a [Side; 2]) -> [Subject<'a>; 2] {
    [0, 1].map(|side| sides[side].subject(&framed.inner.modules()[side]))
}

/// A part of the data that carries a term. Value and weight are in the input's own units.
#[derive(IntoPyObject)]
struct Carrier {
    axis: usize,
    value: f64,
    weight: f64,
    dimension: usize,
    /// That of one cell of that dimension, or those of several points.
    indices: Vec<usize>,
}

/// Sources that tie get equal parts of a weight.
fn carriers(shares: &[Share], input: usize, subject: &Subject) -> Vec<Carrier> {
    let sides = subject.input.and_then(|input| input.image()).map_or(&[][..], |image| &image.sides);
    let mut carriers = Vec::new();
    for Share { term, sources, .. } in shares.iter().filter(|share| share.term.input == input) {
        let (axis, value) = subject.coordinate(term);
        let weight = term.weight * subject.factors[axis] / sources.len() as f64;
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
            Some(Carrier { axis, value, weight, dimension, indices })
        }));
    }
    carriers
}

/// What is known of one input's data. This and the next three become the Python classes of their names.
#[derive(IntoPyObject)]
struct Finding {
    place: Option<Place>,
    carriers: Vec<Carrier>,
    pull: Vec<Carrier>,
}

#[derive(IntoPyObject)]
struct Term {
    input: usize,
    axis: usize,
    value: f64,
    weight: f64,
}

#[derive(IntoPyObject)]
struct Feature {
    birth: Vec<f64>,
    death: Option<Vec<f64>>,
}

#[derive(IntoPyObject)]
pub struct Explanation {
    distance: Distance,
    terms: Vec<Term>,
    features: [Option<Feature>; 2],
    on_kink: bool,
    tied: bool,
    words: String,
    findings: [Finding; 2],
}

fn finding(report: &Report, input: usize, subject: Subject) -> PyResult<Finding> {
    let pull =
        subject.input.map(|_| report.pull(input, subject)).transpose().map_err(input_error)?;
    Ok(Finding {
        place: report.places[input].clone().map(Place::from),
        carriers: carriers(&report.shares, input, &subject),
        pull: carriers(&pull.unwrap_or_default(), input, &subject),
    })
}

/// By its generator and its relation where those are known, and else by points of the witness.
fn feature(report: &Report, input: usize) -> Option<Feature> {
    let listed = |grade: Grade| vec![grade.x, grade.y];
    if let Some(feature) = report.explanation.features[input] {
        return Some(Feature { birth: listed(feature.birth), death: feature.death.map(listed) });
    }
    let life = report.lives[input].clone()?;
    Some(Feature { birth: life.birth, death: life.death })
}

#[pyfunction]
pub fn explain(
    py: Python<'_>,
    framed: Framed,
    sides: [Side; 2],
    search: Search,
) -> PyResult<Explanation> {
    work::run(py, search.threads, move |abandoned| {
        let subjects = subjects(&framed, &sides);
        let outcome = search.pair(&framed, abandoned)?;
        let report = Report::new(subjects, outcome).map_err(input_error)?;
        let term = |&matchdist_matching::Term { input, axis, value, weight, .. }| Term {
            input,
            axis,
            value,
            weight,
        };
        Ok(Explanation {
            distance: outcome.into(),
            terms: report.explanation.terms.iter().map(term).collect(),
            features: [0, 1].map(|input| feature(&report, input)),
            on_kink: report.explanation.on_kink,
            tied: report.explanation.tied,
            words: report.words(subjects),
            findings: [finding(&report, 0, subjects[0])?, finding(&report, 1, subjects[1])?],
        })
    })
}
