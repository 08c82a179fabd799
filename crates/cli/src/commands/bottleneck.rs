use anyhow::Result;
use matchdist_input::{formats, read_diagram};

use crate::{Status, arguments, inputs, output};

pub fn bottleneck(arguments: &arguments::Bottleneck) -> Result<Status> {
    inputs::check_standard_input(&[&arguments.a, &arguments.b])?;
    let (mut options, mut notes) = (formats::Options::default(), Vec::new());
    options.decimal_comma = arguments.decimal_comma;
    options.max_bytes = arguments.max_bytes.unwrap_or(options.max_bytes);
    let a = read_diagram(&arguments.a, &options, &mut notes)?;
    let b = read_diagram(&arguments.b, &options, &mut notes)?;
    notes.iter().for_each(output::note);
    let distance = matchdist_bottleneck::approximate(&a, &b, arguments.max_error)?;
    if distance.is_infinite() {
        output::say(
            "the distance is infinite: the diagrams have different numbers of bars of some infinite kind",
        );
    }
    output::print(format!("{distance}\n")).map(|()| Status::Done)
}
