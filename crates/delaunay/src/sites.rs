//! The distinct points, in a frame where the predicates neither overflow nor underflow.

use rayon::prelude::*;

use crate::{Error, Metric};

pub(crate) type Point = [f64; 3];

/// In the frame the cloud is at most 1 wide, and every coordinate is a multiple of this.
pub(crate) const GRAIN: f64 = 1.0 / (1_u128 << 100) as f64;

pub(crate) fn require_space(metric: &Metric) -> Result<(), Error> {
    let fits = metric.is_empty() || matches!(metric.dimension(), Some(1..=3));
    if fits { Ok(()) } else { Err(Error::NotInSpace(metric.dimension())) }
}

/// For each axis the least and the largest coordinate.
fn ranges(metric: &Metric) -> [(f64, f64); 3] {
    [0, 1, 2].map(|axis| {
        let all = (0..metric.len()).filter_map(|i| metric.point(i).get(axis)).map(|&c| (c, c));
        all.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
    })
}

/// Half the diagonal of the box around the points. No ball needs to be larger to hold them all.
pub(crate) fn outer_radius(metric: &Metric) -> f64 {
    ranges(metric).into_iter().map(|(least, most)| most - least).fold(0.0, f64::hypot) / 2.0
}

/// The place on a Z-order curve.
fn curve_key(point: Point) -> u128 {
    let cells = point.map(|c| ((c + 2.0) * (1_u64 << 38) as f64) as u64);
    (0..41).rev().fold(0, |key, bit| {
        cells.iter().fold(key, |key, cell| key << 1 | u128::from(cell >> bit & 1))
    })
}

/// Numbers without a pattern, the same in every run.
fn scattered(index: usize) -> u64 {
    let mixed = (index as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

pub(crate) struct Sites {
    /// 2 or 3. A line is a part of the plane.
    pub dimension: usize,
    /// A length in the frame times this is one in the input.
    pub unit: f64,
    /// In the order of insertion.
    pub points: Vec<Point>,
    /// Each one's index in the input.
    pub rows: Vec<u32>,
    /// For each but the first, an earlier one that is likely to be near.
    pub hints: Vec<u32>,
}

impl Sites {
    /// By increasing value; of equal points the one with the least stays. Ties are shuffled, in a
    /// way that depends on the positions alone.
    pub fn new(metric: &Metric, value: &(dyn Fn(usize) -> f64 + Sync)) -> Self {
        let ranges = ranges(metric);
        let width =
            ranges.iter().map(|(least, most)| most - least).fold(f64::MIN_POSITIVE, f64::max);
        let unit = f64::from_bits(((width.to_bits() >> 52) + 1) << 52);
        // A difference is exact within a factor of 2, and other axes lie near the origin anyway.
        let origin =
            ranges.map(
                |(least, most)| {
                    if most - least <= least.abs().min(most.abs()) { least } else { 0.0 }
                },
            );
        let placed = |row: usize| {
            let point = [0, 1, 2].map(|axis| {
                let moved = metric.point(row).get(axis).map_or(0.0, |c| c - origin[axis]);
                (moved / unit / GRAIN).round() * GRAIN + 0.0
            });
            (curve_key(point), point, value(row), row as u32)
        };
        let mut along: Vec<_> = (0..metric.len()).into_par_iter().map(placed).collect();
        along.par_sort_unstable_by(|p, q| {
            p.partial_cmp(q).expect("coordinates and values are finite")
        });
        along.dedup_by_key(|site| site.1);
        let mut order: Vec<usize> = (0..along.len()).collect();
        order.par_sort_unstable_by(|&i, &j| {
            (along[i].2 + 0.0).total_cmp(&(along[j].2 + 0.0)).then(scattered(i).cmp(&scattered(j)))
        });
        let points: Vec<Point> = order.iter().map(|&place| along[place].1).collect();
        let is_flat = ranges[2].0 == ranges[2].1;
        Self {
            dimension: if is_flat { 2 } else { 3 },
            unit,
            rows: order.iter().map(|&place| along[place].3).collect(),
            hints: hints(&order, &points),
            points,
        }
    }
}

/// The nearer of each site's two earlier neighbours on the curve, where it has `places`. They are
/// found by taking the sites off the curve, the last one first.
fn hints(places: &[usize], points: &[Point]) -> Vec<u32> {
    let mut site_at = vec![None; places.len() + 2];
    for (&place, site) in places.iter().zip(0..) {
        site_at[place + 1] = Some(site);
    }
    let mut links: Vec<[usize; 2]> =
        (0..site_at.len()).map(|place| [place.saturating_sub(1), place + 1]).collect();
    let mut hints = vec![0; places.len()];
    for (site, &place) in places.iter().enumerate().rev() {
        let [before, after] = links[place + 1];
        links[before][1] = after;
        links[after][0] = before;
        let apart = |other: &u32| {
            let gaps =
                points[site].iter().zip(points[*other as usize]).map(|(a, b)| (a - b) * (a - b));
            gaps.sum::<f64>().to_bits()
        };
        hints[site] = [before, after]
            .into_iter()
            .filter_map(|place| site_at[place])
            .min_by_key(apart)
            .unwrap_or(0);
    }
    hints
}
