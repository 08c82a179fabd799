#![doc = include_str!("../README.md")]

mod comparison;
mod driver;
mod enclosure;
mod error;
mod evaluator;
mod explain;
mod frame;
mod landscape;
mod likeness;
mod module;
mod options;
mod outcome;
mod paths;
mod prepared;
mod restriction;
#[cfg(test)]
mod samples;
mod scale;
pub mod search;
mod tuning;
mod variation;
mod views;

pub use comparison::{Comparison, Sampler};
pub use driver::{matching_distance, matching_distance_with};
pub use error::Error;
pub use evaluator::diagram_along;
pub use explain::{End, Explanation, Feature, Gauge, Reason, Term, explain, explain_quickly};
pub use landscape::{Landscapes, Probe, Resolution, fill as fill_landscapes, landscape};
pub use matchdist_bifiltration::{Bifiltration, Grade, Rectangle};
pub use matchdist_presentation::Presentation;
pub use matchdist_slices::{Slice, SliceType};
pub use options::{Accuracy, Bound, Options, Traversal};
pub use outcome::{Distance, Line, Progress, Stop, rounding_matters};
#[cfg(not(feature = "test-hooks"))]
use paths::Path;
#[cfg(feature = "test-hooks")]
pub use paths::Path;
pub use prepared::Prepared;
pub use scale::Scale;
pub use views::Survey;

/// Unlike `f64::max`, one instruction; no NaN comes here.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

type Task<'a> = &'a mut (dyn FnMut() + Send);

/// The results of `work` for 0 and for 1.
fn on_both<T: Send>(parallel: bool, work: impl Fn(usize) -> T + Sync) -> [T; 2] {
    /// Not generic, so that rayon's code is compiled once.
    fn join(parallel: bool, first: Task, second: Task) {
        if parallel {
            rayon::join(first, second)
        } else {
            (first(), second())
        };
    }
    let [mut first, mut second] = [None, None];
    join(parallel, &mut || first = Some(work(0)), &mut || second = Some(work(1)));
    [first, second].map(|result| result.expect("both tasks have run"))
}
