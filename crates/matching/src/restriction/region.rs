//! Convex sets of flat lines, as polygons in the plane of slope and intercept.

use matchdist_bifiltration::Grade;
use matchdist_slices::{Slice, SliceBox};
use smallvec::SmallVec;

use crate::module::FlatLine;
use crate::{larger, smaller};

/// An affine function of a line's slope and intercept, in units of height.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Affine {
    slope: f64,
    intercept: f64,
    constant: f64,
}

impl Affine {
    pub fn constant(constant: f64) -> Self {
        Self { constant, ..Self::default() }
    }

    /// How far a line passes above `point`.
    pub fn above(point: Grade) -> Self {
        Self { slope: point.x, intercept: 1.0, constant: -point.y }
    }

    /// The height of the push of `grade`, on lines that pass it on the same side as `line`.
    pub fn push(grade: Grade, line: FlatLine) -> Self {
        if grade.y >= line.at(grade.x) {
            Self::constant(grade.y)
        } else {
            Self::above(Grade { y: 0.0, ..grade })
        }
    }

    /// `weight` times the difference to `other`.
    pub fn minus(self, other: Self, weight: f64) -> Self {
        Self {
            slope: weight * (self.slope - other.slope),
            intercept: weight * (self.intercept - other.intercept),
            constant: weight * (self.constant - other.constant),
        }
    }

    #[inline]
    pub fn at(self, line: FlatLine) -> f64 {
        self.slope * line.slope + self.intercept * line.intercept + self.constant
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    pub line: FlatLine,
    /// The first tier in which this line is known not to beat the lower bound.
    pub cleared: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub corners: SmallVec<[Corner; 5]>,
    pub steep: bool,
}

impl Region {
    pub fn of(area: &SliceBox) -> Self {
        Self::between(area.corners())
    }

    /// The slices are of one type, and go around the region.
    pub fn between(slices: [Slice; 4]) -> Self {
        let corner = |slice| Corner { line: FlatLine::of(slice), cleared: usize::MAX };
        let mut corners: SmallVec<_> = slices.into_iter().map(corner).collect();
        corners.dedup_by_key(|corner: &mut Corner| corner.line);
        Self { corners, steep: slices[0].kind().is_steep() }
    }

    /// The same lines, after the plane's points have moved by `shift`.
    pub fn moved(mut self, shift: Grade) -> Self {
        let shift = if self.steep { shift.transposed() } else { shift };
        for Corner { line, .. } in &mut self.corners {
            line.intercept += shift.y - line.slope * shift.x;
        }
        self
    }

    pub fn lines(&self) -> impl Iterator<Item = FlatLine> + Clone {
        self.corners.iter().map(|corner| corner.line)
    }

    pub fn centre(&self) -> FlatLine {
        let mean =
            |of: fn(FlatLine) -> f64| self.lines().map(of).sum::<f64>() / self.corners.len() as f64;
        FlatLine { slope: mean(|line| line.slope), intercept: mean(|line| line.intercept) }
    }

    pub fn steepest(&self) -> f64 {
        self.lines().map(|line| line.slope).fold(0.0, larger)
    }

    /// How far the region reaches to both sides of the zero set of `cut`; negative if it misses.
    #[inline]
    pub fn depth(&self, cut: Affine) -> f64 {
        let values = self.lines().map(|line| cut.at(line));
        let (least, most) =
            values.fold((f64::MAX, f64::MIN), |(l, m), v| (smaller(l, v), larger(m, v)));
        smaller(-least, most)
    }

    /// The cut through the middle of the band, at whichever of the two `x` it is wider.
    pub fn halving(&self, places: [f64; 2]) -> Affine {
        let [(a, first), (b, second)] = places.map(|x| {
            let (low, high) = self.lines().fold((f64::MAX, f64::MIN), |(l, h), line| {
                (smaller(l, line.at(x)), larger(h, line.at(x)))
            });
            (high - low, Affine::above(Grade { x, y: (low + high) / 2.0 }))
        });
        if a > b { first } else { second }
    }

    /// The parts on either side of the zero set of `cut`. A corner within `snap` of it is in both.
    pub fn split(&self, cut: Affine, snap: f64) -> [Self; 2] {
        let mut parts = [(); 2].map(|()| Self { corners: SmallVec::new(), steep: self.steep });
        let value =
            |corner: &Corner| Some(cut.at(corner.line)).filter(|v| v.abs() > snap).unwrap_or(0.0);
        for (from, to) in self.corners.iter().zip(self.corners.iter().cycle().skip(1)) {
            let (here, there) = (value(from), value(to));
            if here <= 0.0 {
                parts[0].corners.push(*from);
            }
            if here >= 0.0 {
                parts[1].corners.push(*from);
            }
            if here.min(there) < 0.0 && here.max(there) > 0.0 {
                let between = |a: f64, b: f64| a + here / (here - there) * (b - a);
                let line = FlatLine {
                    slope: between(from.line.slope, to.line.slope),
                    intercept: between(from.line.intercept, to.line.intercept),
                };
                for part in &mut parts {
                    part.corners.push(Corner { line, cleared: usize::MAX });
                }
            }
        }
        parts
    }
}
