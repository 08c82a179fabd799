use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use matchdist_input::formats::{Construction, DataType};
use matchdist_input::{MeshFunction, Options};
use matchdist_matching::Scale;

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

fn scale(word: &str) -> Result<Scale, &'static str> {
    let factors =
        word.split_once(',').and_then(|(x, y)| x.trim().parse().ok().zip(y.trim().parse().ok()));
    factors
        .and_then(|(x, y)| Scale::new(x, y).ok())
        .ok_or("expected two positive numbers, as in 1,0.5")
}

fn function(word: &str) -> Result<String, String> {
    let checked = Options::default().set_function(word).map(|()| word.into());
    checked.map_err(|error| format!("{error}; for meshes, ed or gh"))
}

fn distance(word: &str) -> Result<f64, &'static str> {
    word.parse().ok().filter(|value| *value >= 0.0).ok_or("expected a number that is not negative")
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
    #[arg(long, conflicts_with = "scale")]
    pub normalize: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Reading (a RIVET file's own flags come first)")]
pub struct Reading {
    /// For meshes `ed` or `gh`; for points `user`, `balldensity[r]`, `gaussian[σ]`, `eccentricity[p]` or `knn[k]`
    #[arg(long, value_name = "NAME", value_parser = function)]
    function: Option<String>,
    /// Two values for each vertex of a mesh: once for each input, or once with {} for the input's path without extension
    #[arg(long, value_name = "FILE", conflicts_with = "function")]
    values: Vec<PathBuf>,
    /// Keep only the piece of a mesh with the most vertices
    #[arg(long)]
    largest_component: bool,
    /// points, points_fn, metric, metric_fn, bifiltration or firep
    #[arg(long, value_name = "TYPE")]
    datatype: Option<DataType>,
    /// The Rips bifiltration: function or degree
    #[arg(long, value_name = "KIND")]
    bifil: Option<Construction>,
    /// The longest edge of a Rips complex
    #[arg(long, value_name = "LENGTH", value_parser = distance)]
    maxdist: Option<f64>,
    /// Negate the first parameter of a RIVET file or a table
    #[arg(long)]
    xreverse: bool,
    /// Negate the second parameter of a RIVET bifiltration or firep
    #[arg(long)]
    yreverse: bool,
    /// In tables, a comma is a decimal mark
    #[arg(long)]
    decimal_comma: bool,
    /// The number that stands in for a grade of -inf
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    minus_inf: Option<f64>,
    /// The most cells of a complex [default: 50000000]
    #[arg(long, value_name = "N")]
    max_cells: Option<usize>,
    /// The most bytes of a file, after decompression [default: 4 GiB]
    #[arg(long, value_name = "N")]
    max_bytes: Option<u64>,
}

impl Reading {
    /// The options for `path`, which is input number `index` of `count`.
    pub fn options(&self, path: &Path, index: usize, count: usize) -> Result<Options> {
        let mut options = Options::default();
        self.function.iter().try_for_each(|name| options.set_function(name))?;
        let values = match &self.values[..] {
            [] => None,
            [pattern]
                if let Some(pattern) =
                    pattern.to_str().filter(|pattern| pattern.contains("{}")) =>
            {
                Some(pattern.replace("{}", &path.with_extension("").to_string_lossy()).into())
            }
            files if files.len() == count => Some(files[index].clone()),
            _ => bail!(
                "give --values once for each of the {count} inputs, or once with {{}} in the name"
            ),
        };
        options.mesh_function = values.map(MeshFunction::Values).or(options.mesh_function);
        options.largest_component = self.largest_component;
        let reading = &mut options.reading;
        reading.flags.datatype = self.datatype;
        reading.flags.construction = self.bifil;
        reading.flags.max_distance = self.maxdist;
        (reading.flags.reverse_x, reading.flags.reverse_y) = (self.xreverse, self.yreverse);
        (reading.decimal_comma, reading.minus_infinity) = (self.decimal_comma, self.minus_inf);
        reading.max_cells = self.max_cells.unwrap_or(reading.max_cells);
        reading.max_bytes = self.max_bytes.unwrap_or(reading.max_bytes);
        Ok(options)
    }
}
