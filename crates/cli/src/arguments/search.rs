use std::time::Duration;

use clap::{Args, ValueEnum};
use matchdist_matching::{self as matching, Accuracy, Options};

#[derive(Clone, Copy, ValueEnum)]
enum Bound {
    Enclosure,
    Linear,
    Constant,
    Global,
}

#[derive(Clone, Copy, ValueEnum)]
enum Traversal {
    #[value(alias = "bfs")]
    BreadthFirst,
    #[value(alias = "dfs")]
    DepthFirst,
    Greedy,
    UpperBound,
}

pub fn not_negative(word: &str) -> Result<f64, &'static str> {
    word.parse()
        .ok()
        .filter(|value| (0.0..f64::INFINITY).contains(value))
        .ok_or("expected a finite number that is not negative")
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// The relative error [default: 0.001]
    #[arg(short = 'e', long, value_name = "REL", group = "accuracy", value_parser = not_negative, allow_negative_numbers = true)]
    max_error: Option<f64>,
    /// The absolute error
    #[arg(long, value_name = "ABS", group = "accuracy", value_parser = not_negative, allow_negative_numbers = true)]
    #[arg(hide_short_help = true)]
    abs_error: Option<f64>,
    /// Close the interval up to rounding
    #[arg(long, group = "accuracy")]
    exact: bool,
    /// What discards a box of slices [default: enclosure]
    #[arg(long)]
    #[arg(hide_short_help = true)]
    bound: Option<Bound>,
    /// The order of the boxes [default: upper-bound under a budget, else breadth-first]
    #[arg(long, value_name = "ORDER")]
    #[arg(hide_short_help = true)]
    traversal: Option<Traversal>,
    /// With the linear bound, do not try the constant one first
    #[arg(long)]
    #[arg(hide_short_help = true)]
    no_shortcut: bool,
    /// Stop each search after this time
    #[arg(long, value_name = "SECONDS", value_parser = not_negative, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Stop each search after this many evaluations
    #[arg(long, value_name = "N")]
    #[arg(hide_short_help = true)]
    max_evaluations: Option<u64>,
    /// The deepest level of subdivision
    #[arg(short = 'm', long, value_name = "LEVEL")]
    #[arg(hide_short_help = true)]
    max_iterations: Option<u32>,
    /// The level at which the search starts
    #[arg(short = 'i', long, value_name = "LEVEL", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(Options::MAX_INITIAL_DEPTH)))]
    #[arg(hide_short_help = true)]
    initial_depth: u32,
    /// Stop a search whose open boxes take more memory [default: 1024]
    #[arg(long, value_name = "MIB")]
    #[arg(hide_short_help = true)]
    memory_limit: Option<usize>,
}

impl Search {
    pub fn options(&self) -> Options {
        let asked =
            self.max_error.map(Accuracy::Relative).or(self.abs_error.map(Accuracy::Absolute));
        let mut options =
            Options::new(if self.exact { Accuracy::Exact } else { asked.unwrap_or_default() });
        options.bound = match self.bound {
            None | Some(Bound::Enclosure) => matching::Bound::Enclosure,
            Some(Bound::Linear) => matching::Bound::Linear,
            Some(Bound::Constant) => matching::Bound::Constant,
            Some(Bound::Global) => matching::Bound::Global,
        };
        options.traversal = self.traversal.map(|traversal| match traversal {
            Traversal::BreadthFirst => matching::Traversal::BreadthFirst,
            Traversal::DepthFirst => matching::Traversal::DepthFirst,
            Traversal::Greedy => matching::Traversal::Greedy,
            Traversal::UpperBound => matching::Traversal::LargestUpperBound,
        });
        options.try_constant_first = !self.no_shortcut;
        options.time_limit =
            self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options.max_evaluations = self.max_evaluations;
        options.max_depth = self.max_iterations;
        options.initial_depth = self.initial_depth;
        options.memory_limit =
            self.memory_limit.map_or(options.memory_limit, |mib| mib.saturating_mul(1 << 20));
        options
    }
}
