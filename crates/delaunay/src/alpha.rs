//! The alpha complex of the sites, in which points on one sphere stay one cell.

use std::collections::HashMap;

use matchdist_bifiltration::{Bifiltration, Builder, Grade};
use matchdist_sparse::Ragged;
use matchdist_sparse::interrupt::checkpoint_at;
use rayon::prelude::*;

use crate::Error;
use crate::cospherical::{self, Cell};
use crate::sites::Sites;
use crate::skeleton::{Indices, Layer};
use crate::sphere::Sphere;
use crate::triangulation::{NONE, Tuple};

/// A simplex has the radius of its smallest sphere if no site lies inside, and else appears with
/// its first coface. Those beyond `reach` are left out. The sites are the first vertices, and
/// the others are centres of spheres, for each of which the sites on it are returned.
pub(crate) fn alpha_complex(
    sites: &Sites,
    cells: &[Tuple],
    reach: f64,
    top: usize,
) -> Result<(Bifiltration, Ragged<u32>), Error> {
    let under = |cell: &Tuple, last: usize| {
        (cell[last], std::array::from_fn(|k| if k < last { cell[k] } else { NONE }))
    };
    let mut cones: Vec<(u32, Tuple)> = cells
        .iter()
        .flat_map(|cell| (1..4).map(move |last| under(cell, last)))
        .filter(|cone| cone.0 != NONE)
        .collect();
    cones.par_sort_unstable_by_key(|cone| cone.0);
    let layers: Vec<Layer> =
        (0..=sites.dimension).map(|layer| Layer::new(sites.points.len(), &cones, layer)).collect();
    let facets: Vec<Vec<Indices>> =
        layers.windows(2).map(|pair| pair[1].facets(&pair[0])).collect();
    let sphere = |layer: usize, simplex: usize| {
        Sphere::through(&sites.points, layers[layer].vertices(simplex))
    };
    let smallest = |layer: usize| -> Vec<f64> {
        let radius =
            |simplex| if layer > 0 { sphere(layer, simplex).solve().0.sqrt() } else { 0.0 };
        (0..layers[layer].len())
            .into_par_iter()
            .inspect(|&k| checkpoint_at(k))
            .map(radius)
            .collect()
    };
    let smallest: Vec<Vec<f64>> = (0..=sites.dimension).map(smallest).collect();
    let mut radii = smallest.clone();
    for layer in (1..=sites.dimension).rev() {
        let Some(above) = facets.get(layer) else { continue };
        let holds_apex = |(coface, facets): (usize, &Indices)| -> [bool; 4] {
            let apexes = layers[layer + 1].vertices(coface);
            std::array::from_fn(|k| {
                k < apexes.len()
                    && sphere(layer, facets[k] as usize).holds(sites.points[apexes[k] as usize])
            })
        };
        let attached: Vec<[bool; 4]> = above.par_iter().enumerate().map(holds_apex).collect();
        for (facets, attached) in above.iter().zip(attached) {
            for k in (0..4).filter(|&k| attached[k]) {
                radii[layer][facets[k] as usize] = f64::INFINITY;
            }
        }
        for (coface, facets) in above.iter().enumerate() {
            let radius = radii[layer + 1][coface];
            for &facet in &facets[..layer + 2] {
                radii[layer][facet as usize] = radii[layer][facet as usize].min(radius);
            }
        }
    }
    let mut builder = Builder::default();
    let mut places = Vec::<Vec<u32>>::new();
    let cell = |layer: usize, simplex: usize, places: &[Vec<u32>]| {
        let faces = layer.checked_sub(1).map_or(&[][..], |below| &facets[below][simplex][..=layer]);
        let faces: Vec<u32> = faces.iter().map(|&face| places[layer - 1][face as usize]).collect();
        (radii[layer][simplex] * sites.unit, faces)
    };
    for (layer, radii) in radii.iter().enumerate().take(top.saturating_add(1)) {
        let add = |(simplex, &radius): (usize, &f64)| {
            let (y, faces) = cell(layer, simplex, &places);
            if radius <= reach { builder.push(layer, &[Grade::new(0.0, y)], &faces) } else { NONE }
        };
        let added = radii.iter().enumerate().map(add).collect();
        places.push(added);
    }

    let mut corners = Ragged::default();
    // The cones over polygons, by their first triangle, which the cones over polytopes take in.
    let mut polygons: HashMap<u32, (f64, Vec<Cell>)> = HashMap::new();
    for layer in 2..=sites.dimension {
        for group in
            cospherical::groups(sites, &layers[layer], &facets[layer - 1], &smallest[layer])
        {
            let mut radius = group.iter().map(|&k| radii[layer][k as usize]).fold(0.0, f64::max);
            if radius > reach {
                continue;
            }
            let closure = cospherical::closure(&group, &facets[..layer]);
            let mut base = Vec::new();
            for (dimension, simplices) in closure.iter().enumerate().take(top) {
                base.extend(simplices.iter().map(|&simplex| Cell {
                    dimension,
                    index: places[dimension][simplex as usize],
                    faces: cell(dimension, simplex as usize, &places).1,
                }));
            }
            let sides = closure[2].iter().filter(|_| layer == 3).filter_map(|k| polygons.get(k));
            for (side_radius, cone) in sides {
                radius = radius.max(*side_radius);
                base.extend_from_slice(cone);
            }
            let grade = Grade::new(0.0, radius * sites.unit);
            let cone = cospherical::cone(&mut builder, base, grade, top);
            corners.push(closure[0].iter().copied());
            if layer < sites.dimension {
                polygons.insert(group[0], (radius, cone));
            }
        }
    }
    Ok((builder.build()?, corners))
}
