//! Meshes. Only positions and faces are read; colours, normals and textures play no part.

mod obj;
mod off;
mod ply;
mod stl;

pub(crate) use obj::{is_obj, read_obj};
pub(crate) use off::{Off, is_off_keyword, read_off};
pub(crate) use ply::{is_binary_ply, read_ply};
pub(crate) use stl::{is_binary_stl, is_text_stl, read_binary_stl, read_text_stl};

use crate::error::{Error, Locate, Result};
use crate::lines::Line;
use crate::rows::read_rows;
use crate::table::require_finite;
use crate::{Options, Parsed, Surface};

fn position(line: &mut Line) -> Result<[f64; 3]> {
    let position = [
        line.number("an x-coordinate")?,
        line.number("a y-coordinate")?,
        line.number("a z-coordinate")?,
    ];
    require_finite(line.number, &position).map(|()| position)
}

/// The index from 0 of the vertex with this number, where the first of `vertices` has number `base`.
fn vertex(number: f64, base: usize, vertices: usize, line: impl Locate) -> Result<u32> {
    let index = number - base as f64;
    if (0.0..vertices as f64).contains(&index) && index.fract() == 0.0 {
        return Ok(index as u32);
    }
    Err(Error::invalid(
        line,
        format!("there is no vertex {number}: the {vertices} vertices are counted from {base}"),
    ))
}

impl Surface {
    fn add_polygon(&mut self, corners: &[u32], line: impl Locate) -> Result<()> {
        if corners.len() < 3 {
            return Err(Error::invalid(
                line,
                format!("a face needs three vertices, but has {}", corners.len()),
            ));
        }
        self.triangles.extend(corners[1..].windows(2).map(|edge| [corners[0], edge[0], edge[1]]));
        Ok(())
    }
}

/// Reads a TOSCA `.vert` file: three coordinates a line.
///
/// # Errors
/// The first line that is not three finite numbers.
pub fn read_vert(bytes: &[u8], options: &Options) -> Result<Parsed<Vec<[f64; 3]>>> {
    read_rows(bytes, options, "three coordinates", |line, row| {
        require_finite(line, &row).map(|()| row)
    })
}

/// Reads the `.tri` file that goes with that many `vertices`. It counts from 1, the result from 0.
///
/// # Errors
/// The first line that does not name three of the vertices.
pub fn read_tri(bytes: &[u8], vertices: usize, options: &Options) -> Result<Parsed<Vec<[u32; 3]>>> {
    read_rows(bytes, options, "three vertex numbers", |line, row: [f64; 3]| {
        let [a, b, c] = row.map(|number| vertex(number, 1, vertices, line));
        Ok([a?, b?, c?])
    })
}
