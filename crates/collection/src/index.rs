//! Lower bounds on the distances of all pairs, from a vector of landscapes for each module.

use std::cmp::Reverse;
use std::collections::HashMap;

use matchdist_matching::{Landscapes, Options, Resolution};
use multiversion::multiversion;
use rayon::prelude::*;

use crate::run::Run;
use crate::shelf::Shelf;
use crate::{Error, key};

/// The longest bars of each line whose lengths are features too.
const LENGTHS: usize = 32;

/// Those among them that a first glance at a pair compares.
const LENGTHS_AT_A_GLANCE: usize = 4;

/// The lines on which a close look compares whole diagrams.
const LINES_LOOKED_AT: usize = 32;

/// Well above the rounding of the features and of a search, as a share of a module's reach.
const ROUNDING: f64 = 1.0 / (1_u64 << 38) as f64;

/// How closely a pair has been compared. Each costs dozens of times the last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Look {
    Glance,
    Features,
    Diagrams,
}

/// Features in whole steps, rounded down. The largest stands for any beyond it.
struct Vector {
    glance: Box<[u16]>,
    features: Box<[u16]>,
    rounding: f64,
}

/// For one module of each sample.
pub(crate) struct Index<'a, 'm> {
    shelf: &'a Shelf<'m>,
    landscapes: Landscapes,
    step: f64,
    /// For each sample, the index of its vector.
    samples: Vec<usize>,
    /// Each after its module's index on the shelf.
    vectors: Vec<(usize, Vector)>,
}

#[multiversion(targets("x86_64+avx512bw", "x86_64+avx2"))]
fn largest_difference(a: &[u16], b: &[u16]) -> u16 {
    a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).fold(0, u16::max)
}

impl<'a, 'm> Index<'a, 'm> {
    pub fn new(
        run: &Run,
        shelf: &'a Shelf<'m>,
        members: Vec<usize>,
        options: &Options,
    ) -> Result<Self, Error> {
        // Equal modules share one vector.
        let mut distinct = Vec::new();
        let mut ranks = HashMap::new();
        let rank = |member: usize| {
            *ranks.entry(key::of_module(shelf.modules[member])).or_insert_with(|| {
                distinct.push(member);
                distinct.len() - 1
            })
        };
        let samples = members.into_iter().map(rank).collect();
        let members = distinct;
        let modules: Vec<_> = members.iter().map(|&member| shelf.modules[member]).collect();
        // Neighbours differ most on lines of slope 1, whose weight is the largest, or on the limits.
        let mut resolution = Resolution::default();
        resolution.slopes = vec![1.0];
        resolution.offsets = 62;
        resolution.heights = 16;
        let landscapes = Landscapes::fitted(&modules, options.scale, &resolution)?;
        let mut sizes: Vec<f64> = modules
            .iter()
            .filter_map(|module| module.bounds())
            .map(|bounds| options.scale.norm(bounds.extent()))
            .collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let size = sizes.get(sizes.len() / 2).copied().unwrap_or(0.0);
        let step = (2.0 * size / f64::from(u16::MAX)).max(f64::MIN_POSITIVE);
        let vector = |member: usize| {
            run.report(0)?;
            shelf.with([member], |[module]| {
                let features = landscapes.features(module, LENGTHS)?;
                let features: Box<[u16]> =
                    features.iter().map(|value| (value / step) as u16).collect();
                let lines = features.chunks(features.len() / landscapes.parts().2.len());
                let glance =
                    lines.flat_map(|line| &line[line.len() - LENGTHS..][..LENGTHS_AT_A_GLANCE]);
                // Below the normal numbers, rounding is no longer relative.
                let rounding = ROUNDING * landscapes.reach(module) + f64::MIN_POSITIVE;
                Ok((member, Vector { glance: glance.copied().collect(), features, rounding }))
            })
        };
        let vectors: Result<_, Error> = if options.parallel {
            members.into_par_iter().map(vector).collect()
        } else {
            members.into_iter().map(vector).collect()
        };
        Ok(Self { shelf, samples, vectors: vectors?, landscapes, step })
    }

    /// A number that no search gives these samples less than.
    pub fn bound(&self, samples: [usize; 2], look: Look) -> f64 {
        let [(first, a), (second, b)] = samples.map(|sample| &self.vectors[self.samples[sample]]);
        let in_steps = |a, b| f64::from(largest_difference(a, b).saturating_sub(1)) * self.step;
        let bound = match look {
            Look::Glance => in_steps(&a.glance, &b.glance),
            Look::Features => in_steps(&a.features, &b.features),
            Look::Diagrams => {
                let width = a.features.len() / self.landscapes.parts().2.len();
                let lines = a.features.chunks(width).zip(b.features.chunks(width));
                let mut lines: Vec<_> =
                    lines.map(|(a, b)| Reverse(largest_difference(a, b))).zip(0..).collect();
                lines.sort_unstable();
                let best: Vec<usize> =
                    lines.iter().take(LINES_LOOKED_AT).map(|line| line.1).collect();
                let floor = in_steps(&a.features, &b.features);
                self.shelf.with([*first, *second], |both| {
                    self.landscapes.distance_along(&best, both, floor)
                })
            }
        };
        (bound - a.rounding - b.rounding).max(0.0)
    }
}
