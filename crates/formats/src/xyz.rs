//! XYZ molecules: the number of atoms, a comment line, then `element x y z` for each. In extended
//! XYZ, the comment says what the columns are and in which cell the atoms repeat.

use crate::data::Log;
use crate::error::{Error, Result};
use crate::lines::{Line, Lines, parse_number};
use crate::table::Sheet;
use crate::{Data, Doubt, Options, Setting, cloud};

const AXES: [&str; 3] = ["x", "y", "z"];

/// Sides are typed and printed to about this share of their length.
const ROUND_OFF: f64 = 1e-6;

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

/// The items of `key=item`, `key="item item"` or `key=[item, item]` in a comment.
fn items<'a>(comment: &'a str, key: &str) -> Option<Vec<&'a str>> {
    let lower = comment.to_ascii_lowercase();
    let value = lower.match_indices(key).find_map(|(start, _)| {
        let is_word = start == 0 || lower[..start].ends_with(char::is_whitespace);
        comment[start + key.len()..].trim_start().strip_prefix('=').filter(|_| is_word)
    })?;
    let value = value.trim_start();
    let end = match value.chars().next()? {
        quote @ ('"' | '\'') => 1 + value[1..].find(quote)?,
        '[' => value.find(if value.starts_with("[[") { "]]" } else { "]" })?,
        '{' => value.find('}')?,
        _ => value.find(char::is_whitespace).unwrap_or(value.len()),
    };
    Some(
        value[..end].split(|c| " \t,:\"'[]{".contains(c)).filter(|item| !item.is_empty()).collect(),
    )
}

/// Other formats have a count and then rows too, but no comment line between them.
pub(crate) fn is_xyz(lines: Lines) -> bool {
    let mut lines = lines.untrimmed();
    let (Some(atoms), Some(comment), Some(first)) =
        (lines.next().and_then(count), lines.next(), lines.next())
    else {
        return false;
    };
    items(&String::from_utf8_lossy(comment.text), "properties").is_some()
        || is_atom(&first) && (!is_atom(&comment) || 1 + lines.take_while(is_atom).count() == atoms)
}

/// `None` unless the properties are triples of a name, a type and a width, with the positions among them.
fn column_names(comment: &str) -> Option<Vec<String>> {
    let plain = vec!["species", "S", "1", "pos", "R", "3"];
    let mut names: Vec<String> = Vec::new();
    for property in items(comment, "properties").unwrap_or(plain).chunks(3) {
        let &[name, _, width] = property else { return None };
        match (&name.to_ascii_lowercase()[..], width.parse::<u16>().ok()?) {
            ("species", 1) => names.push("element".into()),
            ("pos" | "positions", 3) => names.extend(AXES.map(String::from)),
            (_, 1) => names.push(name.into()),
            (_, width) => names.extend((1..=width).map(|k| format!("{name}{k}"))),
        }
    }
    names.iter().any(|name| name == "z").then_some(names)
}

/// After how much the atoms repeat along each axis. `None` unless they repeat along axes only.
fn sides(lattice: &[&str], pbc: &[&str]) -> Option<[f64; 3]> {
    let mut sides = [f64::INFINITY; 3];
    for (index, flag) in pbc.iter().cycle().take(3).enumerate() {
        if flag.starts_with(['F', 'f', '0']) {
            continue;
        }
        let vector =
            lattice.get(3 * index..3 * index + 3)?.iter().map(|word| parse_number(word.as_bytes()));
        let vector: Vec<f64> = vector.collect::<Option<_>>()?;
        let length: f64 = vector.iter().map(|along| along.abs()).sum();
        let axis = vector.iter().position(|along| along.abs() > (1.0 - ROUND_OFF) * length)?;
        if sides[axis].is_finite() {
            return None;
        }
        sides[axis] = vector[axis].abs();
    }
    Some(sides)
}

/// The period of each of the `columns`, by the comment and the options.
fn period(comment: &str, columns: &[&str], options: &Options, log: &mut Log) -> Result<Vec<f64>> {
    let given = &options.period;
    let (lattice, pbc) = (items(comment, "lattice"), items(comment, "pbc"));
    let is_open = !given.is_empty() && given.iter().all(|side| side.is_infinite());
    if is_open || lattice.is_none() && pbc.is_none() {
        return Ok(given.clone());
    }
    let open = options.spelling.with(Setting::Period, "inf");
    let in_file = sides(&lattice.unwrap_or_default(), &pbc.unwrap_or(vec!["T"])).map(|sides| {
        let side = |name| AXES.iter().position(|axis| axis == name).map(|axis| sides[axis]);
        Vec::from_iter(columns.iter().map(|name| side(name).unwrap_or(f64::INFINITY)))
    });
    let agrees = |(side, asked): (&f64, &f64)| {
        asked.is_infinite() || (side / asked - 1.0).abs() <= ROUND_OFF
    };
    match in_file {
        Some(sides) if given.is_empty() => {
            if sides.iter().any(|side| side.is_finite()) {
                log.notes.push(format!("line 2: the atoms repeat after {sides:?}, as the Lattice and pbc say; {open} takes open space"));
            }
            return Ok(sides);
        }
        Some(sides) if sides.iter().zip(given.iter().cycle()).all(agrees) => {}
        None if given.is_empty() => {
            return Err(Error::invalid(
                2,
                format!(
                    "the Lattice is slanted or incomplete, and only a box along the axes can be periodic; save a rectangular supercell, or pass {open} for open space"
                ),
            ));
        }
        _ => {
            let finding =
                format!("{} contradicts the Lattice and pbc", options.spelling.of(Setting::Period));
            log.doubts.push(Doubt::new(finding, "leave it out", "the given sides").at(2));
        }
    }
    Ok(given.clone())
}

pub(crate) fn read(lines: Lines, options: &Options, log: &mut Log) -> Result<Data> {
    let mut lines = lines.untrimmed();
    let atoms = lines.next().and_then(count).unwrap_or(0);
    let comment = lines.next().map(|line| String::from_utf8_lossy(line.text)).unwrap_or_default();
    let names = column_names(&comment).ok_or_else(|| {
        Error::malformed(2, "the Properties of this XYZ file are damaged, or lack pos:R:3")
    })?;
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
    let sheet = Sheet::of_words(&rows, names.clone());
    let mut columns = Vec::new();
    for column in sheet.find_columns(&options.columns)? {
        columns.push(names.get(column).map_or("", String::as_str));
    }
    if columns.is_empty() {
        log.notes.push("read as an XYZ molecule, of which only x, y and z count".into());
        columns = AXES.into();
    }
    columns.retain(|&name| Some(name) != options.function_column.as_deref());
    let options = Options { period: period(&comment, &columns, options, log)?, ..options.clone() };
    cloud::from_named_sheet(&sheet, &options, log)
}
