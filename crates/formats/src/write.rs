//! Writers. Each returns the file's text, with every number at full precision.

use std::fmt::{Display, Write};

use matchdist_bifiltration::{Bifiltration, Cells, Grade};
use rustc_hash::FxHashSet;

/// Begins a comment which says that a file is one module, of the dimension that follows.
pub const ONE_DIMENSION: &str = "# one module, the homology in dimension ";

/// Begins a comment which says that a complex was cut off above the dimension that follows.
pub const UP_TO_DIMENSION: &str = "# the homology is right up to dimension ";

/// The `text` of an scc2020 or RIVET file, with such a comment as its second line.
pub fn stating(text: &str, comment: &str, dimension: usize) -> String {
    text.replacen('\n', &format!("\n{comment}{dimension}\n"), 1)
}

/// The dimension in such a comment.
pub(crate) fn stated(text: &[u8], comment: &str) -> Option<usize> {
    let mut lines = text.split(|&byte| byte == b'\n').take(16);
    let rest = lines.find_map(|line| line.trim_ascii().strip_prefix(comment.as_bytes()))?;
    str::from_utf8(rest).ok()?.parse::<u8>().ok().map(usize::from)
}

fn push_all<T: Display>(text: &mut String, items: impl IntoIterator<Item = T>) {
    for item in items {
        // Writing to a string cannot fail.
        let _ = write!(text, "{item} ");
    }
}

fn end_line(text: &mut String) {
    text.truncate(text.trim_end_matches(' ').len());
    text.push('\n');
}

fn coordinates(grades: &[Grade]) -> impl Iterator<Item = f64> {
    grades.iter().flat_map(|grade| [grade.x, grade.y])
}

fn push_block(text: &mut String, cells: &Cells) {
    const NEVER: &[Grade] = &[Grade::new(f64::INFINITY, f64::INFINITY)];
    for cell in 0..cells.len() {
        push_all(
            text,
            coordinates(
                Some(cells.grades(cell)).filter(|grades| !grades.is_empty()).unwrap_or(NEVER),
            ),
        );
        text.push_str("; ");
        push_all(text, cells.faces(cell));
        end_line(text);
    }
}

/// scc2020, which holds every complex. The block above `dimension` is listed even if it is empty,
/// since other readers need it to compute the homology there.
pub fn scc(complex: &Bifiltration, dimension: usize) -> String {
    let top = complex.dimensions().end.saturating_sub(1).max(dimension.saturating_add(1));
    let blocks = (0..=top.min(Bifiltration::MAX_DIMENSION)).rev().map(|d| complex.cells(d));
    let mut text = String::from("scc2020\n2\n");
    push_all(&mut text, blocks.clone().map(Cells::len));
    end_line(&mut text);
    for cells in blocks {
        push_block(&mut text, cells);
    }
    text
}

/// RIVET's `firep` for the homology in one dimension; `None` unless the complex is 1-critical.
pub fn firep(complex: &Bifiltration, dimension: usize) -> Option<String> {
    let blocks = [dimension.saturating_add(1), dimension, dimension.wrapping_sub(1)]
        .map(|d| complex.cells(d));
    let mut text = String::from("--datatype firep\n");
    push_all(&mut text, blocks.map(Cells::len));
    end_line(&mut text);
    for cells in &blocks[..2] {
        push_block(&mut text, cells);
    }
    complex.is_one_critical().then_some(text)
}

fn has_facets_of_a_simplex(cells: &Cells, dimension: usize, cell: usize) -> bool {
    dimension == 0 || cells.faces(cell).len() == dimension + 1
}

/// RIVET's `bifiltration`; `None` unless the complex is simplicial and every cell appears.
pub fn rivet(complex: &Bifiltration) -> Option<String> {
    let mut text = String::from("--datatype bifiltration\n");
    let mut below: Vec<Vec<u32>> = Vec::new();
    for (dimension, cells) in complex.dimensions().map(|d| (d, complex.cells(d))) {
        let vertices_of = |cell: usize| {
            let mut vertices: Vec<u32> =
                cells.faces(cell).iter().flat_map(|&f| &below[f as usize]).copied().collect();
            if dimension == 0 {
                vertices.push(cell as u32);
            }
            vertices.sort_unstable();
            vertices.dedup();
            vertices
        };
        let simplices: Vec<Vec<u32>> = (0..cells.len()).map(vertices_of).collect();
        let mut seen = FxHashSet::default();
        for (cell, simplex) in simplices.iter().enumerate() {
            let is_simplex =
                simplex.len() == dimension + 1 && has_facets_of_a_simplex(cells, dimension, cell);
            if !is_simplex || !seen.insert(simplex) || cells.grades(cell).is_empty() {
                return None;
            }
            push_all(&mut text, simplex);
            text.push_str("; ");
            push_all(&mut text, coordinates(cells.grades(cell)));
            end_line(&mut text);
        }
        below = simplices;
    }
    Some(text)
}

/// Hera's format; `None` unless every cell has one grade, and as many faces as a simplex.
pub fn hera(complex: &Bifiltration) -> Option<String> {
    let total: usize = complex.dimensions().map(|dimension| complex.cells(dimension).len()).sum();
    let mut text = format!("bifiltration_phat_like\n{total}\n");
    let mut first_face = 0;
    for (dimension, cells) in complex.dimensions().map(|d| (d, complex.cells(d))) {
        for cell in 0..cells.len() {
            if cells.grades(cell).len() != 1 || !has_facets_of_a_simplex(cells, dimension, cell) {
                return None;
            }
            push_all(&mut text, [dimension]);
            push_all(&mut text, coordinates(cells.grades(cell)));
            push_all(&mut text, cells.faces(cell).iter().map(|&face| first_face + face as usize));
            end_line(&mut text);
        }
        first_face += complex.cells(dimension.wrapping_sub(1)).len();
    }
    Some(text)
}
