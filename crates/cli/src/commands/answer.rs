//! The distance between one pair of inputs, and what is said about it.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use matchdist_input::Input;
use matchdist_matching::{
    Distance, Grade, Options, Prepared, Stop, matching_distance_informed, rounding_matters,
};
use matchdist_report::{Report, Subject};
use serde_json::{Value, json};

use crate::arguments::Modules;
use crate::inputs::{self, Layer, Loaded};
use crate::output::{self, StatusLine};
use crate::{Status, interrupt};

pub fn number(value: f64) -> Value {
    if value.is_finite() { json!(value) } else { json!("inf") }
}

/// The largest distance over the asked dimensions.
pub struct Answer {
    inputs: Vec<Input>,
    loaded: Loaded,
    /// The layer whose witness it is.
    layer: usize,
    pub distance: Distance,
    pub explained: Option<Report>,
    /// When the time limit ends.
    pub deadline: Option<Instant>,
}

impl Answer {
    pub fn new(paths: &[PathBuf; 2], modules: &Modules, mut options: Options) -> Result<Self> {
        let (loaded, inputs) = inputs::load_pair(paths, modules)?;
        // One complex bounds its homology only within one dimension.
        let difference = loaded.layers[0].dimension.and(inputs[0].largest_difference(&inputs[1]));
        let difference = difference.map(|most| loaded.scale.norm(most));
        (options.scale, options.known_upper_bound) = (loaded.scale, difference);
        let (start, time_limit, max_evaluations) =
            (Instant::now(), options.time_limit, options.max_evaluations);
        let (mut status, mut all) = (StatusLine::new(), Vec::<Distance>::new());
        let spent = |all: &[Distance]| all.iter().map(|distance| distance.evaluations).sum::<u64>();
        for layer in &loaded.layers {
            options.time_limit = time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
            options.max_evaluations = max_evaluations.map(|most| most.saturating_sub(spent(&all)));
            all.push(matching_distance_informed(
                &Prepared::new(&layer.modules[0]),
                &Prepared::new(&layer.modules[1]),
                &options,
                |scale, limit| loaded.by_data([0, 1], scale, limit),
                |now| {
                    status.show(|| {
                        format!(
                            "[{:.9}, {:.9}] after {} evaluations",
                            now.lower, now.upper, now.evaluations
                        )
                    });
                    interrupt::poll()
                },
            )?);
        }
        let layer = (0..all.len())
            .fold(0, |best, layer| if all[layer].lower > all[best].lower { layer } else { best });
        let mut distance = all[layer];
        distance.evaluations = spent(&all);
        for other in &all {
            distance.upper = distance.upper.max(other.upper);
            distance.rounding = distance.rounding.max(other.rounding);
            distance.depth = distance.depth.max(other.depth);
            // A dimension that stopped below the best lower end no longer matters.
            if other.stop != Stop::Converged && other.upper > distance.lower {
                distance.stop = other.stop;
            }
        }
        let deadline = time_limit.and_then(|limit| start.checked_add(limit));
        Ok(Self { inputs, loaded, layer, distance, explained: None, deadline })
    }

    pub fn subjects(&self) -> [Subject<'_>; 2] {
        let Layer { dimension, modules } = &self.loaded.layers[self.layer];
        [0, 1].map(|side| Subject::of(&self.inputs[side], &modules[side], *dimension))
    }

    pub fn corner(&self) -> Option<Grade> {
        self.loaded.corner
    }

    pub fn json(&self) -> Value {
        let Self { distance, loaded: Loaded { layers, .. }, layer, .. } = self;
        let pair = |grade: Grade| json!([grade.x, grade.y]);
        json!({
            "lower": number(distance.lower),
            "upper": number(distance.upper),
            "rounding": distance.rounding,
            "converged": distance.converged(),
            "stop": distance.stop.to_string(),
            "evaluations": distance.evaluations,
            "depth": distance.depth,
            "dimension": layers[*layer].dimension,
            "witness": {
                "point": pair(distance.witness.point()),
                "direction": pair(distance.witness.direction()),
            },
            "scale": pair(distance.scale.factors()),
        })
    }

    /// Says on standard error what the number alone does not.
    pub fn report(&self) -> Status {
        let Distance { lower, upper, rounding, stop, infinite_bars: [in_a, in_b], .. } =
            self.distance;
        if rounding_matters(lower, rounding) {
            output::note(format!(
                "the result holds only up to a rounding of {rounding:.1e}, which is 1e-12 of the grades' extent"
            ));
        }
        if lower.is_infinite() {
            let (a, b) = (&self.loaded.names[0], &self.loaded.names[1]);
            let bars = match self.loaded.layers[self.layer].dimension {
                Some(0) => "bars that never die (connected components)".into(),
                Some(dimension) => format!("bars that never die in dimension {dimension}"),
                None => "bars that never die".into(),
            };
            output::say(format!(
                "the distance is infinite: the numbers of {bars} differ, {in_a} in {a} and {in_b} in {b}; --clip wide or --clip X,Y makes it finite"
            ));
        }
        if self.distance.converged() {
            return Status::Done;
        }
        output::say(format!(
            "the accuracy was not reached ({stop}): the distance lies in [{lower}, {upper}]"
        ));
        Status::Unfinished
    }
}
