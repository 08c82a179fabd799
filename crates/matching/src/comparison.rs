use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_presentation::Presentation;
use matchdist_slices::Slice;

use crate::Line;
use crate::evaluator::Evaluator;
use crate::module::{FlatLine, Module};

/// Two modules, moved together so that their grades lie between `(0, 0)` and an extent. Slices are
/// meant in that frame.
#[derive(Clone, Debug)]
pub struct Comparison {
    bounds: Rectangle,
    /// Both modules as they are, and both transposed.
    oriented: [[Module; 2]; 2],
}

impl Comparison {
    /// Places two modules in their common frame.
    pub fn new(a: &Presentation, b: &Presentation) -> Self {
        let bounds = Rectangle::around(a.grades().chain(b.grades())).unwrap_or_default();
        let moved = |grade: Grade| Grade::new(grade.x - bounds.min.x, grade.y - bounds.min.y);
        let flat = [a, b].map(|module| Module::new(module, moved));
        let steep = [a, b].map(|module| Module::new(module, |grade| moved(grade).transposed()));
        Self { bounds, oriented: [flat, steep] }
    }

    /// The paper's `X` and `Y`.
    pub fn extent(&self) -> Grade {
        self.bounds.extent()
    }

    /// A slice in the inputs' own coordinates.
    pub fn line(&self, slice: Slice) -> Line {
        let (corner, origin) = (self.bounds.min, slice.origin());
        let point = Grade::new(corner.x + origin.x, corner.y + origin.y);
        Line { point, direction: slice.direction() }
    }

    /// Buffers for evaluating many slices.
    pub fn sampler(&self) -> Sampler<'_> {
        Sampler { comparison: self, evaluator: Evaluator::default() }
    }

    pub(crate) fn modules(&self, steep: bool) -> &[Module; 2] {
        &self.oriented[usize::from(steep)]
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
