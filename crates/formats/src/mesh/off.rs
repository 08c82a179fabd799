use super::vertex;
use crate::error::Result;
use crate::lines::Lines;
use crate::table::require_finite;
use crate::{Geometry, Options, Surface};

pub(crate) enum Off {
    Surface(Surface),
    /// From a file without faces.
    Points(Geometry),
}

/// The length of the keyword: `OFF` after letters for textures, colours, normals and a dimension.
fn keyword_length(word: &[u8]) -> Option<usize> {
    let prefix = word.iter().take_while(|letter| b"STCNn".contains(letter)).count();
    let after = word[prefix..].strip_prefix(b"OFF")?;
    // ModelNet's files run the first count on.
    after.iter().all(u8::is_ascii_digit).then_some(prefix + 3)
}

pub(crate) fn is_off_keyword(word: &[u8]) -> bool {
    keyword_length(word).is_some()
}

pub(crate) fn read_off(mut lines: Lines, options: &Options) -> Result<Off> {
    let mut header = lines.require("the keyword")?;
    let has_dimension = header.first_word().contains(&b'n');
    header.text = header.text[keyword_length(header.first_word()).unwrap_or(0)..].trim_ascii();
    if header.is_empty() {
        header = lines.require("the numbers of vertices and faces")?;
    }
    let dimension = if has_dimension { header.count("the number of coordinates")? } else { 3 };
    if header.is_empty() {
        header = lines.require("the numbers of vertices and faces")?;
    }
    let vertices = header.count("the number of vertices")?;
    let faces = header.count("the number of faces")?;
    options.admit(vertices.saturating_add(faces), header.number)?;
    let announced =
        format!("the {vertices} vertices and {faces} faces that line {} announces", header.number);
    let all = format!("the last of {announced}");
    if dimension == 0 || dimension > 3 && faces > 0 {
        return Err(header.error(format!("a mesh cannot have {dimension} coordinates")));
    }
    let mut coordinates = Vec::new();
    for _ in 0..vertices {
        let mut line = lines.require(&all)?;
        for _ in 0..dimension {
            coordinates.push(line.number("a coordinate")?);
        }
        require_finite(line.number, &coordinates[coordinates.len() - dimension..])?;
    }
    if faces == 0 && vertices > 0 {
        return lines
            .require_end(&announced)
            .map(|()| Off::Points(Geometry::Points(dimension, coordinates)));
    }
    let in_space = |point: &[f64]| [0, 1, 2].map(|axis| point.get(axis).copied().unwrap_or(0.0));
    let positions = coordinates.chunks(dimension).map(in_space).collect();
    let mut surface = Surface { positions, triangles: Vec::new() };
    let mut corners = Vec::new();
    for _ in 0..faces {
        let mut line = lines.require(&all)?;
        corners.clear();
        for _ in 0..line.count("the number of a face's vertices")? {
            corners.push(vertex(line.count("a vertex number")? as f64, 0, vertices, line.number)?);
        }
        surface.add_polygon(&corners, line.number)?;
    }
    lines.require_end(&announced).map(|()| Off::Surface(surface))
}
