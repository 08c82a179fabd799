//! Landscapes and Hilbert functions, as features.

use std::sync::Arc;

use matchdist_matching::{
    Error, Grade, Landscapes, Prepared, Presentation, Resolution, Scale, Slice, SliceType,
};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::convert::{float_bytes, floats, value_error};
use crate::module::Module;
use crate::work;

type Point = (f64, f64);

/// Whether it is steep, whether it starts on the x-axis, and the paper's `λ` and `μ`.
pub type SliceParts = (bool, bool, f64, f64);

/// The origin, and each line with its heights. Fitted transformers are pickled with these.
type Lines = (Point, Vec<(SliceParts, Vec<f64>)>);

pub fn slice((steep, on_x_axis, lambda, mu): SliceParts) -> PyResult<Slice> {
    let kinds = [[SliceType::FlatY, SliceType::FlatX], [SliceType::SteepY, SliceType::SteepX]];
    Slice::new(kinds[usize::from(steep)][usize::from(on_x_axis)], lambda, mu).map_err(value_error)
}

#[pyfunction]
pub fn landscape(
    py: Python<'_>,
    module: &Module,
    xs: &[u8],
    ys: &[u8],
    levels: usize,
) -> PyResult<Vec<u8>> {
    let module = Arc::clone(&module.0);
    let xs = floats(xs);
    let ys = floats(ys);
    work::run(py, None, move |_| {
        let values = matchdist_matching::landscape(&module, &xs, &ys, levels);
        Ok(float_bytes(&values.map_err(|error| match error {
            Error::InvalidLine => value_error("xs and ys must be finite"),
            _ => value_error(error),
        })?))
    })
}

/// `counts` are the offsets, the heights and the levels.
#[pyfunction]
pub fn fit_landscapes(
    py: Python<'_>,
    modules: Vec<PyRef<'_, Module>>,
    scale: Point,
    slopes: Vec<f64>,
    counts: (usize, usize, usize),
    threads: Option<usize>,
) -> PyResult<Lines> {
    let modules: Vec<_> = modules.iter().map(|module| Arc::clone(&module.0)).collect();
    let mut resolution = Resolution::default();
    resolution.slopes = slopes;
    (resolution.offsets, resolution.heights, resolution.levels) = counts;
    work::run(py, threads, move |_| {
        let modules: Vec<_> = modules.iter().map(|module| &**module).collect();
        let fitted = Scale::new(scale.0, scale.1)
            .and_then(|scale| Landscapes::fitted(&modules, scale, &resolution));
        let fitted = fitted.map_err(value_error)?;
        let (origin, _, probes, _) = fitted.parts();
        let parts = |slice: Slice| {
            (slice.kind().is_steep(), slice.kind().starts_on_x_axis(), slice.lambda(), slice.mu())
        };
        Ok((
            (origin.x, origin.y),
            probes.iter().map(|probe| (parts(probe.0), probe.1.clone())).collect(),
        ))
    })
}

#[pyfunction]
pub fn landscape_features(
    py: Python<'_>,
    modules: Vec<PyRef<'_, Module>>,
    scale: Point,
    lines: Lines,
    levels: usize,
    threads: Option<usize>,
) -> PyResult<Vec<u8>> {
    let modules: Vec<_> = modules.iter().map(|module| Arc::clone(&module.0)).collect();
    let probes = lines.1.into_iter().map(|(parts, heights)| Ok((slice(parts)?, heights)));
    let origin = Grade::new(lines.0.0, lines.0.1);
    let probes = probes.collect::<PyResult<_>>()?;
    let landscapes = Scale::new(scale.0, scale.1)
        .and_then(|scale| Landscapes::new(origin, scale, probes, levels));
    let landscapes = landscapes.map_err(value_error)?;
    work::run(py, threads, move |_| {
        let rows = modules.par_iter().map(|module| landscapes.features(&Prepared::new(module), 0));
        Ok(float_bytes(&rows.collect::<Result<Vec<_>, _>>().map_err(value_error)?.concat()))
    })
}

/// Of each module in turn.
#[pyfunction]
pub fn hilbert_functions(
    py: Python<'_>,
    modules: Vec<PyRef<'_, Module>>,
    xs: &[u8],
    ys: &[u8],
    threads: Option<usize>,
) -> PyResult<Vec<u8>> {
    let modules: Vec<_> = modules.iter().map(|module| Arc::clone(&module.0)).collect();
    let (xs, ys) = (floats(xs), floats(ys));
    Presentation::check_grid(&xs, &ys).map_err(value_error)?;
    work::run(py, threads, move |_| {
        let counts = modules.par_iter().flat_map_iter(|module| module.hilbert_function(&xs, &ys));
        Ok(float_bytes(&counts.map(|count| count as f64).collect::<Vec<_>>()))
    })
}
