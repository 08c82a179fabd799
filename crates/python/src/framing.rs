//! Hands modules and wishes to the library, and words what comes back for Python.

use matchdist_collection::{
    self as collection, Bounds, Clip, Framed, Grades, Note, Refusal, Scaling, Wishes,
};
use pyo3::prelude::*;

use crate::convert::value_error;
use crate::module::Module;
use crate::three::Three;
use crate::work;

/// Either kind of native module.
#[derive(Clone, FromPyObject, IntoPyObject)]
pub enum AnyModule {
    Two(Module),
    Three(Three),
}

impl AnyModule {
    fn shared(&self) -> collection::Module {
        match self {
            Self::Two(module) => collection::Module::Two(module.0.clone()),
            Self::Three(module) => collection::Module::Three(module.0.clone()),
        }
    }

    fn of(module: &collection::Module) -> Self {
        match module.clone() {
            collection::Module::Two(module) => Self::Two(Module(module, None)),
            collection::Module::Three(module) => Self::Three(Three(module)),
        }
    }
}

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

/// Every `group` modules in a row are one sample.
pub fn framed(modules: &[AnyModule], group: usize, wishes: &Wishes) -> PyResult<Framed> {
    let sample = |row: &[AnyModule]| {
        collection::Sample::new(row.iter().map(AnyModule::shared).collect(), None)
    };
    Framed::new(modules.chunks(group.max(1)).map(sample).collect(), wishes).map_err(refused)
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

/// The clipped modules, the corner, the factors and the notes.
type Frame = (Vec<AnyModule>, Option<Vec<f64>>, Vec<f64>, Vec<String>);

/// `is_auto` says that the corner is, or once was, that of `clip="auto"`.
#[pyfunction]
pub fn frame(
    py: Python<'_>,
    modules: Vec<AnyModule>,
    group: usize,
    clip: Option<ClipWish>,
    is_auto: bool,
    scale: Option<Vec<f64>>,
    normalize: bool,
) -> PyResult<Frame> {
    let scaling =
        if normalize { Some(Scaling::Normalize(Grades::Modules)) } else { scale.map(Scaling::By) };
    let wishes = Wishes::new(clip.map(ClipWish::parsed).transpose()?, scaling);
    let worded = move |note: &Note| match note {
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
    let clips = wishes.clip.is_some();
    let framing = move || {
        let framed = framed(&modules, group, &wishes)?;
        Ok((
            framed.modules().iter().map(AnyModule::of).collect(),
            framed.corner().map(Vec::from),
            framed.factors().to_vec(),
            framed.notes().iter().filter_map(worded).collect(),
        ))
    };
    if clips { work::run(py, None, move |_| framing()) } else { framing() }
}

/// On each axis, the least and the largest value among the modules' grades.
#[pyfunction]
pub fn grade_box(modules: Vec<AnyModule>) -> PyResult<Vec<[f64; 2]>> {
    let framed = framed(&modules, 1, &Wishes::default())?;
    let boxes = framed.modules().iter().filter_map(collection::Module::bounds);
    Ok(Bounds::around(boxes, framed.factors().to_vec().len()).0)
}
