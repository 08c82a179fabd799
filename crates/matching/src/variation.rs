//! The paper's bounds: the distance at a box's centre, plus both inputs' variation.

use matchdist_slices::{SliceBox, SliceType};

use crate::evaluator::Evaluator;
use crate::frontier::{Cell, Open};
use crate::module::Module;
use crate::search::{Goal, Subdivision, Verdict};
use crate::{Bound, Comparison, Options};

impl Cell for SliceBox {
    fn level(&self) -> u32 {
        self.level()
    }

    fn heap_bytes(&self) -> usize {
        0
    }
}

/// All boxes of one level.
pub(crate) fn boxes(comparison: &Comparison, level: u32) -> Vec<SliceBox> {
    let roots = SliceType::ALL.map(|kind| SliceBox::all(kind, comparison.extent())).to_vec();
    (0..level).fold(roots, |boxes, _| boxes.iter().flat_map(SliceBox::quarters).collect())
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
    type Cell = SliceBox;
    type Scratch = Evaluator;
    const EVALUATIONS: u64 = 1;
    // An accuracy that these bounds cannot reach must run into the memory limit, and so end.
    const COMFORTABLE_SHARES: [f64; 2] = [f64::INFINITY; 2];
    const GROWS_IMPATIENT: bool = false;

    fn roots(&self, level: u32) -> Vec<SliceBox> {
        boxes(self.comparison, level)
    }

    fn examine(
        &self,
        open: Open<SliceBox>,
        lower: f64,
        _: bool,
        scratch: &mut Evaluator,
    ) -> Verdict<SliceBox> {
        let centre = open.cell.centre();
        let value = self.comparison.evaluate(centre, scratch);
        let room = self.goal.threshold(lower.max(value)) - value;
        Verdict {
            best: Some((value, centre)),
            upper: value + self.of_both_inputs(&open.cell, room),
            evaluations: 1,
            children: open.cell.quarters().into(),
        }
    }
}
