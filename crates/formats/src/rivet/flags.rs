//! The flag lines of RIVET 1.1.

use std::str::FromStr;

use crate::data::Log;
use crate::error::{Error, Result, quoted};
use crate::lines::{Line, Lines};
use crate::{DataType, Flags, Options, Setting};

/// They only steer RIVET's own computation and output.
const IGNORED: [&[u8]; 14] = [
    b"--betti",
    b"--binary",
    b"--bounds",
    b"--format",
    b"--koszul",
    b"--minpres",
    b"--numthreads",
    b"--num_threads",
    b"--verbosity",
    b"--barcodes",
    b"-V",
    b"-b",
    b"-f",
    b"-k",
];

fn value<T: FromStr<Err = Error>>(mut line: Line) -> Result<Option<T>> {
    let value =
        String::from_utf8_lossy(line.word()).parse().map_err(|e: Error| line.error(e.cause()))?;
    line.finish().map(|()| Some(value))
}

pub(super) fn max_distance(mut line: Line) -> Result<Option<f64>> {
    let distance = line.number("a number as the largest distance")?;
    line.finish()?;
    if distance < 0.0 {
        Err(line.error("the largest distance is negative"))
    } else {
        Ok(Some(distance))
    }
}

pub(super) fn read(lines: &mut Lines, flags: &mut Flags, log: &mut Log) -> Result<()> {
    let is_flag = |line: &Line| {
        line.text.starts_with(b"--")
            || matches!(line.first_word(), [b'-', b'H' | b'V' | b'b' | b'f' | b'k' | b'x' | b'y'])
    };
    let mut bins = None;
    while let Some(mut line) = lines.peek().filter(is_flag) {
        lines.next();
        // A spreadsheet pads the line with separators.
        while let [rest @ .., b',' | b';' | b' '] = line.text {
            line.text = rest;
        }
        match line.word() {
            b"--datatype" => flags.datatype = value(line)?,
            b"--bifil" => flags.construction = value(line)?,
            b"--function" => flags.function = value(line)?,
            b"--maxdist" => flags.max_distance = max_distance(line)?,
            b"--xreverse" => flags.reverse_x = line.finish().map(|()| true)?,
            b"--yreverse" => flags.reverse_y = line.finish().map(|()| true)?,
            b"--xlabel" => log.labels[0] = label(line),
            b"--ylabel" => log.labels[1] = label(line),
            b"--homology" | b"-H" => {
                log.dimension = Some(line.count("a dimension")?.min(usize::from(u8::MAX)))
            }
            b"--xbins" | b"--ybins" | b"-x" | b"-y" => {
                bins = bins.or((line.text != b"0").then_some(line.number))
            }
            word if IGNORED.contains(&word) => {}
            word => return Err(line.error(format!("{} is not one of RIVET's flags", quoted(word)))),
        }
    }
    log.notes.extend(bins.map(|line| {
        format!("line {line}: --xbins and --ybins are not applied, so grades are exact where RIVET would round them")
    }));
    Ok(())
}

pub(super) fn label(line: Line) -> Option<String> {
    Some(String::from_utf8_lossy(line.text).trim().to_owned()).filter(|label| !label.is_empty())
}

/// The options with the file's own flags in place of theirs.
pub(super) fn merge(in_file: Flags, given: &Options, log: &mut Log) -> Options {
    fn differ<T: PartialEq>(in_file: Option<T>, other: Option<T>) -> bool {
        in_file.is_some() && other.is_some() && in_file != other
    }
    let other = &given.flags;
    let has_function =
        in_file.function.is_some() || in_file.datatype.is_some_and(DataType::has_values);
    let overruled = [
        (differ(in_file.datatype, other.datatype), Setting::Datatype),
        (differ(in_file.max_distance, other.max_distance), Setting::MaxDistance),
        (differ(in_file.construction, other.construction), Setting::Bifil),
        (
            differ(in_file.function, other.function)
                || has_function && given.function_column.is_some(),
            Setting::Function,
        ),
    ];
    for (_, setting) in overruled.into_iter().filter(|(is, _)| *is) {
        let flag = given.spelling.of(setting);
        log.notes
            .push(format!("the file's own flag holds; {flag} only stands in for a missing one"));
        log.overruled.push(setting);
    }
    let flags = Flags {
        datatype: in_file.datatype.or(other.datatype),
        max_distance: in_file.max_distance.or(other.max_distance),
        construction: in_file.construction.or(other.construction),
        function: in_file.function.or(other.function),
        reverse_x: in_file.reverse_x || other.reverse_x,
        reverse_y: in_file.reverse_y || other.reverse_y,
    };
    let function_column = given.function_column.clone().filter(|_| !has_function);
    Options { flags, function_column, ..given.clone() }
}
