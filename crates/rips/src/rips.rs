use std::sync::atomic::{AtomicUsize, Ordering};

use matchdist_bifiltration::{Bifiltration, Grade, Rectangle, Stepped};
use matchdist_points::{Neighbours, Rows, require_finite};
use rayon::prelude::*;

use crate::collapse::collapse;
use crate::graph::Graph;
use crate::listing::{Lister, Listing};
use crate::presence::Presence;
use crate::{Error, Metric, loops};

/// The sweep does not store its edges, so each counts as this share of a cell.
const SWEPT_PER_CELL: usize = 8;
/// The sweep pays if a point is joined to one in this many others. Its rows of bits take in all points.
const SPARSEST_SWEPT: usize = 192;

/// Steps do not pay if the largest degree is this many times the mean.
const MOST_UNEVEN: usize = 16;

/// The larger of the two samples from which the size of a degree-Rips complex is estimated.
const SAMPLE: usize = 240;
/// Once the edges are collapsed, one in so many vertices gives a better estimate.
const COUNTED_STRIDE: usize = 16;
/// The two estimates refuse a complex only at these multiples of the limit.
const LEEWAYS: [f64; 2] = [1.25, 1.1];

/// A Rips bifiltration, from which a complex can be built for any dimension.
#[derive(Clone, Debug, PartialEq)]
pub struct Rips {
    metric: Metric,
    /// `None` for degree-Rips.
    values: Option<Vec<f64>>,
    max_distance: f64,
    max_cells: usize,
    relative_degree: bool,
}

impl Rips {
    /// The default of [`max_cells`](Self::max_cells).
    pub const MAX_CELLS: usize = matchdist_points::MAX_CELLS;

    /// Degree-Rips: a simplex is present at `(−k, r)` when its diameter is at most `r` and each
    /// vertex has at least `k` other points within `r`.
    pub fn degree(metric: Metric) -> Self {
        Self {
            metric,
            values: None,
            max_distance: f64::MAX,
            max_cells: Self::MAX_CELLS,
            relative_degree: false,
        }
    }

    /// Function-Rips: a simplex appears at its largest value and its diameter. Negate a density,
    /// so that dense points come first.
    ///
    /// # Errors
    /// Not one finite value for each point.
    pub fn function(metric: Metric, values: Vec<f64>) -> Result<Self, Error> {
        Self::degree(metric).with_values(values)
    }

    /// Function-Rips on the same points, with the values that `function` computes. That may take
    /// quadratic time, so the limits that are set by then are checked first.
    ///
    /// # Errors
    /// [`Error::TooLarge`], the function's own, or not one finite value for each point.
    pub fn with_function<E: From<Error>>(
        self,
        function: impl FnOnce(&Metric) -> Result<Vec<f64>, E>,
    ) -> Result<Self, E> {
        self.count_edges(self.most_swept())?;
        let values = function(&self.metric)?;
        Ok(self.with_values(values)?)
    }

    /// Function-Rips on the same points, with these values.
    ///
    /// # Errors
    /// Not one finite value for each point.
    pub fn with_values(self, values: Vec<f64>) -> Result<Self, Error> {
        if values.len() != self.metric.len() {
            return Err(Error::WrongCount { expected: self.metric.len(), found: values.len() });
        }
        require_finite(&values)?;
        Ok(Self { values: Some(values), ..self })
    }

    /// Leaves out all edges longer than `distance`.
    ///
    /// # Errors
    /// A distance that is negative or NaN.
    pub fn max_distance(self, distance: f64) -> Result<Self, Error> {
        if distance >= 0.0 {
            Ok(Self { max_distance: distance.min(f64::MAX), ..self })
        } else {
            Err(Error::InvalidNumber(distance))
        }
    }

    /// Refuses a graph with more edges than this, and a complex with more cells. A cell counts
    /// once for each of its grades. For the loops of function-Rips, an edge counts as an eighth.
    #[must_use]
    pub fn max_cells(self, max_cells: usize) -> Self {
        Self { max_cells, ..self }
    }

    /// In degree-Rips, `k` becomes `(k + 1) / n`: the degree, counting the point itself, as a share
    /// of the points.
    #[must_use]
    pub fn relative_degree(self) -> Self {
        Self { relative_degree: true, ..self }
    }

    /// The points.
    pub fn metric(&self) -> &Metric {
        &self.metric
    }

    /// The function; `None` for degree-Rips.
    pub fn values(&self) -> Option<&[f64]> {
        self.values.as_deref()
    }

    /// Whether no [longest edge](Self::max_distance) is set.
    pub fn has_all_edges(&self) -> bool {
        self.max_distance == f64::MAX
    }

    /// The first parameter for `x`, which in degree-Rips is minus the number of other points.
    fn first_parameter(&self, x: f64) -> f64 {
        if self.relative_degree && self.values.is_none() {
            (x - 1.0) / self.metric.len() as f64
        } else {
            x
        }
    }

    /// The smallest rectangle that holds the grades of the full complex.
    pub fn bounds(&self) -> Option<Rectangle> {
        let neighbours = Neighbours::for_radius(&self.metric, self.max_distance);
        let around = |i: usize| {
            let near = neighbours.within(i, self.max_distance);
            let farthest = near.iter().map(|&(_, distance)| distance).fold(0.0, f64::max);
            let twins = near.iter().filter(|&&(_, distance)| distance == 0.0).count();
            let by_degree =
                [near.len(), twins].map(|count| self.first_parameter(1.0 - count as f64));
            let [first, last] = self.values.as_ref().map_or(by_degree, |values| [values[i]; 2]);
            Rectangle { min: Grade::new(first, 0.0), max: Grade::new(last, farthest) }
        };
        (0..self.metric.len()).into_par_iter().map(around).reduce_with(Rectangle::union)
    }

    /// A complex with this bifiltration's homology in all dimensions up to `dimension`. It is
    /// built on the current rayon pool.
    ///
    /// # Errors
    /// [`Error::TooLarge`] or [`Error::OutOfMemory`], before the memory for the cells is taken.
    pub fn build(&self, dimension: usize) -> Result<Bifiltration, Error> {
        let Some(values) = self.values.as_ref().filter(|_| dimension == 1 && self.is_dense())
        else {
            return self.build_by_collapse(dimension);
        };
        self.count_edges(self.most_swept())?;
        let order = self.vertices();
        let values = Vec::from_iter(order.iter().map(|&point| values[point as usize]));
        loops::complex(&Rows::new(&self.metric, order), &values, self.max_distance, self.max_cells)
    }

    fn most_swept(&self) -> usize {
        self.max_cells.saturating_mul(SWEPT_PER_CELL)
    }

    /// Whether the sweep can take this graph, and pays, as far as a few of its points tell.
    fn is_dense(&self) -> bool {
        let points = self.metric.len();
        let sample = (0..points).step_by(points / 16 + 1);
        let scanned = sample.len() * points;
        let near = sample
            .flat_map(|i| self.metric.row(i))
            .filter(|&distance| distance <= self.max_distance);
        points <= loops::MOST_POINTS && near.count() * SPARSEST_SWEPT >= scanned
    }

    /// As [`build`](Self::build), but never by the sweep that finds the loops of function-Rips. Journals of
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

    /// Whether it has more edges than that.
    pub fn has_more_edges_than(&self, most: usize) -> bool {
        self.count_edges(most).is_err()
    }

    /// Counts the edges without storing them, up to `most`.
    fn count_edges(&self, most: usize) -> Result<usize, Error> {
        let points = self.metric.len();
        let edges = if self.metric.dimension().is_some() && self.max_distance == f64::MAX {
            points.saturating_mul(points.saturating_sub(1)) / 2
        } else {
            let neighbours = Neighbours::for_radius(&self.metric, self.max_distance);
            let ends = AtomicUsize::new(0);
            (0..points).into_par_iter().any(|i| {
                ends.fetch_add(neighbours.within(i, self.max_distance).len() - 1, Ordering::Relaxed)
                    / 2
                    > most
            });
            ends.into_inner() / 2
        };
        if edges > most { Err(Error::TooLarge(self.max_cells)) } else { Ok(edges) }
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
            let sample = Self { metric, values: None, ..*self };
            let lister = sample.lister(dimension, listing, &sample.stepped_vertices());
            let cells = lister.count(1, self.max_cells);
            (sample.metric.len() as f64, cells.map_or(f64::INFINITY, |cells| cells as f64))
        });
        let power = (large / small).log(more / few).min(3.0);
        large * (points as f64 / more).powf(power)
    }

    /// For each vertex of the complex that [`build`](Self::build) gives, the point that it is.
    pub fn vertices(&self) -> Vec<u32> {
        // Journals know a module by the presentation that comes of exactly this order.
        self.order(|i| self.metric.row(i).map(|distance| distance.min(self.max_distance)).sum())
    }

    /// The same for [`build_stepped`](Self::build_stepped).
    pub fn stepped_vertices(&self) -> Vec<u32> {
        let neighbours = Neighbours::for_radius(&self.metric, self.max_distance);
        self.order(|i| {
            let near = neighbours.within(i, self.max_distance);
            let missing = (self.metric.len() - near.len()) as f64;
            near.iter().map(|&(_, distance)| distance).sum::<f64>() + missing * self.max_distance
        })
    }

    /// Vertices that tend to appear early get small numbers, since they make the best apexes.
    fn order(&self, remoteness: impl Fn(usize) -> f64 + Sync + Send) -> Vec<u32> {
        let points = 0..self.metric.len();
        let keys = self
            .values
            .clone()
            .unwrap_or_else(|| points.clone().into_par_iter().map(remoteness).collect());
        let mut order: Vec<u32> = points.map(|i| i as u32).collect();
        order.sort_by(|&i, &j| keys[i as usize].total_cmp(&keys[j as usize]));
        order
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
