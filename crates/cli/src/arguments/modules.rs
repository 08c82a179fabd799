use anyhow::{Context, ensure};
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

/// One for each parameter.
#[derive(Clone, Copy)]
pub struct Numbers {
    pair: Grade,
    third: Option<f64>,
}

impl Numbers {
    fn parse(word: &str, is_valid: impl Fn(f64) -> bool) -> Option<Self> {
        let all = word.split(',').map(|own| own.trim().parse().ok().filter(|&own| is_valid(own)));
        let all: Vec<f64> = all.collect::<Option<_>>()?;
        matches!(all.len(), 2 | 3)
            .then(|| Self { pair: Grade::new(all[0], all[1]), third: all.get(2).copied() })
    }

    pub fn two(self, flag: &str) -> anyhow::Result<Grade> {
        ensure!(
            self.third.is_none(),
            "the inputs have two parameters, so {flag} takes two numbers"
        );
        Ok(self.pair)
    }

    pub fn three(self, flag: &str) -> anyhow::Result<[f64; 3]> {
        let third = self.third.with_context(|| {
            format!("the inputs have three parameters, so {flag} takes three numbers")
        })?;
        Ok([self.pair.x, self.pair.y, third])
    }
}

fn scale(word: &str) -> Result<Numbers, &'static str> {
    Numbers::parse(word, |own| Scale::new(own, 1.0).is_ok())
        .ok_or("expected two positive numbers, as in 1,0.5, or three")
}

#[derive(Clone, Copy)]
pub enum Clip {
    Auto,
    Wide,
    At(Numbers),
}

fn clip(word: &str) -> Result<Clip, &'static str> {
    Numbers::parse(word, |own| Presentation::default().clipped(Grade::new(own, 0.0)).is_ok())
        .map(Clip::At)
        .or((word == "auto").then_some(Clip::Auto))
        .or((word == "wide").then_some(Clip::Wide))
        .ok_or("expected `wide`, `auto`, or a number for each parameter as in 1,0.5")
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
    /// Multiply the two or three parameters by these factors
    #[arg(long, value_name = "X,Y", value_parser = scale)]
    pub scale: Option<Numbers>,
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
