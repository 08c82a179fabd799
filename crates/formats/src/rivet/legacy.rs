//! The headers of RIVET 1.0: a keyword, then labels and sizes in fixed places.

use super::flags::max_distance;
use crate::error::{Error, Result};
use crate::lines::{Line, Lines};
use crate::table::{Table, require_finite};
use crate::{Cloud, DataType, Flags, Geometry, Options, cloud};

/// What the rows after a header of points or distances hold.
pub(super) enum Rows {
    Points { dimension: usize, with_value: bool },
    Distances { points: usize, values: Vec<f64>, announced_on: usize },
}

fn is_reversed(label: Line) -> bool {
    label.text.starts_with(b"[-]")
}

fn has_function(label: Line) -> bool {
    !label.words().eq([&b"no"[..], b"function"])
}

fn single_count(lines: &mut Lines, what: &str) -> Result<usize> {
    let mut line = lines.require(what)?;
    let count = line.count(what)?;
    line.finish().map(|()| count)
}

/// Consumes a 1.0 header, if there is one, and turns it into flags.
pub(super) fn read_header(lines: &mut Lines, flags: &mut Flags) -> Result<Option<Rows>> {
    let keyword = lines.peek().map_or(&[][..], |line| line.text);
    if ![&b"bifiltration"[..], b"firep", b"points", b"metric"].contains(&keyword) {
        return Ok(None);
    }
    lines.next();
    if keyword == b"points" {
        let dimension = single_count(lines, "the number of coordinates")?;
        flags.max_distance = max_distance(lines.require("the largest distance")?)?;
        let label = lines.require("the function's label")?;
        flags.reverse_x = is_reversed(label);
        return Ok(Some(Rows::Points { dimension, with_value: has_function(label) }));
    }
    let label = lines.require("the first axis label")?;
    flags.reverse_x = is_reversed(label);
    if keyword == b"metric" {
        return read_metric_header(lines, flags, has_function(label)).map(Some);
    }
    let second = lines.require("the second axis label")?;
    // Without this, a file that lacks its labels would silently lose two cells.
    if let Some(cell) = [label, second].into_iter().find(|&line| super::simplices::is_simplex(line))
    {
        return Err(
            cell.error("expected an axis label, found a cell; two label lines follow the keyword")
        );
    }
    flags.reverse_y = is_reversed(second);
    flags.datatype =
        Some(if keyword == b"firep" { DataType::Firep } else { DataType::Bifiltration });
    Ok(None)
}

fn read_metric_header(lines: &mut Lines, flags: &mut Flags, with_values: bool) -> Result<Rows> {
    let mut line = Line {
        commas_separate: true,
        ..lines.require("the function values or the number of points")?
    };
    let mut values = Vec::new();
    while with_values && !line.is_empty() {
        values.push(line.number("a function value")?);
    }
    require_finite(line.number, &values)?;
    let points = if with_values { values.len() } else { line.count("the number of points")? };
    line.finish()?;
    lines.require("the second axis label")?;
    flags.max_distance = max_distance(lines.require("the largest distance")?)?;
    Ok(Rows::Distances { points, values, announced_on: line.number })
}

impl Rows {
    pub fn read(self, lines: Lines, flags: &Flags, options: &Options) -> Result<Cloud> {
        let table = Table::read_without_header(lines, options)?;
        let mut numbers = Vec::new();
        match self {
            Self::Points { dimension, with_value } => {
                let (width, mut values) = (dimension.saturating_add(with_value.into()), Vec::new());
                for (line, row) in table.rows() {
                    require_finite(line, row)?;
                    if row.len() != width || dimension == 0 {
                        return Err(Error::malformed(
                            line,
                            format!(
                                "expected {width} numbers with at least one coordinate, found {}",
                                row.len()
                            ),
                        ));
                    }
                    numbers.extend_from_slice(&row[..dimension]);
                    values.extend_from_slice(&row[dimension..]);
                }
                cloud::assemble(Geometry::Points(dimension.max(1), numbers), values, flags)
            }
            Self::Distances { points, values, announced_on } => {
                for (line, row) in table.rows() {
                    numbers.extend_from_slice(cloud::distances(line, row)?);
                }
                let pairs = points.saturating_mul(points.saturating_sub(1)) / 2;
                if numbers.len() != pairs {
                    let cause = format!(
                        "{points} points have {pairs} distances, but {} follow",
                        numbers.len()
                    );
                    return Err(Error::malformed(announced_on, cause));
                }
                cloud::assemble(Geometry::Distances(points, numbers), values, flags)
            }
        }
    }
}
