//! Tables with a fixed number of columns.

use matchdist_bifiltration::Grade;

use crate::array::Array;
use crate::data::Log;
use crate::error::{Error, Location, Result};
use crate::lines::Lines;
use crate::table::{Row, Sheet, Table, require_finite};
use crate::{Doubt, Options, Parsed, decode};

/// From text or from a NumPy file. `if_missing` is what to say of a field such as `NA`.
pub(crate) fn read_table(
    bytes: &[u8],
    options: &Options,
    if_missing: Option<&str>,
) -> Result<Parsed<Table>> {
    let bytes = decode::decompress(bytes, options)?;
    let mut log = Log::default();
    let table = match Array::decode(&bytes, options, &mut log)? {
        Some((array, _)) => Table::of_all(&array.into_sheet()?),
        None => {
            let text = decode::text(&bytes)?;
            let sheet = Sheet::read(Lines::new(&text), None, options, &mut log)?;
            Table::of_fixed_columns(&sheet, &mut log.notes).inspect_err(|_| {
                log.notes.extend(if_missing.filter(|_| sheet.lacks_a_number()).map(String::from));
            })
        }
    };
    log.conclude(table, options)
}

/// Reads a table with `N` columns, and converts each row with its line.
pub(crate) fn read_rows<const N: usize, T>(
    bytes: &[u8],
    options: &Options,
    what: &str,
    convert: impl Fn(Location, [f64; N]) -> Result<T>,
) -> Result<Parsed<Vec<T>>> {
    let parsed = read_table(bytes, options, None)?;
    let rows = parsed.data.rows().map(|Row { at: line, numbers: row }| match row.try_into() {
        Ok(row) => convert(line, row),
        Err(_) => {
            Err(Error::malformed(line, format!("expected {what}, found {} numbers", row.len())))
        }
    });
    let rows = rows.collect::<Result<_>>()?;
    Ok(parsed.with(rows))
}

/// Reads two finite values a line, one line for each vertex of a mesh.
///
/// # Errors
/// The first line that is not such a pair.
pub fn read_vertex_values(bytes: &[u8], options: &Options) -> Result<Parsed<Vec<Grade>>> {
    read_rows(bytes, options, "two values", |line, [x, y]| {
        require_finite(line, &[x, y]).map(|()| Grade::new(x, y))
    })
}

/// The first two values of each vertex, and any third ones.
pub type VertexValues = (Vec<Grade>, Option<Vec<f64>>);

/// As [`read_vertex_values`], but all lines may have three values.
///
/// # Errors
/// The first line that is not like the first.
pub fn read_two_or_three_values(bytes: &[u8], options: &Options) -> Result<Parsed<VertexValues>> {
    let mut parsed = read_table(bytes, options, None)?;
    let has_three = parsed.data.rows().next().is_some_and(|row| row.numbers.len() == 3);
    let mut pairs = Vec::new();
    let mut thirds = Vec::new();
    for Row { at: line, numbers: row } in parsed.data.rows() {
        if row.len() != 2 + usize::from(has_three) {
            let wanted = match (pairs.is_empty(), has_three) {
                (true, _) => "two or three",
                (_, true) => "three",
                (_, false) => "two",
            };
            return Err(Error::malformed(
                line,
                format!("expected {wanted} values, found {} numbers", row.len()),
            ));
        }
        require_finite(line, row)?;
        pairs.push(Grade::new(row[0], row[1]));
        thirds.extend(row.get(2));
    }
    let counts = pairs.len() > 2 && pairs.windows(2).all(|two| two[1].x == two[0].x + 1.0);
    if has_three && counts {
        let doubt = Doubt::new(
            "the first of three values counts the rows",
            "if it is an index, delete it",
            "it as a parameter",
        );
        Doubt::settle(&[doubt], options, &mut parsed.notes)?;
    }
    Ok(parsed.with((pairs, has_three.then_some(thirds))))
}
