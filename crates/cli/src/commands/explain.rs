//! A report as JSON.

use matchdist_input::{Place, Source};
use matchdist_matching::{Feature, Grade, Term};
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

fn place_json(place: &Place, subject: &Subject) -> Value {
    let image = subject.input.and_then(|input| input.image());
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
        let Feature { birth, death, .. } = explanation.features[side]?;
        let gauge = explanation.gauge?;
        let on_line = |grade: Grade| [gauge.point(grade).x, gauge.point(grade).y].map(number);
        let place = report.places[side].as_ref().map(|place| place_json(place, &subjects[side]));
        Some(json!({"birth": on_line(birth), "death": death.map(on_line), "place": place}))
    };
    answer["terms"] = explanation.terms.iter().map(term).collect();
    answer["on_kink"] = explanation.on_kink.into();
    answer["tied"] = explanation.tied.into();
    answer["features"] = json!([feature(0), feature(1)]);
}
