//! The distance between one pair of inputs with two parameters.

use std::time::Instant;

use anyhow::{Result, ensure};
use matchdist_input::Input;
use matchdist_matching::{Distance, Grade, Options, Prepared, matching_distance_informed};
use matchdist_report::{Report, Subject};
use serde_json::{Value, json};

use super::outcome::{Outcome, outcome};
use crate::Status;
use crate::inputs::{Layer, Loaded};

/// The largest distance over the asked dimensions.
pub struct Answer {
    inputs: Vec<Input>,
    loaded: Loaded,
    outcome: Outcome,
    pub distance: Distance,
    pub explained: Option<Report>,
    /// When the time limit ends.
    pub deadline: Option<Instant>,
}

impl Answer {
    pub fn new((loaded, inputs): (Loaded, Vec<Input>), mut options: Options) -> Result<Self> {
        ensure!(
            loaded.factors.is_none(),
            "--explain and pictures need two parameters, but the inputs have three; give them two, or draw a Module.section in Python"
        );
        // One complex bounds its homology only within one dimension.
        let difference = loaded.layers[0].dimension.and(inputs[0].largest_difference(&inputs[1]));
        let difference = difference.map(|most| loaded.scale.norm(most));
        (options.scale, options.known_upper_bound) = (loaded.scale, difference);
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let (outcome, mut distance) =
            Outcome::of_all(&loaded, options, |layer, options, observer| {
                let [a, b] = [0, 1].map(|side| Prepared::new(&layer.modules[side]));
                let ask = |scale, limit| loaded.by_data([0, 1], scale, limit);
                let distance = matching_distance_informed(&a, &b, options, ask, observer)?;
                Ok((outcome!(distance), distance))
            })?;
        (distance.upper, distance.rounding, distance.stop) =
            (outcome.upper, outcome.rounding, outcome.stop);
        Ok(Self { inputs, loaded, outcome, distance, explained: None, deadline })
    }

    pub fn subjects(&self) -> [Subject<'_>; 2] {
        let Layer { dimension, modules, .. } = &self.loaded.layers[self.outcome.layer];
        [0, 1].map(|side| Subject::of(&self.inputs[side], &modules[side], *dimension))
    }

    pub fn corner(&self) -> Option<Grade> {
        self.loaded.corner
    }

    pub fn json(&self) -> Value {
        let (Distance { witness, scale, .. }, pair) =
            (self.distance, |grade: Grade| [grade.x, grade.y]);
        let witness =
            json!({"point": pair(witness.point()), "direction": pair(witness.direction())});
        self.outcome.json(&self.loaded, witness, &pair(scale.factors()))
    }

    pub fn report(&self) -> Status {
        self.outcome.report(&self.loaded)
    }
}
