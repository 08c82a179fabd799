//! XYZ molecules: the number of atoms, a comment line, then `element x y z` for each.

use crate::error::{Error, Result};
use crate::lines::{Line, Lines, parse_number};
use crate::table::Sheet;
use crate::{Data, Options, Parsed, Setting, cloud};

const NAMES: [&str; 4] = ["element", "x", "y", "z"];

/// How extended XYZ announces the same columns.
const PROPERTIES: &str = "species:s:1:pos:r:3";

fn count(mut line: Line) -> Option<usize> {
    line.text = line.text.trim_ascii();
    line.count("").ok().filter(|_| line.is_empty())
}

fn is_atom(line: &Line) -> bool {
    let words: Vec<_> = Line { text: line.text.trim_ascii(), ..*line }.words().take(4).collect();
    let is_element = |word: &[u8]| {
        word[0].is_ascii_alphabetic() || word.len() <= 3 && word.iter().all(u8::is_ascii_digit)
    };
    words.len() == 4 && is_element(words[0]) && words[1..].iter().all(|w| parse_number(w).is_some())
}

/// Other formats have a count and then rows too, but no comment line between them.
pub(crate) fn is_xyz(lines: Lines) -> bool {
    let mut lines = lines.untrimmed();
    let (Some(atoms), Some(comment), Some(first)) =
        (lines.next().and_then(count), lines.next(), lines.next())
    else {
        return false;
    };
    is_atom(&first) && (!is_atom(&comment) || 1 + lines.take_while(is_atom).count() == atoms)
}

pub(crate) fn read(lines: Lines, options: &Options, log: &mut Parsed<()>) -> Result<Data> {
    let mut lines = lines.untrimmed();
    let atoms = lines.next().and_then(count).unwrap_or(0);
    let comment = lines.next().map(|line| String::from_utf8_lossy(line.text).to_lowercase());
    let comment = comment.unwrap_or_default().replace('"', "");
    if comment
        .split_once("properties=")
        .is_some_and(|(_, properties)| !properties.starts_with(PROPERTIES))
    {
        let cause = "the columns are not element, x, y, z; save the molecule as plain XYZ";
        return Err(Error::malformed(2, cause));
    }
    let rows: Vec<Line> = lines.filter(|line| !line.text.trim_ascii().is_empty()).collect();
    match (rows.get(atoms), rows.last()) {
        (Some(next), _) if count(*next).is_some() => {
            return Err(
                next.error("a second molecule or frame begins; save each in a file of its own")
            );
        }
        (Some(next), _) => return Err(next.error(format!("more lines follow the {atoms} atoms"))),
        (None, Some(last)) if rows.len() < atoms => {
            return Err(last.error(format!("the file ends after {} of {atoms} atoms", rows.len())));
        }
        _ => {}
    }
    if options.columns.is_empty() {
        log.notes.push("read as an XYZ molecule, of which only x, y and z count".into());
    }
    if comment.contains("lattice=") && options.period.is_empty() {
        let period = options.spelling.of(Setting::Period);
        log.notes.push(format!("line 2: the lattice is ignored, so the atoms do not repeat; {period} gives the sides of a rectangular box"));
    }
    cloud::from_named_sheet(&Sheet::of_words(&rows, &NAMES), options, log)
}
