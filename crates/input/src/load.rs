//! Opens files, and turns what they hold into a complex or a Rips bifiltration.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use matchdist_bifiltration::Grade;
use matchdist_formats::{self as formats, Cloud, Coverage, Data, Function, Geometry, Parsed};
use matchdist_mesh::Mesh;
use matchdist_rips::{Metric, Rips};

use crate::error::InFile;
use crate::input::Content;
use crate::{Cause, Error, Input, MeshFunction, Options};

fn name_of(path: &Path) -> String {
    if path == "-" { "<stdin>".into() } else { path.display().to_string() }
}

fn read_bytes(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let too_large = || {
        io::Error::other(format!("the file is over the limit of {limit} bytes; raise --max-bytes"))
    };
    let mut bytes = Vec::new();
    if path == "-" {
        io::stdin().take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        let size =
            Some(file.metadata()?.len()).filter(|&size| size <= limit).ok_or_else(too_large)?;
        bytes.try_reserve_exact(size as usize + 1)?;
        file.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    }
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Reads and parses one file. Its notes get its name.
fn parse<T>(
    path: &Path,
    options: &formats::Options,
    notes: &mut Vec<String>,
    parser: impl FnOnce(&[u8], &formats::Options) -> Result<Parsed<T>, formats::Error>,
) -> Result<T, Error> {
    let name = name_of(path);
    let parsed =
        parser(&read_bytes(path, options.max_bytes).in_file(&name)?, options).in_file(&name)?;
    notes.extend(parsed.notes.iter().map(|note| format!("{name}: {note}")));
    Ok(parsed.data)
}

/// Reads a persistence diagram; `-` is standard input. Notes for the user are added to `notes`.
///
/// # Errors
/// A file that cannot be read, or a line that is not a birth and a death.
pub fn read_diagram(
    path: &Path,
    options: &formats::Options,
    notes: &mut Vec<String>,
) -> Result<Vec<(f64, f64)>, Error> {
    parse(path, options, notes, formats::read_diagram)
}

/// Both halves of a TOSCA mesh. Content cannot tell: either half alone is a valid point cloud.
fn vert_and_tri(path: &Path) -> Option<[PathBuf; 2]> {
    let zipped = path.extension()? == "gz";
    let inner = if zipped { path.with_extension("") } else { path.into() };
    let halves = if zipped { ["vert.gz", "tri.gz"] } else { ["vert", "tri"] };
    inner.extension().filter(|&end| end == "vert" || end == "tri")?;
    Some(halves.map(|half| inner.with_extension(half)))
}

impl Input {
    /// Reads a file; `-` is standard input. A `.vert` or `.tri` file is read with its other half.
    ///
    /// # Errors
    /// The first fault found.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let (path, reading, mut notes) = (path.as_ref(), &options.reading, Vec::new());
        let Some([vert, tri]) = vert_and_tri(path) else {
            let data = parse(path, reading, &mut notes, formats::read)?;
            return Self::from_data(name_of(path), data, notes, options);
        };
        let positions = parse(&vert, reading, &mut notes, formats::read_vert)?;
        let triangles = parse(&tri, reading, &mut notes, |bytes, o| {
            formats::read_tri(bytes, positions.len(), o)
        })?;
        Self::from_mesh(name_of(path), positions, triangles, notes, options)
    }

    /// Reads a file's bytes. `name` is for messages.
    ///
    /// # Errors
    /// The first fault found.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &Options) -> Result<Self, Error> {
        let parsed = formats::read(bytes, &options.reading).in_file(name)?;
        let notes = parsed.notes.iter().map(|note| format!("{name}: {note}")).collect();
        Self::from_data(name.into(), parsed.data, notes, options)
    }

    fn from_data(
        name: String,
        data: Data,
        notes: Vec<String>,
        options: &Options,
    ) -> Result<Self, Error> {
        let content = match data {
            Data::Complex(complex) => Content::Complex(complex.bifiltration, complex.coverage),
            Data::Cloud(cloud) => Content::Rips(rips(cloud, options).in_file(&name)?),
            Data::Surface(surface) => {
                return Self::from_mesh(name, surface.positions, surface.triangles, notes, options);
            }
            _ => return Err(unsupported()).in_file(&name),
        };
        Ok(Self { name, content, notes })
    }

    fn from_mesh(
        name: String,
        positions: Vec<[f64; 3]>,
        triangles: Vec<[u32; 3]>,
        mut notes: Vec<String>,
        options: &Options,
    ) -> Result<Self, Error> {
        if triangles.is_empty() {
            return Err(Cause::Unsupported(
                "the mesh has no face; save a point cloud as a table".into(),
            ))
            .in_file(&name);
        }
        let mut mesh = Mesh::new(positions, triangles).in_file(&name)?;
        let (total, mut pieces) = (mesh.positions().len(), mesh.components());
        let mut kept: Vec<u32> = (0..total as u32).collect();
        if pieces.len() > 1 && options.largest_component {
            (mesh, kept) = pieces.swap_remove(0);
            notes.push(format!(
                "{name}: the largest of {} pieces has {} of the {total} vertices",
                pieces.len() + 1,
                kept.len()
            ));
        } else if pieces.len() > 1 {
            notes.push(format!(
                "{name}: the mesh has {} pieces; --largest-component keeps one",
                pieces.len()
            ));
        }
        if options.mesh_function.is_none() {
            notes.push(format!(
                "{name}: a mesh, filtered by ED; choose with --function ed|gh or --values"
            ));
        }
        let values = match options.mesh_function.as_ref().unwrap_or(&MeshFunction::Ed) {
            MeshFunction::Ed => mesh.ed().in_file(&name)?,
            MeshFunction::Gh => mesh.gh().in_file(&name)?,
            MeshFunction::Values(path) => {
                let all: Vec<Grade> =
                    parse(path, &options.reading, &mut notes, formats::read_vertex_values)?;
                if all.len() != total {
                    return Err(matchdist_mesh::Error::WrongCount {
                        values: all.len(),
                        vertices: total,
                    })
                    .in_file(&name_of(path));
                }
                kept.iter().map(|&vertex| all[vertex as usize]).collect()
            }
        };
        let content = Content::Complex(mesh.lower_star(&values).in_file(&name)?, Coverage::Whole);
        Ok(Self { name, content, notes })
    }
}

fn unsupported() -> Cause {
    Cause::Unsupported("this kind of data needs a newer matchdist-input".into())
}

fn rips(cloud: Cloud, options: &Options) -> Result<Rips, Cause> {
    let metric = match cloud.geometry {
        Geometry::Points(dimension, coordinates) => Metric::euclidean(dimension, coordinates)?,
        Geometry::Distances(points, distances) => Metric::from_upper_triangle(points, distances)?,
        _ => return Err(unsupported()),
    };
    let rips =
        Rips::degree(metric).max_distance(cloud.max_distance)?.max_cells(options.reading.max_cells);
    let Some(function) = cloud.function else { return Ok(rips) };
    let sign = if cloud.descending { -1.0 } else { 1.0 };
    rips.with_function(|metric| {
        let values = match function {
            Function::User => cloud.values,
            Function::BallDensity(radius) => metric.ball_density(radius)?,
            Function::Gaussian(sigma) => metric.gaussian_density(sigma)?,
            Function::Eccentricity(exponent) => metric.eccentricity(exponent)?,
            Function::NearestNeighbour(k) => metric.nearest_neighbour_distance(k)?,
            _ => return Err(unsupported()),
        };
        Ok(values.iter().map(|value| sign * value).collect())
    })
}
