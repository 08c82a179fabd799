//! Hera's `bifiltration_phat_like`: a count, then `dim x y face…` a line.

use matchdist_bifiltration::{Bifiltration, Builder};

use crate::error::{CellLines, Error, Result};
use crate::lines::{Line, Lines};
use crate::{Complex, Coverage, Options};

/// No cell takes fewer bytes than `0 0 0` and its line end.
const SHORTEST_LINE: usize = 6;

/// Hera's own writer leaves the keyword out.
pub(crate) fn lacks_only_its_first_line(mut lines: Lines) -> bool {
    let count = lines.next().and_then(|mut line| line.count("").ok().filter(|_| line.is_empty()));
    let is_cell = |mut line: Line| line.count("").is_ok() && line.grade().is_ok();
    count.is_some_and(|count| lines.next().map_or(count == 0, is_cell))
}

/// For each cell of the file, its dimension and its index within that dimension.
struct Places {
    known: Vec<(u8, u32)>,
    counts: [u32; Bifiltration::MAX_DIMENSION + 1],
}

impl Places {
    #[inline]
    fn add(&mut self, dimension: u8) {
        let count = &mut self.counts[usize::from(dimension)];
        self.known.push((dimension, *count));
        *count += 1;
    }
}

#[inline]
fn dimension(line: &mut Line) -> Result<u8> {
    let dimension = line.count("the cell's dimension")?;
    u8::try_from(dimension)
        .map_err(|_| line.error(format!("dimension {dimension} is over the limit of 255")))
}

pub(crate) fn read(mut lines: Lines, options: &Options) -> Result<Complex> {
    let mut header = lines.require("the number of cells")?;
    let total = header.count("the number of cells")?;
    header.finish()?;
    options.admit(total, header.number)?;
    let room = total.min(lines.bytes_left() / SHORTEST_LINE + 1);
    let mut places = Places { known: Vec::with_capacity(room), counts: [0; _] };
    let mut builder = Builder::default();
    let mut cell_lines = CellLines::default();
    let mut faces = Vec::new();
    // Pages that stay untouched cost nothing, whereas growing would copy.
    for dimension in 0..3 {
        builder.reserve(dimension, room);
    }
    for index in 0..total {
        let Some(mut line) = lines.next() else {
            return Err(header
                .error(format!("{total} cells are announced, but the file ends after {index}")));
        };
        let of_cell = dimension(&mut line)?;
        if places.known.len() == index {
            places.add(of_cell);
        }
        let grade = line.grade()?;
        faces.clear();
        while !line.is_empty() {
            let face = line.count("the index of a face")?;
            if (places.known.len()..total).contains(&face) {
                for mut later in lines.clone().take(total - places.known.len()) {
                    places.add(dimension(&mut later)?);
                }
            }
            match places.known.get(face) {
                Some(&(below, place)) if Some(below) == of_cell.checked_sub(1) => faces.push(place),
                found => return Err(wrong_face(&line, face, found.map(|place| place.0), of_cell)),
            }
        }
        let expected = if of_cell == 0 { 0 } else { usize::from(of_cell) + 1 };
        if faces.len() != expected {
            let cause = format!(
                "a simplex of dimension {of_cell} has {expected} faces, but {} are listed",
                faces.len()
            );
            return Err(Error::invalid(line.number, cause));
        }
        builder.push(of_cell.into(), &[grade], &faces);
        cell_lines.push(of_cell.into(), line.number);
    }
    lines.require_end(&format!("the {total} cells that line {} announces", header.number))?;
    let bifiltration = builder.build().map_err(|error| cell_lines.locate(&error))?;
    Ok(Complex { bifiltration, coverage: Coverage::Whole })
}

#[cold]
fn wrong_face(line: &Line, face: usize, found: Option<u8>, of_cell: u8) -> Error {
    let cause = match found {
        Some(other) => format!(
            "cell {face} has dimension {other}, so it is no face of a cell of dimension {of_cell}"
        ),
        None => format!("missing face: there is no cell {face} (cells are counted from 0)"),
    };
    Error::invalid(line.number, cause)
}
