//! The paper's bounds: the distance at a box's centre, plus both inputs' variation.

use matchdist_slices::{Slice, SliceBox};

use crate::evaluator::Evaluator;
use crate::module::{Module, grades_of};
use crate::search::{Cell, Finding, Goal, Subdivision, Task};
use crate::{Bound, Comparison, Options};

impl Cell for SliceBox {
    fn level(&self) -> u32 {
        self.level()
    }
}

pub(crate) struct Variation<'a> {
    pub comparison: &'a Comparison,
    pub options: &'a Options,
    pub goal: Goal,
}

impl Variation<'_> {
    /// `room` is the variation up to which the box is discarded.
    fn of_both_inputs(&self, area: &SliceBox, room: f64) -> f64 {
        let extent = self.comparison.extent();
        let constant = 2.0 * area.constant_bound(extent);
        let linear = |module: &Module| {
            let [births, deaths] = [&module.generators.points, &module.relations.points]
                .map(|grades| area.linear_bound(&grades.x, &grades.y));
            births.max(deaths)
        };
        match self.options.bound {
            Bound::Global => 2.0 * area.global_bound(extent),
            Bound::Constant => constant,
            _ if self.options.try_constant_first && constant <= room => constant,
            _ => self.comparison.modules(false).iter().map(|module| linear(module)).sum(),
        }
    }
}

impl Subdivision for Variation<'_> {
    type Line = Slice;
    type Cell = SliceBox;
    type Scratch = Evaluator;

    fn roots(&self) -> Vec<SliceBox> {
        self.comparison.frame.boxes(self.options.initial_depth)
    }

    fn examine(
        &self,
        area: SliceBox,
        task: Task,
        scratch: &mut Evaluator,
    ) -> (Finding<Slice>, Vec<SliceBox>) {
        let value = self.comparison.evaluate(area.centre(), scratch);
        let room = self.goal.threshold(task.lower.max(value)) - value;
        let mut finding = Finding::at_most(value + self.of_both_inputs(&area, room));
        finding.best = Some((value, area.centre()));
        finding.count(grades_of(self.comparison.modules(false)));
        (finding, area.quarters().into())
    }
}
