use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Bifiltration, Builder, Error, Fault, Grade};

type Simplex = SmallVec<[u32; 4]>;

/// A simplex with more vertices has over 65,000 faces to list.
const MAX_LOWER_STAR_VERTICES: usize = 16;

fn sorted(vertices: &[u32]) -> Result<Simplex, Fault> {
    let mut simplex = Simplex::from_slice(vertices);
    simplex.sort_unstable();
    if simplex.is_empty() || simplex.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err(Fault::DegenerateSimplex);
    }
    Ok(simplex)
}

fn facets(simplex: &[u32]) -> impl Iterator<Item = Simplex> {
    let count = if simplex.len() > 1 { simplex.len() } else { 0 };
    (0..count)
        .rev()
        .map(|skip| simplex[..skip].iter().chain(&simplex[skip + 1..]).copied().collect())
}

/// Collects simplices, given by any vertex numbers and in any order, and finds their faces.
#[derive(Clone, Debug, Default)]
pub struct SimplicialBuilder {
    simplices: Vec<(Simplex, SmallVec<[Grade; 1]>)>,
}

impl SimplicialBuilder {
    /// Adds a simplex with all its grades.
    pub fn push(&mut self, vertices: &[u32], grades: &[Grade]) {
        self.simplices.push((Simplex::from_slice(vertices), SmallVec::from_slice(grades)));
    }

    /// Makes the complex.
    ///
    /// # Errors
    /// A missing face, a repeated simplex, or whatever [`Builder::build`] refuses.
    pub fn build(self) -> Result<Bifiltration, Error> {
        self.build_from_dimension(0)
    }

    /// Makes the complex without asking for the faces of simplices of dimension `lowest` or
    /// less. Its homology is right above that dimension only.
    ///
    /// # Errors
    /// As [`build`](Self::build).
    pub fn build_from_dimension(mut self, lowest: usize) -> Result<Bifiltration, Error> {
        let mut counts = [0; Bifiltration::MAX_DIMENSION + 1];
        let mut indices = FxHashMap::default();
        for (simplex, _) in &mut self.simplices {
            let dimension = simplex.len().saturating_sub(1);
            let Some(count) = counts.get_mut(dimension) else {
                return Err(Error { dimension, index: 0, fault: Fault::TooLarge });
            };
            let at = |fault| Error { dimension, index: *count, fault };
            *simplex = sorted(simplex).map_err(at)?;
            if indices.insert(simplex.clone(), *count as u32).is_some() {
                return Err(at(Fault::RepeatedSimplex));
            }
            *count += 1;
        }
        let mut builder = Builder::default();
        for (simplex, grades) in &self.simplices {
            let dimension = simplex.len() - 1;
            let faces: Simplex = facets(simplex)
                .filter(|_| dimension > lowest)
                .map(|facet| {
                    indices.get(&facet).copied().ok_or_else(|| Error {
                        dimension,
                        index: indices[simplex] as usize,
                        fault: Fault::MissingFace(facet.to_vec()),
                    })
                })
                .collect::<Result<_, _>>()?;
            builder.push(dimension, grades, &faces);
        }
        builder.build()
    }
}

/// Joins builders that were filled apart, keeping the order of their simplices.
impl FromIterator<Self> for SimplicialBuilder {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self { simplices: parts.into_iter().flat_map(|part| part.simplices).collect() }
    }
}

struct LowerStar<'a> {
    values: &'a [Grade],
    indices: FxHashMap<Simplex, u32>,
    builder: Builder,
}

impl LowerStar<'_> {
    fn insert(&mut self, simplex: Simplex) -> u32 {
        if let [vertex] = simplex[..] {
            return vertex;
        }
        if let Some(&index) = self.indices.get(&simplex) {
            return index;
        }
        let faces: Simplex = facets(&simplex).map(|facet| self.insert(facet)).collect();
        let grade = simplex.iter().map(|&vertex| self.values[vertex as usize]).reduce(Grade::join);
        let index = self.builder.push(simplex.len() - 1, grade.as_slice(), &faces);
        self.indices.insert(simplex, index);
        index
    }
}

impl Bifiltration {
    /// The lower-star bifiltration: vertex `i` appears at `values[i]`, and each simplex with its
    /// last vertex. Faces are added as needed, and a simplex listed twice counts once.
    ///
    /// # Errors
    /// An invalid value, or a simplex that is degenerate or names a vertex without a value. The
    /// index of such a simplex is its place in `simplices`.
    pub fn lower_star<S: AsRef<[u32]>>(
        values: &[Grade],
        simplices: impl IntoIterator<Item = S>,
    ) -> Result<Self, Error> {
        let mut star =
            LowerStar { values, indices: FxHashMap::default(), builder: Builder::default() };
        for &value in values {
            star.builder.push(0, &[value], &[]);
        }
        for (index, vertices) in simplices.into_iter().enumerate() {
            let vertices = vertices.as_ref();
            let at = |fault| Error { dimension: vertices.len().saturating_sub(1), index, fault };
            if vertices.len() > MAX_LOWER_STAR_VERTICES {
                return Err(at(Fault::TooLarge));
            }
            if let Some(&vertex) = vertices.iter().find(|&&v| v as usize >= values.len()) {
                return Err(at(Fault::MissingFace(vec![vertex])));
            }
            star.insert(sorted(vertices).map_err(at)?);
        }
        star.builder.build()
    }
}
