use matchdist_bifiltration::{Bifiltration, Builder, Grade, Rectangle, Stepped};
use matchdist_rips::Rips;
use rayon::prelude::*;

use crate::sites::{Sites, outer_radius, require_space};
use crate::skeleton::{Indices, Layer};
use crate::sphere::Sphere;
use crate::triangulation::{NONE, Tuple, triangulate};
use crate::{Error, Metric};

/// The Delaunay core bifiltration, from which a complex can be built for any dimension.
#[derive(Clone, Debug, PartialEq)]
pub struct Core {
    metric: Metric,
    beta: f64,
    degrees: usize,
    relative_degree: bool,
    max_cells: usize,
}

impl Core {
    /// The default of [`max_degree`](Self::max_degree).
    pub const MAX_DEGREE: usize = 100;

    /// The core with `β = 1`.
    ///
    /// # Errors
    /// More than three coordinates, or none.
    pub fn new(metric: Metric) -> Result<Self, Error> {
        require_space(&metric)?;
        let degrees = Self::MAX_DEGREE.min(metric.len());
        Ok(Self { metric, beta: 1.0, degrees, relative_degree: false, max_cells: Rips::MAX_CELLS })
    }

    /// Sets the weight of the distances to the neighbours.
    ///
    /// # Errors
    /// A `beta` outside `[0, 1e6]`.
    pub fn beta(self, beta: f64) -> Result<Self, Error> {
        (0.0..=1e6).contains(&beta).then_some(Self { beta, ..self }).ok_or(Error::InvalidBeta(beta))
    }

    /// Takes the degrees from 1 to `degree`, or to the number of points if that is less.
    ///
    /// # Errors
    /// A `degree` of 0.
    pub fn max_degree(self, degree: usize) -> Result<Self, Error> {
        (degree > 0)
            .then_some(Self { degrees: degree.min(self.metric.len()), ..self })
            .ok_or(Error::InvalidDegree)
    }

    /// Measures the degree as a share of the points.
    #[must_use]
    pub fn relative_degree(self) -> Self {
        Self { relative_degree: true, ..self }
    }

    /// Refuses a complex with more cells than this; by default 50 million. A point counts a half
    /// for each degree.
    #[must_use]
    pub fn max_cells(self, max_cells: usize) -> Self {
        Self { max_cells, ..self }
    }

    /// The points.
    pub fn metric(&self) -> &Metric {
        &self.metric
    }

    /// For each vertex of the complex, the point that it is. Equal points make one vertex.
    pub fn vertices(&self) -> Vec<usize> {
        Sites::new(&self.metric, |_| 0.0).rows.iter().map(|&row| row as usize).collect()
    }

    /// The pairs of points whose distance, times `β`, is exactly this radius.
    pub fn pairs_at(&self, radius: f64) -> Vec<[usize; 2]> {
        let guess = radius / self.beta;
        let distances = [guess.next_down(), guess, guess.next_up()].into_iter();
        distances
            .filter(|distance| self.beta * distance == radius)
            .flat_map(|distance| self.metric.pairs_at(distance))
            .collect()
    }

    fn step(&self, degree: usize) -> f64 {
        -(degree as f64) / if self.relative_degree { self.metric.len() as f64 } else { 1.0 }
    }

    /// The degrees, by the radii up to half the diagonal of the box around the points, or up to
    /// where the last point appears if that is more.
    pub fn bounds(&self) -> Option<Rectangle> {
        let last = self
            .metric
            .map_nearest(self.degrees, |distances| self.beta * distances[self.degrees - 1])
            .ok()?;
        let radius = last.into_iter().reduce(f64::max)?.max(outer_radius(&self.metric));
        Rectangle::around([
            Grade::new(self.step(self.degrees), radius),
            Grade::new(self.step(1), 0.0),
        ])
    }

    /// A complex with this bifiltration's homology in all dimensions up to `dimension`. It is
    /// built on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::TooLarge`].
    pub fn build(&self, dimension: usize) -> Result<Stepped, Error> {
        let too_large = Error::TooLarge(self.max_cells);
        if self.metric.len().saturating_mul(self.degrees) / 2 > self.max_cells {
            return Err(too_large);
        }
        let sites = Sites::new(&self.metric, |_| 0.0);
        // From here on every point is present and the complex is contractible. The odd factor
        // keeps the radius of a simplex with round coordinates away from it.
        let reach = std::f64::consts::E * self.beta.max(1.0);
        let cells =
            triangulate(&sites, reach, |_, _| true).filter(|cells| cells.len() <= self.max_cells);
        let complex = alpha_complex(
            &sites,
            &cells.ok_or(too_large.clone())?,
            reach,
            dimension.saturating_add(1),
        )?;
        let nearest = self
            .metric
            .map_nearest(self.degrees, |distances| distances)
            .map_err(|_| Error::InvalidDegree)?;
        let heights = (0..self.degrees).rev().flat_map(|k| {
            let nearest = &nearest;
            sites.rows.iter().map(move |&row| self.beta * nearest[row as usize][k])
        });
        let steps = (1..=self.degrees).rev().map(|degree| self.step(degree)).collect();
        Stepped::new(complex, steps, heights.collect()).ok_or(Error::InvalidBeta(self.beta))
    }
}

/// A simplex has the radius of its smallest sphere if no site lies inside, and else appears with
/// its first coface. Those beyond `reach` are left out.
fn alpha_complex(
    sites: &Sites,
    cells: &[Tuple],
    reach: f64,
    top: usize,
) -> Result<Bifiltration, Error> {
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
        (0..=sites.dimension).map(|own| Layer::new(sites.points.len(), &cones, own)).collect();
    let facets: Vec<Vec<Indices>> =
        layers.windows(2).map(|pair| pair[1].facets(&pair[0])).collect();
    let sphere =
        |own: usize, simplex: usize| Sphere::through(&sites.points, layers[own].vertices(simplex));
    let mut radii: Vec<Vec<f64>> = layers.iter().map(|layer| vec![0.0; layer.len()]).collect();
    for own in (1..=sites.dimension).rev() {
        radii[own] = (0..layers[own].len())
            .into_par_iter()
            .map(|simplex| sphere(own, simplex).solve().0.sqrt())
            .collect();
        let Some(above) = facets.get(own) else { continue };
        let holds_apex = |(coface, facets): (usize, &Indices)| -> [bool; 4] {
            let apexes = layers[own + 1].vertices(coface);
            std::array::from_fn(|k| {
                k < apexes.len()
                    && sphere(own, facets[k] as usize).holds(sites.points[apexes[k] as usize])
            })
        };
        let attached: Vec<[bool; 4]> = above.par_iter().enumerate().map(holds_apex).collect();
        for (facets, attached) in above.iter().zip(attached) {
            (0..4)
                .filter(|&k| attached[k])
                .for_each(|k| radii[own][facets[k] as usize] = f64::INFINITY);
        }
        for (coface, facets) in above.iter().enumerate() {
            let radius = radii[own + 1][coface];
            facets[..own + 2].iter().for_each(|&facet| {
                radii[own][facet as usize] = radii[own][facet as usize].min(radius)
            });
        }
    }
    let (mut builder, mut places) = (Builder::default(), Vec::<u32>::new());
    for (own, radii) in radii.iter().enumerate().take(top.saturating_add(1)) {
        let add = |(simplex, &radius): (usize, &f64)| {
            let faces = own.checked_sub(1).map_or(&[][..], |below| &facets[below][simplex][..=own]);
            let faces: Vec<u32> = faces.iter().map(|&face| places[face as usize]).collect();
            if radius <= reach {
                builder.push(own, &[Grade::new(0.0, radius * sites.unit)], &faces)
            } else {
                NONE
            }
        };
        places = radii.iter().enumerate().map(add).collect();
    }
    Ok(builder.build()?)
}
