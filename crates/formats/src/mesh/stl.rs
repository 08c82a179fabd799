//! STL lists each triangle by its corners. Equal corners are one vertex.

use rustc_hash::FxHashMap;

use super::position;
use crate::error::{Error, Result};
use crate::lines::Lines;
use crate::table::require_finite;
use crate::{Options, Surface};

const HEADER: usize = 84;
const FACET: usize = 50;

#[derive(Default)]
struct Welder {
    surface: Surface,
    indices: FxHashMap<[u64; 3], u32>,
}

impl Welder {
    fn vertex(&mut self, position: [f64; 3]) -> u32 {
        *self.indices.entry(position.map(|c| (c + 0.0).to_bits())).or_insert_with(|| {
            self.surface.positions.push(position);
            self.surface.positions.len() as u32 - 1
        })
    }
}

/// The header may say anything, `solid` too, so only the length tells.
pub(crate) fn is_binary_stl(bytes: &[u8]) -> bool {
    let count =
        bytes.get(HEADER - 4..).and_then(<[u8]>::first_chunk).copied().map(u32::from_le_bytes);
    count.is_some_and(|count| {
        count > 0 && bytes.len() as u64 == HEADER as u64 + FACET as u64 * u64::from(count)
    })
}

pub(crate) fn read_binary_stl(bytes: &[u8], options: &Options) -> Result<Surface> {
    let (mut welder, facets) = (Welder::default(), bytes[HEADER..].as_chunks::<FACET>().0);
    options.admit(facets.len(), None)?;
    for (facet, number) in facets.iter().zip(1..) {
        let numbers = facet.as_chunks().0;
        let corners = [3, 6, 9]
            .map(|first| [0, 1, 2].map(|k| f64::from(f32::from_le_bytes(numbers[first + k]))));
        require_finite(number, corners.as_flattened()).map_err(|error| {
            Error::invalid(None, format!("triangle {number}: {}", error.cause()))
        })?;
        let triangle = corners.map(|corner| welder.vertex(corner));
        welder.surface.triangles.push(triangle);
    }
    Ok(welder.surface)
}

pub(crate) fn is_text_stl(mut lines: Lines) -> bool {
    let mut starts =
        |word: &[u8]| lines.next().is_some_and(|line| line.first_word().eq_ignore_ascii_case(word));
    starts(b"solid") && starts(b"facet")
}

pub(crate) fn read_text_stl(lines: Lines) -> Result<Surface> {
    let (mut welder, mut corners) = (Welder::default(), Vec::new());
    let mut unclosed = None;
    for whole in lines {
        let mut line = whole;
        unclosed = Some(line.number);
        match &line.word().to_ascii_lowercase()[..] {
            b"vertex" => {
                corners.push(welder.vertex(position(&mut line)?));
                line.finish()?;
            }
            b"endloop" => welder.surface.add_polygon(&std::mem::take(&mut corners), line.number)?,
            b"endsolid" if corners.is_empty() => unclosed = None,
            b"solid" | b"facet" | b"outer" | b"endfacet" | b"color" if corners.is_empty() => {}
            _ => return Err(whole.unexpected("a vertex, or the end of a loop")),
        }
    }
    unclosed.map_or(Ok(welder.surface), |line| {
        Err(Error::malformed(line, "the file ends before `endsolid`"))
    })
}
