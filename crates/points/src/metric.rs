use matchdist_bifiltration::Grade;
use matchdist_sparse::interrupt::checkpoint;

use crate::Error;

#[derive(Clone, Debug, PartialEq)]
enum Source {
    Coordinates {
        dimension: usize,
        all: Vec<f64>,
    },
    UpperTriangle(Vec<f64>),
    /// Each point's neighbours in increasing order, itself among them.
    Sparse(Vec<Vec<(u32, f64)>>),
}

/// Distances between finitely many points. They need not obey the triangle inequality.
#[derive(Clone, Debug, PartialEq)]
pub struct Metric {
    len: usize,
    source: Source,
}

/// Refuses a number that cannot be a coordinate of a grade.
pub fn require_finite(numbers: &[f64]) -> Result<(), Error> {
    let invalid = numbers.iter().find(|&&number| !Grade::new(number, 0.0).is_valid());
    invalid.map_or(Ok(()), |&number| Err(Error::InvalidNumber(number)))
}

fn require_distance(distance: f64) -> Result<(), Error> {
    let is_valid = distance == f64::INFINITY || (0.0..=Grade::LIMIT).contains(&distance);
    if is_valid { Ok(()) } else { Err(Error::InvalidNumber(distance)) }
}

/// A sum of squares below this may have lost digits to underflow.
const TINY_SQUARE: f64 = 1e-280;

/// `2⁶⁰⁰`, by which such terms are multiplied first. That is exact.
const MAGNIFICATION: f64 = f64::from_bits((1023 + 600) << 52);

/// The root of the sum of the squares over `count`, also where those underflow.
#[inline]
pub(crate) fn root_of_squares(terms: impl Iterator<Item = f64> + Clone, count: f64) -> f64 {
    let sum: f64 = terms.clone().map(|term| term * term).sum();
    if sum >= TINY_SQUARE {
        return (sum / count).sqrt();
    }
    (terms.map(|term| (term * MAGNIFICATION).powi(2)).sum::<f64>() / count).sqrt() / MAGNIFICATION
}

#[inline]
pub(crate) fn euclidean(p: &[f64], q: &[f64]) -> f64 {
    root_of_squares(p.iter().zip(q).map(|(a, b)| a - b), 1.0)
}

impl Metric {
    /// Points with `dimension` coordinates each, given point after point.
    ///
    /// # Errors
    /// A coordinate that is not finite, or a last point that is not whole.
    pub fn euclidean(dimension: usize, coordinates: Vec<f64>) -> Result<Self, Error> {
        require_finite(&coordinates)?;
        let len = coordinates.len().checked_div(dimension).unwrap_or(0);
        let found = coordinates.len();
        if len * dimension != found {
            return Err(Error::WrongCount { expected: len * dimension, found });
        }
        Ok(Self { len, source: Source::Coordinates { dimension, all: coordinates } })
    }

    /// The distances above the diagonal, row after row. An infinite one is never an edge.
    ///
    /// # Errors
    /// A distance that is negative or NaN, or the wrong number of them.
    pub fn from_upper_triangle(points: usize, distances: Vec<f64>) -> Result<Self, Error> {
        let expected = points.saturating_mul(points.saturating_sub(1)) / 2;
        if distances.len() != expected {
            return Err(Error::WrongCount { expected, found: distances.len() });
        }
        distances.iter().copied().try_for_each(require_distance)?;
        Ok(Self { len: points, source: Source::UpperTriangle(distances) })
    }

    /// The distances of some pairs, each listed once. Other pairs are never an edge.
    ///
    /// # Errors
    /// A distance that is negative or NaN, or a pair that is out of range or repeated.
    pub fn from_pairs(points: usize, pairs: &[(u32, u32, f64)]) -> Result<Self, Error> {
        let mut rows: Vec<_> = (0..points).map(|i| vec![(i as u32, 0.0)]).collect();
        for &(i, j, distance) in pairs {
            require_distance(distance)?;
            for (from, to) in [(i, j), (j, i)] {
                rows.get_mut(from as usize).ok_or(Error::InvalidPair(i, j))?.push((to, distance));
            }
        }
        for (row, i) in rows.iter_mut().zip(0..) {
            row.sort_unstable_by_key(|&(j, _)| j);
            if let Some(twice) = row.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(Error::InvalidPair(i, twice[0].0));
            }
        }
        Ok(Self { len: points, source: Source::Sparse(rows) })
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of coordinates of a point; `None` if only the distances are known.
    pub fn dimension(&self) -> Option<usize> {
        if let Source::Coordinates { dimension, .. } = self.source { Some(dimension) } else { None }
    }

    /// The coordinates of a point; none if only the distances are known. An index out of range
    /// panics.
    #[inline]
    pub fn point(&self, index: usize) -> &[f64] {
        match &self.source {
            Source::Coordinates { dimension, all } => &all[index * dimension..][..*dimension],
            _ => &[],
        }
    }

    /// The distance between two points. An index out of range panics.
    #[inline]
    pub fn distance(&self, i: usize, j: usize) -> f64 {
        match &self.source {
            Source::Coordinates { .. } => euclidean(self.point(i), self.point(j)),
            Source::UpperTriangle(_) if i == j => 0.0,
            Source::UpperTriangle(distances) => {
                let (row, column) = (i.min(j), i.max(j));
                distances[row * (2 * self.len - row - 1) / 2 + column - row - 1]
            }
            Source::Sparse(rows) => {
                let place = rows[i].binary_search_by_key(&(j as u32), |&(other, _)| other);
                place.map_or(f64::INFINITY, |place| rows[i][place].1)
            }
        }
    }

    /// The distances from a point to all points, itself included.
    #[doc(hidden)]
    pub fn row(&self, i: usize) -> impl Iterator<Item = f64> {
        checkpoint();
        (0..self.len).map(move |j| self.distance(i, j))
    }

    pub(crate) fn row_within(&self, i: usize, radius: f64) -> Vec<(u32, f64)> {
        let mut row: Vec<(u32, f64)> = match &self.source {
            Source::Sparse(rows) => rows[i].clone(),
            _ => self.row(i).zip(0..self.len as u32).map(|(distance, j)| (j, distance)).collect(),
        };
        row.retain(|&(_, distance)| distance <= radius);
        row
    }

    /// The distances among every `stride`-th point.
    #[doc(hidden)]
    pub fn sample(&self, stride: usize) -> Self {
        let kept = || (0..self.len).step_by(stride);
        let pairs =
            kept().flat_map(|i| kept().filter(move |&j| j > i).map(move |j| self.distance(i, j)));
        Self { len: kept().len(), source: Source::UpperTriangle(pairs.collect()) }
    }
}
