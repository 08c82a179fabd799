use std::sync::Arc;

use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_presentation::Presentation;
use matchdist_slices::Slice;

use crate::evaluator::Evaluator;
use crate::frame::Frame;
use crate::module::{FlatLine, Pair};
use crate::paths::Paths;
use crate::prepared::Placed;
use crate::{Error, Line, Prepared, Scale};

/// Two modules, moved and scaled together so that their grades lie between `(0, 0)` and an extent.
/// Slices are meant in that frame.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub(crate) frame: Frame,
    pub(crate) placed: [Arc<Placed>; 2],
    /// Both modules as they are, and both transposed.
    oriented: [Pair; 2],
    pub(crate) paths: Arc<Paths>,
}

impl Comparison {
    /// Places two modules in their common frame.
    pub fn new(a: &Presentation, b: &Presentation) -> Self {
        Self::tight(a, b, Scale::default())
    }

    /// As [`new`](Self::new), in scaled units.
    ///
    /// # Errors
    /// An extent that becomes too large.
    pub fn scaled(a: &Presentation, b: &Presentation, scale: Scale) -> Result<Self, Error> {
        scale.check([a, b]).map(|()| Self::tight(a, b, scale))
    }

    fn tight(a: &Presentation, b: &Presentation, scale: Scale) -> Self {
        let bounds = Rectangle::around(a.grades().chain(b.grades())).unwrap_or_default();
        Self::within(Frame::around(bounds, scale), [a, b].map(Prepared::new).each_ref())
    }

    pub(crate) fn within(frame: Frame, modules: [&Prepared; 2]) -> Self {
        let placed = modules.map(|module| module.placed(frame.origin, frame.scale));
        let oriented =
            [0, 1].map(|steep| placed.each_ref().map(|module| module.oriented[steep].clone()));
        Self { frame, placed, oriented, paths: Arc::default() }
    }

    /// The paper's `X` and `Y`.
    pub fn extent(&self) -> Grade {
        self.frame.extent
    }

    /// A slice in the inputs' own coordinates.
    pub fn line(&self, slice: Slice) -> Line {
        self.frame.line(slice)
    }

    /// Buffers for evaluating many slices.
    pub fn sampler(&self) -> Sampler<'_> {
        Sampler { comparison: self, evaluator: Evaluator::default() }
    }

    pub(crate) fn modules(&self, steep: bool) -> &Pair {
        &self.oriented[usize::from(steep)]
    }

    /// The extent along the first axis of [`modules`](Self::modules).
    pub(crate) fn width(&self, steep: bool) -> f64 {
        if steep { self.extent().y } else { self.extent().x }
    }

    /// The larger of `floor` and the distance along a slice. The diagrams stay with their modules.
    pub(crate) fn kept_at_least(&self, slice: Slice, floor: f64, evaluator: &mut Evaluator) -> f64 {
        let [a, b] = self.placed.each_ref().map(|placed| placed.diagram(slice, evaluator));
        evaluator.between(&a, &b, floor)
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
