//! Landscapes and Hilbert functions, as features.

use matchdist_matching::{
    Error, Grade, Landscapes, Prepared, Presentation, Resolution, Scale, Slice, SliceType,
};
use matchdist_module::{AsModule, three};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::convert::{Flat, Numbers, floats, value_error};
use crate::module::{Module, two};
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

fn presentations(modules: &[Module]) -> PyResult<Vec<&Presentation>> {
    modules.iter().map(|module| two(&module.inner)).collect()
}

#[pyfunction]
pub fn landscape<'py>(
    py: Python<'py>,
    module: Module,
    xs: Numbers,
    ys: Numbers,
    levels: usize,
) -> PyResult<Flat<'py>> {
    let [xs, ys] = [&xs, &ys].map(floats);
    let values = work::run(py, None, move |_| {
        let values = matchdist_matching::landscape(two(&module.inner)?, &xs, &ys, levels);
        values.map_err(|error| match error {
            Error::InvalidLine => value_error("xs and ys must be finite"),
            _ => value_error(error),
        })
    })?;
    Ok(values.into_pyarray(py))
}

/// `counts` are the offsets, the heights and the levels.
#[pyfunction]
pub fn fit_landscapes(
    py: Python<'_>,
    modules: Vec<Module>,
    scale: Point,
    slopes: Vec<f64>,
    counts: (usize, usize, usize),
    threads: Option<usize>,
) -> PyResult<Lines> {
    let mut resolution = Resolution::default();
    resolution.slopes = slopes;
    (resolution.offsets, resolution.heights, resolution.levels) = counts;
    work::run(py, threads, move |_| {
        let modules = presentations(&modules)?;
        let fitted = Scale::new(scale.0, scale.1)
            .and_then(|scale| Landscapes::fitted(&modules, scale, &resolution));
        let fitted = fitted.map_err(value_error)?;
        let (origin, _, probes, _) = fitted.parts();
        let parts = |slice: Slice| {
            (slice.kind().is_steep(), slice.kind().starts_on_x_axis(), slice.lambda(), slice.mu())
        };
        Ok((
            (origin.x, origin.y),
            probes.iter().map(|(slice, heights)| (parts(*slice), heights.clone())).collect(),
        ))
    })
}

#[pyfunction]
pub fn landscape_features<'py>(
    py: Python<'py>,
    modules: Vec<Module>,
    scale: Point,
    lines: Lines,
    levels: usize,
    threads: Option<usize>,
) -> PyResult<Flat<'py>> {
    let ((x, y), lines) = lines;
    let probes = lines.into_iter().map(|(parts, heights)| Ok((slice(parts)?, heights)));
    let origin = Grade::new(x, y);
    let probes = probes.collect::<PyResult<_>>()?;
    let landscapes = Scale::new(scale.0, scale.1)
        .and_then(|scale| Landscapes::new(origin, scale, probes, levels));
    let landscapes = landscapes.map_err(value_error)?;
    let features = work::run(py, threads, move |_| {
        let row = |module| landscapes.features(&Prepared::new(module), 0).map_err(value_error);
        presentations(&modules)?.into_par_iter().map(row).collect::<PyResult<Vec<_>>>()
    })?;
    Ok(features.concat().into_pyarray(py))
}

/// A line through three parameters, by its point and its weights, and the heights to look at.
type Probe = (([f64; 3], [f64; 3]), Vec<f64>);

/// For each module with three parameters, line, height and level.
#[pyfunction]
pub fn landscapes_along(
    py: Python<'_>,
    modules: Vec<Module>,
    probes: Vec<Probe>,
    levels: usize,
    threads: Option<usize>,
) -> PyResult<Flat<'_>> {
    let lines = probes.iter().map(|&((point, weights), _)| three::Line::new(point, weights));
    let lines: Vec<_> = lines.collect::<Result<_, _>>().map_err(value_error)?;
    let row = move |module: &three::Module| {
        let mut values = Vec::new();
        for (bars, (_, heights)) in three::diagrams_along(module, &lines).iter().zip(&probes) {
            let start = values.len();
            values.resize(start + heights.len() * levels, 0.0);
            matchdist_matching::fill_landscapes(bars, heights, levels, &mut values[start..]);
        }
        values
    };
    let rows: Vec<_> = work::run(py, threads, move |_| {
        Ok(modules.par_iter().filter_map(|module| module.inner.of_three()).map(row).collect())
    })?;
    Ok(rows.concat().into_pyarray(py))
}

/// Of each module in turn.
#[pyfunction]
pub fn hilbert_functions<'py>(
    py: Python<'py>,
    modules: Vec<Module>,
    xs: Numbers,
    ys: Numbers,
    threads: Option<usize>,
) -> PyResult<Flat<'py>> {
    let [xs, ys] = [&xs, &ys].map(floats);
    Presentation::check_grid(&xs, &ys).map_err(value_error)?;
    let counts: Vec<f64> = work::run(py, threads, move |_| {
        let modules = presentations(&modules)?.into_par_iter();
        Ok(modules
            .flat_map_iter(|module| module.hilbert_function(&xs, &ys))
            .map(|count| count as f64)
            .collect())
    })?;
    Ok(counts.into_pyarray(py))
}
