use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use matchdist_collection::{Entry, Error, Job, Neighbour, Progress};
use matchdist_matching::{
    Accuracy, Distance, Grade, Options, Prepared, Presentation, Scale, matching_distance_informed,
    rounding_matters,
};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::module::Module;
use crate::origin::distance_at_most;
use crate::work::{Abandoned, Watch};
use crate::{pairs, value_error, work};

#[derive(FromPyObject)]
pub struct Search {
    exact: bool,
    rel_error: Option<f64>,
    abs_error: Option<f64>,
    bound: String,
    time_limit: Option<f64>,
    max_evaluations: Option<u64>,
    pub threads: Option<usize>,
    scale: Vec<f64>,
    stop_file: Option<PathBuf>,
    pub group: usize,
}

impl Search {
    fn factors<const N: usize>(&self) -> PyResult<[f64; N]> {
        self.scale[..].try_into().map_err(|_| value_error(format!("scale must be {N} numbers")))
    }

    pub fn options(&self) -> PyResult<Options> {
        let ([x, y], mut options) = (self.factors()?, self.unscaled()?);
        options.scale = Scale::new(x, y).map_err(value_error)?;
        Ok(options)
    }

    pub fn for_three(&self) -> PyResult<([f64; 3], Options)> {
        Ok((self.factors()?, self.unscaled()?))
    }

    fn unscaled(&self) -> PyResult<Options> {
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
}

pub fn search_pair(
    pair: [&Module; 2],
    options: &Options,
    abandoned: &Abandoned,
) -> PyResult<Distance> {
    let [a, b] = pair.map(|own| Prepared::new(&own.0));
    let ask =
        |scale, limit| distance_at_most(pair.map(|own| (&*own.0, own.1.as_ref())), scale, limit);
    matching_distance_informed(&a, &b, options, ask, |_| abandoned.poll()).map_err(value_error)
}

/// The fields of the Python class `Distance`.
#[pyfunction]
pub fn distance<'py>(
    py: Python<'py>,
    a: &Module,
    b: &Module,
    search: Search,
) -> PyResult<Bound<'py, PyDict>> {
    let (a, b, options) = (a.clone(), b.clone(), search.options()?);
    let found =
        work::run(py, search.threads, move |abandoned| search_pair([&a, &b], &options, abandoned))?;
    distance_fields(py, &found)
}

pub fn distance_fields<'py>(py: Python<'py>, found: &Distance) -> PyResult<Bound<'py, PyDict>> {
    let pair = |grade: Grade| (grade.x, grade.y);
    let fields = PyDict::new(py);
    fields.set_item("lower", found.lower)?;
    fields.set_item("upper", found.upper)?;
    fields.set_item("rounding", found.rounding)?;
    fields.set_item("converged", found.converged())?;
    fields.set_item("evaluations", found.evaluations)?;
    fields.set_item("scale", pair(found.scale.factors()))?;
    fields.set_item("witness", (pair(found.witness.point()), pair(found.witness.direction())))?;
    Ok(fields)
}

type Modules<'py> = Vec<PyRef<'py, Module>>;
/// Both ends, whether they converged, and the rounding if it matters or else 0.
pub type Interval = (f64, f64, bool, f64);

pub fn interval(entry: &Entry) -> Interval {
    let notable = if rounding_matters(entry.lower, entry.rounding) { entry.rounding } else { 0.0 };
    (entry.lower, entry.upper, entry.converged, notable)
}

fn run_job<T: Send + 'static>(
    py: Python<'_>,
    (rows, columns): (Modules, Option<Modules>),
    search: &Search,
    report: Option<Py<PyAny>>,
    task: impl FnOnce(Job) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let owned = |modules: Modules| {
        modules.iter().map(|module| (*module.0).clone()).collect::<Vec<Presentation>>()
    };
    let all: Vec<Module> =
        rows.iter().chain(columns.iter().flatten()).map(|own| (**own).clone()).collect();
    let (rows, columns, options) = (owned(rows), columns.map(owned), search.options()?);
    let group = search.group;
    run_observed(py, search, report, move |observer| {
        let ask = |places: [usize; 2], scale, limit| {
            distance_at_most(places.map(|k| (&*all[k].0, all[k].1.as_ref())), scale, limit)
        };
        let job = Job::new(&rows, &options).in_groups(group).observer(observer).informed(&ask);
        task(columns.as_deref().map_or(job, |columns| job.against(columns)))
    })
}

type Observer<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync);

/// Gives a job's `task` the observer that reports its progress, and stops it.
pub fn run_observed<T: Send + 'static>(
    py: Python<'_>,
    search: &Search,
    report: Option<Py<PyAny>>,
    task: impl FnOnce(Observer) -> Result<T, Error> + Send + 'static,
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
        task(&observer).map_err(value_error)
    })
}

#[pyfunction]
pub fn matrix(
    py: Python<'_>,
    rows: Modules,
    columns: Option<Modules>,
    search: Search,
    report: Option<Py<PyAny>>,
) -> PyResult<Vec<Interval>> {
    run_job(py, (rows, columns), &search, report, |job| {
        Ok(job.matrix()?.iter().flatten().map(interval).collect())
    })
}

#[pyfunction]
pub fn nearest(
    py: Python<'_>,
    rows: Modules,
    columns: Option<Modules>,
    reach: (usize, f64),
    search: Search,
    report: Option<Py<PyAny>>,
) -> PyResult<Vec<Vec<(usize, Interval)>>> {
    run_job(py, (rows, columns), &search, report, move |job| {
        let row = |all: &Vec<Neighbour>| {
            all.iter().map(|own| (own.index, interval(&own.distance))).collect()
        };
        Ok(job.nearest_within(reach.0, reach.1)?.iter().map(row).collect())
    })
}

#[pyfunction]
pub fn bottleneck(py: Python<'_>, a: &[u8], b: &[u8], delta: f64) -> PyResult<f64> {
    let (a, b) = (pairs(a), pairs(b));
    work::run(py, None, move |_| {
        matchdist_bottleneck::approximate(&a, &b, delta).map_err(value_error)
    })
}
