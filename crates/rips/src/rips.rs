use std::sync::atomic::{AtomicUsize, Ordering};

use matchdist_bifiltration::{Bifiltration, Grade, Rectangle};
use matchdist_points::{Neighbours, Rows, require_finite};
use matchdist_presentation::Presentation;
use rayon::prelude::*;

use crate::{Error, Metric, Progress, sweep};

/// A sweep does not store its edges, so each counts as a share of a cell: for function-Rips up to dimension 1,
/// for degree-Rips, and for voids.
const SWEPT_PER_CELL: [usize; 3] = [8, 2, 1];
/// A sweep pays if a point is joined to one in this many others. Its rows of bits take in all points.
const SPARSEST_SWEPT: usize = 192;
/// With more points, the tables of degree-Rips take more memory than a graph that is cut off needs.
const MOST_BY_DEGREE: usize = 16_000;
/// The points whose distances tell how central the others are.
const LANDMARKS: usize = 96;

/// Degree-Rips along one line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slice {
    /// A cell appears at the height of its grade, but not before its vertices.
    pub complex: Bifiltration,
    /// For each vertex, the point that it is.
    pub points: Vec<u32>,
    /// For each vertex, the height at which it appears. Infinity is never.
    pub heights: Vec<f64>,
}

/// A Rips bifiltration, from which a complex can be built for any dimension.
#[derive(Clone, Debug, PartialEq)]
pub struct Rips {
    pub(crate) metric: Metric,
    /// `None` for degree-Rips.
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) max_distance: f64,
    pub(crate) max_cells: usize,
    pub(crate) relative_degree: bool,
    pub(crate) progress: Progress,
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
            progress: Progress::default(),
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
        self.count_edges(self.max_cells.saturating_mul(SWEPT_PER_CELL[0]))?;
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
    /// once for each of its grades. In a sweep, an edge counts as an eighth for function-Rips up to dimension 1, and as half for degree-Rips.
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

    /// Lets its sweeps tell how far they are.
    #[must_use]
    pub fn observed(self, progress: Progress) -> Self {
        Self { progress, ..self }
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
    pub(crate) fn first_parameter(&self, x: f64) -> f64 {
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
        let Some(values) = self.values.as_ref().filter(|_| self.is_swept(dimension)) else {
            return self.build_by_collapse(dimension);
        };
        let order = self.vertices();
        let values = Vec::from_iter(order.iter().map(|&point| values[point as usize]));
        self.cloud(order, dimension)?.by_function(&values, dimension)
    }

    /// The minimal presentation of the homology in one dimension, by the fastest way there is. `None` if it
    /// is zero in this dimension and in all higher ones, for want of cells.
    ///
    /// # Errors
    /// As [`build`](Self::build).
    pub fn module(&self, dimension: usize) -> Result<Option<Presentation>, Error> {
        let is_swept = self.is_swept(dimension);
        if is_swept && self.values.is_none() {
            let cloud = self.cloud(self.central_first(), dimension)?;
            return cloud
                .by_degree(dimension, |degree| self.first_parameter(-(degree as f64)))
                .map(Some);
        }
        let has_cells =
            |complex: &Bifiltration| is_swept || complex.dimensions().contains(&dimension);
        // Too many cells for the steps may still have few enough grades.
        if let Ok(Some(stepped)) = self.build_stepped(dimension) {
            return Ok(has_cells(stepped.complex())
                .then(|| Presentation::of_stepped_homology(&stepped, dimension)));
        }
        let complex = self.build(dimension)?;
        Ok(has_cells(&complex).then(|| Presentation::of_homology(&complex, dimension)))
    }

    /// Whether one sweep gives the homology in this dimension.
    pub fn is_swept(&self, dimension: usize) -> bool {
        match self.values {
            Some(_) => dimension <= 2 && self.is_dense(),
            None => {
                dimension <= 1
                    && self.is_dense()
                    && (self.metric.len() <= MOST_BY_DEGREE || self.has_all_edges())
            }
        }
    }

    /// For degree-Rips that [is swept](Self::is_swept), a small complex with its bars up to that dimension,
    /// along a line on which a grade appears at its `height`.
    ///
    /// # Errors
    /// As [`build`](Self::build).
    pub fn slice(
        &self,
        dimension: usize,
        height: impl Fn(Grade) -> f64 + Sync,
    ) -> Result<Slice, Error> {
        let points = self.central_first();
        let cloud = self.cloud(points.clone(), dimension)?;
        let neighbours = Neighbours::for_radius(&self.metric, self.max_distance);
        let at = |degree: usize, radius: f64| {
            height(Grade::new(self.first_parameter(-(degree as f64)), radius))
        };
        let of_point = |&point: &u32| {
            let near = neighbours.within(point as usize, self.max_distance).into_iter();
            let mut radii: Vec<u64> = near.map(|(_, radius)| radius.abs().to_bits()).collect();
            radii.sort_unstable();
            let heights = radii
                .into_iter()
                .enumerate()
                .map(|(degree, radius)| at(degree, f64::from_bits(radius)));
            heights.fold(f64::INFINITY, f64::min)
        };
        let heights: Vec<f64> = points.par_iter().map(of_point).collect();
        let most = points.len().saturating_sub(1);
        let complex = cloud.by_heights(
            &heights,
            |length| at(most, length),
            self.first_parameter(-(most as f64)),
            dimension,
        )?;
        Ok(Slice { complex, points, heights })
    }

    fn cloud(&self, order: Vec<u32>, dimension: usize) -> Result<sweep::Cloud<'_>, Error> {
        let [by_function, by_degree, for_voids] = SWEPT_PER_CELL;
        let per_cell = match (&self.values, dimension) {
            (None, _) => by_degree,
            (_, 2) => for_voids,
            _ => by_function,
        };
        self.count_edges(self.max_cells.saturating_mul(per_cell))?;
        Ok(sweep::Cloud::new(
            Rows::new(&self.metric, order),
            self.max_distance,
            self.max_cells,
            &self.progress,
        ))
    }

    /// Central points make the best apexes.
    fn central_first(&self) -> Vec<u32> {
        let points = self.metric.len();
        let rows = Rows::new(&self.metric, (0..points as u32).collect());
        let mut remoteness = vec![0.0; points];
        let mut row = Vec::new();
        for landmark in (0..points).step_by(points / LANDMARKS + 1) {
            rows.fill(landmark, points, &mut row);
            for (sum, distance) in remoteness.iter_mut().zip(&row) {
                *sum += distance.min(self.max_distance).min(Grade::LIMIT);
            }
        }
        self.order(|point| remoteness[point])
    }

    /// Whether the sweep can take this graph, and pays, as far as a few of its points tell.
    fn is_dense(&self) -> bool {
        let points = self.metric.len();
        if self.has_all_edges() && self.metric.dimension().is_some() {
            return points <= sweep::MOST_POINTS;
        }
        let sample = (0..points).step_by(points / 16 + 1);
        let scanned = sample.len() * points;
        let near = sample
            .flat_map(|i| self.metric.row(i))
            .filter(|&distance| distance <= self.max_distance);
        points <= sweep::MOST_POINTS && near.count() * SPARSEST_SWEPT >= scanned
    }

    /// Whether it has more edges than that.
    pub fn has_more_edges_than(&self, most: usize) -> bool {
        self.count_edges(most).is_err()
    }

    /// Counts the edges without storing them, up to `most`.
    pub(crate) fn count_edges(&self, most: usize) -> Result<usize, Error> {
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

    /// For each vertex of the complex that [`build`](Self::build) gives, the point that it is.
    pub fn vertices(&self) -> Vec<u32> {
        // Journals know a module by the presentation that comes of exactly this order.
        self.order(|i| self.metric.row(i).map(|distance| distance.min(self.max_distance)).sum())
    }

    /// Vertices that tend to appear early get small numbers, since they make the best apexes.
    pub(crate) fn order(&self, remoteness: impl Fn(usize) -> f64 + Sync + Send) -> Vec<u32> {
        let points = 0..self.metric.len();
        let keys = self
            .values
            .clone()
            .unwrap_or_else(|| points.clone().into_par_iter().map(remoteness).collect());
        let mut order: Vec<u32> = points.map(|i| i as u32).collect();
        order.sort_by(|&i, &j| keys[i as usize].total_cmp(&keys[j as usize]));
        order
    }
}
