use std::path::PathBuf;

/// The two values on each vertex of a mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum MeshFunction {
    /// The paper's ED.
    Ed,
    /// The paper's GH.
    Gh,
    /// A table with two values a line, and a line for each vertex.
    Values(PathBuf),
}

/// How to load an input. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How to read the file. Its limit on cells holds for Rips complexes too.
    pub reading: matchdist_formats::Options,
    /// For meshes. Without it, ED is taken and a note says so.
    pub mesh_function: Option<MeshFunction>,
    /// For meshes: keep only the piece with the most vertices.
    pub largest_component: bool,
}

impl Options {
    /// Sets the function for meshes (`ed`, `gh`) or for point clouds (`knn[k]`, or one of RIVET's).
    ///
    /// # Errors
    /// A name that is neither.
    pub fn set_function(&mut self, name: &str) -> Result<(), matchdist_formats::Error> {
        match name {
            "ed" => self.mesh_function = Some(MeshFunction::Ed),
            "gh" => self.mesh_function = Some(MeshFunction::Gh),
            _ => self.reading.flags.function = Some(name.parse()?),
        }
        Ok(())
    }
}
