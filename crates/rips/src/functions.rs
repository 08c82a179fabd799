//! Functions on the points. The first three give the values that RIVET 1.1 computes.

use crate::{Error, Metric};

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
        Ok(self.density(|distance| f64::from(distance <= radius)))
    }

    /// `Σ exp(−d² / 2σ²)`, scaled so that the values add up to 1. The default `sigma` is the 20th
    /// percentile of the distances.
    ///
    /// # Errors
    /// A `sigma` that is not positive.
    pub fn gaussian_density(&self, sigma: Option<f64>) -> Result<Vec<f64>, Error> {
        let sigma = positive(sigma.unwrap_or_else(|| self.default_scale()))?;
        Ok(self.density(|distance| (-0.5 * (distance / sigma).powi(2)).exp()))
    }

    /// The `p`-th root of the mean `p`-th power of the distances to all points. `p` is 1 by default.
    ///
    /// # Errors
    /// A `p` that is not positive.
    pub fn eccentricity(&self, p: Option<f64>) -> Result<Vec<f64>, Error> {
        let p = positive(p.unwrap_or(1.0))?;
        let mean =
            |i| self.row(i).map(|distance| distance.powf(p)).sum::<f64>() / self.len() as f64;
        Ok((0..self.len()).map(|i| mean(i).powf(p.recip())).collect())
    }

    /// The distance to the `k`-th nearest other point: small where the points are dense.
    ///
    /// # Errors
    /// A `k` that is 0, or not less than the number of points.
    pub fn nearest_neighbour_distance(&self, k: usize) -> Result<Vec<f64>, Error> {
        if !(1..self.len()).contains(&k) {
            return Err(Error::InvalidParameter(k as f64));
        }
        let kth = |i| *self.row(i).collect::<Vec<_>>().select_nth_unstable_by(k, f64::total_cmp).1;
        Ok((0..self.len()).map(kth).collect())
    }

    fn density(&self, kernel: impl Fn(f64) -> f64) -> Vec<f64> {
        let sums: Vec<f64> = (0..self.len()).map(|i| self.row(i).map(&kernel).sum()).collect();
        let total: f64 = sums.iter().sum();
        sums.iter().map(|sum| sum / total).collect()
    }

    /// RIVET ranks the distances of all pairs together with one 0. The value at that rank is found
    /// 16 bits at a time, so that the distances need not be stored.
    fn default_scale(&self) -> f64 {
        let count = self.len() * self.len().saturating_sub(1) / 2 + 1;
        let (mut rank, mut known) = ((count as f64 * 0.2) as usize, 0_u64);
        for shift in [48, 32, 16, 0] {
            let mut histogram = vec![0; 1 << 16];
            for bits in self.pairs().chain([0.0]).map(|distance| distance.abs().to_bits() >> shift)
            {
                histogram[bits as usize & 0xffff] += usize::from(bits >> 16 == known);
            }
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
