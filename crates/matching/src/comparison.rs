use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_presentation::Presentation;
use matchdist_slices::Slice;

use crate::evaluator::Evaluator;
use crate::module::{FlatLine, Module};
use crate::{Error, Line, Scale};

/// Two modules, moved and scaled together so that their grades lie between `(0, 0)` and an extent.
/// Slices are meant in that frame.
#[derive(Clone, Debug)]
pub struct Comparison {
    bounds: Rectangle,
    scale: Scale,
    /// Both modules as they are, and both transposed.
    oriented: [[Module; 2]; 2],
}

impl Comparison {
    /// Places two modules in their common frame.
    pub fn new(a: &Presentation, b: &Presentation) -> Self {
        Self::placed(a, b, Scale::default(), false)
    }

    /// As [`new`](Self::new), in scaled units.
    ///
    /// # Errors
    /// An extent that becomes too large.
    pub fn scaled(a: &Presentation, b: &Presentation, scale: Scale) -> Result<Self, Error> {
        scale.check([a, b]).map(|()| Self::placed(a, b, scale, false))
    }

    pub(crate) fn placed(a: &Presentation, b: &Presentation, scale: Scale, parallel: bool) -> Self {
        let bounds = Rectangle::around(a.grades().chain(b.grades())).unwrap_or_default();
        // Moving first keeps the rounding relative to the extent, however far out the grades lie.
        let moved =
            |grade: Grade| scale.apply(Grade::new(grade.x - bounds.min.x, grade.y - bounds.min.y));
        let both = |module| {
            let flat = Module::new(module, moved);
            (flat.transposed(), flat)
        };
        let ((steep_a, a), (steep_b, b)) = crate::join(parallel, || both(a), || both(b));
        Self { bounds, scale, oriented: [[a, b], [steep_a, steep_b]] }
    }

    /// The paper's `X` and `Y`.
    pub fn extent(&self) -> Grade {
        self.scale.apply(self.bounds.extent())
    }

    /// A slice in the inputs' own coordinates.
    pub fn line(&self, slice: Slice) -> Line {
        let (corner, origin) = (self.bounds.min, self.scale.undo(slice.origin()));
        let point = Grade::new(corner.x + origin.x, corner.y + origin.y);
        // Multiplying by the other factor gives the same direction as dividing, and cannot overflow.
        Line::along(point, self.scale.apply(slice.direction().transposed()).transposed())
    }

    /// Buffers for evaluating many slices.
    pub fn sampler(&self) -> Sampler<'_> {
        Sampler { comparison: self, evaluator: Evaluator::default() }
    }

    pub(crate) fn modules(&self, steep: bool) -> &[Module; 2] {
        &self.oriented[usize::from(steep)]
    }

    /// The extent along the first axis of [`modules`](Self::modules).
    pub(crate) fn width(&self, steep: bool) -> f64 {
        if steep { self.extent().y } else { self.extent().x }
    }

    /// The larger extent, to which all rounding errors are relative.
    pub(crate) fn size(&self) -> f64 {
        self.extent().x.max(self.extent().y)
    }

    pub(crate) fn evaluate(&self, slice: Slice, evaluator: &mut Evaluator) -> f64 {
        evaluator.at_least(self.modules(slice.kind().is_steep()), FlatLine::of(slice), 0.0)
    }
}

/// Evaluates single slices of a [`Comparison`].
#[derive(Clone, Debug)]
pub struct Sampler<'a> {
    comparison: &'a Comparison,
    evaluator: Evaluator,
}

impl Sampler<'_> {
    /// The weighted bottleneck distance along a slice.
    pub fn evaluate(&mut self, slice: Slice) -> f64 {
        self.comparison.evaluate(slice, &mut self.evaluator)
    }
}
