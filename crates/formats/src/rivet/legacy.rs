//! The headers of RIVET 1.0: a keyword, then labels and sizes in fixed places.

use super::flags::{self, max_distance};
use crate::data::Log;
use crate::distances::require_not_negative;
use crate::error::{Error, Result};
use crate::lines::{Line, Lines};
use crate::table::{Row, Sheet, Table, require_finite};
use crate::{Cloud, DataType, Flags, Geometry, Options};

/// What the rows after a header of points or distances hold.
pub(super) enum Rows {
    Points { dimension: usize, with_value: bool },
    Distances { points: usize, values: Vec<f64>, announced_on: usize },
}

/// Keeps an axis' label, and returns whether `[-]` reverses the axis.
fn read_label(line: Line, kept: &mut Option<String>) -> bool {
    let marked = line
        .split(b']')
        .and_then(|(before, after)| Some((before.text.strip_prefix(b"[")?.trim_ascii(), after)));
    let marked = marked.filter(|(sign, _)| matches!(*sign, b"-" | b"+"));
    *kept = flags::label(marked.map_or(line, |(_, after)| after)).filter(|_| has_function(line));
    marked.is_some_and(|(sign, _)| sign == b"-")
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
pub(super) fn read_header(
    lines: &mut Lines,
    flags: &mut Flags,
    log: &mut Log,
) -> Result<Option<Rows>> {
    let keyword = lines.peek().map_or(&[][..], |line| line.text);
    if ![&b"bifiltration"[..], b"firep", b"points", b"metric"].contains(&keyword) {
        return Ok(None);
    }
    lines.next();
    if keyword == b"points" {
        let dimension = single_count(lines, "the number of coordinates")?;
        flags.max_distance = max_distance(lines.require("the largest distance")?)?;
        let label = lines.require("the function's label")?;
        flags.reverse_x = read_label(label, &mut log.labels[0]);
        return Ok(Some(Rows::Points { dimension, with_value: has_function(label) }));
    }
    let label = lines.require("the first axis label")?;
    flags.reverse_x = read_label(label, &mut log.labels[0]);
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
    flags.reverse_y = read_label(second, &mut log.labels[1]);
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
    pub fn read(self, lines: Lines, options: &Options, log: &mut Log) -> Result<Cloud> {
        let table = Table::of_all(&Sheet::without_heading(lines, options)?)?;
        let mut numbers = Vec::new();
        match self {
            Self::Points { dimension, with_value } => {
                let width = dimension.saturating_add(with_value.into());
                let mut values = Vec::new();
                for Row { at: line, numbers: row } in table.rows() {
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
                log.lines = table.rows().map(|row| row.at.number()).collect();
                Cloud::new(Geometry::Points(dimension.max(1), numbers), values, options)
            }
            Self::Distances { points, values, announced_on } => {
                for Row { at: line, numbers: row } in table.rows() {
                    numbers.extend_from_slice(require_not_negative(line, row, 0.0)?);
                }
                let pairs = points.saturating_mul(points.saturating_sub(1)) / 2;
                if numbers.len() != pairs {
                    let cause = format!(
                        "{points} points have {pairs} distances, but {} follow",
                        numbers.len()
                    );
                    return Err(Error::malformed(announced_on, cause));
                }
                Cloud::new(Geometry::Distances(points, numbers), values, options)
            }
        }
    }
}
