//! The flag lines of RIVET 1.1.

use std::str::FromStr;

use crate::Flags;
use crate::error::{Error, Result, quoted};
use crate::lines::{Line, Lines};

/// They only steer RIVET's own computation and output.
const IGNORED: [&[u8]; 22] = [
    b"--xlabel",
    b"--ylabel",
    b"--xbins",
    b"--ybins",
    b"--homology",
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
    b"-H",
    b"-V",
    b"-b",
    b"-f",
    b"-k",
    b"-x",
    b"-y",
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

pub(super) fn read(lines: &mut Lines, flags: &mut Flags) -> Result<()> {
    let is_flag =
        |line: &Line| line.text.starts_with(b"--") || IGNORED.contains(&line.first_word());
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
            word if IGNORED.contains(&word) => {}
            word => return Err(line.error(format!("{} is not one of RIVET's flags", quoted(word)))),
        }
    }
    Ok(())
}

/// The file's flags, with `stand_ins` for those that it lacks.
pub(super) fn merge(own: Flags, stand_ins: &Flags, notes: &mut Vec<String>) -> Flags {
    fn either<T: PartialEq>(
        name: &str,
        own: Option<T>,
        other: Option<T>,
        notes: &mut Vec<String>,
    ) -> Option<T> {
        if own.is_some() && other.is_some() && own != other {
            notes.push(format!(
                "the file's own {name} holds; the option only stands in for a missing one"
            ));
        }
        own.or(other)
    }
    Flags {
        datatype: either("--datatype", own.datatype, stand_ins.datatype, notes),
        max_distance: either("--maxdist", own.max_distance, stand_ins.max_distance, notes),
        construction: either("--bifil", own.construction, stand_ins.construction, notes),
        function: either("--function", own.function, stand_ins.function, notes),
        reverse_x: own.reverse_x || stand_ins.reverse_x,
        reverse_y: own.reverse_y || stand_ins.reverse_y,
    }
}
