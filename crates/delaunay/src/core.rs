use matchdist_bifiltration::{Bifiltration, Grade, Rectangle, Stepped};
use matchdist_points::MAX_CELLS;
use matchdist_sparse::Ragged;

use crate::alpha::alpha_complex;
use crate::budget::Budget;
use crate::sites::{Sites, outer_radius, require_space};
use crate::triangulation::triangulate;
use crate::{Error, Metric};

/// The sites after which the size of the whole triangulation is first estimated.
const FIRST_ESTIMATE: usize = 1 << 10;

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
        Ok(Self { metric, beta: 1.0, degrees, relative_degree: false, max_cells: MAX_CELLS })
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

    /// For each vertex of the complex, the point that it is. Equal points make one vertex. The last
    /// vertices may be centres of spheres through many points, and then name one of those.
    pub fn vertices(&self) -> Vec<usize> {
        let sites = Sites::new(&self.metric, &|_| 0.0);
        let centres = self.alpha_complex(&sites, 0).map(|(_, centres)| centres).unwrap_or_default();
        let of_vertices =
            (0..sites.rows.len() as u32).chain(centres.iter().map(|corners| corners[0]));
        of_vertices.map(|site| sites.rows[site as usize] as usize).collect()
    }

    /// Those of the [`vertices`](Self::vertices) that are no centres. They need no triangulation.
    pub fn sites(&self) -> Vec<u32> {
        Sites::new(&self.metric, &|_| 0.0).rows
    }

    /// The radius at which a point counts a neighbour at this distance.
    pub fn radius_for(&self, distance: f64) -> f64 {
        self.beta * distance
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
        if self.metric.len().saturating_mul(self.degrees) / 2 > self.max_cells {
            return Err(Error::TooLarge(self.max_cells));
        }
        let sites = Sites::new(&self.metric, &|_| 0.0);
        let (complex, centres) = self.alpha_complex(&sites, dimension.saturating_add(1))?;
        let nearest = self
            .metric
            .map_nearest(self.degrees, |distances| distances)
            .map_err(|_| Error::InvalidDegree)?;
        let heights = (0..self.degrees).rev().flat_map(|k| {
            let nearest = &nearest;
            let rows = &sites.rows;
            let centres = &centres;
            let height = move |site: u32| self.beta * nearest[rows[site as usize] as usize][k];
            let first =
                move |corners: &[u32]| corners.iter().copied().map(height).fold(f64::MAX, f64::min);
            (0..rows.len() as u32).map(height).chain(centres.iter().map(first))
        });
        let steps = (1..=self.degrees).rev().map(|degree| self.step(degree)).collect();
        Stepped::new(complex, steps, heights.collect()).ok_or(Error::InvalidBeta(self.beta))
    }

    fn alpha_complex(
        &self,
        sites: &Sites,
        top: usize,
    ) -> Result<(Bifiltration, Ragged<u32>), Error> {
        // From here on every point is present and the complex is contractible. The odd factor
        // keeps the radius of a simplex with round coordinates away from it.
        let reach = std::f64::consts::E * self.beta.max(1.0);
        let mut budget = Budget::new(self.max_cells);
        // The sites come in random order, so those to come make no fewer cells each than the first.
        let cells = triangulate(sites, reach, |site, cells, _| match site as usize {
            done @ FIRST_ESTIMATE.. => budget.expect(cells.max(cells / done * sites.points.len())),
            _ => Ok(()),
        })?;
        budget.expect(cells.len())?;
        alpha_complex(sites, &cells, reach, top)
    }
}
