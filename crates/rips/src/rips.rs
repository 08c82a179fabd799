use std::ops::ControlFlow;

use matchdist_bifiltration::{Bifiltration, Grade, Rectangle, SimplicialBuilder};

use crate::cliques::{Cliques, Visitor};
use crate::collapse::collapse;
use crate::graph::Graph;
use crate::metric::require_finite;
use crate::presence::Presence;
use crate::{Error, Metric};

/// A Rips bifiltration, from which a complex can be built for any dimension.
#[derive(Clone, Debug, PartialEq)]
pub struct Rips {
    metric: Metric,
    /// `None` for degree-Rips.
    values: Option<Vec<f64>>,
    max_distance: f64,
    max_cells: usize,
}

impl Rips {
    /// The default of [`max_cells`](Self::max_cells).
    pub const MAX_CELLS: usize = 50_000_000;

    /// Degree-Rips: a simplex is present at `(−k, r)` when its diameter is at most `r` and each
    /// vertex has at least `k` other points within `r`.
    pub fn degree(metric: Metric) -> Self {
        Self { metric, values: None, max_distance: f64::MAX, max_cells: Self::MAX_CELLS }
    }

    /// Function-Rips: a simplex appears at its largest value and its diameter. Negate a density,
    /// so that dense points come first.
    ///
    /// # Errors
    /// Not one finite value for each point.
    pub fn function(metric: Metric, values: Vec<f64>) -> Result<Self, Error> {
        Self::degree(metric).with_values(values)
    }

    /// Function-Rips on the same points, with the values that `function` computes. That takes
    /// quadratic time, so the limits that are set by then are checked first.
    ///
    /// # Errors
    /// [`Error::TooLarge`], the function's own, or not one finite value for each point.
    pub fn with_function<E: From<Error>>(
        self,
        function: impl FnOnce(&Metric) -> Result<Vec<f64>, E>,
    ) -> Result<Self, E> {
        self.check_edges()?;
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
    /// once for each of its grades.
    #[must_use]
    pub fn max_cells(self, max_cells: usize) -> Self {
        Self { max_cells, ..self }
    }

    /// The smallest rectangle that holds the grades of the full complex.
    pub fn bounds(&self) -> Option<Rectangle> {
        let near = |i| self.metric.row(i).filter(|&distance| distance <= self.max_distance);
        Rectangle::around((0..self.metric.len()).flat_map(|i| {
            let (count, farthest) =
                near(i).fold((0.0, 0.0), |(count, far), d| (count + 1.0, d.max(far)));
            let by_degree =
                || (1.0 - count, 1.0 - near(i).filter(|&distance| distance == 0.0).count() as f64);
            let (first, last) =
                self.values.as_ref().map_or_else(by_degree, |values| (values[i], values[i]));
            [Grade::new(first, farthest), Grade::new(last, 0.0)]
        }))
    }

    /// A complex with this bifiltration's homology in all dimensions up to `dimension`.
    ///
    /// # Errors
    /// [`Error::TooLarge`], before the memory for the cells is taken.
    pub fn build(&self, dimension: usize) -> Result<Bifiltration, Error> {
        self.check_edges()?;
        let (mut graph, presence) = self.graph();
        // For components alone, leaving out needless top cells does the same more cheaply.
        if dimension > 0 {
            collapse(&mut graph, &presence);
        }
        let top = dimension.saturating_add(2);
        let list = |visit: Visitor| {
            Cliques { graph: &graph, presence: &presence, top, visit, grades: Vec::new() }.list()
        };
        let mut cells = 0;
        let counted = list(&mut |_, grades| {
            cells += grades.len();
            if cells > self.max_cells { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if counted.is_break() {
            return Err(Error::TooLarge(self.max_cells));
        }
        let mut builder = SimplicialBuilder::default();
        let _ = list(&mut |simplex, grades| {
            builder.push(simplex, grades);
            ControlFlow::Continue(())
        });
        Ok(builder.build()?)
    }

    /// Counts the edges without storing them.
    fn check_edges(&self) -> Result<(), Error> {
        let pairs = self.metric.len().saturating_mul(self.metric.len().saturating_sub(1)) / 2;
        let takes_all = self.metric.is_euclidean() && self.max_distance == f64::MAX;
        let mut edges = self.metric.pairs().filter(|&distance| distance <= self.max_distance);
        if pairs > self.max_cells && (takes_all || edges.nth(self.max_cells).is_some()) {
            return Err(Error::TooLarge(self.max_cells));
        }
        Ok(())
    }

    /// Vertices that tend to appear early get small numbers, since they make the best apexes.
    fn graph(&self) -> (Graph, Presence) {
        let points = 0..self.metric.len();
        let remoteness =
            |i| self.metric.row(i).map(|distance| distance.min(self.max_distance)).sum();
        let keys = self.values.clone().unwrap_or_else(|| points.clone().map(remoteness).collect());
        let mut order: Vec<usize> = points.collect();
        order.sort_by(|&i, &j| keys[i].total_cmp(&keys[j]));
        let graph = Graph::new(&self.metric, &order, self.max_distance);
        let presence = match self.values {
            Some(_) => Presence::Function(order.iter().map(|&i| keys[i]).collect()),
            None => Presence::by_degree(&graph),
        };
        (graph, presence)
    }
}
