use clap::{Args, ValueEnum};
use matchdist_matching::{Grade, Presentation, Scale};

use super::Reading;

#[derive(Clone, Copy, PartialEq)]
pub enum Dimension {
    One(usize),
    All,
}

fn dimension(word: &str) -> Result<Dimension, &'static str> {
    if word == "all" {
        Ok(Dimension::All)
    } else {
        word.parse().map(Dimension::One).map_err(|_| "expected a whole number or `all`")
    }
}

fn two_numbers(word: &str) -> Option<(f64, f64)> {
    word.split_once(',').and_then(|(x, y)| x.trim().parse().ok().zip(y.trim().parse().ok()))
}

fn scale(word: &str) -> Result<Scale, &'static str> {
    two_numbers(word)
        .and_then(|(x, y)| Scale::new(x, y).ok())
        .ok_or("expected two positive numbers, as in 1,0.5")
}

#[derive(Clone, Copy)]
pub enum Clip {
    Auto,
    Wide,
    At(Grade),
}

fn clip(word: &str) -> Result<Clip, &'static str> {
    let corner = two_numbers(word)
        .map(|(x, y)| Grade::new(x, y))
        .filter(|&corner| Presentation::default().clipped(corner).is_ok());
    corner
        .map(Clip::At)
        .or((word == "auto").then_some(Clip::Auto))
        .or((word == "wide").then_some(Clip::Wide))
        .ok_or("expected `wide`, `auto`, or two numbers as in 1,0.5")
}

/// Whose grades are fitted into a unit square.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Normalize {
    /// Those of all cells, in all dimensions
    Complexes,
    /// Those of the generators and relations that are compared, as in Python
    Modules,
}

/// Which module each input gives.
#[derive(Args)]
#[command(next_help_heading = "Modules")]
pub struct Modules {
    /// The homological dimension, or `all` for the largest distance in any [default: 0, or a presentation's own]
    #[arg(short, long, value_name = "DIM", value_parser = dimension)]
    pub dim: Option<Dimension>,
    /// Multiply the two parameters by these factors
    #[arg(long, value_name = "X,Y", value_parser = scale)]
    pub scale: Option<Scale>,
    /// Scale so that the box around the grades of all inputs is a unit square
    #[arg(long, conflicts_with = "scale", value_name = "WHAT")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "complexes")]
    pub normalize: Option<Normalize>,
    /// Make the modules zero from these values on, so that no bar is infinite; `auto` is the upper corner of all inputs, and `wide` lies a quarter farther out
    #[arg(long, value_name = "X,Y", value_parser = clip, allow_hyphen_values = true)]
    pub clip: Option<Clip>,
    #[command(flatten)]
    pub reading: Reading,
}
