//! A report as JSON.

use matchdist_input::{Input, Place, Source};
use matchdist_matching::Term;
use matchdist_report::{Report, Subject};
use serde_json::{Value, json};

use super::answer::number;

fn source_json(source: &Source) -> Value {
    match source {
        Source::Points { indices, lines, .. } => {
            json!({"kind": "points", "indices": indices, "lines": lines})
        }
        Source::Vertex(index) => json!({"kind": "vertex", "index": index}),
        Source::Pixel(position) => json!({"kind": "pixel", "position": position}),
        Source::Cell { dimension, index } => {
            json!({"kind": "cell", "dimension": dimension, "index": index})
        }
        _ => json!({"kind": "other"}),
    }
}

pub fn place_json(place: &Place, input: Option<&Input>) -> Value {
    let image = input.and_then(|input| input.image());
    let listed = |vertices: &Vec<usize>| match image {
        Some(image) => vertices.iter().map(|&pixel| image.position(pixel)).collect(),
        None => json!(vertices),
    };
    json!({
        "birth": listed(&place.birth),
        "death": place.death.as_ref().map(listed),
        "cycle": listed(&place.cycle),
        "outline": listed(&place.outline),
    })
}

pub fn add_to(answer: &mut Value, report: &Report, subjects: [Subject; 2]) {
    let explanation = &report.explanation;
    let term = |term: &Term| {
        json!({
            "input": term.input,
            "axis": term.axis,
            "value": term.value,
            "weight": term.weight,
            "sources": report.sources(term).into_iter().map(source_json).collect::<Value>(),
        })
    };
    let feature = |side: usize| {
        let life = report.lives[side].as_ref()?;
        let point = |at: &Vec<f64>| Value::from_iter(at.iter().copied().map(number));
        let place =
            report.places[side].as_ref().map(|place| place_json(place, subjects[side].input));
        Some(
            json!({"birth": point(&life.birth), "death": life.death.as_ref().map(point), "place": place}),
        )
    };
    if subjects[0].module.of_two().is_some() {
        answer["terms"] = explanation.terms.iter().map(term).collect();
        answer["on_kink"] = explanation.on_kink.into();
        answer["tied"] = explanation.tied.into();
    }
    answer["features"] = json!([feature(0), feature(1)]);
}
