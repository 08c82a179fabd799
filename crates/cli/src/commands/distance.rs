//! The commands on one pair of inputs.

use anyhow::Result;
use matchdist_report::Report;

use super::answer::Answer;
use super::explain;
use super::pictures::{self, Picture};
use crate::{Status, arguments, output};

pub fn distance(arguments: &arguments::Distance) -> Result<Status> {
    let paths = [arguments.a.clone(), arguments.b.clone()];
    if let Some(path) = &arguments.plot {
        pictures::check(path, &arguments.modules.reading.files(&paths)?)?;
    }
    let options = arguments.search.options();
    let needs_two =
        arguments.plot.as_ref().is_some_and(|path| !arguments.explain || pictures::is_page(path));
    let mut answer =
        Answer::new(&paths, &arguments.modules, options, arguments.explain, needs_two)?;
    let is_drawn = arguments.plot.as_ref().is_some_and(|path| !pictures::is_page(path));
    if arguments.explain || is_drawn && answer.distance()?.is_exact() {
        answer.explained = Some(Report::quickly(answer.subjects(), answer.outcome)?);
    }
    let explained = answer.explained.as_ref().filter(|_| arguments.explain);
    output::print(match (explained, arguments.json) {
        (None, false) => format!("{}\n", answer.outcome.lower),
        (None, true) => format!("{}\n", answer.json()),
        (Some(report), false) => {
            format!("{}\n{}\n", answer.outcome.lower, report.words(answer.subjects()))
        }
        (Some(report), true) => {
            let mut json = answer.json();
            explain::add_to(&mut json, report, answer.subjects());
            format!("{json}\n")
        }
    })?;
    let status = answer.report();
    if let Some(path) = &arguments.plot {
        pictures::draw(&answer, Picture::Witness, path)?;
    }
    Ok(status)
}

pub fn heatmap(arguments: &arguments::Heatmap) -> Result<Status> {
    let paths = [arguments.a.clone(), arguments.b.clone()];
    pictures::check(&arguments.output, &arguments.modules.reading.files(&paths)?)?;
    let answer = Answer::new(&paths, &arguments.modules, arguments.search.options(), false, true)?;
    let status = answer.report();
    let picture = Picture::HeatMap(arguments.resolution.map(usize::from));
    pictures::draw(&answer, picture, &arguments.output)?;
    Ok(status)
}
