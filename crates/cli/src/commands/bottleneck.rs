use anyhow::Result;
use matchdist_input::{formats, read_diagram_and_dimension};

use crate::{Status, arguments, opening, output};

pub fn bottleneck(arguments: &arguments::Bottleneck) -> Result<Status> {
    opening::check_standard_input(&[&arguments.a, &arguments.b])?;
    let mut options = formats::Options::default();
    let mut notes = Vec::new();
    options.decimal_comma = arguments.decimal_comma;
    options.max_bytes = arguments.max_bytes.unwrap_or(options.max_bytes);
    options.diagram_dimension = arguments.dim;
    let (a, first) = read_diagram_and_dimension(&arguments.a, &options, &mut notes)?;
    let (b, second) = read_diagram_and_dimension(&arguments.b, &options, &mut notes)?;
    match (first, second) {
        (None, None) if arguments.dim.is_some() => {
            notes.push("--dim applies to neither file: they name no dimensions".into())
        }
        (Some(first), Some(second)) if first != second => {
            notes.push(format!("dimension {first} is compared with dimension {second}; --dim takes the same from both"));
        }
        _ => {}
    }
    notes.dedup();
    notes.iter().for_each(output::note);
    let distance = matchdist_bottleneck::approximate(&a, &b, arguments.max_error)?;
    if distance.is_infinite() {
        output::say(
            "the distance is infinite: the diagrams have different numbers of bars of some infinite kind",
        );
    }
    output::print(format!("{distance}\n")).map(|()| Status::Done)
}
