use super::{position, vertex};
use crate::error::Result;
use crate::lines::Lines;
use crate::{Options, Surface};

/// The length of the keyword: `OFF` after letters for textures, colours and normals.
fn keyword_length(word: &[u8]) -> Option<usize> {
    let prefix = word.iter().take_while(|letter| b"STCN".contains(letter)).count();
    let after = word[prefix..].strip_prefix(b"OFF")?;
    // ModelNet's files run the first count on.
    after.iter().all(u8::is_ascii_digit).then_some(prefix + 3)
}

pub(crate) fn is_off_keyword(word: &[u8]) -> bool {
    keyword_length(word).is_some()
}

pub(crate) fn read_off(mut lines: Lines, options: &Options) -> Result<Surface> {
    let mut header = lines.require("the keyword")?;
    header.text = header.text[keyword_length(header.first_word()).unwrap_or(0)..].trim_ascii();
    if header.is_empty() {
        header = lines.require("the numbers of vertices and faces")?;
    }
    let (vertices, faces) =
        (header.count("the number of vertices")?, header.count("the number of faces")?);
    options.admit(vertices.saturating_add(faces), header.number)?;
    let announced =
        format!("the {vertices} vertices and {faces} faces that line {} announces", header.number);
    let all = format!("the last of {announced}");
    let mut surface = Surface::default();
    for _ in 0..vertices {
        surface.positions.push(position(&mut lines.require(&all)?)?);
    }
    let mut corners = Vec::new();
    for _ in 0..faces {
        let mut line = lines.require(&all)?;
        corners.clear();
        for _ in 0..line.count("the number of a face's vertices")? {
            corners.push(vertex(line.count("a vertex number")? as f64, 0, vertices, line.number)?);
        }
        surface.add_polygon(&corners, line.number)?;
    }
    lines.require_end(&announced).map(|()| surface)
}
