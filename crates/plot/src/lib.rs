#![doc = include_str!("../README.md")]

mod canvas;
mod chart;
mod heat_map;
mod hilbert;
mod overview;
mod places;
mod scene;
mod witness;

use std::time::Instant;

pub use canvas::check_extension;
pub use chart::Chart;
use matchdist_matching::{Distance, Explanation, Presentation};
use matchdist_report::{Scene, UNNAMED};
pub use overview::overview;
pub use places::places;

/// Why a picture was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file name asks for no known format.
    #[error("a picture's name must end in .svg or .png")]
    UnknownFormat,
    /// The distance is infinite, so there is no value to colour.
    #[error("the distance is infinite on every slice, so there is no heat map")]
    InfiniteDistance,
    /// The resolution is 0 or over 1,024.
    #[error("the resolution must be between 1 and 1024")]
    InvalidResolution,
    /// The modules cannot be brought to the scaled units.
    #[error(transparent)]
    Scale(#[from] matchdist_matching::Error),
    /// The plotting library failed.
    #[error("drawing failed: {0}")]
    Drawing(String),
    /// The file could not be written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

/// Two named modules and the distance between them.
#[derive(Clone, Copy, Debug)]
pub struct Pair<'a> {
    names: [&'a str; 2],
    modules: [&'a Presentation; 2],
    distance: &'a Distance,
    labels: [Option<&'a str>; 2],
    scenes: [&'a [Scene]; 2],
    explanation: Option<&'a Explanation>,
    words: &'a [String],
    deadline: Option<Instant>,
}

impl<'a> Pair<'a> {
    /// `distance` must be the result for these two modules.
    pub fn new(inputs: [(&'a str, &'a Presentation); 2], distance: &'a Distance) -> Self {
        Self {
            names: inputs.map(|input| input.0),
            modules: inputs.map(|input| input.1),
            distance,
            labels: [None; 2],
            scenes: [&[]; 2],
            explanation: None,
            words: &[],
            deadline: None,
        }
    }

    /// Names the two parameters.
    #[must_use]
    pub fn labels(self, labels: [Option<&'a str>; 2]) -> Self {
        Self { labels, ..self }
    }

    /// Where several pairs of bars tie, makes the [`witness`](Self::witness) ring the one named here.
    #[must_use]
    pub fn explanation(self, explanation: Option<&'a Explanation>) -> Self {
        Self { explanation, ..self }
    }

    /// Shows each input's data with its cycle below the [`witness`](Self::witness).
    #[must_use]
    pub fn scenes(self, scenes: [&'a [Scene]; 2]) -> Self {
        Self { scenes, ..self }
    }

    /// Sentences for the heading of the [`witness`](Self::witness).
    #[must_use]
    pub fn words(self, words: &'a [String]) -> Self {
        Self { words, ..self }
    }

    /// Lets the [`heat_map`](Self::heat_map) take fewer lines, so that it is done by then.
    #[must_use]
    pub fn deadline(self, deadline: Option<Instant>) -> Self {
        Self { deadline, ..self }
    }

    fn label(&self, axis: usize) -> &str {
        self.labels[axis].unwrap_or(UNNAMED[axis])
    }

    fn title(&self) -> String {
        matchdist_report::title(self.names, self.distance)
    }
}
