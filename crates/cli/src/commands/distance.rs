//! The commands on one pair of inputs.

use anyhow::Result;
use matchdist_matching::Accuracy;

use super::answer::Answer;
use super::explain::Explained;
use super::pictures::{self, Picture};
use crate::{Status, arguments, output};

pub fn distance(arguments: &arguments::Distance) -> Result<Status> {
    let (paths, mut options) =
        ([arguments.a.clone(), arguments.b.clone()], arguments.search.options());
    arguments.plot.iter().try_for_each(|path| pictures::check(path, &paths))?;
    if arguments.explain {
        options.accuracy = Accuracy::Exact;
    }
    let mut answer = Answer::new(&paths, &arguments.modules, options)?;
    let layer = answer.layer();
    let dimension = layer.dimension;
    if arguments.explain || arguments.plot.is_some() && answer.distance.is_exact() {
        answer.explained =
            Some(Explained::new(&answer.inputs, &layer.modules, dimension, &answer.distance)?);
    }
    let explained = answer.explained.as_ref().filter(|_| arguments.explain);
    output::print(if arguments.json {
        let mut json = answer.json();
        explained.inspect(|explained| explained.add_to(&mut json));
        format!("{json}\n")
    } else {
        format!(
            "{}\n{}",
            answer.distance.lower,
            explained
                .map(|explained| explained.text(&answer.inputs, dimension))
                .unwrap_or_default()
        )
    })?;
    let status = answer.report();
    arguments.plot.iter().try_for_each(|path| pictures::draw(&answer, Picture::Witness, path))?;
    Ok(status)
}

pub fn heatmap(arguments: &arguments::Heatmap) -> Result<Status> {
    let (paths, path) = ([arguments.a.clone(), arguments.b.clone()], &arguments.output);
    pictures::check(path, &paths)?;
    let answer = Answer::new(&paths, &arguments.modules, arguments.search.options())?;
    let status = answer.report();
    pictures::draw(&answer, Picture::HeatMap(arguments.resolution.into()), path).map(|()| status)
}
