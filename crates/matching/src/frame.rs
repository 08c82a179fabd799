//! The coordinates in which a pair is searched.

use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_slices::{Slice, SliceBox, SliceType};

use crate::module::FlatLine;
use crate::{Line, Scale};

/// The largest power of two up to a positive normal number; 0 below those.
pub(crate) fn power_below(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

/// Grades are moved by `origin` and scaled, and then lie between `(0, 0)` and `extent`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub origin: Grade,
    pub scale: Scale,
    pub extent: Grade,
}

impl Frame {
    pub fn around(bounds: Rectangle, scale: Scale) -> Self {
        Self { origin: bounds.min, scale, extent: scale.apply(bounds.extent()) }
    }

    /// A larger frame with a round origin, which most pairs of a collection have in common. No
    /// coordinate grows by more than half the size.
    pub fn rounded(bounds: Rectangle, scale: Scale) -> Self {
        let size = Self::around(bounds, scale).size();
        let steps = scale.undo(Grade::new(size / 2.0, size / 2.0));
        let down = |least: f64, step: f64| {
            let step = power_below(step);
            Some((least / step).floor() * step + 0.0).filter(|down| *down <= least).unwrap_or(least)
        };
        let min = Grade::new(down(bounds.min.x, steps.x), down(bounds.min.y, steps.y));
        Self::around(Rectangle { min, ..bounds }, scale)
    }

    /// All boxes of slices of one level.
    pub fn boxes(self, level: u32) -> Vec<SliceBox> {
        let roots = SliceType::ALL.map(|kind| SliceBox::all(kind, self.extent)).to_vec();
        (0..level).fold(roots, |boxes, _| boxes.iter().flat_map(SliceBox::quarters).collect())
    }

    /// The larger extent.
    pub fn size(self) -> f64 {
        self.extent.x.max(self.extent.y)
    }

    /// A slice in the inputs' own coordinates.
    pub fn line(self, slice: Slice) -> Line {
        let entry = self.scale.undo(slice.origin());
        let point = Grade::new(self.origin.x + entry.x, self.origin.y + entry.y);
        // Multiplying by the other factor gives the same direction as dividing, and cannot overflow.
        Line::along(point, self.scale.apply(slice.direction().transposed()).transposed())
    }

    /// Where this frame's origin lies in an `outer` one.
    pub fn shift_from(self, outer: Self) -> Grade {
        self.scale.apply(Grade::new(self.origin.x - outer.origin.x, self.origin.y - outer.origin.y))
    }

    /// The slice of this frame that pushes its grades as a slice of an `outer` one does.
    pub fn slice_from(self, outer: Self, slice: Slice) -> Slice {
        if self == outer {
            return slice;
        }
        let steep = slice.kind().is_steep();
        let line = FlatLine::of(slice);
        let [shift, extent] = [self.shift_from(outer), self.extent]
            .map(|grade| if steep { grade.transposed() } else { grade });
        let intercept = (line.at(shift.x) - shift.y).clamp(-line.slope * extent.x, extent.y);
        FlatLine { intercept, ..line }.slice(steep)
    }
}
