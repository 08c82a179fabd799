#![doc = include_str!("../README.md")]

mod canvas;
mod chart;
mod heat_map;
mod witness;

pub use canvas::check_extension;
pub use chart::Chart;
use matchdist_matching::{Distance, Presentation};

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
}

impl<'a> Pair<'a> {
    /// `distance` must be the result for these two modules. Pictures are in its scaled units.
    pub fn new(inputs: [(&'a str, &'a Presentation); 2], distance: &'a Distance) -> Self {
        Self { names: inputs.map(|input| input.0), modules: inputs.map(|input| input.1), distance }
    }

    fn scaled_modules(&self) -> Result<[Presentation; 2], Error> {
        let [a, b] = self.modules.map(|module| self.distance.scale.module(module));
        Ok([a?, b?])
    }

    fn title(&self) -> String {
        let [lower, upper] =
            [self.distance.lower, self.distance.upper].map(|end| canvas::rounded(end, 6));
        let exact = self.distance.upper <= self.distance.lower + self.distance.rounding;
        let value = if exact || lower == upper { lower } else { format!("{lower} to {upper}") };
        format!("{} against {}: matching distance {value}", self.names[0], self.names[1])
    }
}
