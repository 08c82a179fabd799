//! Functions on the points. The first three give the values that RIVET 1.1 computes. All
//! run on the current rayon pool.

use crate::Rows;
use rayon::prelude::*;

use crate::metric::root_of_squares;
use crate::neighbours::Neighbours;
use crate::{Error, Metric};

/// Beyond this many `σ`, a term is 1e-31 of the point's own and cannot change their sum.
pub(crate) const GAUSSIAN_REACH: f64 = 12.0;

fn positive(parameter: f64) -> Result<f64, Error> {
    if parameter > 0.0 && parameter.is_finite() {
        Ok(parameter)
    } else {
        Err(Error::InvalidParameter(parameter))
    }
}

impl Metric {
    /// The number of points within `radius`, scaled so that the values add up to 1. The default
    /// radius is the 20th percentile of the distances.
    ///
    /// # Errors
    /// A radius that is not positive.
    pub fn ball_density(&self, radius: Option<f64>) -> Result<Vec<f64>, Error> {
        let radius = radius.map_or_else(|| Ok(self.default_scale()), positive)?;
        Ok(self.density(radius, |_| 1.0))
    }

    /// `Σ exp(−d² / 2σ²)`, scaled so that the values add up to 1. The default `sigma` is the 20th
    /// percentile of the distances.
    ///
    /// # Errors
    /// A `sigma` that is not positive.
    pub fn gaussian_density(&self, sigma: Option<f64>) -> Result<Vec<f64>, Error> {
        let sigma = positive(sigma.unwrap_or_else(|| self.default_scale()))?;
        Ok(self
            .density(GAUSSIAN_REACH * sigma, |distance| (-0.5 * (distance / sigma).powi(2)).exp()))
    }

    /// The `p`-th root of the mean `p`-th power of the distances to all points. `p` is 1 by default.
    ///
    /// # Errors
    /// A `p` that is not positive.
    pub fn eccentricity(&self, p: Option<f64>) -> Result<Vec<f64>, Error> {
        let p = positive(p.unwrap_or(1.0))?;
        let mean = |i, unit: f64| {
            self.row(i).map(|distance| (distance / unit).powf(p)).sum::<f64>() / self.len() as f64
        };
        let value = |i| match (mean(i, 1.0), || self.row(i).fold(0.0, f64::max)) {
            // The powers underflow or overflow, unless the farthest point is the unit.
            (plain, farthest) if !(1e-280..f64::MAX).contains(&plain) && farthest().is_normal() => {
                farthest() * mean(i, farthest()).powf(p.recip())
            }
            (plain, _) => plain.powf(p.recip()),
        };
        Ok((0..self.len()).into_par_iter().map(value).collect())
    }

    /// The distance to the `k`-th nearest other point: small where the points are dense.
    ///
    /// # Errors
    /// A `k` that is 0, or not less than the number of points.
    pub fn nearest_neighbour_distance(&self, k: usize) -> Result<Vec<f64>, Error> {
        if !(1..self.len()).contains(&k) {
            return Err(Error::InvalidParameter(k as f64));
        }
        self.map_nearest(k + 1, |distances| distances[k])
    }

    /// The distance to measure: the root mean square of the distances to the `⌊share · n⌋ + 1`
    /// nearest points, of which the point itself is one.
    ///
    /// # Errors
    /// A `share` outside `[0, 1]`.
    pub fn distance_to_measure(&self, share: f64) -> Result<Vec<f64>, Error> {
        if !(0.0..=1.0).contains(&share) {
            return Err(Error::InvalidParameter(share));
        }
        let count = self.count_of_share(share);
        self.map_nearest(count, |distances| {
            root_of_squares(distances.iter().copied(), count as f64)
        })
    }

    pub(crate) fn count_of_share(&self, share: f64) -> usize {
        self.len().min(((share * self.len() as f64) as usize).saturating_add(1))
    }

    /// For each point, `summary` of its `count` smallest distances. They increase from its own, 0.
    ///
    /// # Errors
    /// A `count` above the number of points.
    pub fn map_nearest<T: Send>(
        &self,
        count: usize,
        summary: impl Fn(Vec<f64>) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        if count > self.len() {
            return Err(Error::InvalidParameter(count as f64));
        }
        let neighbours = Neighbours::for_count(self, count);
        let some = |first: usize| neighbours.nearest(first..self.len().min(first + 32), count);
        Ok((0..self.len()).into_par_iter().step_by(32).flat_map_iter(some).map(&summary).collect())
    }

    /// The pairs of points at exactly this distance.
    pub fn pairs_at(&self, distance: f64) -> Vec<[usize; 2]> {
        let neighbours = Neighbours::for_radius(self, distance);
        let later = |i: usize| {
            let near = neighbours.within(i, distance).into_iter();
            near.filter(move |&(j, apart)| apart == distance && i < j as usize)
                .map(move |(j, _)| [i, j as usize])
        };
        (0..self.len()).into_par_iter().flat_map_iter(later).collect()
    }

    fn density(&self, reach: f64, kernel: impl Fn(f64) -> f64 + Sync) -> Vec<f64> {
        let neighbours = Neighbours::for_radius(self, reach);
        let sum =
            |i| neighbours.within(i, reach).into_iter().map(|(_, distance)| kernel(distance)).sum();
        let sums: Vec<f64> = (0..self.len()).into_par_iter().map(sum).collect();
        let total: f64 = sums.iter().sum();
        sums.iter().map(|sum| sum / total).collect()
    }

    /// RIVET ranks the distances of all pairs together with one 0. The value at that rank is found
    /// 16 bits at a time, so that the distances need not be stored.
    pub(crate) fn default_scale(&self) -> f64 {
        let count = self.len() * self.len().saturating_sub(1) / 2 + 1;
        let mut rank = (count as f64 * 0.2) as usize;
        let mut known = 0_u64;
        let all = Rows::new(self, (0..self.len() as u32).collect());
        for shift in [48, 32, 16, 0] {
            let tally = |mut histogram: Vec<usize>, i: usize| {
                let mut row = Vec::new();
                all.fill(i, i, &mut row);
                for bits in row.iter().map(|distance| distance.abs().to_bits() >> shift) {
                    histogram[bits as usize & 0xffff] += usize::from(bits >> 16 == known);
                }
                histogram
            };
            let empty = || vec![0; 1 << 16];
            let rows = (0..self.len()).into_par_iter().with_min_len(self.len() / 64 + 256);
            let mut histogram = rows
                .fold(empty, tally)
                .reduce(empty, |a, b| a.iter().zip(b).map(|(a, b)| a + b).collect());
            histogram[0] += usize::from(known == 0);
            let mut digit = 0;
            while rank >= histogram[digit] {
                rank -= histogram[digit];
                digit += 1;
            }
            known = known << 16 | digit as u64;
        }
        f64::from_bits(known)
    }
}
