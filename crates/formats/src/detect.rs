//! Tells the formats apart by their content.

use matchdist_bifiltration::Grade;

use crate::error::{Error, Result};
use crate::lines::Lines;
use crate::table::Table;
use crate::{Data, Options, Parsed, decode, hera, mesh, rivet, scc};

/// Reads a file in any of the formats.
///
/// # Errors
/// The first fault found.
pub fn read(bytes: &[u8], options: &Options) -> Result<Parsed<Data>> {
    let bytes = decode::decompress(bytes, options)?;
    let mut notes = Vec::new();
    if mesh::is_binary_ply(&bytes) {
        return Ok(Parsed { data: Data::Surface(mesh::read_ply(&bytes, options)?), notes });
    }
    let text = decode::text(&bytes)?;
    let mut lines = Lines::new(&text);
    let first = lines.peek().ok_or_else(|| Error::malformed(1, "the file holds no data"))?;
    let data = match first.first_word() {
        b"bifiltration_phat_like" => {
            lines.next();
            Data::Complex(hera::read(lines, options)?)
        }
        b"scc2020" => Data::Complex(scc::read(lines, options, &mut notes)?),
        b"ply" => Data::Surface(mesh::read_ply(&text, options)?),
        word if mesh::is_off_keyword(word) => Data::Surface(mesh::read_off(lines, options)?),
        _ if mesh::is_obj(lines.clone()) => Data::Surface(mesh::read_obj(lines)?),
        _ if options.flags.datatype.is_none() && hera::lacks_only_its_first_line(lines.clone()) => {
            Data::Complex(hera::read(lines, options)?)
        }
        _ => rivet::read(lines, options, &mut notes)?,
    };
    Ok(Parsed { data, notes })
}

/// A line's number, and the numbers on it.
type Row<const N: usize> = (usize, [f64; N]);

/// Reads a table with `N` columns.
pub(crate) fn read_rows<const N: usize>(
    bytes: &[u8],
    options: &Options,
    what: &str,
) -> Result<Parsed<Vec<Row<N>>>> {
    let bytes = decode::decompress(bytes, options)?;
    let mut notes = Vec::new();
    let table = Table::read(Lines::new(&decode::text(&bytes)?), options, &mut notes)?;
    let rows = table.rows().map(|(line, row)| match row.try_into() {
        Ok(row) => Ok((line, row)),
        Err(_) => {
            Err(Error::malformed(line, format!("expected {what}, found {} numbers", row.len())))
        }
    });
    Ok(Parsed { data: rows.collect::<Result<_>>()?, notes })
}

impl<T> Parsed<Vec<T>> {
    pub(crate) fn try_map<U>(self, convert: impl FnMut(T) -> Result<U>) -> Result<Parsed<Vec<U>>> {
        Ok(Parsed {
            data: self.data.into_iter().map(convert).collect::<Result<_>>()?,
            notes: self.notes,
        })
    }
}

/// Reads a persistence diagram: a birth and a death a line, either of which may be infinite.
///
/// # Errors
/// The first line that is not such a pair.
pub fn read_diagram(bytes: &[u8], options: &Options) -> Result<Parsed<Vec<(f64, f64)>>> {
    read_rows(bytes, options, "a birth and a death")?
        .try_map(|(_, [birth, death])| Ok((birth, death)))
}

/// Reads two finite values a line, one line for each vertex of a mesh.
///
/// # Errors
/// The first line that is not such a pair.
pub fn read_vertex_values(bytes: &[u8], options: &Options) -> Result<Parsed<Vec<Grade>>> {
    read_rows::<2>(bytes, options, "two values")?.try_map(|(line, values)| {
        crate::table::require_finite(line, &values).map(|()| Grade::new(values[0], values[1]))
    })
}
