//! The searches on a framed set.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use matchdist_collection::{Entry, Error, Job, Outcome, Progress};
use matchdist_matching::{Accuracy, Options, Stop, rounding_matters};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::convert::{Flat, Numbers, floats, value_error};
use crate::framed::Framed;
use crate::work::{self, Abandoned, Watch};

#[derive(FromPyObject)]
pub struct Search {
    exact: bool,
    rel_error: Option<f64>,
    abs_error: Option<f64>,
    bound: String,
    time_limit: Option<f64>,
    max_evaluations: Option<u64>,
    pub threads: Option<usize>,
    stop_file: Option<PathBuf>,
}

impl Search {
    /// Without the scale, which the framed modules bring.
    fn options(&self) -> PyResult<Options> {
        use matchdist_matching::Bound;
        let mut options = Options::new(match (self.exact, self.rel_error, self.abs_error) {
            (false, None, None) => Accuracy::default(),
            (true, None, None) => Accuracy::Exact,
            (false, Some(error), None) => Accuracy::Relative(error),
            (false, None, Some(error)) => Accuracy::Absolute(error),
            _ => return Err(value_error("give at most one of exact, rel_error and abs_error")),
        });
        options.bound = match &self.bound[..] {
            "enclosure" => Bound::Enclosure,
            "linear" => Bound::Linear,
            "constant" => Bound::Constant,
            "global" => Bound::Global,
            other => {
                return Err(value_error(format!(
                    "the bound is enclosure, linear, constant or global, not {other:?}"
                )));
            }
        };
        options.time_limit =
            self.time_limit.map(Duration::try_from_secs_f64).transpose().map_err(value_error)?;
        options.max_evaluations = self.max_evaluations;
        Ok(options)
    }

    /// The moment at which the time limit ends, if the search starts now.
    pub fn deadline(&self) -> PyResult<Option<Instant>> {
        Ok(self.options()?.time_limit.and_then(|limit| Instant::now().checked_add(limit)))
    }

    pub fn pair(&self, framed: &Framed, abandoned: &Abandoned) -> PyResult<Outcome> {
        framed.with_job(None, &self.options()?, |job| job.pair(|_| abandoned.poll()))
    }
}

/// Becomes the Python class of this name.
#[derive(IntoPyObject)]
pub struct Distance {
    lower: f64,
    upper: f64,
    rounding: f64,
    converged: bool,
    evaluations: u64,
    witness: HashMap<&'static str, Vec<f64>>,
    infinite_bars: [usize; 2],
}

impl From<Outcome> for Distance {
    fn from(found: Outcome) -> Self {
        let Outcome { lower, upper, rounding, evaluations, infinite_bars, .. } = found;
        let converged = found.stop == Stop::Converged;
        let witness = found.witness.line().into();
        Self { lower, upper, rounding, converged, evaluations, witness, infinite_bars }
    }
}

#[pyfunction]
pub fn distance(py: Python<'_>, framed: Framed, search: Search) -> PyResult<Distance> {
    work::run(py, search.threads, move |abandoned| Ok(search.pair(&framed, abandoned)?.into()))
}

/// The entry of a `row` and a `column`.
struct Cell {
    row: usize,
    column: usize,
    entry: Entry,
}

/// Each array has a number for each pair.
#[derive(IntoPyObject)]
pub struct Entries<'py> {
    row: Flat<'py, usize>,
    column: Flat<'py, usize>,
    lower: Flat<'py>,
    upper: Flat<'py>,
    converged: Flat<'py, bool>,
    /// 0 unless it matters.
    rounding: Flat<'py>,
}

impl<'py> Entries<'py> {
    fn new(py: Python<'py>, cells: impl Iterator<Item = Cell> + Clone) -> Self {
        let entries = cells.clone().map(|cell| cell.entry);
        let notable = |Entry { lower, rounding, .. }| {
            if rounding_matters(lower, rounding) { rounding } else { 0.0 }
        };
        Self {
            row: Vec::from_iter(cells.clone().map(|cell| cell.row)).into_pyarray(py),
            column: Vec::from_iter(cells.map(|cell| cell.column)).into_pyarray(py),
            lower: Vec::from_iter(entries.clone().map(|entry| entry.lower)).into_pyarray(py),
            upper: Vec::from_iter(entries.clone().map(|entry| entry.upper)).into_pyarray(py),
            converged: Vec::from_iter(entries.clone().map(|entry| entry.converged))
                .into_pyarray(py),
            rounding: Vec::from_iter(entries.map(notable)).into_pyarray(py),
        }
    }
}

/// Gives `task` a job that reports its progress, and stops when it is abandoned.
fn run_job<T: Send + 'static>(
    py: Python<'_>,
    framed: Framed,
    queries: Option<usize>,
    search: Search,
    report: Option<Py<PyAny>>,
    task: impl FnOnce(Job) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let watch = Watch { report, stop_file: search.stop_file.clone() };
    work::run_watched(py, search.threads, &watch, move |abandoned, reporter| {
        let shown = Mutex::new(0);
        let observer = |Progress { done, total, .. }| {
            // Taking the GIL for each of a million pairs would cost more than the pairs.
            let step = 1000 * done / total.max(1);
            let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
            if *shown < step {
                *shown = step;
                reporter.report(done, total);
            }
            abandoned.poll()
        };
        framed.with_job(queries, &search.options()?, |job| task(job.observer(&observer)))
    })
}

#[pyfunction]
pub fn matrix(
    py: Python<'_>,
    framed: Framed,
    queries: Option<usize>,
    search: Search,
    report: Option<Py<PyAny>>,
) -> PyResult<Entries<'_>> {
    let matrix = run_job(py, framed, queries, search, report, |job| job.matrix())?;
    let cells = matrix.iter().enumerate().flat_map(|(row, entries)| {
        entries.iter().enumerate().map(move |(column, &entry)| Cell { row, column, entry })
    });
    Ok(Entries::new(py, cells))
}

#[pyfunction]
pub fn nearest(
    py: Python<'_>,
    framed: Framed,
    queries: Option<usize>,
    count: usize,
    radius: f64,
    search: Search,
    report: Option<Py<PyAny>>,
) -> PyResult<Entries<'_>> {
    let lists =
        run_job(py, framed, queries, search, report, move |job| job.nearest_within(count, radius))?;
    let cells = lists.iter().enumerate().flat_map(|(row, list)| {
        list.iter().map(move |near| Cell { row, column: near.index, entry: near.distance })
    });
    Ok(Entries::new(py, cells))
}

#[pyfunction]
pub fn bottleneck(py: Python<'_>, a: Numbers, b: Numbers, delta: f64) -> PyResult<f64> {
    let bars = |rows| {
        Vec::from_iter(floats(rows).as_chunks().0.iter().map(|&[birth, death]| (birth, death)))
    };
    let [a, b] = [&a, &b].map(bars);
    work::run(py, None, move |_| {
        matchdist_bottleneck::approximate(&a, &b, delta).map_err(value_error)
    })
}
