use clap::{Args, ValueEnum};
use matchdist_collection::{Clip, Grades, Scaling, Wishes};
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

/// One for each of two or three parameters.
fn numbers(word: &str, is_valid: impl Fn(f64) -> bool) -> Option<Vec<f64>> {
    let number = |text: &str| text.trim().parse().ok().filter(|&number| is_valid(number));
    let numbers: Vec<f64> = word.split(',').map(number).collect::<Option<_>>()?;
    matches!(numbers.len(), 2 | 3).then_some(numbers)
}

fn scale(word: &str) -> Result<Scaling, &'static str> {
    numbers(word, |factor| Scale::new(factor, 1.0).is_ok())
        .map(Scaling::By)
        .ok_or("expected two positive numbers, as in 1,0.5, or three")
}

fn clip(word: &str) -> Result<Clip, &'static str> {
    match word {
        "auto" | "auto=complexes" => Ok(Clip::Auto(Grades::Complexes)),
        "wide" | "wide=complexes" => Ok(Clip::Wide(Grades::Complexes)),
        "auto=modules" => Ok(Clip::Auto(Grades::Modules)),
        "wide=modules" => Ok(Clip::Wide(Grades::Modules)),
        _ => numbers(word, |limit| Presentation::default().clipped(Grade::new(limit, 0.0)).is_ok())
            .map(Clip::At)
            .ok_or("expected `wide`, `auto`, or a number for each parameter as in 1,0.5"),
    }
}

/// Whose grades are fitted into a unit square.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Normalize {
    /// Those of all cells, in all dimensions
    Complexes,
    /// Those of the generators and relations that are compared, as in Python
    Modules,
}

/// Which module each input gives.
#[derive(Args)]
#[command(next_help_heading = "Modules")]
pub struct Modules {
    /// The homological dimension, or `all` [default: 0, or the file's own]
    #[arg(short, long, value_name = "DIM", value_parser = dimension)]
    pub dim: Option<Dimension>,
    /// Multiply the two or three parameters by these factors
    #[arg(long, value_name = "X,Y", value_parser = scale)]
    scale: Option<Scaling>,
    /// Scale so that the box around the grades of all inputs is a unit square
    #[arg(long, conflicts_with = "scale", value_name = "WHAT")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "complexes")]
    normalize: Option<Normalize>,
    /// Make the modules zero from X,Y or `wide` on, so that no bar is infinite
    ///
    /// `auto` is the upper corner of the box around all complexes, and `wide` lies a quarter farther out. `auto=modules` and `wide=modules` take the box around the modules, as Python does.
    #[arg(long, value_name = "X,Y", value_parser = clip, allow_hyphen_values = true)]
    clip: Option<Clip>,
    #[command(flatten)]
    pub reading: Reading,
}

impl Modules {
    pub fn wishes(&self) -> Wishes {
        let scaling = match self.normalize {
            Some(Normalize::Complexes) => Some(Scaling::Normalize(Grades::Complexes)),
            Some(Normalize::Modules) => Some(Scaling::Normalize(Grades::Modules)),
            None => self.scale.clone(),
        };
        Wishes::new(self.clip.clone(), scaling)
    }
}
