//! The data sets of the paper's appendix, in dimension 0.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use matchdist_input::{Input, MeshFunction};
use matchdist_matching::{Bifiltration, Presentation};
use matchdist_mesh::Mesh;
use matchdist_synthetic::{SHAPE_CLASSES, Shape, random_graph, seeded};
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::Arguments;

const GENERATED_SHAPES: usize = 70;
const GRAPHS_OF_EACH_SIZE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Gh,
    Ed,
    /// With the paper's number of vertices.
    Rnd(u32),
}

pub struct DataSet {
    pub family: Family,
    /// What the inputs are, in a few words.
    pub source: String,
    /// The named modules that the sample needs.
    pub modules: BTreeMap<usize, (String, Presentation)>,
    /// In random order, so that every prefix is a sample too.
    pub pairs: Vec<[usize; 2]>,
}

impl std::fmt::Display for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Gh => f.write_str("GH"),
            Self::Ed => f.write_str("ED"),
            Self::Rnd(vertices) => write!(f, "RND {vertices}"),
        }
    }
}

impl DataSet {
    fn sample(
        family: Family,
        source: String,
        inputs: usize,
        arguments: &Arguments,
        make: impl Fn(usize) -> Result<(String, Bifiltration)> + Sync,
    ) -> Result<Self> {
        let mut pairs: Vec<[usize; 2]> =
            (0..inputs).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
        pairs.shuffle(&mut seeded(arguments.seed));
        if !arguments.full {
            pairs.truncate(if matches!(family, Family::Rnd(_)) {
                arguments.random_pairs
            } else {
                arguments.pairs
            });
        }
        let needed: BTreeSet<usize> = pairs.as_flattened().iter().copied().collect();
        eprintln!("{family}: building {} inputs", needed.len());
        let modules = needed
            .into_par_iter()
            .map(|index| {
                let (name, complex) = make(index)?;
                Ok((index, (name, components(&complex, arguments.unminimised)?)))
            })
            .collect::<Result<_>>()?;
        Ok(Self { family, source, modules, pairs })
    }
}

/// The complex must be 1-critical.
fn components(complex: &Bifiltration, unminimised: bool) -> Result<Presentation> {
    if !unminimised {
        return Ok(Presentation::of_homology(complex, 0));
    }
    let edges = complex.cells(1);
    let relations = (0..edges.len()).map(|edge| (edges.grades(edge)[0], edges.faces(edge)));
    Ok(Presentation::new(complex.cells(0).all_grades(), relations)?)
}

/// One file for each name, in this folder and those below it.
fn find_meshes(folder: &Path, found: &mut BTreeMap<String, PathBuf>) -> Result<()> {
    let entries = folder.read_dir().with_context(|| folder.display().to_string())?;
    for path in entries.map(|entry| Ok(entry?.path())).collect::<Result<BTreeSet<_>>>()? {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if path.is_dir() {
            find_meshes(&path, found)?;
        } else if !name.starts_with('.')
            && path.extension().is_some_and(|end| end == "off" || end == "vert")
        {
            found.insert(name, path);
        }
    }
    Ok(())
}

fn real_meshes(family: Family, folder: &Path, arguments: &Arguments) -> Result<DataSet> {
    let mut found = BTreeMap::new();
    find_meshes(folder, &mut found)?;
    ensure!(
        found.len() > 1,
        "{}: fewer than two .off or .vert files; unpack the benchmark's text version",
        folder.display()
    );
    let files: Vec<_> = found.into_iter().collect();
    let mut options = matchdist_input::Options::default();
    options.mesh_function =
        Some(if family == Family::Gh { MeshFunction::Gh } else { MeshFunction::Ed });
    options.largest_component = true;
    let source = format!("{} meshes from --meshes, each reduced to its largest piece", files.len());
    DataSet::sample(family, source, files.len(), arguments, |index| {
        Ok((
            files[index].0.clone(),
            Input::open(&files[index].1, &options)?.complex(Some(0))?.0.into_owned(),
        ))
    })
}

fn generated_meshes(family: Family, arguments: &Arguments) -> Result<DataSet> {
    let resolution = if arguments.tiny { 5 } else { 27 };
    let vertices = 4 * resolution * resolution + 2;
    let source = format!(
        "{GENERATED_SHAPES} generated shapes of {vertices} vertices, not the paper's meshes"
    );
    DataSet::sample(family, source, GENERATED_SHAPES, arguments, |index| {
        let shape =
            Shape::posed(&mut seeded(arguments.seed.wrapping_add(index as u64)), index, resolution);
        let mesh = Mesh::new(shape.positions, shape.triangles)?;
        let values = if family == Family::Gh { mesh.gh()? } else { mesh.ed()? };
        let name = format!("{}{}", shape.class, index / SHAPE_CLASSES);
        Ok((name, mesh.lower_star(&values)?))
    })
}

fn random_graphs(size: u32, arguments: &Arguments) -> Result<DataSet> {
    let (vertices, note) =
        if arguments.tiny { (size / 50, ", shrunk 50-fold") } else { (size, "") };
    let source = format!("{GRAPHS_OF_EACH_SIZE} seeded random graphs of each size{note}");
    DataSet::sample(Family::Rnd(size), source, GRAPHS_OF_EACH_SIZE, arguments, |index| {
        let random = &mut seeded(arguments.seed.wrapping_add(u64::from(size) + index as u64));
        Ok((format!("graph{index}"), random_graph(random, vertices)))
    })
}

pub fn load(arguments: &Arguments) -> Result<Vec<DataSet>> {
    let meshes = [Family::Ed, Family::Gh].into_iter().map(|family| match &arguments.meshes {
        Some(folder) => real_meshes(family, folder, arguments),
        None => generated_meshes(family, arguments),
    });
    meshes.chain([500, 1000, 2000].into_iter().map(|size| random_graphs(size, arguments))).collect()
}

/// A data set and a relative error.
pub type Setting = (Family, f64);
