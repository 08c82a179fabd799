//! The library's reading options under their names in Python.

use matchdist_input::formats::{Setting, Spelling};
use matchdist_input::{Cause, Input, Options, Trait};
use pyo3::prelude::*;

use crate::convert::value_error;

/// Keywords with their values as text. One may come several times.
pub type Keywords = Vec<(String, String)>;

fn spell(setting: Setting, value: Option<&str>) -> String {
    match (setting, value) {
        (Setting::Header, _) => "header=True".into(),
        (Setting::ChannelsFirst, _) => "channels_first=True".into(),
        (Setting::NoHeader, _) => "header=False".into(),
        (Setting::AsIs, _) => "as_is=True".into(),
        (Setting::RelativeDegree, _) => "relative_degree=True".into(),
        (Setting::AbsoluteDegree, _) => "relative_degree=False".into(),
        (Setting::Columns, Some("*")) => r#"columns="*""#.into(),
        (Setting::Columns, Some(names)) => {
            format!("columns={:?}", names.split(',').collect::<Vec<_>>())
        }
        (Setting::Channels, Some(numbers)) => format!("channels=[{numbers}]"),
        (_, Some(value)) => format!("{}={value:?}", setting.name()),
        (_, None) => format!("{}=", setting.name()),
    }
}

/// For `from_points`, which has fewer keywords.
pub fn spell_for_arrays(setting: Setting, value: Option<&str>) -> String {
    match (setting, value) {
        (Setting::Datatype, Some("points")) => r#"columns="*""#.into(),
        (Setting::Datatype, Some("sparse")) => "a SciPy sparse matrix with precomputed=True".into(),
        (Setting::Datatype, _) => "precomputed=True".into(),
        (Setting::Where, Some(condition)) => format!("the rows with {condition}"),
        _ => spell(setting, value),
    }
}

pub struct Reading {
    pub options: Options,
    given: Vec<Setting>,
}

impl Reading {
    pub fn new(keywords: &Keywords) -> PyResult<Self> {
        let mut options = Options::default();
        let mut given = Vec::new();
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

    /// The refusal of a keyword that does not apply to the input. Counts were once the default, and
    /// so are passed for any cloud.
    pub fn idle(&self, input: &Input) -> Option<String> {
        let is_idle =
            |&&setting: &&Setting| setting != Setting::AbsoluteDegree && !input.applies(setting);
        let setting = self.given.iter().find(is_idle)?;
        Some(format!("{}: {}", input.name(), Input::refusal_of_idle(*setting, Spelling(spell))))
    }
}

/// The notes on how some inputs differ in kind. Each is a name and its traits.
#[pyfunction]
pub fn compare_traits(inputs: Vec<(String, Vec<Trait>)>, as_is: bool) -> PyResult<Vec<String>> {
    let mut options = Reading::new(&Vec::new())?.options.reading;
    options.as_is = as_is;
    let mut notes = Vec::new();
    let traits = inputs.iter().map(|(name, traits)| (&name[..], &traits[..]));
    matchdist_input::compare_traits(traits, &options, &mut notes).map_err(value_error)?;
    Ok(notes)
}

pub fn input_error(error: matchdist_input::Error) -> PyErr {
    match &error.cause {
        Cause::Io(cause) => std::io::Error::new(cause.kind(), error.to_string()).into(),
        _ => {
            let notes = error.notes().iter().map(|note| format!("\nnote: {note}"));
            value_error(error.to_string() + &notes.collect::<String>())
        }
    }
}
