//! A table as points or distances, with the function that the flags choose.

use crate::error::{Error, ErrorKind, Result};
use crate::table::{Table, require_finite};
use crate::{Cloud, Construction, DataType, Flags, Function, Geometry};

type Row<'a> = (usize, &'a [f64]);

pub(crate) fn from_table(table: &Table, flags: &Flags, notes: &mut Vec<String>) -> Result<Cloud> {
    let rows: Vec<Row> = table.rows().collect();
    let Some((&(first_line, first), rest)) = rows.split_first() else {
        return Err(Error::malformed(1, "the file holds no point"));
    };
    let datatype = flags.datatype.map_or_else(|| infer(&rows, notes), Ok)?;
    let has_values =
        matches!(datatype, DataType::PointsWithFunction | DataType::MetricWithFunction);
    let (values, rows) = if has_values { (first, rest) } else { (&[][..], &rows[..]) };
    require_finite(first_line, values)?;
    let (geometry, count) = match datatype {
        DataType::Points | DataType::PointsWithFunction => (points(rows)?, rows.len()),
        _ => matrix(rows)?,
    };
    if has_values && values.len() != count {
        return Err(Error::malformed(
            first_line,
            format!("there are {} function values, but {count} points", values.len()),
        ));
    }
    assemble(geometry, values.to_vec(), flags)
}

/// RIVET's default is `points`. It is left only where the rows cannot be points.
fn infer(rows: &[Row], notes: &mut Vec<String>) -> Result<DataType> {
    let ((line, first), rest) = (rows[0], &rows[1..]);
    if rest.iter().all(|(_, row)| row.len() == first.len()) {
        if rows.len() > 2 && rows.len() == first.len() && matrix(rows).is_ok() {
            let cause = "the table may be points or a distance matrix; pass --datatype points or --datatype metric";
            return Err(Error::new(ErrorKind::Ambiguous, line, cause));
        }
    } else if rows.len() > 2 && first.len() == rows.len() && matrix(rows).is_ok() {
        notes.push("read as a triangular distance matrix (--datatype metric)".into());
        return Ok(DataType::Metric);
    } else if rest.len() > 3 && first.len() == rest.len() && points(rest).is_ok() {
        notes.push(format!(
            "line {line} is taken as function values, one a point (--datatype points_fn)"
        ));
        return Ok(DataType::PointsWithFunction);
    }
    Ok(DataType::Points)
}

fn points(rows: &[Row]) -> Result<Geometry> {
    let (first_line, dimension) = rows.first().map_or((1, 1), |(line, row)| (*line, row.len()));
    let mut coordinates = Vec::new();
    for &(line, row) in rows {
        require_finite(line, row)?;
        if row.len() != dimension {
            let cause = format!(
                "this point has {} coordinates, but the one on line {first_line} has {dimension}",
                row.len()
            );
            return Err(Error::malformed(line, cause));
        }
        coordinates.extend_from_slice(row);
    }
    Ok(Geometry::Points(dimension, coordinates))
}

/// An infinite distance is an edge that never appears.
pub(crate) fn distances(line: usize, row: &[f64]) -> Result<&[f64]> {
    match row.iter().find(|&&distance| distance < 0.0) {
        Some(distance) => Err(Error::invalid(line, format!("the distance {distance} is negative"))),
        None => Ok(row),
    }
}

fn matrix(rows: &[Row]) -> Result<(Geometry, usize)> {
    let width = rows.first().map_or(0, |(_, row)| row.len());
    let is_full = rows
        .get(1)
        .map_or(rows.first().is_some_and(|row| row.1 == [0.0]), |row| row.1.len() == width);
    let mut upper = Vec::new();
    for (i, &(line, row)) in rows.iter().enumerate() {
        let expected = if i >= width {
            0
        } else if is_full {
            width
        } else {
            width - i
        };
        if distances(line, row)?.len() != expected {
            return Err(Error::malformed(
                line,
                format!("expected {expected} distances in this row, found {}", row.len()),
            ));
        }
        if is_full {
            check_against_earlier_rows(rows, i)?;
        }
        upper.extend_from_slice(&row[if is_full { i + 1 } else { 0 }..]);
    }
    if let Some(&(line, _)) = rows.last().filter(|_| rows.len() < width) {
        return Err(Error::malformed(
            line,
            format!("the matrix ends after {} of its {width} rows", rows.len()),
        ));
    }
    let count = width + usize::from(!is_full);
    Ok((Geometry::Distances(count, upper), count))
}

fn check_against_earlier_rows(rows: &[Row], i: usize) -> Result<()> {
    // Libraries that compute distances through dot products leave differences of this order.
    const ROUNDING: f64 = 1e-12;
    let (line, row) = rows[i];
    if row[i] != 0.0 {
        return Err(Error::invalid(line, format!("the diagonal entry is {}, not 0", row[i])));
    }
    let differ = |a: f64, b: f64| a != b && (a - b).abs() > ROUNDING * a.min(b);
    match (0..i).find(|&j| differ(row[j], rows[j].1[i])) {
        Some(j) => Err(Error::invalid(
            line,
            format!(
                "the matrix is not symmetric: {} here, but {} on line {}",
                row[j], rows[j].1[i], rows[j].0
            ),
        )),
        None => Ok(()),
    }
}

/// Resolves the flags as RIVET's manual does.
pub(crate) fn assemble(geometry: Geometry, values: Vec<f64>, flags: &Flags) -> Result<Cloud> {
    let function = match (flags.construction, flags.function) {
        (Some(Construction::Degree), _) => None,
        (_, Some(Function::User)) if values.is_empty() => {
            return Err(Error::invalid(
                None,
                "the function `user` needs values: use --datatype points_fn or metric_fn",
            ));
        }
        (_, Some(function)) => Some(function),
        _ if !values.is_empty() => Some(Function::User),
        (construction, None) => construction.map(|_| Function::BallDensity(None)),
    };
    let descending = flags.reverse_x
        || matches!(
            function,
            Some(Function::BallDensity(_) | Function::Gaussian(_) | Function::Eccentricity(_))
        );
    Ok(Cloud {
        geometry,
        values,
        function,
        descending,
        max_distance: flags.max_distance.unwrap_or(f64::INFINITY),
    })
}
