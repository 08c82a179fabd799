//! The command line's grammar.

mod modules;
mod reading;
mod search;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
pub use modules::{Dimension, Modules};
pub use reading::Reading;
pub use search::Search;

#[derive(Parser)]
#[command(
    name = "md-cli",
    bin_name = "md-cli",
    version,
    args_conflicts_with_subcommands = true,
    arg_required_else_help = true
)]
#[command(
    about = "The matching distance between bifiltrations, presentations, point clouds, images or meshes"
)]
#[command(
    after_help = "--help lists all options.",
    after_long_help = "Exit status: 0 done, 1 bad input, 2 bad usage, 3 the accuracy was not reached."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub distance: Option<Distance>,
    /// Threads to use [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = None, hide_short_help = true)]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// The matching distance between two inputs (the default)
    Distance(Distance),
    /// The features that last longest in one input: how sure, and where
    Show(Show),
    /// The bottleneck distance between two persistence diagrams
    Bottleneck(Bottleneck),
    /// Write an input in another format, or as its minimal presentation
    Convert(Convert),
    /// Draw the weighted bottleneck distance over all slices
    Heatmap(Heatmap),
    /// The distances between all pairs of inputs, or each input's nearest ones
    Matrix(Matrix),
}

#[derive(Args)]
#[group(args = ["a", "b"])]
pub struct Distance {
    /// A file in any supported format; - is standard input
    pub a: PathBuf,
    /// The file to compare it with
    pub b: PathBuf,
    /// Print the interval, the witness line and the counts as JSON
    #[arg(long)]
    pub json: bool,
    /// Say which features set the distance, and where; with two parameters, implies --exact
    #[arg(long)]
    pub explain: bool,
    /// Draw the witness as .svg or .png, or as an .html page to explore
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub modules: Modules,
}

#[derive(Args)]
pub struct Show {
    /// A file in any supported format; - is standard input. A cloud gets `knn[15]`, by Delaunay or else by Rips
    pub input: PathBuf,
    /// The homological dimensions [default: 0,1, or the file's own]
    #[arg(short, long, value_name = "DIM", value_delimiter = ',')]
    pub dim: Option<Vec<u8>>,
    /// The features to list in each; more if more stand out
    #[arg(short = 'k', long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    pub count: u16,
    /// Print the features as JSON
    #[arg(long)]
    pub json: bool,
    /// Draw them as .svg or .png, or as an .html page to explore
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Bottleneck {
    /// A file with a birth and a death on each line; - is standard input
    pub a: PathBuf,
    /// The diagram to compare it with
    pub b: PathBuf,
    /// The dimension to take from a file that has several
    #[arg(short, long, value_name = "DIM")]
    pub dim: Option<usize>,
    /// Accept a result up to this share above the distance
    #[arg(short = 'e', long, value_name = "REL", default_value_t = 0.0, value_parser = search::not_negative)]
    pub max_error: f64,
    /// A comma in a number is its decimal mark
    #[arg(long)]
    pub decimal_comma: bool,
    /// Take a doubtful file as it is, with a note in place of the refusal
    #[arg(long)]
    pub as_is: bool,
    /// The most bytes of a file, after decompression [default: 4 GiB]
    #[arg(long, value_name = "N")]
    pub max_bytes: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    /// scc2020
    #[value(alias = "scc2020")]
    Scc,
    /// RIVET's bifiltration, or its firep for what is not simplicial
    Rivet,
    /// Hera's format
    Hera,
    /// The minimal presentation, as scc2020
    #[value(alias = "minpres")]
    Presentation,
}

#[derive(Args)]
pub struct Convert {
    /// A file in any supported format; - is standard input
    pub input: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format [default: hera for .bif, rivet for .rivet and .firep, else scc]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Format>,
    /// The homological dimension, where only one can be written
    #[arg(short, long, value_name = "DIM")]
    pub dim: Option<u8>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Heatmap {
    /// A file in any supported format; - is standard input
    pub a: PathBuf,
    /// The file to compare it with
    pub b: PathBuf,
    /// The .svg or .png file to write
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Samples along each side of each of the four slice types [default: 64, or fewer for large inputs]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub resolution: Option<u16>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub modules: Modules,
}

#[derive(Args)]
pub struct Matrix {
    /// The files of the rows
    #[arg(required = true)]
    pub inputs: Vec<PathBuf>,
    /// The files of the columns [default: those of the rows]
    #[arg(long, num_args = 1.., value_name = "INPUTS")]
    pub against: Vec<PathBuf>,
    /// Make each value of this column of a table an input of its own
    #[arg(long, value_name = "COLUMN")]
    pub by: Option<String>,
    /// The .csv or .npy file for the lower ends; FILE.resume keeps finished pairs [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// A second .csv or .npy file, for the upper ends
    #[arg(long, value_name = "FILE")]
    pub upper: Option<PathBuf>,
    /// List each row's K nearest columns, by exact distance, as CSV
    #[arg(long, value_name = "K", conflicts_with_all = ["upper", "max_error", "abs_error", "bound"])]
    pub nearest: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub modules: Modules,
}
