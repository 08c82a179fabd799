//! The largest distance over the asked dimensions, with two parameters or three.

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::Result;
use matchdist_matching::{Options, Progress, Stop, rounding_matters};
use serde_json::{Value, json};

use crate::inputs::{Layer, Loaded};
use crate::output::{self, StatusLine};
use crate::{Status, interrupt};

pub fn number(value: f64) -> Value {
    if value.is_finite() { json!(value) } else { json!("inf") }
}

/// All of a distance but its witness.
#[derive(Clone, Copy)]
pub struct Outcome {
    pub lower: f64,
    pub upper: f64,
    pub rounding: f64,
    pub evaluations: u64,
    pub depth: u32,
    pub stop: Stop,
    pub infinite_bars: [usize; 2],
    /// The one whose witness it is.
    pub layer: usize,
}

/// From either kind of `Distance`.
macro_rules! outcome {
    ($distance:expr) => {
        Outcome {
            lower: $distance.lower,
            upper: $distance.upper,
            rounding: $distance.rounding,
            evaluations: $distance.evaluations,
            depth: $distance.depth,
            stop: $distance.stop,
            infinite_bars: $distance.infinite_bars,
            layer: 0,
        }
    };
}
pub(crate) use outcome;

type Observer<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

impl Outcome {
    /// The layers share the budget. Also returns what `search` gave for the best one.
    pub fn of_all<T>(
        loaded: &Loaded,
        mut options: Options,
        search: impl Fn(&Layer, &Options, Observer) -> Result<(Self, T)>,
    ) -> Result<(Self, T)> {
        let (start, time_limit, max_evaluations) =
            (Instant::now(), options.time_limit, options.max_evaluations);
        let (mut status, mut all) = (StatusLine::new(), Vec::<(Self, T)>::new());
        let spent = |all: &[(Self, T)]| all.iter().map(|own| own.0.evaluations).sum::<u64>();
        for layer in &loaded.layers {
            options.time_limit = time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
            options.max_evaluations = max_evaluations.map(|most| most.saturating_sub(spent(&all)));
            all.push(search(layer, &options, &mut |now| {
                status.show(|| {
                    format!(
                        "[{:.9}, {:.9}] after {} evaluations",
                        now.lower, now.upper, now.evaluations
                    )
                });
                interrupt::poll()
            })?);
        }
        let layer = (0..all.len()).fold(0, |best, layer| {
            if all[layer].0.lower > all[best].0.lower { layer } else { best }
        });
        let mut best = Self { layer, evaluations: spent(&all), ..all[layer].0 };
        for (other, _) in &all {
            best.upper = best.upper.max(other.upper);
            best.rounding = best.rounding.max(other.rounding);
            best.depth = best.depth.max(other.depth);
            // A dimension that stopped below the best lower end no longer matters.
            if other.stop != Stop::Converged && other.upper > best.lower {
                best.stop = other.stop;
            }
        }
        Ok((best, all.swap_remove(layer).1))
    }

    pub fn json(&self, loaded: &Loaded, witness: Value, scale: &[f64]) -> Value {
        json!({
            "lower": number(self.lower),
            "upper": number(self.upper),
            "rounding": self.rounding,
            "converged": self.stop == Stop::Converged,
            "stop": self.stop.to_string(),
            "evaluations": self.evaluations,
            "depth": self.depth,
            "dimension": loaded.layers[self.layer].dimension,
            "witness": witness,
            "scale": scale,
        })
    }

    /// Says on standard error what the number alone does not.
    pub fn report(&self, loaded: &Loaded) -> Status {
        let Self { lower, upper, rounding, stop, infinite_bars: [in_a, in_b], .. } = *self;
        if rounding_matters(lower, rounding) {
            output::note(format!(
                "the result holds only up to a rounding of {rounding:.1e}, which is {} of the grades' extent",
                loaded.precision()
            ));
        }
        if lower.is_infinite() {
            let (a, b) = (&loaded.names[0], &loaded.names[1]);
            let bars = match loaded.layers[self.layer].dimension {
                Some(0) => "bars that never die (connected components)".into(),
                Some(dimension) => format!("bars that never die in dimension {dimension}"),
                None => "bars that never die".into(),
            };
            output::say(format!(
                "the distance is infinite: the numbers of {bars} differ, {in_a} in {a} and {in_b} in {b}; --clip wide or --clip X,Y makes it finite"
            ));
        }
        if stop == Stop::Converged {
            return Status::Done;
        }
        output::say(format!(
            "the accuracy was not reached ({stop}): the distance lies in [{lower}, {upper}]"
        ));
        Status::Unfinished
    }
}
