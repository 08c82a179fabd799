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
    /// The sides of the box in which the coordinates lie; none in open space.
    period: Vec<f64>,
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
pub(crate) const TINY_SQUARE: f64 = 1e-280;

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

/// The shorter way between two coordinates in a box with this `side`, which may be infinite.
#[inline(always)]
pub(crate) fn around(difference: f64, side: f64) -> f64 {
    let (direct, other) = (difference.abs(), side - difference.abs());
    if direct < other { direct } else { other }
}

impl Metric {
    fn open(len: usize, source: Source) -> Self {
        Self { len, source, period: Vec::new() }
    }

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
        Ok(Self::open(len, Source::Coordinates { dimension, all: coordinates }))
    }

    /// The same points in a periodic box, where each distance is that to the nearest image. One side serves all
    /// axes, and an infinite one leaves its axis open. Points outside the box are moved into it, unless all lie
    /// within a quarter of its side around the origin.
    ///
    /// # Errors
    /// [`Error::InvalidPeriod`].
    pub fn periodic(mut self, sides: &[f64]) -> Result<Self, Error> {
        let Source::Coordinates { dimension, all } = &mut self.source else {
            return Err(Error::InvalidPeriod);
        };
        let is_side = |&side: &f64| side > 0.0 && require_distance(side).is_ok();
        if ![1, *dimension].contains(&sides.len()) || !sides.iter().all(is_side) {
            return Err(Error::InvalidPeriod);
        }
        for (axis, &side) in sides.iter().cycle().take(*dimension).enumerate() {
            // No image is nearer then, and moving a negative coordinate by that side would round it away.
            let is_roomy =
                all.iter().skip(axis).step_by(*dimension).all(|along| 4.0 * along.abs() <= side);
            if !is_roomy {
                for coordinate in all.iter_mut().skip(axis).step_by(*dimension) {
                    *coordinate = coordinate.rem_euclid(side);
                }
            }
        }
        if sides.iter().any(|side| side.is_finite()) {
            self.period = sides.iter().cycle().take(*dimension).copied().collect();
        }
        Ok(self)
    }

    /// The sides of the [periodic box](Self::periodic); none in open space.
    pub fn period(&self) -> &[f64] {
        &self.period
    }

    /// The shortest vector from one point to an image of another. An index out of range panics.
    pub fn step(&self, from: usize, to: usize) -> Vec<f64> {
        let mut step =
            Vec::from_iter(self.point(to).iter().zip(self.point(from)).map(|(to, from)| to - from));
        for (along, side) in step.iter_mut().zip(&self.period) {
            if 2.0 * along.abs() > *side {
                *along -= side.copysign(*along);
            }
        }
        step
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
        Ok(Self::open(points, Source::UpperTriangle(distances)))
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
        Ok(Self::open(points, Source::Sparse(rows)))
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
            Source::Coordinates { .. } if self.period.is_empty() => {
                euclidean(self.point(i), self.point(j))
            }
            Source::Coordinates { .. } => {
                let axes = self.point(i).iter().zip(self.point(j)).zip(&self.period);
                root_of_squares(axes.map(|((a, b), &side)| around(a - b, side)), 1.0)
            }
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

    /// A point's neighbours, if only some pairs have a distance.
    pub(crate) fn listed_row(&self, i: usize) -> Option<&[(u32, f64)]> {
        if let Source::Sparse(rows) = &self.source { Some(&rows[i]) } else { None }
    }

    /// The distances among every `stride`-th point.
    #[doc(hidden)]
    pub fn sample(&self, stride: usize) -> Self {
        let kept = || (0..self.len).step_by(stride);
        let pairs =
            kept().flat_map(|i| kept().filter(move |&j| j > i).map(move |j| self.distance(i, j)));
        Self::open(kept().len(), Source::UpperTriangle(pairs.collect()))
    }
}
