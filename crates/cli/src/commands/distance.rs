//! The commands on one pair of inputs.

use anyhow::Result;
use matchdist_matching::{Accuracy, Options, explain_quickly};
use matchdist_report::Report;
use matchdist_three::{Triple, matching_distance_observed};
use serde_json::json;

use super::answer::Answer;
use super::explain;
use super::outcome::{Outcome, outcome};
use super::pictures::{self, Picture};
use crate::inputs::{Loaded, load_pair};
use crate::{Status, arguments, output};

fn of_three(loaded: &Loaded, factors: Triple, options: Options, as_json: bool) -> Result<Status> {
    let (outcome, line) = Outcome::of_all(loaded, options, |layer, options, observer| {
        let distance = matching_distance_observed(
            &layer.of_three[0],
            &layer.of_three[1],
            factors,
            options,
            observer,
        )?;
        Ok((outcome!(distance), distance.witness))
    })?;
    let json =
        outcome.json(loaded, json!({"point": line.point(), "weights": line.weights()}), &factors);
    output::print(if as_json { format!("{json}\n") } else { format!("{}\n", outcome.lower) })?;
    Ok(outcome.report(loaded))
}

pub fn distance(arguments: &arguments::Distance) -> Result<Status> {
    let (paths, mut options) =
        ([arguments.a.clone(), arguments.b.clone()], arguments.search.options());
    if let Some(path) = &arguments.plot {
        pictures::check(path, &arguments.modules.reading.files(&paths)?)?;
    }
    if arguments.explain {
        options.accuracy = Accuracy::Exact;
    }
    let pair = load_pair(&paths, &arguments.modules)?;
    if let Some(factors) = pair.0.factors.filter(|_| !arguments.explain && arguments.plot.is_none())
    {
        return of_three(&pair.0, factors, options, arguments.json);
    }
    let mut answer = Answer::new(pair, options)?;
    let is_drawn = arguments.plot.as_ref().is_some_and(|path| !pictures::is_page(path));
    if arguments.explain || is_drawn && answer.distance.is_exact() {
        let subjects = answer.subjects();
        let found = explain_quickly(subjects[0].module, subjects[1].module, &answer.distance);
        answer.explained = Some(Report::of(subjects, found)?);
    }
    let explained = answer.explained.as_ref().filter(|_| arguments.explain);
    output::print(if arguments.json {
        let mut json = answer.json();
        explained.inspect(|report| explain::add_to(&mut json, report, answer.subjects()));
        format!("{json}\n")
    } else {
        let words = explained.map(|report| report.words(answer.subjects()) + "\n");
        format!("{}\n{}", answer.distance.lower, words.unwrap_or_default())
    })?;
    let status = answer.report();
    arguments.plot.iter().try_for_each(|path| pictures::draw(&answer, Picture::Witness, path))?;
    Ok(status)
}

pub fn heatmap(arguments: &arguments::Heatmap) -> Result<Status> {
    let (paths, path) = ([arguments.a.clone(), arguments.b.clone()], &arguments.output);
    pictures::check(path, &arguments.modules.reading.files(&paths)?)?;
    let answer = Answer::new(load_pair(&paths, &arguments.modules)?, arguments.search.options())?;
    let status = answer.report();
    pictures::draw(&answer, Picture::HeatMap(arguments.resolution.map(usize::from)), path)
        .map(|()| status)
}
