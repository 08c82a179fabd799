//! RIVET's `bifiltration`: `vertex… ; x y x y…` a line.

use matchdist_bifiltration::{Bifiltration, Grade, SimplicialBuilder};
use rustc_hash::FxHashMap;

use crate::error::{CellLines, Error, Result};
use crate::lines::{Line, Lines, parse_number};
use crate::{Complex, Coverage};

/// A row of a table with semicolons has one word on each side of every one.
pub(super) fn is_simplex(line: Line) -> bool {
    line.split(b';').is_some_and(|(_, after)| {
        after.words().count() >= 2 && after.words().all(|word| parse_number(word).is_some())
    })
}

pub(super) fn starts_with_one(lines: &Lines) -> bool {
    lines.peek().is_some_and(is_simplex)
}

pub(super) fn read(lines: Lines, sign: Grade) -> Result<Complex> {
    let mut builder = SimplicialBuilder::default();
    let mut cell_lines = CellLines::default();
    let mut vertices = Vec::new();
    let mut grades = Vec::new();
    let mut large_names = FxHashMap::default();
    let mut lowest = None;
    for line in lines {
        let parts = Line { commas_separate: true, ..line }.split(b';');
        let (mut before, mut after) = parts
            .ok_or_else(|| line.error("expected `vertex… ; x y`, but there is no semicolon"))?;
        refuse_decimal_commas(after)?;
        vertices.clear();
        grades.clear();
        while vertices.is_empty() || !before.is_empty() {
            let name = before.count("a vertex number")?;
            // Numbers beyond 31 bits are renamed from the top down.
            let next = u32::MAX - large_names.len() as u32;
            vertices.push(
                i32::try_from(name)
                    .map_or_else(|_| *large_names.entry(name).or_insert(next), |n| n as u32),
            );
        }
        while grades.is_empty() || !after.is_empty() {
            let grade = after.grade()?;
            grades.push(Grade::new(sign.x * grade.x, sign.y * grade.y));
        }
        let dimension = vertices.len() - 1;
        if dimension > Bifiltration::MAX_DIMENSION {
            return Err(line.error("the simplex has more than 256 vertices"));
        }
        builder.push(&vertices, &grades);
        cell_lines.push(dimension, line.number);
        lowest = lowest.into_iter().chain([dimension]).min();
    }
    // RIVET needs only the simplices from one dimension below the homology on.
    let lowest = lowest.unwrap_or(0);
    let bifiltration =
        builder.build_from_dimension(lowest).map_err(|error| cell_lines.locate(&error))?;
    let cause = format!(
        "missing face: this simplex's faces are not listed, so the file determines homology only from dimension {} on",
        lowest + 1
    );
    let refusal = Error::invalid(cell_lines.get(lowest, 0), cause);
    let partial = Coverage::From { lowest: lowest + 1, is_default: false, refusal, or_zero: false };
    Ok(Complex { bifiltration, coverage: if lowest == 0 { Coverage::Whole } else { partial } })
}

/// `0,5 1,5` could be one grade or two.
fn refuse_decimal_commas(grades: Line) -> Result<()> {
    if crate::table::mixes_blanks_and_tight_commas(grades.text) && !grades.text.contains(&b'.') {
        let cause = "the commas may be decimal marks or separators; use decimal points, and blanks between numbers";
        return Err(Error::new(crate::ErrorKind::Ambiguous, grades.number, cause));
    }
    Ok(())
}
