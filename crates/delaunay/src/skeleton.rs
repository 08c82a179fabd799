//! The simplices of a union of cones, one dimension at a time. Each is listed under its last vertex.

use matchdist_sparse::interrupt::checkpoint;
use rayon::prelude::*;

use crate::triangulation::{NONE, Tuple};

/// A simplex's vertices in increasing order, or its facets; as many as its dimension says.
pub(crate) type Indices = [u32; 5];

/// The simplices of one dimension.
pub(crate) struct Layer {
    pub dimension: usize,
    /// By their last vertex, and then by the others.
    simplices: Vec<Indices>,
    /// Where those with each last vertex start.
    starts: Vec<usize>,
}

impl Layer {
    /// `cones` pairs vertices, in increasing order, with simplices of earlier ones.
    pub fn new(vertices: usize, cones: &[(u32, Tuple)], dimension: usize) -> Self {
        let subsets: Vec<u32> =
            (0..16_u32).filter(|subset| subset.count_ones() as usize == dimension).collect();
        let under_one_vertex = |cones: &[(u32, Tuple)]| {
            checkpoint();
            let mut keys = Vec::new();
            for (_, base) in cones {
                let len = base.partition_point(|&vertex| vertex != NONE);
                keys.extend(subsets.iter().filter(|&&subset| subset >> len == 0).map(|subset| {
                    (0..4)
                        .filter(|k| subset >> k & 1 == 1)
                        .fold(0, |key, k| key << 32 | u128::from(base[k]))
                }));
            }
            keys.sort_unstable();
            keys.dedup();
            let last = cones[0].0;
            keys.into_iter().map(move |key| {
                std::array::from_fn(|k| {
                    if k < dimension { (key >> (32 * (dimension - 1 - k))) as u32 } else { last }
                })
            })
        };
        let simplices: Vec<Indices> = match dimension {
            0 => (0..vertices as u32).map(|vertex| [vertex; 5]).collect(),
            _ => cones.par_chunk_by(|a, b| a.0 == b.0).flat_map_iter(under_one_vertex).collect(),
        };
        let mut starts = vec![0; vertices + 1];
        for simplex in &simplices {
            starts[simplex[dimension] as usize + 1] += 1;
        }
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        Self { dimension, simplices, starts }
    }

    pub fn len(&self) -> usize {
        self.simplices.len()
    }

    pub fn vertices(&self, simplex: usize) -> &[u32] {
        &self.simplices[simplex][..=self.dimension]
    }

    /// For each simplex, the index in `below` of the facet opposite each vertex.
    pub fn facets(&self, below: &Self) -> Vec<Indices> {
        let facet = |simplex: &Indices, opposite: usize| {
            let last = simplex[self.dimension - usize::from(opposite == self.dimension)];
            let wanted: Indices = std::array::from_fn(|k| {
                if k < below.dimension { simplex[k + usize::from(k >= opposite)] } else { last }
            });
            let span = below.starts[last as usize]..below.starts[last as usize + 1];
            (span.start
                + below.simplices[span].binary_search(&wanted).expect("every face is listed"))
                as u32
        };
        let all = |simplex| {
            std::array::from_fn(|k| if k <= self.dimension { facet(simplex, k) } else { NONE })
        };
        self.simplices.par_iter().map(all).collect()
    }
}
