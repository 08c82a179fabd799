//! Cells of the Delaunay subdivision that are no simplices, since more sites lie on their sphere.
//!
//! The Voronoi cells of all those sites meet in one point, so any of them span a simplex of the
//! nerve. No one triangulation says that: without some of its vertices, it may fall apart. A cone
//! over it does, whose apex appears with the first of the sites.

use std::collections::{BTreeMap, HashMap};

use matchdist_bifiltration::{Builder, Grade};
use matchdist_sparse::{Forest, Matrix, sort_by};
use rayon::prelude::*;

use crate::sites::{Point, Sites};
use crate::skeleton::{Indices, Layer};
use crate::triangulation::{orientation, sphere_side};

/// Computed radii of one sphere differ by far less than this share.
const SAME_RADIUS: f64 = 1e-9;

/// Whether `point` lies on the circle through three `corners`, or on the sphere through four.
fn shares_sphere(mut corners: Vec<Point>, point: Point, space: usize) -> bool {
    if corners.len() == space {
        let with = |last: Point| [&corners[..], &[last]].concat();
        // Any sphere through the circle cuts its plane in just that circle.
        let moved = [0, 1, 2]
            .map(|axis| std::array::from_fn(|k| corners[0][k] + f64::from(u8::from(k == axis))));
        let outside = moved.into_iter().find(|&other| orientation(&with(other)) != 0.0);
        let Some(outside) = outside.filter(|_| orientation(&with(point)) == 0.0) else {
            return false;
        };
        corners.push(outside);
    }
    sphere_side(&corners, point) == 0.0
}

/// The sets of several simplices of a `layer` that make one cell. `radii` are those of their
/// smallest spheres.
pub(crate) fn groups(
    sites: &Sites,
    layer: &Layer,
    facets: &[Indices],
    radii: &[f64],
) -> Vec<Vec<u32>> {
    let of_simplices = facets.iter().map(|facets| &facets[..=layer.dimension]);
    let count = of_simplices.clone().flatten().max().map_or(0, |&last| last as usize + 1);
    let cofaces =
        Matrix::from_columns(count, of_simplices).expect("facets are in range").transposed();
    let are_together = |a: u32, b: u32| {
        let vertices = layer.vertices(a as usize);
        let position = |&v: &u32| sites.points[v as usize];
        let apex = layer.vertices(b as usize).iter().find(|vertex| !vertices.contains(vertex));
        let corners = vertices.iter().map(position).collect();
        apex.is_some_and(|apex| shares_sphere(corners, position(apex), sites.dimension))
    };
    let around = |facet: usize| {
        let mut all = cofaces.columns()[facet].to_vec();
        let mut pairs = Vec::new();
        all.sort_unstable_by_key(|&simplex| radii[simplex as usize].to_bits());
        for (place, &a) in all.iter().enumerate() {
            let most = radii[a as usize] * (1.0 + SAME_RADIUS);
            let alike = all[place + 1..].iter().take_while(|&&b| radii[b as usize] <= most);
            pairs.extend(alike.filter(|&&b| are_together(a, b)).map(|&b| [a, b]));
        }
        pairs
    };
    let pairs: Vec<[u32; 2]> = (0..count).into_par_iter().flat_map_iter(around).collect();
    let mut forest = Forest::default();
    let mut members = pairs.as_flattened().to_vec();
    forest.reset(layer.len());
    for &[a, b] in &pairs {
        forest.merge(a, b);
    }
    members.sort_unstable();
    members.dedup();
    let mut groups = BTreeMap::<u32, Vec<u32>>::new();
    for member in members {
        groups.entry(forest.root(member)).or_default().push(member);
    }
    groups.into_values().collect()
}

/// By dimension, all faces of a group. `facets` are those of each layer from the edges up to its own.
pub(crate) fn closure(group: &[u32], facets: &[Vec<Indices>]) -> Vec<Vec<u32>> {
    let mut layers = vec![group.to_vec()];
    for (below, facets) in facets.iter().enumerate().rev() {
        let all = layers[0].iter().flat_map(|&simplex| &facets[simplex as usize][..below + 2]);
        let mut faces: Vec<u32> = all.copied().collect();
        faces.sort_unstable();
        faces.dedup();
        layers.insert(0, faces);
    }
    layers
}

/// A cell that a builder holds.
#[derive(Clone)]
pub(crate) struct Cell {
    pub dimension: usize,
    pub index: u32,
    pub faces: Vec<u32>,
}

/// Adds the cone over `base` up to dimension `top`, and returns its new cells.
pub(crate) fn cone(
    builder: &mut Builder,
    mut base: Vec<Cell>,
    grade: Grade,
    top: usize,
) -> Vec<Cell> {
    let apex = builder.push(0, &[grade], &[]);
    let mut cells = vec![Cell { dimension: 0, index: apex, faces: Vec::new() }];
    let mut over = HashMap::new();
    sort_by(&mut base, |p, q| p.dimension.cmp(&q.dimension));
    for Cell { dimension, index, faces } in base.into_iter().filter(|cell| cell.dimension < top) {
        let sides = faces.iter().map(|&face| over[&(dimension - 1, face)]);
        let faces: Vec<u32> =
            sides.chain((dimension == 0).then_some(apex)).chain([index]).collect();
        let cone = builder.push(dimension + 1, &[grade], &faces);
        over.insert((dimension, index), cone);
        cells.push(Cell { dimension: dimension + 1, index: cone, faces });
    }
    cells
}
