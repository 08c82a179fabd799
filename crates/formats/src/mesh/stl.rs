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

/// The number of triangles that the header announces, and the bytes after it.
fn announced(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (count, body) = bytes.get(HEADER - 4..)?.split_first_chunk()?;
    Some((u32::from_le_bytes(*count) as usize, body))
}

fn corners(facet: &[u8; FACET]) -> [[f64; 3]; 3] {
    let numbers = facet.as_chunks().0;
    [3, 6, 9].map(|first| [0, 1, 2].map(|k| f64::from(f32::from_le_bytes(numbers[first + k]))))
}

/// The header may say anything, `solid` too. So the length tells, or else coordinates of an
/// ordinary size under a count that no text spells.
pub(crate) fn is_binary_stl(bytes: &[u8]) -> bool {
    let Some((count, body)) = announced(bytes) else { return false };
    let facets = body.as_chunks().0.iter().take(count.clamp(1, 100));
    let numbers: Vec<f64> = facets.flat_map(corners).flatten().map(f64::abs).collect();
    let ordinary = numbers.iter().filter(|&&size| size == 0.0 || (1e-12..1e12).contains(&size));
    count > 0 && count.checked_mul(FACET) == Some(body.len())
        || count < 1 << 27 && 4 * ordinary.count() > 3 * numbers.len()
}

pub(crate) fn read_binary_stl(
    bytes: &[u8],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Surface> {
    let (count, body) = announced(bytes).unwrap_or_default();
    let refusal = |cause| Err(Error::malformed(None, format!("the binary STL file {cause}")));
    let Some((facets, padding)) = body.split_at_checked(count * FACET) else {
        return refusal(format!("is cut short after {} of {count} triangles", body.len() / FACET));
    };
    if padding.iter().any(|&byte| byte != padding[0]) {
        let more = format!("{} more bytes after its {count} triangles", padding.len());
        if padding.len() >= FACET {
            return refusal(format!("has {more}, so its count may be wrong; export it again"));
        }
        notes.push(format!("the {more} are ignored"));
    }
    options.admit(count, None)?;
    let mut welder = Welder::default();
    for (corners, number) in facets.as_chunks().0.iter().map(corners).zip(1..) {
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
    let mut welder = Welder::default();
    let mut corners = Vec::new();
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
