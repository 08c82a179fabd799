use std::fmt;

/// The sort of fault that an [`Error`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes do not follow the format.
    Malformed,
    /// They do, but describe no valid object.
    Invalid,
    /// They can be read in more than one way.
    Ambiguous,
    /// They exceed a limit in the [`Options`](crate::Options).
    TooLarge,
}

/// Where in an input something stands, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// In a text.
    Line(usize),
    /// In an array of numbers.
    Row(usize),
}

impl Location {
    /// That of the line or the row.
    pub fn number(self) -> usize {
        let (Self::Line(number) | Self::Row(number)) = self;
        number
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Row(number) => write!(f, "row {number}"),
        }
    }
}

/// A [`Location`], or the number of a line, if there is one.
pub(crate) trait Locate: Copy {
    fn location(self) -> Option<Location>;
}

impl Locate for Location {
    fn location(self) -> Option<Location> {
        Some(self)
    }
}

impl Locate for Option<usize> {
    fn location(self) -> Option<Location> {
        self.map(Location::Line)
    }
}

impl Locate for usize {
    fn location(self) -> Option<Location> {
        Some(Location::Line(self))
    }
}

/// Why a file was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct Error(Box<Refusal>);

#[derive(Clone, Debug, PartialEq)]
struct Refusal {
    kind: ErrorKind,
    location: Option<Location>,
    cause: String,
    notes: Vec<String>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, at: impl Locate, cause: impl fmt::Display) -> Self {
        Self(Box::new(Refusal {
            kind,
            location: at.location(),
            cause: cause.to_string(),
            notes: Vec::new(),
        }))
    }

    pub(crate) fn malformed(at: impl Locate, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Malformed, at, cause)
    }

    pub(crate) fn invalid(at: impl Locate, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, at, cause)
    }

    /// With the notes that the reader had made by then.
    pub(crate) fn after(mut self, notes: &[String]) -> Self {
        self.0.notes.splice(..0, notes.iter().cloned());
        self
    }

    /// What the reader had inferred or passed over before, which is often the reason.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The sort of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line or the row, if the fault lies in one.
    pub fn location(&self) -> Option<Location> {
        self.0.location
    }

    /// The number of that [`location`](Self::location).
    pub fn line(&self) -> Option<usize> {
        self.location().map(Location::number)
    }

    /// The cause in words, without the line.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.location() {
            Some(location) => write!(f, "{location}: {}", self.cause()),
            None => f.write_str(self.cause()),
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A piece of the input, short and safe to print.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    const LONGEST: usize = 40;
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST)]);
    format!("{:?}{}", text, if bytes.len() > LONGEST { "…" } else { "" })
}

/// The line of each cell by dimension, to say where a complex is at fault.
#[derive(Default)]
pub(crate) struct CellLines(Vec<Vec<u32>>);

impl CellLines {
    #[inline]
    pub fn push(&mut self, dimension: usize, line: usize) {
        if self.0.len() <= dimension {
            self.0.resize(dimension + 1, Vec::new());
        }
        self.0[dimension].push(line as u32);
    }

    pub fn get(&self, dimension: usize, index: usize) -> Option<usize> {
        Some(*self.0.get(dimension)?.get(index)? as usize)
    }

    pub fn locate(&self, error: &matchdist_bifiltration::Error) -> Error {
        let line = self.get(error.dimension, error.index);
        use matchdist_bifiltration::Fault::{BeforeFace, TripleBeforeFace};
        if let BeforeFace { face, .. } | TripleBeforeFace { face, .. } = error.fault
            && let Some(face_line) = self.get(error.dimension - 1, face as usize)
        {
            return Error::invalid(line, format!("{} (the one on line {face_line})", error.fault));
        }
        Error::invalid(line, &error.fault)
    }
}
