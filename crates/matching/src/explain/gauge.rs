//! The line on which bars are read, in a frame of its own.

use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_presentation::Presentation;

use crate::frame::Frame;
use crate::module::FlatLine;
use crate::{Distance, Line, Scale};

/// How far from the witness the pieces are looked for, as a share of the grades' extent: far above
/// the witness's own error, and far below the distance between two unrelated grades.
pub(super) const STEP: f64 = 1e-10;

/// Orders grades as the witness line does. Where that line has ties by design, as it has through a
/// grade, the gauge is a hair beside it.
///
/// It works in a frame where the grades' box has its corner at the origin and its longer side 1, and
/// where the witness is flat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gauge {
    corner: Grade,
    scale: Scale,
    size: f64,
    steep: bool,
    witness: FlatLine,
    /// The witness in the inputs' own units.
    unplaced: Line,
    line: FlatLine,
    /// Whether it is the witness of a pair nearby, so that its last digits mean nothing.
    pub(super) is_jittered: bool,
}

/// A coordinate that a height moves with.
pub(super) struct Lever {
    pub axis: usize,
    pub value: f64,
    /// The derivative of the weighted push by the coordinate.
    pub weight: f64,
    /// That of the height by the line's slope and by its intercept.
    pub slope: [f64; 2],
}

impl Gauge {
    pub(super) fn new(modules: [&Presentation; 2], distance: &Distance) -> Self {
        let bounds = modules.iter().filter_map(|module| module.bounds()).reduce(Rectangle::union);
        let frame = Frame::around(bounds.unwrap_or_default(), distance.scale);
        let line = FlatLine::of(distance.slice);
        let witness = FlatLine { slope: line.slope, intercept: line.intercept / frame.size() };
        Self {
            corner: frame.origin,
            scale: distance.scale,
            size: frame.size(),
            steep: distance.slice.kind().is_steep(),
            witness,
            unplaced: distance.witness,
            line: witness,
            is_jittered: false,
        }
    }

    /// The witness line.
    pub fn line(&self) -> Line {
        self.unplaced
    }

    /// The point of the witness line at which a grade appears.
    pub fn point(&self, grade: Grade) -> Grade {
        let point = self.unplaced.push(grade);
        let units = self.units();
        let tidy = |value: f64, exact: f64, unit: f64| {
            let steps = 10_f64.powi(4 - unit.log10().floor() as i32);
            let rounded = (value * steps).round() / steps;
            if self.is_jittered && value != exact && rounded.is_finite() { rounded } else { value }
        };
        Grade::new(tidy(point.x, grade.x, units.x), tidy(point.y, grade.y, units.y))
    }

    /// Where a grade appears on the line: its weighted push over the size of the grades' box.
    #[inline]
    pub fn height(&self, grade: Grade) -> f64 {
        let Grade { x, y } = self.placed(grade);
        self.line.height(x, y)
    }

    /// On a limit line, the axis of the one parameter that orders the grades.
    pub fn lone_axis(&self) -> Option<usize> {
        (self.witness.slope < STEP).then_some(usize::from(!self.steep))
    }

    /// The longer side of the grades' box, in the units of each parameter.
    pub(super) fn units(&self) -> Grade {
        self.scale.undo(Grade::new(self.size, self.size))
    }

    pub(super) fn size(&self) -> f64 {
        self.size
    }

    /// At slope 0 or 1 the witness can only move up and down.
    pub(super) fn is_on_border(&self) -> bool {
        !(STEP..1.0 - STEP).contains(&self.witness.slope)
    }

    /// The gauge at this step from the witness.
    pub(super) fn moved(self, [tilt, lift]: [f64; 2]) -> Self {
        let slope = self.witness.slope + if self.is_on_border() { 0.0 } else { tilt };
        Self { line: FlatLine { slope, intercept: self.witness.intercept + lift }, ..self }
    }

    /// With the witness moved by so many times the step that leads to the `probe`.
    pub(super) fn towards(self, probe: Self, times: f64) -> Self {
        let (from, to) = (self.witness, probe.line);
        let step = [to.slope - from.slope, to.intercept - from.intercept];
        let line = self.moved(step.map(|along| times * along)).line;
        Self { witness: line, line, ..self }
    }

    #[inline]
    fn placed(&self, grade: Grade) -> Grade {
        let moved = self.scale.apply(Grade::new(grade.x - self.corner.x, grade.y - self.corner.y));
        let placed = Grade::new(moved.x / self.size, moved.y / self.size);
        if self.steep { placed.transposed() } else { placed }
    }

    pub(super) fn lever(&self, grade: Grade) -> Lever {
        let placed = self.placed(grade);
        let factors = self.scale.factors();
        let is_below = placed.y < self.line.at(placed.x);
        let axis = usize::from(is_below == self.steep);
        let along = if is_below { self.witness.slope } else { 1.0 };
        Lever {
            axis,
            value: [grade.x, grade.y][axis],
            weight: along * [factors.x, factors.y][axis],
            slope: if is_below { [placed.x, 1.0] } else { [0.0; 2] },
        }
    }
}
