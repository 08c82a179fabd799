use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use matchdist_collection::{
    Entry, Error, Job, Neighbour, Outcome, Progress, Scaling, Wishes, Witness,
};
use matchdist_matching::{Accuracy, Distance, Options, rounding_matters};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::convert::{pairs, value_error};
use crate::framing::{AnyModule, framed};
use crate::module::Module;
use crate::origin::distance_at_most;
use crate::work;
use crate::work::{Abandoned, Watch};

#[derive(FromPyObject)]
pub struct Search {
    exact: bool,
    rel_error: Option<f64>,
    abs_error: Option<f64>,
    bound: String,
    time_limit: Option<f64>,
    max_evaluations: Option<u64>,
    pub threads: Option<usize>,
    pub scale: Vec<f64>,
    stop_file: Option<PathBuf>,
    group: usize,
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

    /// Hands `task` the job on modules that are clipped already, of which some may be the `rows`.
    fn with_job<T>(
        &self,
        modules: &[AnyModule],
        rows: Option<usize>,
        task: impl FnOnce(Job) -> Result<T, Error>,
    ) -> PyResult<T> {
        let wishes = Wishes::new(None, Some(Scaling::By(self.scale.clone())));
        let framed = framed(modules, self.group, &wishes)?;
        let options = self.options()?;
        let ask = |[a, b]: [usize; 2], scale, limit| match (&modules[a], &modules[b]) {
            (AnyModule::Two(a), AnyModule::Two(b)) => {
                distance_at_most([a, b].map(|module| (&*module.0, module.1.as_ref())), scale, limit)
            }
            _ => None,
        };
        let queries = rows.map(|rows| rows / self.group);
        task(framed.job(queries, &options).informed(&ask)).map_err(|error| match error {
            Error::NeedsTwo => value_error(
                "exact neighbours need two parameters; for three, use pairwise_distances",
            ),
            error => value_error(error),
        })
    }

    pub fn pair(&self, modules: &[AnyModule], abandoned: &Abandoned) -> PyResult<Outcome> {
        self.with_job(modules, None, |job| job.pair(|_| abandoned.poll()))
    }

    pub fn pair_of_two(&self, pair: [&Module; 2], abandoned: &Abandoned) -> PyResult<Distance> {
        let outcome = self.pair(&pair.map(|module| AnyModule::Two(module.clone())), abandoned)?;
        outcome.of_two().ok_or_else(|| value_error("this needs two parameters"))
    }
}

/// The fields of the Python class `Distance`.
#[pyfunction]
pub fn distance(
    py: Python<'_>,
    modules: Vec<AnyModule>,
    search: Search,
) -> PyResult<Bound<'_, PyDict>> {
    let scale = search.scale.clone();
    let found = work::run(py, search.threads, move |abandoned| search.pair(&modules, abandoned))?;
    distance_fields(py, &found, &scale)
}

pub fn distance_fields<'py>(
    py: Python<'py>,
    found: &Outcome,
    scale: &[f64],
) -> PyResult<Bound<'py, PyDict>> {
    let witness = PyDict::new(py);
    match found.witness {
        Witness::Two(Distance { witness: line, .. }) => {
            witness.set_item("point", (line.point().x, line.point().y))?;
            witness.set_item("direction", (line.direction().x, line.direction().y))?;
        }
        Witness::Three(distance) => {
            witness.set_item("point", PyTuple::new(py, distance.witness.point())?)?;
            witness.set_item("weights", PyTuple::new(py, distance.witness.weights())?)?;
        }
    }
    let fields = PyDict::new(py);
    fields.set_item("lower", found.lower)?;
    fields.set_item("upper", found.upper)?;
    fields.set_item("rounding", found.rounding)?;
    fields.set_item("converged", Entry::from(*found).converged)?;
    fields.set_item("evaluations", found.evaluations)?;
    fields.set_item("scale", PyTuple::new(py, scale)?)?;
    fields.set_item("witness", witness)?;
    fields.set_item("infinite_bars", found.infinite_bars)?;
    Ok(fields)
}

/// Both ends, whether they converged, and the rounding if it matters or else 0.
type Interval = (f64, f64, bool, f64);

fn interval(entry: &Entry) -> Interval {
    let notable = if rounding_matters(entry.lower, entry.rounding) { entry.rounding } else { 0.0 };
    (entry.lower, entry.upper, entry.converged, notable)
}

/// Gives `task` a job that reports its progress, and stops when it is abandoned.
fn run_job<T: Send + 'static>(
    py: Python<'_>,
    modules: Vec<AnyModule>,
    rows: Option<usize>,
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
        search.with_job(&modules, rows, |job| task(job.observer(&observer)))
    })
}

#[pyfunction]
pub fn matrix(
    py: Python<'_>,
    modules: Vec<AnyModule>,
    rows: Option<usize>,
    search: Search,
    report: Option<Py<PyAny>>,
) -> PyResult<Vec<Interval>> {
    run_job(py, modules, rows, search, report, |job| {
        Ok(job.matrix()?.iter().flatten().map(interval).collect())
    })
}

#[pyfunction]
pub fn nearest(
    py: Python<'_>,
    modules: Vec<AnyModule>,
    rows: Option<usize>,
    count: usize,
    radius: f64,
    search: Search,
    report: Option<Py<PyAny>>,
) -> PyResult<Vec<Vec<(usize, Interval)>>> {
    run_job(py, modules, rows, search, report, move |job| {
        let row = |all: &Vec<Neighbour>| {
            all.iter().map(|neighbour| (neighbour.index, interval(&neighbour.distance))).collect()
        };
        Ok(job.nearest_within(count, radius)?.iter().map(row).collect())
    })
}

#[pyfunction]
pub fn bottleneck(py: Python<'_>, a: &[u8], b: &[u8], delta: f64) -> PyResult<f64> {
    let (a, b) = (pairs(a), pairs(b));
    work::run(py, None, move |_| {
        matchdist_bottleneck::approximate(&a, &b, delta).map_err(value_error)
    })
}
