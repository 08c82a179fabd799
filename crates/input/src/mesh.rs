//! A mesh's files, and the function on its vertices.

use std::path::{Path, PathBuf};

use matchdist_bifiltration::Trifiltration;
use matchdist_formats::{self as formats, Coverage, Data, Parsed, Setting, Surface};
use matchdist_mesh::Mesh;

use crate::error::{InFile, named_note};
use crate::file::{self, name_of};
use crate::image::triples;
use crate::input::Content;
use crate::{Cause, Error, Input, MeshFunction, Options};

/// Both halves of a TOSCA mesh. Content cannot tell: either half alone is a valid point cloud.
fn vert_and_tri(path: &Path) -> Option<[PathBuf; 2]> {
    let zipped = path.extension()? == "gz";
    let inner = if zipped { path.with_extension("") } else { path.into() };
    let halves = if zipped { ["vert.gz", "tri.gz"] } else { ["vert", "tri"] };
    inner.extension().filter(|&end| end == "vert" || end == "tri")?;
    Some(halves.map(|half| inner.with_extension(half)))
}

/// Every file that [`Input::open`] may read for this path.
pub fn files_of(path: &Path, options: &Options) -> Vec<PathBuf> {
    let mut files = vert_and_tri(path).map_or(vec![path.into()], Vec::from);
    if let Some(MeshFunction::Values(values)) = &options.mesh_function {
        files.push(values.clone());
    }
    files
}

/// Any file, or both halves of a mesh. The notes on those go to `notes`.
pub(crate) fn parse(
    path: &Path,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Parsed<Data>, Error> {
    let Some([vert, tri]) = vert_and_tri(path) else {
        return file::parse(path, &options.for_reading(), formats::read);
    };
    let mut surface = Surface::default();
    surface.positions = file::read(&vert, &options.reading, notes, formats::read_vert)?.data;
    let triangles =
        |bytes: &[u8], options: &_| formats::read_tri(bytes, surface.positions.len(), options);
    surface.triangles = file::read(&tri, &options.reading, notes, triangles)?.data;
    Ok(Data::Surface(surface).into())
}

/// The vertices and triangles of a mesh in any format. Notes for the user are added to `notes`.
///
/// # Errors
/// The first fault found, or a file that is no mesh.
pub fn read_mesh(
    path: &Path,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Surface, Error> {
    let name = name_of(path);
    let parsed = parse(path, options, notes)?;
    notes.extend(parsed.notes.iter().map(|note| named_note(&name, note)));
    match parsed.data {
        Data::Surface(surface) => Ok(surface),
        _ => Err(Cause::Unsupported("this is no mesh with faces".into())).in_file(&name),
    }
}

impl Input {
    pub(crate) fn take_mesh(
        &mut self,
        surface: Surface,
        options: &Options,
    ) -> Result<Content, Error> {
        if surface.triangles.is_empty() {
            return Err(Cause::Unsupported("the mesh has no face".into())).in_file(&self.name);
        }
        let spelling = self.spelling;
        let mut mesh = Mesh::new(surface.positions, surface.triangles).in_file(&self.name)?;
        self.positions = mesh.positions().into();
        let total = mesh.positions().len();
        let mut pieces = mesh.components();
        let count = pieces.len();
        let mut kept = (0..total as u32).collect::<Vec<_>>();
        if count > 1 && options.largest_component {
            (mesh, kept) = pieces.swap_remove(0);
            self.note(&format!(
                "the largest of {count} pieces has {} of the {total} vertices",
                kept.len()
            ));
        } else if count > 1 {
            self.note(&format!(
                "the mesh has {count} pieces; {} keeps one",
                spelling.of(Setting::LargestComponent)
            ));
        }
        self.applied.extend([Setting::LargestComponent, Setting::Values]);
        self.applied.extend(options.mesh_function.as_ref().map(|_| Setting::Function));
        if options.mesh_function.is_none() {
            let [function, values] =
                [spelling.with(Setting::Function, "ed|gh"), spelling.of(Setting::Values)];
            self.note(&format!("a mesh, filtered by ED; choose with {function} or {values}"));
        }
        let values = match options.mesh_function.as_ref().unwrap_or(&MeshFunction::Ed) {
            MeshFunction::Ed => {
                self.label(["nearness to the axis", "nearness to the plane"].map(String::from));
                mesh.ed().in_file(&self.name)?
            }
            #[cfg(not(feature = "gh"))]
            MeshFunction::Gh => {
                return Err(Cause::Unsupported("GH needs a build with the feature `gh`".into()))
                    .in_file(&self.name);
            }
            #[cfg(feature = "gh")]
            MeshFunction::Gh => {
                self.label(["geodesic integral", "heat kernel signature"].map(String::from));
                mesh.gh().in_file(&self.name)?
            }
            MeshFunction::Values(path) => {
                let (all, third) = file::read(
                    path,
                    &options.reading,
                    &mut self.notes,
                    formats::read_two_or_three_values,
                )?
                .data;
                if all.len() != total {
                    let error =
                        matchdist_mesh::Error::WrongCount { values: all.len(), vertices: total };
                    return Err(error).in_file(&name_of(path));
                }
                self.applied.push(Setting::DecimalComma);
                let values: Vec<_> = kept.iter().map(|&vertex| all[vertex as usize]).collect();
                if let Some(third) = third {
                    let all = triples(&values, kept.iter().map(|&vertex| third[vertex as usize]));
                    let complex = Trifiltration::lower_star(
                        mesh.lower_star(&values).in_file(&self.name)?,
                        &all,
                    );
                    let complex =
                        complex.map_err(matchdist_mesh::Error::from).in_file(&name_of(path))?;
                    self.vertices = kept;
                    return Ok(Content::Trifiltered(complex, Coverage::Whole));
                }
                values
            }
        };
        self.vertices = kept;
        Ok(Content::Complex(mesh.lower_star(&values).in_file(&self.name)?, Coverage::Whole))
    }
}
