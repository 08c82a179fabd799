//! What the pictures and the gradients need.

use std::sync::Arc;

use matchdist_input::Source;
use matchdist_matching::{Comparison, Feature, Grade, Scale, matching_distance_observed};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

use crate::distances::{Search, distance_fields};
use crate::landscapes::{SliceParts, slice};
use crate::module::Module;
use crate::reading::{Keywords, Reading, input_error, points_input};
use crate::{floats, value_error, work};

/// The fields of the Python classes `Distance` and `Explanation`.
#[pyfunction]
pub fn explain<'py>(
    py: Python<'py>,
    a: &Module,
    b: &Module,
    search: Search,
) -> PyResult<(Bound<'py, PyDict>, Bound<'py, PyDict>)> {
    let (a, b, options) = (Arc::clone(&a.0), Arc::clone(&b.0), search.options()?);
    let (distance, found) = work::run(py, search.threads, move |abandoned| {
        let distance = matching_distance_observed(&a, &b, &options, |_| abandoned.poll())
            .map_err(value_error)?;
        let found = matchdist_matching::explain(&a, &b, &distance);
        Ok((distance, found))
    })?;
    let (pair, fields) = (|grade: Grade| (grade.x, grade.y), PyDict::new(py));
    let terms: Vec<_> =
        found.terms.iter().map(|term| (term.input, term.axis, term.value, term.weight)).collect();
    fields.set_item("terms", terms)?;
    fields.set_item(
        "features",
        found
            .features
            .map(|own| own.map(|Feature { birth, death, .. }| (pair(birth), death.map(pair)))),
    )?;
    fields.set_item("on_kink", found.on_kink)?;
    fields.set_item("tied", found.tied)?;
    Ok((distance_fields(py, &distance)?, fields))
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
    let (numbers, values, reading) =
        (floats(numbers), values.map(floats), Reading::new(&keywords)?);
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
            .map(|own| own.into_iter().filter_map(span).collect())
            .collect())
    })
}

/// The weighted bottleneck distance along each slice.
#[pyfunction]
pub fn along_slices(
    py: Python<'_>,
    a: &Module,
    b: &Module,
    scale: (f64, f64),
    slices: Vec<SliceParts>,
) -> PyResult<Vec<f64>> {
    let (a, b) = (Arc::clone(&a.0), Arc::clone(&b.0));
    work::run(py, None, move |abandoned| {
        let comparison = Scale::new(scale.0, scale.1)
            .and_then(|scale| Comparison::scaled(&a, &b, scale))
            .map_err(value_error)?;
        let values = slices.par_iter().map_init(
            || comparison.sampler(),
            |sampler, &parts| abandoned.check().and(slice(parts)).map(|own| sampler.evaluate(own)),
        );
        values.collect()
    })
}

/// The bars of the pair that sets the bottleneck distance, by index; `None` is the diagonal.
#[pyfunction]
pub fn decisive_pair(
    py: Python<'_>,
    a: &[u8],
    b: &[u8],
) -> PyResult<(Option<usize>, Option<usize>)> {
    let (a, b) = (crate::pairs(a), crate::pairs(b));
    work::run(py, None, move |_| {
        let pairs = matchdist_bottleneck::matching(&a, &b).map_err(value_error)?;
        Ok(pairs
            .longest()
            .filter(|pair| pair.cost > 0.0)
            .map_or((None, None), |pair| (pair.a, pair.b)))
    })
}
