//! The distance between one pair of inputs.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use matchdist_collection::{Factors, Outcome};
use matchdist_input::Input;
use matchdist_matching::Accuracy;
use matchdist_matching::{Distance, Grade, Options, Stop, rounding_matters};
use matchdist_report::{Report, Subject};
use serde_json::{Value, json};

use crate::arguments::Modules;
use crate::inputs::Loaded;
use crate::output::{self, StatusLine};
use crate::{Status, interrupt, wording};

const NEEDS_TWO: &str = "with three parameters, the only picture is that of --explain, as .png or .svg; for the others give two parameters, or draw a Module.section in Python";

pub fn number(value: f64) -> Value {
    if value.is_finite() { json!(value) } else { json!("inf") }
}

/// The largest distance over the asked dimensions.
pub struct Answer {
    inputs: Vec<Input>,
    loaded: Loaded,
    pub outcome: Outcome,
    pub explained: Option<Report>,
    /// When the time limit ends.
    pub deadline: Option<Instant>,
}

impl Answer {
    pub fn new(
        paths: &[PathBuf; 2],
        modules: &Modules,
        mut options: Options,
        explains: bool,
        needs_two: bool,
    ) -> Result<Self> {
        let mut loaded = Loaded::new(paths, None, true, modules)?;
        let inputs: Vec<Input> =
            loaded.origins.iter_mut().filter_map(|origin| origin.input.take()).collect();
        if let Factors::Two(scale) = loaded.framed.factors() {
            if explains {
                options.accuracy = Accuracy::Exact;
            }
            // One complex bounds its homology only within one dimension.
            let difference = loaded.dimension(0).and(inputs[0].largest_difference(&inputs[1]));
            options.known_upper_bound = difference.map(|most| scale.norm(most));
        } else {
            ensure!(!needs_two, NEEDS_TWO);
        }
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let ask = |modules, scale, limit| loaded.by_data(modules, scale, limit);
        let mut status = StatusLine::new();
        let observer = |now: &matchdist_matching::Progress| {
            status.show(|| {
                format!(
                    "[{:.9}, {:.9}] after {} evaluations",
                    now.lower, now.upper, now.evaluations
                )
            });
            interrupt::poll()
        };
        let job = loaded.framed.job(None, &options).informed(&ask);
        let outcome = interrupt::during(|| job.pair(observer))?;
        Ok(Self { inputs, loaded, outcome, explained: None, deadline })
    }

    pub fn distance(&self) -> Result<Distance> {
        self.outcome.of_two().context(NEEDS_TWO)
    }

    pub fn subjects(&self) -> [Subject<'_>; 2] {
        let framed = &self.loaded.framed;
        [0, 1].map(|side| {
            let module = &framed.modules()[side * framed.group() + self.outcome.part];
            Subject::of(&self.inputs[side], module, self.dimension())
        })
    }

    pub fn corner(&self) -> Option<Grade> {
        self.loaded.framed.corner().map(|corner| Grade::new(corner[0], corner[1]))
    }

    fn dimension(&self) -> Option<usize> {
        self.loaded.dimension(self.outcome.part)
    }

    pub fn json(&self) -> Value {
        let Outcome { lower, upper, rounding, stop, evaluations, depth, .. } = self.outcome;
        let witness = Value::from_iter(self.outcome.witness.line());
        let framed = &self.loaded.framed;
        json!({
            "lower": number(lower),
            "upper": number(upper),
            "rounding": rounding,
            "converged": stop == Stop::Converged,
            "stop": stop.to_string(),
            "evaluations": evaluations,
            "depth": depth,
            "dimension": self.dimension(),
            "witness": witness,
            "scale": framed.factors().to_vec(),
            "corner": framed.corner().map(|corner| Value::from_iter(corner.iter().copied().map(number))),
        })
    }

    /// Says on standard error what the number alone does not.
    pub fn report(&self) -> Status {
        let Outcome { lower, upper, rounding, stop, infinite_bars: [in_a, in_b], .. } =
            self.outcome;
        if rounding_matters(lower, rounding) {
            output::note(format!(
                "the result holds only up to a rounding of {rounding:.1e}, which is {} of the grades' extent",
                wording::precision(&self.loaded.framed)
            ));
        }
        if lower.is_infinite() {
            let [a, b] = [0, 1].map(|side| &self.loaded.origins[side].name);
            let bars = match self.dimension() {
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
