//! What the pictures of a pair need. Each starts with the search for its distance.

use matchdist_matching::{Comparison, Distance, Grade, Presentation, explain};
use matchdist_report::{Page, Report, is_rounding};
use pyo3::prelude::*;

use crate::convert::value_error;
use crate::distances::Search;
use crate::explain::subjects;
use crate::framed::Framed;
use crate::module::two;
use crate::places::Side;
use crate::reading::input_error;
use crate::work::{self, Abandoned};

fn searched<'a>(
    framed: &'a Framed,
    search: &Search,
    abandoned: &Abandoned,
) -> PyResult<([&'a Presentation; 2], Distance)> {
    let modules = [two(&framed.inner.modules()[0])?, two(&framed.inner.modules()[1])?];
    let distance = search.pair(framed, abandoned)?.of_two();
    Ok((modules, distance.ok_or_else(|| value_error("this needs two parameters"))?))
}

#[derive(IntoPyObject)]
struct Interval {
    lower: f64,
    upper: f64,
    is_exact: bool,
    is_rounding: bool,
}

impl From<Distance> for Interval {
    fn from(distance: Distance) -> Self {
        Self {
            lower: distance.lower,
            upper: distance.upper,
            is_exact: distance.is_exact(),
            is_rounding: is_rounding(&distance),
        }
    }
}

/// As in the library.
#[derive(IntoPyObject)]
pub struct Sight {
    interval: Interval,
    window: [[f64; 2]; 2],
    path: [[f64; 2]; 3],
    /// For each decisive bar, the points at which it is born and dies.
    ends: [Option<[[f64; 2]; 2]>; 2],
    axis: usize,
    decisive: [Option<(f64, f64)>; 2],
    diagrams: [Vec<(f64, f64)>; 2],
}

/// The `limits` of an axis replace its window.
#[pyfunction]
pub fn sight(
    py: Python<'_>,
    framed: Framed,
    search: Search,
    limits: [Option<[f64; 2]>; 2],
) -> PyResult<Sight> {
    work::run(py, search.threads, move |abandoned| {
        let ([a, b], distance) = searched(&framed, &search, abandoned)?;
        let explanation = explain(a, b, &distance);
        let sight = matchdist_report::Sight::new([a, b], &distance, Some(&explanation))
            .map_err(value_error)?;
        let window = [0, 1].map(|axis| limits[axis].unwrap_or(sight.window[axis]));
        let ends = |(birth, death)| [birth, death].map(|end| sight.point(end));
        Ok(Sight {
            interval: distance.into(),
            window,
            path: sight.path(window),
            ends: sight.decisive.map(|bar| bar.map(ends)),
            axis: sight.axis,
            decisive: sight.decisive,
            diagrams: sight.diagrams,
        })
    })
}

#[derive(IntoPyObject)]
pub struct Survey {
    interval: Interval,
    /// Row after row. There are none if the distance is infinite.
    values: Vec<f64>,
    /// Its position among them.
    witness: [f64; 2],
    /// Where the lines of five evenly spaced rows start.
    entries: [f64; 5],
}

#[pyfunction]
pub fn survey(
    py: Python<'_>,
    framed: Framed,
    search: Search,
    resolution: Option<usize>,
) -> PyResult<Survey> {
    let deadline = search.deadline()?;
    matchdist_matching::Survey::check(resolution.unwrap_or(1)).map_err(value_error)?;
    work::run(py, search.threads, move |abandoned| {
        let ([a, b], distance) = searched(&framed, &search, abandoned)?;
        let comparison = Comparison::scaled(a, b, distance.scale).map_err(value_error)?;
        let values = match resolution {
            _ if distance.lower.is_infinite() => Vec::new(),
            _ if is_rounding(&distance) => vec![0.0; (2 * resolution.unwrap_or(1)).pow(2)],
            Some(resolution) => comparison.survey(resolution, distance.lower, deadline).values,
            None => comparison.affordable_survey(32, distance.lower, deadline).values,
        };
        let entries = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|up| {
            let point = comparison.line(comparison.slice_at([0.0, up])).point();
            if up > 0.0 { point.y } else { point.x }
        });
        Ok(Survey {
            interval: distance.into(),
            values,
            witness: comparison.place_of(distance.slice),
            entries,
        })
    })
}

/// The HTML of the page, with the words and the data if a module has kept those.
#[pyfunction]
pub fn page(py: Python<'_>, framed: Framed, sides: [Side; 2], search: Search) -> PyResult<String> {
    let deadline = search.deadline()?;
    work::run(py, search.threads, move |abandoned| {
        let subjects = subjects(&framed, &sides);
        let (_, distance) = searched(&framed, &search, abandoned)?;
        let has_data = subjects.iter().any(|subject| subject.input.is_some());
        let report =
            has_data.then(|| Report::new(subjects, &distance)).transpose().map_err(input_error)?;
        let mut page = Page::new(subjects, &distance);
        page.report = report.as_ref();
        page.deadline = deadline;
        page.corner = framed.inner.corner().map(|corner| Grade::new(corner[0], corner[1]));
        page.html().map_err(value_error)
    })
}

/// Writes a file whole or not at all.
#[pyfunction]
pub fn save(path: std::path::PathBuf, text: &str) -> PyResult<()> {
    Ok(matchdist_report::save(&path, text.as_bytes())?)
}
