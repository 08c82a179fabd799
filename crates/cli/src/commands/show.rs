//! What is in one input.

use anyhow::{Context, Result};
use matchdist_input::Input;
use matchdist_report::Overview;
use serde_json::{Value, json};

use super::answer::number;
use super::explain::place_json;
use super::pictures;
use crate::{Status, arguments, opening, output};

fn as_json(overview: &Overview) -> Value {
    let mut features = Vec::new();
    for part in &overview.parts {
        features.extend(part.features.iter().map(|feature| {
            json!({
                "dimension": part.dimension,
                "birth": number(feature.birth),
                "death": number(feature.death),
                "at": feature.at,
                "range": feature.range,
                "pvalue": feature.pvalue,
                "ordinary": feature.is_ordinary,
                "place": feature.place.as_ref().map(|place| place_json(place, Some(overview.input))),
            })
        }));
    }
    json!({"bifiltration": overview.input.construction(), "parameters": overview.labels(), "features": features})
}

pub fn show(mut arguments: arguments::Show) -> Result<Status> {
    let paths = std::slice::from_ref(&arguments.input);
    if let Some(path) = &arguments.plot {
        pictures::check(path, &arguments.reading.files(paths)?)?;
    }
    arguments.reading.options.by_codensity = true;
    let dimensions =
        arguments.dim.as_ref().map(|asked| asked.iter().copied().map(usize::from).collect());
    let survey = |_, input: Input| {
        let parts = Overview::new(&input, dimensions.clone(), arguments.count.into())?.parts;
        Ok((input, parts))
    };
    for (input, parts) in
        opening::open(paths, &arguments.reading, None, survey)?.into_iter().flatten()
    {
        let mut overview = Overview::of(&input, parts);
        let text = if arguments.json {
            as_json(&overview).to_string()
        } else {
            overview.words().join("\n")
        };
        output::print(text + "\n")?;
        if let Some(path) = &arguments.plot {
            overview.name = pictures::brief_name(overview.name);
            pictures::draw_overview(&overview, path).with_context(|| path.display().to_string())?;
        }
    }
    Ok(Status::Done)
}
