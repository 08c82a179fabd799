//! Runs every method on every sampled pair, each on one thread.

use std::time::Instant;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use matchdist_matching::{Accuracy, Bound, Options, Presentation, Traversal, matching_distance};
use rayon::prelude::*;

use super::control::Found;
use super::data::{DataSet, Family, Setting};
use super::store::{Run, Store};
use super::{Arguments, control, published};

/// All that the paper's tables use.
pub const SETTINGS: [Setting; 8] = [
    (Family::Gh, 0.5),
    (Family::Gh, 0.1),
    (Family::Ed, 0.1),
    (Family::Ed, 0.5),
    (Family::Rnd(500), 0.1),
    (Family::Rnd(500), 0.5),
    (Family::Rnd(1000), 0.5),
    (Family::Rnd(2000), 0.5),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Linear,
    Constant,
    Global,
    Enclosure,
    Exact,
    /// The L-bound in another order than breadth-first.
    Ordered(Traversal),
    /// The L- or the C-bound in the [`control`].
    FromParent(Bound),
}

pub const METHODS: [Method; 5] =
    [Method::Linear, Method::Constant, Method::Global, Method::Enclosure, Method::Exact];
pub const OTHER_ORDERS: [Method; 3] = [
    Method::Ordered(Traversal::DepthFirst),
    Method::Ordered(Traversal::Greedy),
    Method::Ordered(Traversal::LargestUpperBound),
];

pub const CONTROLS: [Method; 2] =
    [Method::FromParent(Bound::Linear), Method::FromParent(Bound::Constant)];

impl Method {
    pub fn options(self, error: f64, cap: u64) -> Options {
        let mut options = Options::new(if self == Self::Exact {
            Accuracy::Exact
        } else {
            Accuracy::Relative(error)
        });
        options.bound = match self {
            Self::Linear | Self::Ordered(_) => Bound::Linear,
            Self::Constant => Bound::Constant,
            Self::Global => Bound::Global,
            Self::FromParent(bound) => bound,
            Self::Enclosure | Self::Exact => Bound::Enclosure,
        };
        options.traversal =
            Some(if let Self::Ordered(order) = self { order } else { Traversal::BreadthFirst });
        options.max_evaluations = Some(cap);
        options.parallel = false;
        options
    }

    fn search(self, modules: [&Presentation; 2], error: f64, cap: u64) -> Result<Found> {
        if let Self::FromParent(bound) = self {
            return Ok(control::search(modules, bound, error, cap));
        }
        let found = matching_distance(modules[0], modules[1], &self.options(error, cap))?;
        Ok(Found {
            lower: found.lower,
            converged: found.converged(),
            calls: found.evaluations,
            depth: found.depth,
        })
    }
}

/// All runs on one pair in one setting.
pub struct Outcome<'a> {
    pub setting: Setting,
    pub inputs: [&'a (String, Presentation); 2],
    pub runs: Vec<(Method, Run)>,
}

impl Outcome<'_> {
    pub fn run(&self, method: Method) -> &Run {
        self.runs
            .iter()
            .find_map(|(known, run)| (*known == method).then_some(run))
            .expect("the method ran")
    }

    /// Why the pair is left out of the averages: 0 at distance 0, 1 at distance ∞, 2 if capped.
    pub fn exclusion(&self) -> Option<usize> {
        let lower = self.run(Method::Exact).lower;
        let capped = self.runs.iter().any(|(_, run)| !run.converged);
        [lower == Some(0.0), lower.is_none(), capped].iter().position(|&applies| applies)
    }
}

fn run_pair<'a>(
    set: &'a DataSet,
    pair: [usize; 2],
    error: f64,
    store: &Store,
    cap: u64,
) -> Result<Outcome<'a>> {
    let inputs = pair.map(|index| &set.modules[&index]);
    let [(_, a), (_, b)] = inputs;
    let grades = a
        .grades()
        .chain(b.grades())
        .flat_map(|grade| [grade.x, grade.y])
        .flat_map(f64::to_le_bytes);
    let content = blake3::hash(&grades.collect::<Vec<u8>>()).to_hex();
    let run = |method: Method| {
        let run = store.get_or_run(format!("{} {method:?} {error} {cap}", &content[..32]), |key| {
            let start = cpu_time::ThreadTime::now();
            let Found { lower, converged, calls, depth } = method.search([a, b], error, cap)?;
            let seconds = start.elapsed().as_secs_f64();
            let lower = lower.is_finite().then_some(lower);
            Ok(Run { key, lower, converged, calls, depth, seconds })
        });
        Ok((method, run?))
    };
    let orders = OTHER_ORDERS
        .into_iter()
        .filter(|_| error == 0.5 && matches!(set.family, Family::Ed | Family::Gh));
    let setting = (set.family, error);
    let controls =
        CONTROLS.into_iter().filter(|_| published::call_ratios().any(|row| row.0 == setting));
    Ok(Outcome {
        setting,
        inputs,
        runs: METHODS.into_iter().chain(orders).chain(controls).map(run).collect::<Result<_>>()?,
    })
}

pub fn all<'a>(
    sets: &'a [DataSet],
    store: &Store,
    arguments: &Arguments,
) -> Result<Vec<Outcome<'a>>> {
    let mut tasks = Vec::new();
    for set in sets {
        for &(_, error) in SETTINGS.iter().filter(|setting| setting.0 == set.family) {
            let share = |place: usize| place as f64 / set.pairs.len() as f64;
            tasks.extend(
                set.pairs.iter().enumerate().map(|(place, &pair)| (share(place), set, pair, error)),
            );
        }
    }
    // All settings advance together, so that a time limit leaves a sample of each.
    tasks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let bar = ProgressBar::new(tasks.len() as u64)
        .with_style(ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")?);
    let start = Instant::now();
    let in_time =
        || arguments.minutes.is_none_or(|minutes| start.elapsed().as_secs_f64() < 60.0 * minutes);
    let mut outcomes = (tasks.iter().enumerate().take_while(|_| in_time()).par_bridge())
        .map(|(place, &(_, set, pair, error))| {
            Ok((place, run_pair(set, pair, error, store, arguments.cap)?))
        })
        .inspect(|_| bar.inc(1))
        .collect::<Result<Vec<_>>>()?;
    bar.finish_and_clear();
    outcomes.sort_by_key(|(place, _)| *place);
    Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
}
