use anyhow::{Result, bail};
use matchdist_input::formats::Doubt;
use matchdist_input::{formats, read_diagram_and_dimension};

use crate::{Status, arguments, opening, output};

pub fn bottleneck(arguments: &arguments::Bottleneck) -> Result<Status> {
    opening::check_standard_input(&[&arguments.a, &arguments.b])?;
    let mut options = formats::Options::default();
    let mut notes = Vec::new();
    options.decimal_comma = arguments.decimal_comma;
    options.max_bytes = arguments.max_bytes.unwrap_or(options.max_bytes);
    options.as_is = arguments.as_is;
    options.diagram_dimension = arguments.dim;
    let (a, first) = read_diagram_and_dimension(&arguments.a, &options, &mut notes)?;
    let (b, second) = read_diagram_and_dimension(&arguments.b, &options, &mut notes)?;
    match (first, second) {
        (None, None) if arguments.dim.is_some() => {
            bail!("--dim applies to neither file: they name no dimensions")
        }
        (Some(first), Some(second)) if first != second => {
            let finding = format!("the files hold dimension {first} and dimension {second}");
            let doubt = Doubt::new(finding, "choose one for both with --dim", "the one of each");
            Doubt::settle(&[doubt], &options, &mut notes)?;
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
