//! A report as JSON.

use matchdist_input::{Input, Place, Source};
use matchdist_matching::{Feature, Grade, Term};
use matchdist_report::{Report, Subject, ThreeReport, ThreeSubject};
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

fn place_json(place: &Place, input: Option<&Input>) -> Value {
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

pub fn features_of_three(report: &ThreeReport, subjects: [ThreeSubject; 2]) -> Value {
    let feature = |side: usize| {
        let (birth, death) = report.features[side]?;
        let input = subjects[side].input.map(|(input, _)| input);
        let place = report.places[side].as_ref().map(|place| place_json(place, input));
        Some(
            json!({"birth": birth.map(number), "death": death.map(|death| death.map(number)), "place": place}),
        )
    };
    json!([feature(0), feature(1)])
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
        let place =
            report.places[side].as_ref().map(|place| place_json(place, subjects[side].input));
        Some(json!({"birth": on_line(birth), "death": death.map(on_line), "place": place}))
    };
    answer["terms"] = explanation.terms.iter().map(term).collect();
    answer["on_kink"] = explanation.on_kink.into();
    answer["tied"] = explanation.tied.into();
    answer["features"] = json!([feature(0), feature(1)]);
}
