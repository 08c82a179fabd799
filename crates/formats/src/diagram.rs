//! Persistence diagrams, as Hera, GUDHI and R write them.

use std::collections::BTreeSet;

use crate::error::{Error, ErrorKind, Location, Result};
use crate::rows::read_table;
use crate::table::Row;
use crate::table::names::words;
use crate::{Doubt, Options, Parsed, Setting};

/// The largest number of single or double precision, to the few digits that programs print.
fn stands_for_infinity(end: f64) -> bool {
    [f64::from(f32::MAX), f64::MAX].iter().any(|most| (end.abs() / most - 1.0).abs() < 0.01)
}

/// Where the numbers of a point stand in a row.
struct Places {
    dimension: Option<usize>,
    birth: usize,
    death: usize,
}

impl Places {
    fn by_name(names: &[String]) -> Option<Self> {
        let find = |wanted: &[&str]| {
            let is_wanted = |word: &String| wanted.contains(&&word[..]);
            // `birth` goes before `birth_x`.
            let places =
                (0..names.len()).filter(|&place| words(&names[place]).iter().any(is_wanted));
            places.min_by_key(|&place| names[place].len())
        };
        let birth = find(&["birth", "births", "born", "b", "start", "appear"]);
        let death = find(&["death", "deaths", "dies", "died", "d", "end", "disappear"]);
        let dimension = find(&["dimension", "dim", "dims", "degree", "homology", "hdim", "h", "q"]);
        match (birth, death, names.len()) {
            (Some(birth), Some(death), _) if birth != death => {
                Some(Self { dimension, birth, death })
            }
            _ => None,
        }
    }

    /// GUDHI's `[[field] dimension] birth death`, or giotto-tda's `birth death dimension`.
    fn by_content(rows: &[Row], notes: &mut Vec<String>) -> Result<Self> {
        let (line, width) =
            rows.first().map_or((Location::Line(1), 2), |row| (row.at, row.numbers.len()));
        let is_dimension = |place: usize| {
            rows.iter().all(|row| {
                row.numbers.get(place).is_none_or(|d| (0.0..256.0).contains(d) && d.fract() == 0.0)
            })
        };
        let is_ordered = |birth: usize| {
            rows.iter().all(|row| row.numbers.get(birth) <= row.numbers.get(birth + 1))
        };
        match width {
            2 => Ok(Self { dimension: None, birth: 0, death: 1 }),
            3 if is_dimension(2) && (!is_dimension(0) || is_ordered(0) && !is_ordered(1)) => {
                notes.push("the columns are taken as birth, death and dimension".into());
                Ok(Self { dimension: Some(2), birth: 0, death: 1 })
            }
            3 | 4
                if is_dimension(width - 3)
                    && (width == 3
                        || rows.iter().all(|row| row.numbers[0] == rows[0].numbers[0])) =>
            {
                Ok(Self { dimension: Some(width - 3), birth: width - 2, death: width - 1 })
            }
            7.. if is_dimension(0) && width % 2 == 1 => Err(Error::malformed(
                line,
                "this looks like CubicalRipser's output; keep its first three columns, the dimension, birth and death",
            )),
            _ => Err(Error::malformed(
                line,
                format!(
                    "expected a birth and a death, perhaps after a dimension, found {width} numbers"
                ),
            )),
        }
    }
}

/// Reads a persistence diagram: a birth and a death a line, either of which may be infinite.
///
/// # Errors
/// The first line that is not such a pair, or a file that holds several dimensions.
pub fn read_diagram(bytes: &[u8], options: &Options) -> Result<Parsed<Vec<(f64, f64)>>> {
    let mut parsed = read_table(bytes, options, Some("where a bar never dies, write inf"))?;
    let names = &parsed.data.names;
    let notes = &mut parsed.notes;
    let rows: Vec<_> = parsed.data.rows().collect();
    if let Some(&Row { at: line, numbers: row }) =
        rows.iter().find(|row| row.numbers.len() != rows[0].numbers.len())
    {
        let cause = format!(
            "expected a birth and a death as on {}, found {} numbers",
            rows[0].at,
            row.len()
        );
        return Err(Error::malformed(line, cause));
    }
    let is_length = |name: &String| {
        words(name).iter().any(|word| ["persistence", "lifetime", "length"].contains(&&word[..]))
    };
    let is_end = |name: &String| {
        words(name).iter().any(|word| word.starts_with("birth") || word.starts_with("death"))
    };
    let places = match Places::by_name(names) {
        Some(places) if rows.first().is_none_or(|row| row.numbers.len() == names.len()) => places,
        _ if names.iter().any(is_length) => {
            return Err(Error::malformed(
                None,
                "the header names a bar's length, but not both its birth and its death",
            ));
        }
        _ if names.iter().any(is_end) => {
            let cause =
                "there is no column of deaths, or none of births; write inf where a bar never dies";
            return Err(Error::malformed(None, cause));
        }
        _ => Places::by_content(&rows, notes)?,
    };
    let dimension_of = |row: &[f64]| places.dimension.map(|place| row[place] as usize);
    let present: BTreeSet<usize> =
        rows.iter().filter_map(|row| dimension_of(row.numbers)).collect();
    match options.diagram_dimension {
        None if present.len() > 1 => {
            let cause = format!(
                "the file holds the dimensions {present:?}; choose one with {}",
                options.spelling.of(Setting::Dim)
            );
            return Err(Error::new(ErrorKind::Ambiguous, None, cause));
        }
        Some(asked) if !present.is_empty() && !present.contains(&asked) => {
            notes.push(format!(
                "the diagram of dimension {asked} is empty: the file holds {present:?}"
            ));
        }
        _ if rows.is_empty() => notes.push("there are no bars, so the diagram is empty".into()),
        _ => {}
    }
    let is_asked = |row: &[f64]| {
        dimension_of(row).zip(options.diagram_dimension).is_none_or(|(found, asked)| found == asked)
    };
    let bars = rows
        .iter()
        .filter(|row| is_asked(row.numbers))
        .map(|&Row { at: line, numbers: row }| (line, (row[places.birth], row[places.death])));
    let mut below = bars.clone().filter(|(_, (birth, death))| death < birth);
    if let Some((line, (birth, death))) = below.next() {
        let more =
            Some(below.count()).filter(|&more| more > 0).map(|more| format!(", as do {more} more"));
        let finding =
            format!("({birth}, {death}) lies below the diagonal{}", more.unwrap_or_default());
        if bars.clone().all(|(_, (birth, death))| birth <= death || death == -1.0) {
            let doubt = Doubt::new(
                finding,
                "if -1 means that a bar never dies, write inf",
                "it as a death",
            );
            Doubt::settle(&[doubt.at(line)], options, notes)?;
        } else {
            notes.push(format!("{line}: {finding}, and is taken as it is"));
        }
    }
    if let Some((line, _)) = bars
        .clone()
        .find(|&(_, (birth, death))| stands_for_infinity(birth) || stands_for_infinity(death))
    {
        notes.push(format!("{line}: the largest float is taken as infinite"));
    }
    let end = |end: f64| if stands_for_infinity(end) { f64::INFINITY.copysign(end) } else { end };
    let bars = bars.map(|(_, (birth, death))| (end(birth), end(death))).collect();
    parsed.dimension = options
        .diagram_dimension
        .or(present.first().copied())
        .filter(|_| places.dimension.is_some());
    Ok(parsed.with(bars))
}
