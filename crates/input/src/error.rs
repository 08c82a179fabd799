use std::fmt;

use matchdist_formats::{Setting, Spelling};

/// What went wrong with an input.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Its content was refused.
    #[error("{}", .0.cause())]
    Format(#[from] matchdist_formats::Error),
    /// Its Rips complex could not be built.
    #[error(transparent)]
    Rips(#[from] matchdist_rips::Error),
    /// Its Delaunay complex could not be built.
    #[error(transparent)]
    Delaunay(#[from] matchdist_delaunay::Error),
    /// Its mesh has no such function.
    #[error(transparent)]
    Mesh(#[from] matchdist_mesh::Error),
    /// Its module could not be written.
    #[error(transparent)]
    Presentation(#[from] matchdist_presentation::Error),
    /// Its complex would not fit into memory.
    #[error("the complex is too large: {0}")]
    OutOfMemory(#[from] matchdist_sparse::OutOfMemory),
    /// What was asked for does not apply to this input.
    #[error("{0}")]
    Unsupported(String),
}

impl Cause {
    pub(crate) fn too_new() -> Self {
        Self::Unsupported("this needs a newer matchdist-input".into())
    }
}

/// An input's name, and what went wrong with it. Shown as `file:line: cause`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub struct Error {
    /// The file.
    pub name: String,
    /// The fault.
    pub cause: Cause,
    /// What would help, in the front end's words.
    advice: Option<Box<str>>,
    notes: Box<[String]>,
}

/// As `file: note`, or as `file:line: note` where it is about one line.
pub(crate) fn named_note(name: &str, note: &str) -> String {
    let is_located =
        |rest: &&str| rest.split_once(": ").is_some_and(|(line, _)| line.parse::<usize>().is_ok());
    match note.strip_prefix("line ").filter(is_located) {
        Some(rest) => format!("{name}:{rest}"),
        None => format!("{name}: {note}"),
    }
}

impl Error {
    pub(crate) fn advised(self, spelling: Spelling) -> Self {
        Self { advice: advice(&self.cause, spelling).map(Box::from), ..self }
    }

    /// With these notes before those that it has.
    pub(crate) fn after(self, notes: &[String]) -> Self {
        Self { notes: [notes, &self.notes].concat().into(), ..self }
    }

    /// What had been inferred or left out before the fault, which is often its reason. Each starts with its file.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether the memory did not suffice, which it may while no other input is being built.
    pub fn is_out_of_memory(&self) -> bool {
        use matchdist_delaunay::Error::OutOfMemory;
        matches!(
            self.cause,
            Cause::OutOfMemory(_)
                | Cause::Delaunay(OutOfMemory(_))
                | Cause::Rips(matchdist_rips::Error::OutOfMemory(_))
        )
    }

    /// The line, counted from 1, if the fault lies in one.
    pub fn line(&self) -> Option<usize> {
        if let Cause::Format(error) = &self.cause { error.line() } else { None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line() {
            Some(line) => write!(f, "{}:{line}: {}", self.name, self.cause),
            None => write!(f, "{}: {}", self.name, self.cause),
        }?;
        self.advice.iter().try_for_each(|advice| write!(f, "; {advice}"))
    }
}

pub(crate) trait InFile<T> {
    fn in_file(self, name: &str) -> Result<T, Error>;
}

impl<T, E: Into<Cause>> InFile<T> for Result<T, E> {
    fn in_file(self, name: &str) -> Result<T, Error> {
        self.map_err(|cause| {
            let cause = cause.into();
            let notes = match &cause {
                Cause::Format(error) => {
                    error.notes().iter().map(|note| named_note(name, note)).collect()
                }
                _ => Box::default(),
            };
            Error { name: name.into(), cause, advice: None, notes }
        })
    }
}

/// What would help, where a cloud was refused.
fn advice(cause: &Cause, spelling: Spelling) -> Option<String> {
    use matchdist_delaunay::Error::{NotInSpace, OutOfMemory, TooLarge};
    let bifil = |name| spelling.with(Setting::Bifil, name);
    let limit = spelling.of(Setting::MaxCells);
    match cause {
        Cause::Rips(matchdist_rips::Error::TooLarge(_)) => Some(format!(
            "for up to three coordinates use {} or {}; or lower {} or the dimension, take fewer points, or raise {limit}",
            bifil("delaunay"),
            bifil("core"),
            spelling.of(Setting::MaxDistance),
        )),
        Cause::Rips(matchdist_rips::Error::OutOfMemory(_)) => Some(format!(
            "take a random sample of the points, with {}",
            spelling.with(Setting::Function, "dtm[0.01]")
        )),
        Cause::Delaunay(NotInSpace(count)) => {
            let pick =
                count.map(|_| format!("pick them with {}, or ", spelling.of(Setting::Columns)));
            Some(format!(
                "{}use Rips, with {} or {}",
                pick.unwrap_or_default(),
                bifil("function"),
                bifil("degree")
            ))
        }
        Cause::Delaunay(TooLarge(_)) => {
            Some(format!("take fewer points or degrees, or raise {limit}"))
        }
        Cause::Delaunay(OutOfMemory(_)) => Some("take fewer points".into()),
        Cause::OutOfMemory(_) => Some("crop or shrink the image".into()),
        _ => None,
    }
}
