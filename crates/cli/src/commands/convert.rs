use anyhow::Result;
use matchdist_input::Format;

use crate::{Status, arguments, opening, output};

pub fn convert(arguments: &arguments::Convert) -> Result<Status> {
    let target = arguments.output.as_deref();
    let paths = std::slice::from_ref(&arguments.input);
    if let Some(target) = target {
        output::check_target(target, &arguments.reading.files(paths)?)?;
    }
    let format = match (arguments.to, target.and_then(|path| path.extension()?.to_str())) {
        (Some(arguments::Format::Hera), _) | (None, Some("bif")) => Format::Hera,
        (Some(arguments::Format::Rivet), _) | (None, Some("rivet" | "firep")) => Format::Rivet,
        (Some(arguments::Format::Presentation), _) => Format::Presentation,
        (Some(arguments::Format::Scc) | None, _) => Format::Scc,
    };
    let convert = |_, input: matchdist_input::Input| {
        Ok(input.convert(format, arguments.dim.map(usize::from))?)
    };
    for converted in opening::open(paths, &arguments.reading, None, convert)?.concat() {
        converted.note.iter().for_each(output::note);
        output::write(target, converted.text.as_bytes())?;
    }
    Ok(Status::Done)
}
