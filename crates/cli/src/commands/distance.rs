//! The commands on one pair of inputs.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use matchdist_matching::{
    Distance, Grade, Options, Stop, matching_distance_observed, rounding_matters,
};
use matchdist_plot::Pair;
use serde_json::{Value, json};

use crate::arguments::{self, Modules};
use crate::inputs::{self, Loaded};
use crate::output::{self, StatusLine};
use crate::{Status, interrupt};

/// The largest distance over the asked dimensions.
struct Answer {
    loaded: Loaded,
    /// The layer whose witness it is.
    layer: usize,
    distance: Distance,
}

impl Answer {
    fn new(paths: &[PathBuf; 2], modules: &Modules, mut options: Options) -> Result<Self> {
        let (loaded, inputs) = inputs::load_pair(paths, modules)?;
        let difference =
            inputs[0].largest_difference(&inputs[1]).map(|most| loaded.scale.norm(most));
        (options.scale, options.known_upper_bound) = (loaded.scale, difference);
        let (start, time_limit, max_evaluations) =
            (Instant::now(), options.time_limit, options.max_evaluations);
        let (mut status, mut all) = (StatusLine::new(), Vec::<Distance>::new());
        let spent = |all: &[Distance]| all.iter().map(|distance| distance.evaluations).sum::<u64>();
        for layer in &loaded.layers {
            options.time_limit = time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
            options.max_evaluations = max_evaluations.map(|most| most.saturating_sub(spent(&all)));
            all.push(matching_distance_observed(
                &layer.modules[0],
                &layer.modules[1],
                &options,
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
        Ok(Self { loaded, layer, distance })
    }

    fn draw(
        &self,
        path: &Path,
        draw: impl FnOnce(Pair) -> Result<(), matchdist_plot::Error>,
    ) -> Result<()> {
        let full = [0, 1].map(|side| &self.loaded.names[side][..]);
        let short = full.map(|name| name.rsplit(std::path::is_separator).next().unwrap_or(name));
        let names = if short[0] == short[1] { full } else { short };
        let inputs =
            [0, 1].map(|side| (names[side], &self.loaded.layers[self.layer].modules[side]));
        draw(Pair::new(inputs, &self.distance)).with_context(|| path.display().to_string())
    }

    fn json(&self) -> Value {
        let Self { distance, loaded: Loaded { layers, .. }, layer } = self;
        let number = |value: f64| if value.is_finite() { json!(value) } else { json!("inf") };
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
    fn explain(&self) -> Status {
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
                "the distance is infinite: the numbers of {bars} differ, {in_a} in {a} and {in_b} in {b}"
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

fn check_picture(path: &Path, inputs: &[PathBuf; 2]) -> Result<()> {
    matchdist_plot::check_extension(path).with_context(|| path.display().to_string())?;
    output::check_target(path, inputs)
}

pub fn distance(arguments: &arguments::Distance) -> Result<Status> {
    let paths = [arguments.a.clone(), arguments.b.clone()];
    arguments.plot.iter().try_for_each(|path| check_picture(path, &paths))?;
    let answer = Answer::new(&paths, &arguments.modules, arguments.search.options())?;
    output::print(if arguments.json {
        format!("{}\n", answer.json())
    } else {
        format!("{}\n", answer.distance.lower)
    })?;
    let status = answer.explain();
    arguments.plot.iter().try_for_each(|path| answer.draw(path, |pair| pair.witness(path)))?;
    Ok(status)
}

pub fn heatmap(arguments: &arguments::Heatmap) -> Result<Status> {
    let (paths, path) = ([arguments.a.clone(), arguments.b.clone()], &arguments.output);
    check_picture(path, &paths)?;
    let answer = Answer::new(&paths, &arguments.modules, arguments.search.options())?;
    let status = answer.explain();
    answer.draw(path, |pair| pair.heat_map(arguments.resolution.into(), path)).map(|()| status)
}
