//! Convex sets of lines, as polytopes in four dimensions.

use std::array::from_fn;

use matchdist_bifiltration::Triple;
use multiversion::multiversion;

use crate::line::Push;
use crate::triple::{join, larger, smaller};

/// `2⁻⁴⁴` stands in for a weight of 0, whose inverse is needed. That moves no height by more than rounding.
pub(crate) const LEAST_WEIGHT: f64 = 1.0 / (1_u64 << 44) as f64;

/// How far the height of one axis and coordinate is above that of another. It is affine in the line.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gap {
    pub upper: (usize, f64),
    pub lower: (usize, f64),
}

impl Gap {
    #[inline]
    pub fn at(self, line: &Push) -> f64 {
        line.at(self.upper.0, self.upper.1) - line.at(self.lower.0, self.lower.1)
    }
}

/// Each corner lies on four facets, and two with three in common are the ends of an edge.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub corners: Vec<Push>,
    facets: Vec<u128>,
}

impl Region {
    /// The lines whose largest weight is on `axis`, for grades from 0 to `extent`.
    pub fn chart(axis: usize, extent: Triple) -> Self {
        let corner = |sides: usize| {
            let mut line = Push::DIAGONAL;
            let mut facets = 0;
            for (k, other) in [(axis + 1) % 3, (axis + 2) % 3].into_iter().enumerate() {
                let [steep, high] = [2 * k, 2 * k + 1].map(|bit| sides >> bit & 1);
                line.slopes[other] = [LEAST_WEIGHT, 1.0][steep];
                line.offsets[other] = [-line.slopes[other] * extent[other], extent[axis]][high];
                facets |= 1 << (4 * k + steep) | 1 << (4 * k + 2 + high);
            }
            (line, facets)
        };
        let (corners, facets) = (0..16).map(corner).unzip();
        Self { corners, facets }
    }

    pub fn centre(&self) -> Push {
        let mean = |of: fn(&Push) -> Triple| {
            from_fn(|axis| {
                self.corners.iter().map(|corner| of(corner)[axis]).sum::<f64>()
                    / self.corners.len() as f64
            })
        };
        Push { slopes: mean(|corner| corner.slopes), offsets: mean(|corner| corner.offsets) }
    }

    /// The largest weight on each axis.
    pub fn steepest(&self) -> Triple {
        self.corners.iter().map(|corner| corner.slopes).fold([0.0; 3], join)
    }

    /// The least and the largest value.
    pub fn range(&self, gap: Gap) -> [f64; 2] {
        let values = self.corners.iter().map(|corner| gap.at(corner));
        values.fold([f64::MAX, f64::MIN], |[least, most], value| {
            [smaller(least, value), larger(most, value)]
        })
    }

    pub fn bytes(&self) -> usize {
        self.corners.len() * (size_of::<Push>() + size_of::<u128>())
    }

    /// The parts where the gap is up to `level`, and above it. `None` if one is empty or would not be
    /// a polytope, or there are too many facets.
    pub fn split(&self, gap: Gap, level: f64) -> Option<[Self; 2]> {
        let new = 1_u128
            .checked_shl(self.facets.iter().fold(0, |all, facets| all | facets).trailing_ones())?;
        let values: Vec<f64> = self.corners.iter().map(|corner| gap.at(corner) - level).collect();
        let (below, above): (Vec<usize>, Vec<usize>) =
            (0..values.len()).partition(|&k| values[k] <= 0.0);
        if below.is_empty() || above.is_empty() {
            return None;
        }
        let mut parts = [&below, &above].map(|kept| {
            let (corners, facets) = kept.iter().map(|&k| (self.corners[k], self.facets[k])).unzip();
            Self { corners, facets }
        });
        for (from, to) in below.iter().flat_map(|&from| above.iter().map(move |&to| (from, to))) {
            let shared = self.facets[from] & self.facets[to];
            if shared.count_ones() >= 3 {
                let share = values[from] / (values[from] - values[to]);
                let [p, q] = [from, to].map(|k| self.corners[k]);
                let between =
                    |p: Triple, q: Triple| from_fn(|axis| p[axis] + share * (q[axis] - p[axis]));
                let slopes = join(between(p.slopes, q.slopes), [LEAST_WEIGHT; 3]);
                for part in &mut parts {
                    part.corners.push(Push { slopes, offsets: between(p.offsets, q.offsets) });
                    part.facets.push(shared | new);
                }
            }
        }
        // Where the cut runs through corners, rounding can put them on sides that no plane does. The new
        // corners then have too many neighbours, and each later cut would multiply them.
        let fresh = &parts[0].facets[below.len()..];
        fresh.iter().all(|&corner| neighbours(corner, fresh) == 3).then_some(parts)
    }
}

/// Of some `corners`, how many share an edge with one of them. Each is given by its facets.
fn neighbours(corner: u128, corners: &[u128]) -> usize {
    corners.iter().filter(|&other| (corner & other).count_ones() >= 3).count() - 1
}

/// Moves grades up as far as that changes no height in a region by more than a margin. One then
/// precedes another only if it comes first on all those lines. The default is for all lines, and moves nothing.
#[derive(Debug, Default)]
pub(crate) struct Clamp {
    /// For each axis, from each of the two others: for each corner, the factor and the term that give a
    /// line's coordinate on the first from that on the second.
    maps: [[Vec<[f64; 2]>; 2]; 3],
}

impl Clamp {
    pub fn set(&mut self, region: &Region, margin: f64) {
        for (to, maps) in self.maps.iter_mut().enumerate() {
            for (step, map) in maps.iter_mut().enumerate() {
                let from = (to + 1 + step) % 3;
                let of = |Push { slopes, offsets }: &Push| {
                    [slopes[from] / slopes[to], (offsets[from] - offsets[to] + margin) / slopes[to]]
                };
                // Coordinates are not negative, so a map that is above another in both is never the least.
                map.clear();
                for of_corner in region.corners.iter().map(of) {
                    if !map.iter().any(|other| other[0] <= of_corner[0] && other[1] <= of_corner[1])
                    {
                        map.retain(|other| other[0] < of_corner[0] || other[1] < of_corner[1]);
                        map.push(of_corner);
                    }
                }
            }
        }
    }

    pub fn apply(&self, grades: &[Triple], clamped: &mut Vec<Triple>) {
        clamped.clear();
        clamped.extend_from_slice(grades);
        if !self.maps[0][0].is_empty() {
            clamp_all(&self.maps, clamped);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn clamp_all(maps: &[[Vec<[f64; 2]>; 2]; 3], grades: &mut [Triple]) {
    const LANES: usize = 8;
    for block in grades.chunks_mut(LANES) {
        let given: [[f64; LANES]; 3] =
            from_fn(|axis| from_fn(|k| block.get(k).map_or(0.0, |grade| grade[axis])));
        for (to, maps) in maps.iter().enumerate() {
            let mut most = given[to];
            for (step, map) in maps.iter().enumerate() {
                let from = given[(to + 1 + step) % 3];
                let mut least = [f64::MAX; LANES];
                for &[factor, term] in map {
                    least = from_fn(|k| smaller(least[k], factor * from[k] + term));
                }
                most = from_fn(|k| larger(most[k], least[k]));
            }
            for (grade, value) in block.iter_mut().zip(most) {
                grade[to] = value;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use matchdist_synthetic::seeded;
    use rand::RngExt;

    use super::*;

    #[test]
    fn cuts_through_corners_leave_each_corner_four_edges() {
        let random = &mut seeded(0);
        let mut refused = 0;
        for _ in 0..200 {
            let mut region = Region::chart(0, [7.0; 3]);
            for _ in 0..30 {
                let mut end = || (random.random_range(0..3), f64::from(random.random_range(0..8)));
                let gap = Gap { upper: end(), lower: end() };
                // The second time, the cut lies on a whole facet.
                for _ in 0..2 {
                    let [least, most] = region.range(gap);
                    match region.split(gap, 0.3) {
                        Some(parts) => region = parts[random.random_range(0..2)].clone(),
                        None => refused += usize::from(least < 0.3 && 0.3 < most),
                    }
                    assert!(
                        region.facets.iter().all(|corner| neighbours(*corner, &region.facets) == 4)
                    );
                }
            }
        }
        assert!(refused > 0);
    }
}
