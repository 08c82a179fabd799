//! The complex of a graph whose dominated edges are removed first. It serves sparse graphs and high dimensions.

use matchdist_bifiltration::{Bifiltration, Stepped};
use matchdist_points::Neighbours;

use crate::collapse::collapse;
use crate::graph::Graph;
use crate::listing::{Lister, Listing};
use crate::presence::Presence;
use crate::{Error, Rips};

/// Steps do not pay if the largest degree is this many times the mean.
const MOST_UNEVEN: usize = 16;

/// The larger of the two samples from which the size of a degree-Rips complex is estimated.
const SAMPLE: usize = 240;
/// Once the edges are collapsed, one in so many vertices gives a better estimate.
const COUNTED_STRIDE: usize = 16;
/// The two estimates refuse a complex only at these multiples of the limit.
const LEEWAYS: [f64; 2] = [1.25, 1.1];

impl Rips {
    /// As [`build`](Self::build), but never by a sweep. Journals of
    /// earlier releases know a module by this complex.
    ///
    /// # Errors
    /// As there.
    pub fn build_by_collapse(&self, dimension: usize) -> Result<Bifiltration, Error> {
        self.checked_lister(dimension, Listing::Grades)?.complex()
    }

    /// Degree-Rips as [`build`](Self::build) gives it, but without the many grades of each cell.
    /// `None` for function-Rips, and where a few points have far more neighbours than the rest.
    ///
    /// # Errors
    /// [`Error::TooLarge`]. A cell counts a quarter for each degree.
    pub fn build_stepped(&self, dimension: usize) -> Result<Option<Stepped>, Error> {
        if self.values.is_some() {
            return Ok(None);
        }
        let lister = self.checked_lister(dimension, Listing::Steps)?;
        let presence @ Presence::Degree(radii) = &lister.presence else { return Ok(None) };
        if presence.steps() * radii.len() > MOST_UNEVEN * radii.iter().map(Vec::len).sum::<usize>()
        {
            return Ok(None);
        }
        let degrees = (0..presence.steps()).rev();
        let steps = degrees.clone().map(|k| self.first_parameter(-(k as f64))).collect();
        let heights = degrees.flat_map(|k| {
            radii.iter().map(move |row| row.get(k).copied().unwrap_or(f64::INFINITY))
        });
        Ok(Stepped::new(lister.complex()?, steps, heights.collect()))
    }

    /// Refuses at once what would be refused after much work. In degree-Rips each end of an edge is
    /// a grade of its vertex.
    fn checked_lister(&self, dimension: usize, listing: Listing) -> Result<Lister<'_>, Error> {
        let points = self.metric.len();
        let edges = self.count_edges(self.max_cells)?;
        let is_in_doubt =
            self.values.is_none() && points > 3 * SAMPLE && 16 * edges > points * points;
        let [roughly, most] = LEEWAYS.map(|leeway| leeway * self.max_cells as f64);
        if is_in_doubt
            && (2 * edges > self.max_cells || self.estimate(dimension, listing) > roughly)
        {
            return Err(Error::TooLarge(self.max_cells));
        }
        let order = match listing {
            Listing::Grades => self.vertices(),
            Listing::Steps => self.stepped_vertices(),
        };
        let lister = self.lister(dimension, listing, &order);
        if is_in_doubt && lister.count(COUNTED_STRIDE, most as usize / COUNTED_STRIDE).is_none() {
            return Err(Error::TooLarge(self.max_cells));
        }
        Ok(lister)
    }

    /// The cells of degree-Rips grow as a power of the number of points, which two samples tell.
    fn estimate(&self, dimension: usize, listing: Listing) -> f64 {
        let points = self.metric.len();
        let [(few, small), (more, large)] = [SAMPLE / 2, SAMPLE].map(|size| {
            let metric = self.metric.sample(points.div_ceil(size));
            let sample = Self { metric, values: None, progress: self.progress.clone(), ..*self };
            let lister = sample.lister(dimension, listing, &sample.stepped_vertices());
            let cells = lister.count(1, self.max_cells);
            (sample.metric.len() as f64, cells.map_or(f64::INFINITY, |cells| cells as f64))
        });
        let power = (large / small).log(more / few).min(3.0);
        large * (points as f64 / more).powf(power)
    }

    /// For each vertex of the complex that [`build_stepped`](Self::build_stepped) gives, the point that it is.
    pub fn stepped_vertices(&self) -> Vec<u32> {
        let neighbours = Neighbours::for_radius(&self.metric, self.max_distance);
        self.order(|i| {
            let near = neighbours.within(i, self.max_distance);
            let missing = (self.metric.len() - near.len()) as f64;
            near.iter().map(|&(_, distance)| distance).sum::<f64>() + missing * self.max_distance
        })
    }

    fn lister(&self, dimension: usize, listing: Listing, order: &[u32]) -> Lister<'_> {
        let neighbours = Neighbours::for_radius(&self.metric, self.max_distance);
        let graph = Graph::new(&neighbours, order, self.max_distance);
        let presence = match &self.values {
            Some(values) => Presence::Function(order.iter().map(|&i| values[i as usize]).collect()),
            None => Presence::by_degree(&graph),
        };
        // For components alone, leaving out needless top cells does the same more cheaply.
        let graph = if dimension > 0 { collapse(graph, &presence) } else { graph };
        let first_parameter = Box::new(|x| self.first_parameter(x));
        Lister { graph, presence, dimension, listing, max_cells: self.max_cells, first_parameter }
    }
}
