//! The library's reading options under their names in Python.

use matchdist_input::formats::{Setting, Spelling};
use matchdist_input::{Cause, Input, Options};
use pyo3::prelude::*;

use crate::value_error;

/// Keywords with their values as text. One may come several times.
pub type Keywords = Vec<(String, String)>;

fn spell(setting: Setting, value: Option<&str>) -> String {
    match (setting, value) {
        (Setting::Header, _) => "header=True".into(),
        (Setting::NoHeader, _) => "header=False".into(),
        (Setting::Columns, Some(names)) => {
            format!("columns={:?}", names.split(',').collect::<Vec<_>>())
        }
        (_, Some(value)) => format!("{}={value:?}", setting.name()),
        (_, None) => format!("{}=", setting.name()),
    }
}

pub struct Reading {
    pub options: Options,
    given: Vec<Setting>,
}

impl Reading {
    pub fn new(keywords: &Keywords) -> PyResult<Self> {
        let (mut options, mut given) = (Options::default(), Vec::new());
        options.reading.spelling = Spelling(spell);
        for (name, value) in keywords {
            let setting = Setting::ALL.iter().copied().find(|setting| setting.name() == name);
            let setting =
                setting.ok_or_else(|| value_error(format!("there is no option {name}")))?;
            options.set(setting, value).map_err(|cause| value_error(format!("{name}: {cause}")))?;
            given.push(setting);
        }
        given.dedup();
        Ok(Self { options, given })
    }

    /// The input's own, and one for each keyword that does not apply to it.
    pub fn notes(&self, input: &Input) -> Vec<String> {
        let idle = self.given.iter().filter(|&&setting| !input.applies(setting));
        let idle = idle.map(|&setting| {
            format!("{}: {} does not apply, and is ignored", input.name(), spell(setting, None))
        });
        input.notes().iter().cloned().chain(idle).collect()
    }
}

pub fn input_error(error: matchdist_input::Error) -> PyErr {
    match &error.cause {
        Cause::Io(cause) => std::io::Error::new(cause.kind(), error.to_string()).into(),
        _ => value_error(error),
    }
}
