use matchdist_bifiltration::{Bifiltration, Builder, Grade, Rectangle};
use matchdist_points::MAX_CELLS;
use rayon::prelude::*;

use crate::budget::Budget;
use crate::sites::{Sites, outer_radius, require_space};
use crate::skeleton::{Indices, Layer};
use crate::sphere::Sphere;
use crate::triangulation::{Tuple, triangulate};
use crate::{Error, Metric};

/// The points on the boundary of a smallest enclosing ball, each with the barycentric weight that
/// it has in the centre.
pub type Support = Vec<(usize, f64)>;

/// The function-Delaunay bifiltration, from which a complex can be built for any dimension.
#[derive(Clone, Debug, PartialEq)]
pub struct FunctionDelaunay {
    metric: Metric,
    values: Vec<f64>,
    max_cells: usize,
}

impl FunctionDelaunay {
    /// Small values come first.
    ///
    /// # Errors
    /// More than three coordinates or none, or not one finite value for each point.
    pub fn new(metric: Metric, values: Vec<f64>) -> Result<Self, Error> {
        require_space(&metric)?;
        if values.len() != metric.len() || !values.iter().all(|&x| Grade::new(x, 0.0).is_valid()) {
            return Err(Error::InvalidValues(metric.len()));
        }
        Ok(Self { metric, values, max_cells: MAX_CELLS })
    }

    /// Refuses a complex with more cells than this; by default 50 million.
    #[must_use]
    pub fn max_cells(self, max_cells: usize) -> Self {
        Self { max_cells, ..self }
    }

    /// The points.
    pub fn metric(&self) -> &Metric {
        &self.metric
    }

    /// The function.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The values, by the radii up to half the diagonal of the box around the points.
    pub fn bounds(&self) -> Option<Rectangle> {
        let radius = outer_radius(&self.metric);
        Rectangle::around(
            self.values.iter().flat_map(|&x| [Grade::new(x, 0.0), Grade::new(x, radius)]),
        )
    }

    /// A complex with this bifiltration's homology in all dimensions up to `dimension`. It is
    /// built on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::TooLarge`].
    pub fn build(&self, dimension: usize) -> Result<Bifiltration, Error> {
        let mut builder = Builder::default();
        self.list(dimension, |_, vertices, grade, faces| {
            _ = builder.push(vertices.len() - 1, &[grade], faces)
        })?;
        Ok(builder.build()?)
    }

    /// For each vertex of the complex, the point that it is. Equal points make one vertex.
    pub fn vertices(&self) -> Vec<u32> {
        Sites::new(&self.metric, &|row| self.values[row]).rows
    }

    /// For each of the `radii`, the smallest enclosing balls that have it in [`build`](Self::build).
    ///
    /// # Errors
    /// As there.
    pub fn supports(&self, dimension: usize, radii: &[f64]) -> Result<Vec<Vec<Support>>, Error> {
        let mut supports = vec![Vec::new(); radii.len()];
        self.list(dimension, |sites, vertices, grade, _| {
            for place in (0..radii.len()).filter(|&place| {
                radii[place] == grade.y && (2..=sites.dimension + 1).contains(&vertices.len())
            }) {
                let sphere = Sphere::through(&sites.points, vertices);
                if sphere.radius_if_centred().is_some_and(|radius| radius * sites.unit == grade.y) {
                    let rows = vertices.iter().map(|&vertex| sites.rows[vertex as usize] as usize);
                    supports[place].push(rows.zip(sphere.solve().1).collect());
                }
            }
        })?;
        Ok(supports)
    }

    /// Each site spans a cone over the cells that it destroys. `visit` gets every simplex of those
    /// cones with its grade and its facets.
    fn list(
        &self,
        dimension: usize,
        mut visit: impl FnMut(&Sites, &[u32], Grade, &[u32]),
    ) -> Result<(), Error> {
        let sites = Sites::new(&self.metric, &|row| self.values[row]);
        let mut cones = Vec::new();
        let mut budget = Budget::new(self.max_cells);
        triangulate(&sites, 1.0, |site, _, cell| {
            cones.push((site, cell));
            budget.expect(cones.len())
        })?;
        let grade = |vertices: &[u32], radius: f64| {
            Grade::new(
                self.values[sites.rows[vertices[vertices.len() - 1] as usize] as usize],
                radius * sites.unit,
            )
        };
        let mut below = Layer::new(sites.points.len(), &cones, 0);
        let mut radii = vec![0.0; sites.points.len()];
        for vertex in (0..below.len()).map(|vertex| below.vertices(vertex)) {
            visit(&sites, vertex, grade(vertex, 0.0), &[]);
        }
        let mut cells = below.len();
        let top = dimension.min(sites.dimension) + 1;
        for level in 1..=top {
            let layer = Layer::new(sites.points.len(), &cones, level);
            cells += layer.len();
            if cells > self.max_cells {
                return Err(Error::TooLarge(self.max_cells));
            }
            let facets = layer.facets(&below);
            let radius = |simplex: usize| {
                let centred = (level <= sites.dimension).then(|| {
                    Sphere::through(&sites.points, layer.vertices(simplex)).radius_if_centred()
                });
                facets[simplex][..=level]
                    .iter()
                    .map(|&facet| radii[facet as usize])
                    .fold(centred.flatten().unwrap_or(0.0), f64::max)
            };
            radii = (0..layer.len()).into_par_iter().map(radius).collect();
            let mut needed = vec![true; layer.len()];
            if level == top && (2..=sites.dimension).contains(&top) {
                for simplex in redundant(&sites, &cones, &layer, &radii) {
                    needed[simplex as usize] = false;
                }
            }
            for (simplex, (facets, &radius)) in
                facets.iter().zip(&radii).enumerate().filter(|(simplex, _)| needed[*simplex])
            {
                visit(
                    &sites,
                    layer.vertices(simplex),
                    grade(layer.vertices(simplex), radius),
                    &facets[..=level],
                );
            }
            below = layer;
        }
        Ok(())
    }
}

/// The simplices of a top layer that are the last facet of a simplex with their own grade. Their
/// boundaries are sums of earlier ones.
fn redundant(sites: &Sites, cones: &[(u32, Tuple)], top: &Layer, radii: &[f64]) -> Vec<u32> {
    let dimension_above = top.dimension + 1;
    let above = Layer::new(sites.points.len(), cones, dimension_above);
    let last_facet = |(simplex, facets): (usize, &Indices)| {
        let last = facets[..=dimension_above]
            .iter()
            .copied()
            .max_by_key(|&facet| (radii[facet as usize].to_bits(), facet))?;
        let is_centred = || {
            dimension_above <= sites.dimension
                && Sphere::through(&sites.points, above.vertices(simplex))
                    .radius_if_centred()
                    .is_some()
        };
        (last != facets[dimension_above] && !is_centred()).then_some(last)
    };
    above.facets(top).par_iter().enumerate().filter_map(last_facet).collect()
}
