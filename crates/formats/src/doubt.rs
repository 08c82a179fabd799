//! Readings that are possible, but perhaps not meant.

use crate::error::{Error, ErrorKind, Locate, Location, Result};
use crate::{Options, Setting};

/// A sign that an input may not mean what it would be taken for. It is a refusal, unless
/// [`Options::as_is`] makes it a note.
#[derive(Clone, Debug, PartialEq)]
pub struct Doubt {
    location: Option<Location>,
    finding: String,
    remedy: String,
    reading: &'static str,
}

impl Doubt {
    /// From what was found, what the user can do about it, and what would be taken otherwise.
    pub fn new(
        finding: impl Into<String>,
        remedy: impl Into<String>,
        reading: &'static str,
    ) -> Self {
        Self { location: None, finding: finding.into(), remedy: remedy.into(), reading }
    }

    pub(crate) fn at(self, at: impl Locate) -> Self {
        Self { location: at.location(), ..self }
    }

    fn error(&self, options: &Options) -> Error {
        let Self { finding, remedy, reading, .. } = self;
        let as_is = options.spelling.of(Setting::AsIs);
        let cause = if options.as_is {
            format!("{finding}; {as_is} takes {reading}")
        } else {
            format!("{finding}; {remedy}; or pass {as_is} to take {reading}")
        };
        match self.location {
            Some(location) => Error::new(ErrorKind::Ambiguous, location, cause),
            None => Error::new(ErrorKind::Ambiguous, None, cause),
        }
    }

    /// Adds the `doubts` to the `notes`, if the options say to take things as they are.
    ///
    /// # Errors
    /// Otherwise the first doubt. The others are then among the `notes`.
    pub fn settle(doubts: &[Self], options: &Options, notes: &mut Vec<String>) -> Result<()> {
        let mut errors = doubts.iter().map(|doubt| doubt.error(options));
        let refusal = if options.as_is { None } else { errors.next() };
        notes.extend(errors.map(|error| error.to_string()));
        refusal.map_or(Ok(()), Err)
    }
}
