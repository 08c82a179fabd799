//! Hands modules and wishes to the library, and words what comes back for Python.

use std::sync::Arc;

use matchdist_collection::{
    self as collection, AsModule, Clip, Error, Grades, Job, Note, Refusal, Sample, Scaling, Wishes,
};
use matchdist_matching::{Grade, Options, Scale};
use pyo3::prelude::*;

use crate::convert::value_error;
use crate::module::Module;
use crate::origin::{Origin, Step, distance_at_most};
use crate::work;

fn refused(refusal: Refusal) -> PyErr {
    let wrong_length = |name: &str, parameters: usize| {
        let count = if parameters == 2 { "two" } else { "three" };
        value_error(format!("with {count} parameters, {name} must be {count} numbers"))
    };
    match refusal {
        Refusal::Mixed { .. } => value_error(
            "two parameters cannot be compared with three; Module.section makes two of three",
        ),
        Refusal::CornerLength(parameters) => wrong_length("clip", parameters),
        Refusal::ScaleLength(parameters) => wrong_length("scale", parameters),
        other => value_error(other),
    }
}

#[derive(FromPyObject)]
pub enum ClipWish {
    Word(String),
    Corner(Vec<f64>),
}

impl ClipWish {
    fn parsed(self) -> PyResult<Clip> {
        match self {
            Self::Corner(corner) => Ok(Clip::At(corner)),
            Self::Word(word) if word == "auto" => Ok(Clip::Auto(Grades::Modules)),
            Self::Word(word) if word == "wide" => Ok(Clip::Wide(Grades::Modules)),
            Self::Word(word) => Err(value_error(format!(
                r#"clip must be "wide", "auto" or a corner, not '{word}'"#
            ))),
        }
    }
}

/// Modules that are clipped and scaled together.
#[pyclass(frozen, from_py_object, module = "matchdist._native")]
#[derive(Clone)]
pub struct Framed {
    pub inner: Arc<collection::Framed>,
    /// One for each module.
    origins: Arc<[Option<Origin>]>,
}

impl Framed {
    fn of(modules: Vec<Module>, group: usize, wishes: &Wishes) -> PyResult<Self> {
        let sample = |row: &[Module]| {
            Sample::new(row.iter().map(|module| module.inner.clone()).collect(), None)
        };
        let samples = modules.chunks(group.max(1)).map(sample).collect();
        let inner = collection::Framed::new(samples, wishes).map_err(refused)?;
        let mut origins: Vec<_> = modules.into_iter().map(|module| module.origin).collect();
        if let Some(&[x, y]) = inner.corner() {
            for origin in origins.iter_mut().flatten() {
                origin.steps.push(Step::Clipped(Grade::new(x, y)));
            }
        }
        Ok(Self { inner: inner.into(), origins: origins.into() })
    }

    fn by_data(&self, indices: [usize; 2], scale: Scale, limit: f64) -> Option<f64> {
        let side =
            |index: usize| self.inner.modules()[index].of_two().zip(self.origins[index].as_ref());
        let [a, b] = indices.map(side);
        distance_at_most([a?, b?], scale, limit)
    }

    /// Hands `task` the job on these modules, of which some samples may be the `queries`.
    pub fn with_job<T>(
        &self,
        queries: Option<usize>,
        options: &Options,
        task: impl FnOnce(Job) -> Result<T, Error>,
    ) -> PyResult<T> {
        let ask = |indices, scale, limit| self.by_data(indices, scale, limit);
        task(self.inner.job(queries, options).informed(&ask)).map_err(|error| match error {
            Error::NeedsTwo => value_error(
                "exact neighbours need two parameters; for three, use pairwise_distances",
            ),
            error => value_error(error),
        })
    }
}

#[pymethods]
impl Framed {
    /// Every `group` modules in a row are one sample.
    #[new]
    #[pyo3(signature = (modules, group, scale, normalize = false, clip = None))]
    fn new(
        py: Python<'_>,
        modules: Vec<Module>,
        group: usize,
        scale: Option<Vec<f64>>,
        normalize: bool,
        clip: Option<ClipWish>,
    ) -> PyResult<Self> {
        let scaling = if normalize {
            Some(Scaling::Normalize(Grades::Modules))
        } else {
            scale.map(Scaling::By)
        };
        let wishes = Wishes::new(clip.map(ClipWish::parsed).transpose()?, scaling);
        if wishes.clip.is_none() {
            return Self::of(modules, group, &wishes);
        }
        work::run(py, None, move |_| Self::of(modules, group, &wishes))
    }

    fn modules(&self) -> Vec<Module> {
        self.inner.modules().iter().cloned().map(Module::from).collect()
    }

    fn corner(&self) -> Option<&[f64]> {
        self.inner.corner()
    }

    fn scale(&self) -> Vec<f64> {
        self.inner.factors().to_vec()
    }

    /// `is_auto` says that the corner is, or once was, that of `clip="auto"`.
    fn notes(&self, is_auto: bool) -> Vec<String> {
        let worded = |note: &Note| match note {
            // Whoever names a corner means to remove what lies beyond it.
            Note::Erased { .. } if !is_auto => None,
            Note::Erased { features: Some(count), .. } => Some(format!(
                r#"clip="auto" removes {count} features that are born at the largest value; clip="wide" keeps them"#
            )),
            Note::Erased { features: None, .. } => Some(
                r#"clip="auto" removes whatever is born at a largest value; clip="wide" keeps it"#
                    .into(),
            ),
            Note::NothingLeft(sample) => {
                Some(format!("sample {sample}: nothing is left below the corner of clip"))
            }
        };
        self.inner.notes().iter().filter_map(worded).collect()
    }
}
