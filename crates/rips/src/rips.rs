use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::loops;
use matchdist_bifiltration::{Bifiltration, Grade, Rectangle, SimplicialBuilder, Stepped};
use matchdist_points::Rows;
use matchdist_points::{Neighbours, require_finite};
use rayon::prelude::*;

use crate::cliques::{Cliques, Visitor};
use crate::collapse::collapse;
use crate::graph::Graph;
use crate::presence::{OpenGrades, Presence};
use crate::{Error, Metric};

/// The sweep does not store its edges, so each counts as this share of a cell.
const SWEPT_PER_CELL: usize = 8;
/// The sweep pays if a point is joined to one in this many others. Its rows of bits take in all points.
const SPARSEST_SWEPT: usize = 64;
/// A cell at one step of [`Rips::build_stepped`] is not stored, and counts as this share of a cell.
const STEPS_PER_CELL: usize = 4;

/// Steps do not pay if the largest degree is this many times the mean.
const MOST_UNEVEN: usize = 16;

/// Up to so many grades are stored before it is known that all of them fit.
const STORED_UNCOUNTED: usize = 1 << 21;

/// The larger of the two samples from which the size of a degree-Rips complex is estimated.
const SAMPLE: usize = 240;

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
        self.check_size(dimension, Listing::Grades)?;
        let (graph, presence) = self.graph(dimension, &self.vertices());
        self.complex(&graph, &presence, dimension, Listing::Grades)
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
        self.check_size(dimension, Listing::Steps)?;
        let (graph, presence) = self.graph(dimension, &self.stepped_vertices());
        let Presence::Degree(radii) = &presence else { return Ok(None) };
        if presence.steps() * radii.len() > MOST_UNEVEN * radii.iter().map(Vec::len).sum::<usize>()
        {
            return Ok(None);
        }
        let degrees = (0..presence.steps()).rev();
        let steps = degrees.clone().map(|k| self.first_parameter(-(k as f64))).collect();
        let heights = degrees.flat_map(|k| {
            radii.iter().map(move |row| row.get(k).copied().unwrap_or(f64::INFINITY))
        });
        let complex = self.complex(&graph, &presence, dimension, Listing::Steps)?;
        Ok(Stepped::new(complex, steps, heights.collect()))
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
    /// a grade of its vertex, and the other cells grow as a power of the number of points.
    fn check_size(&self, dimension: usize, listing: Listing) -> Result<(), Error> {
        let points = self.metric.len();
        let edges = self.count_edges(self.max_cells)?;
        let is_dense = points > 3 * SAMPLE && 16 * edges > points * points;
        let is_hopeless = || {
            let [small, large] = [SAMPLE / 2, SAMPLE].map(|size| {
                let sample = Self {
                    metric: self.metric.sample(points.div_ceil(size)),
                    values: None,
                    ..*self
                };
                let (graph, presence) = sample.graph(dimension, &sample.stepped_vertices());
                let cells = sample.list_all(&graph, &presence, dimension, listing, |_| false);
                (cells.map_or(f64::INFINITY, |(_, cells)| cells as f64), sample.metric.len() as f64)
            });
            let power = (large.0 / small.0).log(large.1 / small.1).min(3.0);
            large.0 * (points as f64 / large.1).powf(power) > 1.25 * self.max_cells as f64
        };
        if self.values.is_none() && is_dense && (2 * edges > self.max_cells || is_hopeless()) {
            return Err(Error::TooLarge(self.max_cells));
        }
        Ok(())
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

    fn graph(&self, dimension: usize, order: &[u32]) -> (Graph, Presence) {
        let neighbours = Neighbours::for_radius(&self.metric, self.max_distance);
        let graph = Graph::new(&neighbours, order, self.max_distance);
        let presence = match &self.values {
            Some(values) => Presence::Function(order.iter().map(|&i| values[i as usize]).collect()),
            None => Presence::by_degree(&graph),
        };
        // For components alone, leaving out needless top cells does the same more cheaply.
        (if dimension > 0 { collapse(graph, &presence) } else { graph }, presence)
    }

    /// Lists the cells under each vertex for which `wanted` holds, given the cells so far. Returns
    /// those lists, and all cells as they count towards the limit.
    fn list_all(
        &self,
        graph: &Graph,
        presence: &Presence,
        dimension: usize,
        listing: Listing,
        wanted: impl Fn(usize) -> bool + Sync,
    ) -> Result<(Vec<SimplicialBuilder>, usize), Error> {
        let total = AtomicUsize::new(0);
        let unit = if listing == Listing::Steps { STEPS_PER_CELL } else { 1 };
        let steps = presence.steps().max(unit);
        let limit = self.max_cells.saturating_mul(unit);
        let under = |vertex| {
            let mut builder = SimplicialBuilder::default();
            let mut grades = Vec::new();
            let mut listed = 0;
            let flow = list(graph, presence, dimension, vertex, &mut |simplex, diameter, open| {
                grades.clear();
                match listing {
                    Listing::Steps => grades.push(Grade::new(0.0, diameter)),
                    Listing::Grades => grades.extend(
                        open.grades()
                            .map(|grade| Grade::new(self.first_parameter(grade.x), grade.y)),
                    ),
                }
                listed += if listing == Listing::Steps { steps } else { grades.len() };
                let so_far = listed + total.load(Ordering::Relaxed);
                if wanted(if listing == Listing::Steps { so_far / steps } else { so_far }) {
                    builder.push(simplex, &grades);
                }
                if so_far > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            (total.fetch_add(listed, Ordering::Relaxed) + listed <= limit && flow.is_continue())
                .then_some(builder)
        };
        let parts: Option<Vec<_>> =
            graph.vertices().into_par_iter().with_max_len(8).map(under).collect();
        Ok((parts.ok_or(Error::TooLarge(self.max_cells))?, total.into_inner() / unit))
    }

    /// A large complex is counted to its end before it is stored.
    fn complex(
        &self,
        graph: &Graph,
        presence: &Presence,
        dimension: usize,
        listing: Listing,
    ) -> Result<Bifiltration, Error> {
        let is_whole = AtomicBool::new(true);
        let fits = |cells| {
            if cells > STORED_UNCOUNTED {
                is_whole.store(false, Ordering::Relaxed);
            }
            cells <= STORED_UNCOUNTED
        };
        let (mut parts, _) = self.list_all(graph, presence, dimension, listing, fits)?;
        if !is_whole.into_inner() {
            parts.clear();
            (parts, _) = self.list_all(graph, presence, dimension, listing, |_| true)?;
        }
        Ok(parts.into_iter().collect::<SimplicialBuilder>().build()?)
    }
}

/// What a complex lists for each cell.
#[derive(Clone, Copy, PartialEq)]
enum Listing {
    Grades,
    Steps,
}

/// A vertex, and the cells that are listed under its edges to earlier ones.
fn list(
    graph: &Graph,
    presence: &Presence,
    dimension: usize,
    vertex: u32,
    visit: Visitor,
) -> ControlFlow<()> {
    let mut grades = OpenGrades::default();
    presence.open(&[vertex], 0.0, &mut grades);
    visit(&[vertex], 0.0, &grades)?;
    Cliques { graph, presence, top: dimension.saturating_add(2), visit, grades }.list(vertex)
}
