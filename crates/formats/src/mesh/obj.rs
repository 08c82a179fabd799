use super::{position, vertex};
use crate::Surface;
use crate::error::{Result, quoted};
use crate::lines::{Line, Lines};

/// Statements about appearance and grouping.
const IGNORED: [&[u8]; 8] = [b"vn", b"vt", b"vp", b"o", b"g", b"s", b"mtllib", b"usemtl"];

pub(crate) fn is_obj(mut lines: Lines) -> bool {
    let first = lines.find(|line| !IGNORED.contains(&line.first_word()));
    first.is_some_and(|mut line| {
        line.word() == b"v" && (line.text == b"\\" || line.number("").is_ok())
    })
}

/// A line that ends in a backslash is joined with the next. The later lines keep their numbers.
fn joined(lines: Lines) -> Vec<u8> {
    let mut text = Vec::new();
    let mut owed = 0;
    for line in lines.untrimmed() {
        owed += 1;
        match line.text.trim_ascii_end().strip_suffix(b"\\").filter(|start| !start.contains(&b'#'))
        {
            Some(start) => text.extend(start.iter().chain(b" ")),
            None => {
                text.extend_from_slice(line.text);
                text.extend(std::iter::repeat_n(b'\n', std::mem::take(&mut owed)));
            }
        }
    }
    text
}

pub(crate) fn read_obj(lines: Lines) -> Result<Surface> {
    let text = joined(lines);
    let lines = Lines::new(&text);
    let total = lines.clone().filter(|line| line.first_word() == b"v").count();
    let mut surface = Surface::default();
    let mut corners = Vec::new();
    for mut line in lines {
        match line.word() {
            b"v" => surface.positions.push(position(&mut line)?),
            b"f" => {
                corners.clear();
                for word in line.words() {
                    let corner = Line { text: word, ..line };
                    let number = corner
                        .split(b'/')
                        .map_or(corner, |(first, _)| first)
                        .number("a vertex number")?;
                    // A negative number counts back from the latest vertex.
                    let number = if number < 0.0 {
                        number + 1.0 + surface.positions.len() as f64
                    } else {
                        number
                    };
                    corners.push(vertex(number, 1, total, line.number)?);
                }
                surface.add_polygon(&corners, line.number)?;
            }
            word if IGNORED.contains(&word) => {}
            word => {
                return Err(line.error(format!(
                    "the OBJ statement {} is not supported; only vertices and faces are",
                    quoted(word)
                )));
            }
        }
    }
    Ok(surface)
}
