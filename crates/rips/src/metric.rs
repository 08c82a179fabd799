use matchdist_bifiltration::Grade;

use crate::Error;

#[derive(Clone, Debug, PartialEq)]
enum Source {
    Coordinates { dimension: usize, all: Vec<f64> },
    UpperTriangle(Vec<f64>),
}

/// Distances between finitely many points. They need not obey the triangle inequality.
#[derive(Clone, Debug, PartialEq)]
pub struct Metric {
    len: usize,
    source: Source,
}

pub(crate) fn require_finite(numbers: &[f64]) -> Result<(), Error> {
    let invalid = numbers.iter().find(|&&number| !Grade::new(number, 0.0).is_valid());
    invalid.map_or(Ok(()), |&number| Err(Error::InvalidNumber(number)))
}

impl Metric {
    /// Points with `dimension` coordinates each, given point after point.
    ///
    /// # Errors
    /// A coordinate that is not finite, or a last point that is not whole.
    pub fn euclidean(dimension: usize, coordinates: Vec<f64>) -> Result<Self, Error> {
        require_finite(&coordinates)?;
        let (len, found) =
            (coordinates.len().checked_div(dimension).unwrap_or(0), coordinates.len());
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
        let is_valid = |d: f64| d == f64::INFINITY || (0.0..=Grade::LIMIT).contains(&d);
        match distances.iter().find(|&&distance| !is_valid(distance)) {
            Some(&distance) => Err(Error::InvalidNumber(distance)),
            None => Ok(Self { len: points, source: Source::UpperTriangle(distances) }),
        }
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub(crate) fn distance(&self, i: usize, j: usize) -> f64 {
        match &self.source {
            Source::Coordinates { dimension, all } => {
                let point = |index: usize| &all[index * dimension..][..*dimension];
                point(i).iter().zip(point(j)).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
            }
            Source::UpperTriangle(_) if i == j => 0.0,
            Source::UpperTriangle(distances) => {
                let (row, column) = (i.min(j), i.max(j));
                distances[row * (2 * self.len - row - 1) / 2 + column - row - 1]
            }
        }
    }

    /// The distances from a point to all points, itself included.
    pub(crate) fn row(&self, i: usize) -> impl Iterator<Item = f64> {
        (0..self.len).map(move |j| self.distance(i, j))
    }

    /// The distance of each pair, once.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = f64> {
        (0..self.len).flat_map(move |i| (0..i).map(move |j| self.distance(i, j)))
    }

    /// Whether the number of edges follows from the number of points when none is too long.
    pub(crate) fn is_euclidean(&self) -> bool {
        matches!(self.source, Source::Coordinates { .. })
    }
}
