//! Tells the formats apart by their content.

use crate::data::Log;
use crate::error::{Error, Result};
use crate::lines::Lines;
use crate::{
    Array, Cloud, Data, Geometry, Options, Parsed, Surface, cloud, decode, foreign, hera, mesh,
    rivet, scc, write, xyz,
};

/// Reads a file in any of the formats.
///
/// # Errors
/// The first fault found.
pub fn read(bytes: &[u8], options: &Options) -> Result<Parsed<Data>> {
    let mut log = Log::default();
    let data = read_any(&decode::decompress(bytes, options)?, options, &mut log);
    log.conclude(data, options)
}

fn read_any(bytes: &[u8], options: &Options, log: &mut Log) -> Result<Data> {
    if let Some((array, origin)) = Array::decode(bytes, options, log)? {
        array.into_data(origin, options, log)
    } else if mesh::is_binary_ply(bytes) {
        ply(bytes, options, log)
    } else if mesh::is_binary_stl(bytes) {
        foreign::refuse(bytes)?;
        mesh::read_binary_stl(bytes, options, &mut log.notes).map(Data::Surface)
    } else {
        read_text(&decode::text(bytes)?, options, log)
    }
}

fn read_text(text: &[u8], options: &Options, log: &mut Log) -> Result<Data> {
    let mut lines = Lines::new(text);
    log.dimension = write::stated(text, write::ONE_DIMENSION);
    log.highest_dimension = log.dimension.or(write::stated(text, write::UP_TO_DIMENSION));
    let Some(first) = lines.peek() else {
        // Every row of a table may have a label that begins with a #.
        return rivet::read(lines, options, log)
            .map_err(|_| Error::malformed(1, "the file holds no data"));
    };
    Ok(match first.first_word() {
        b"bifiltration_phat_like" => {
            lines.next();
            Data::Complex(hera::read(lines, options)?)
        }
        b"scc2020" => scc::read(lines, options, log)?,
        b"scc2020sum" => {
            return Err(first.error("scc2020sum is a decomposition into summands; give the scc2020 file that it was computed from"));
        }
        b"ply" => ply(text, options, log)?,
        word if mesh::is_off_keyword(word) => match mesh::read_off(lines, options)? {
            mesh::Off::Surface(surface) => Data::Surface(surface),
            mesh::Off::Points(points) => Data::Cloud(Cloud::new(points, Vec::new(), options)?),
        },
        _ if mesh::is_text_stl(lines.clone()) => Data::Surface(mesh::read_text_stl(lines)?),
        _ if mesh::is_obj(lines.clone()) => mesh_or_cloud(mesh::read_obj(lines)?, options)?,
        _ if options.flags.datatype.is_none() && hera::lacks_only_its_first_line(lines.clone()) => {
            // Atoms may be given by their numbers, and then look like cells.
            let has_faces = lines.clone().nth(1).is_some_and(|cell| cell.first_word() != b"0");
            match hera::read(lines.clone(), options) {
                Err(_) if has_faces && xyz::is_xyz(lines.clone()) => {
                    xyz::read(lines, options, log)?
                }
                complex => Data::Complex(complex?),
            }
        }
        _ if options.allows_points() && xyz::is_xyz(lines.clone()) => {
            xyz::read(lines, options, log)?
        }
        _ => rivet::read(lines, options, log)?,
    })
}

fn mesh_or_cloud(surface: Surface, options: &Options) -> Result<Data> {
    if !surface.triangles.is_empty() || surface.positions.is_empty() {
        return Ok(Data::Surface(surface));
    }
    let points = Geometry::Points(3, surface.positions.into_flattened());
    Cloud::new(points, Vec::new(), options).map(Data::Cloud)
}

/// Without faces, the vertices are a table with a column for each property.
fn ply(bytes: &[u8], options: &Options, log: &mut Log) -> Result<Data> {
    match mesh::read_ply(bytes, options)? {
        (_, Some(sheet)) => cloud::from_named_sheet(&sheet, options, log),
        (surface, None) => Ok(Data::Surface(surface)),
    }
}
