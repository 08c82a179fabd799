//! What the pictures of a pair need. Each starts with the search for its distance.

use matchdist_matching::{Comparison, Grade, Survey, explain};
use matchdist_report::{Page, Report, Sight};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::value_error;
use crate::distances::Search;
use crate::explain::{Side, SubjectParts};
use crate::module::Module;
use crate::reading::input_error;
use crate::work;

/// The fields of a [`Sight`]. The `limits` of an axis replace its window.
#[pyfunction]
pub fn sight<'py>(
    py: Python<'py>,
    a: Module,
    b: Module,
    search: Search,
    limits: [Option<[f64; 2]>; 2],
) -> PyResult<Bound<'py, PyDict>> {
    let (distance, sight) = work::run(py, search.threads, move |abandoned| {
        let distance = search.pair_of_two([&a, &b], abandoned)?;
        let sight = Sight::new([&a.0, &b.0], &distance, Some(&explain(&a.0, &b.0, &distance)));
        Ok((distance, sight.map_err(value_error)?))
    })?;
    let window = [0, 1].map(|axis| limits[axis].unwrap_or(sight.window[axis]));
    let fields = PyDict::new(py);
    let ends = sight
        .decisive
        .map(|bar| bar.map(|(birth, death)| [birth, death].map(|end| sight.point(end))));
    fields.set_item("interval", (distance.lower, distance.upper, distance.is_exact()))?;
    fields.set_item("window", window)?;
    fields.set_item("path", sight.path(window))?;
    fields.set_item("ends", ends)?;
    fields.set_item("axis", sight.axis)?;
    fields.set_item("decisive", sight.decisive)?;
    fields.set_item("diagrams", sight.diagrams)?;
    Ok(fields)
}

/// The interval and whether it is exact, the values row after row, the witness's place among them,
/// and where the lines of five evenly spaced rows start.
type Surveyed = ((f64, f64, bool), Vec<f64>, [f64; 2], [f64; 5]);

/// There are no values if the distance is infinite.
#[pyfunction]
pub fn survey(
    py: Python<'_>,
    a: Module,
    b: Module,
    search: Search,
    resolution: Option<usize>,
) -> PyResult<Surveyed> {
    let deadline = search.deadline()?;
    Survey::check(resolution.unwrap_or(1)).map_err(value_error)?;
    work::run(py, search.threads, move |abandoned| {
        let distance = search.pair_of_two([&a, &b], abandoned)?;
        let comparison = Comparison::scaled(&a.0, &b.0, distance.scale).map_err(value_error)?;
        let values = distance.lower.is_finite().then(|| match resolution {
            Some(resolution) => comparison.survey(resolution, distance.lower, deadline).values,
            None => comparison.affordable_survey(32, distance.lower, deadline).values,
        });
        let entries = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|up| {
            let point = comparison.line(comparison.slice_at([0.0, up])).point();
            if up > 0.0 { point.y } else { point.x }
        });
        let interval = (distance.lower, distance.upper, distance.is_exact());
        Ok((interval, values.unwrap_or_default(), comparison.place_of(distance.slice), entries))
    })
}

/// The HTML of the page, with the words and the data if a module has kept those.
#[pyfunction]
pub fn page(
    py: Python<'_>,
    sides: [SubjectParts<'_>; 2],
    search: Search,
    corner: Option<(f64, f64)>,
) -> PyResult<String> {
    let sides = sides.map(Side::new);
    let deadline = search.deadline()?;
    work::run(py, search.threads, move |abandoned| {
        let subjects = sides.each_ref().map(Side::subject);
        let distance = search.pair_of_two(sides.each_ref().map(|side| &side.module), abandoned)?;
        let has_data = subjects.iter().any(|subject| subject.input.is_some());
        let report =
            has_data.then(|| Report::new(subjects, &distance)).transpose().map_err(input_error)?;
        let mut page = Page::new(subjects, &distance);
        page.report = report.as_ref();
        page.deadline = deadline;
        page.corner = corner.map(|(x, y)| Grade::new(x, y));
        page.html().map_err(value_error)
    })
}

/// Writes a file whole or not at all.
#[pyfunction]
pub fn save(path: std::path::PathBuf, text: &str) -> PyResult<()> {
    Ok(matchdist_report::save(&path, text.as_bytes())?)
}
