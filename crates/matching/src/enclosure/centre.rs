//! Encloses every bar from one reduction, on the centre line of a region.
//!
//! On the way from there to any other line, an end never gets ahead of all grades that were not
//! after it, nor behind all that were not before it. Where grades are dense, that is half as far as
//! from the band's edge. These enclosures keep some width on a plateau, so they need slack.

use matchdist_bottleneck::Bar;

use crate::evaluator::{Pushed, Slicer};
use crate::module::{FlatLine, Module, NEVER, Points};
use crate::restriction::band::{Band, Clamped};
use crate::restriction::end::{End, half_length};
use crate::{larger, smaller};

/// For each grade of a family: the largest coordinates up to it, and from it on the least that
/// set a height.
#[derive(Clone, Debug, Default)]
struct Reach {
    before: Points,
    after: Points,
    highest: Vec<f64>,
    lowest: Vec<f64>,
}

impl Reach {
    fn update(&mut self, grades: &Points, pushed: &Pushed, band: &Band) {
        let Self { before, after, .. } = self;
        for values in [&mut before.x, &mut before.y, &mut after.x, &mut after.y] {
            values.resize(grades.len(), 0.0);
        }
        let mut x = 0.0;
        let mut y = 0.0;
        for index in pushed.order.iter().map(|&index| index as usize) {
            x = larger(x, grades.x[index]);
            y = larger(y, grades.y[index]);
            before.x[index] = x;
            before.y[index] = y;
        }
        x = NEVER;
        y = NEVER;
        for index in pushed.order.iter().rev().map(|&index| index as usize) {
            let is_set_by_y = pushed.heights[index] == grades.y[index];
            x = smaller(x, std::hint::select_unpredictable(is_set_by_y, NEVER, grades.x[index]));
            y = smaller(y, std::hint::select_unpredictable(is_set_by_y, grades.y[index], NEVER));
            after.x[index] = x;
            after.y[index] = y;
        }
        band.edges_at(&before.x, &after.x, &mut self.highest, &mut self.lowest);
    }

    #[inline]
    fn enclose(&self, index: usize) -> End {
        let Some(&left) = self.after.x.get(index) else { return End::NEVER };
        let (rest, dip) = (self.before.y[index], self.after.y[index]);
        let bottom = if left == NEVER { dip } else { smaller(dip, self.lowest[index]) };
        End {
            bottom,
            top: larger(rest, self.highest[index]),
            left,
            right: self.before.x[index],
            rest,
            dip,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Centre {
    slicer: Slicer,
    families: [Reach; 2],
    split: Clamped,
}

impl Centre {
    /// Writes each bar's enclosure, and to `diagram` where it is on `line`. A bar that has no
    /// length on `line` can be no partner, so it is left out if its half-length is at most `short`.
    /// Returns the largest half-length among those.
    pub fn enclose(
        &mut self,
        module: &Module,
        band: &Band,
        line: FlatLine,
        short: f64,
        bars: &mut Vec<[End; 2]>,
        diagram: &mut Vec<Bar>,
    ) -> f64 {
        let mut left_out = 0.0;
        bars.clear();
        diagram.clear();
        let mut add = |ends: [End; 2], bar: Bar| match half_length(&ends, band.steepest) {
            half if half <= short && bar.1 <= bar.0 => left_out = larger(left_out, half),
            _ => {
                bars.push(ends);
                diagram.push(bar);
            }
        };
        self.split.update(&module.ends, band);
        for birth in (0..module.ends.len()).step_by(2) {
            let height = |end: usize| line.height(module.ends.x[end], module.ends.y[end]);
            add(
                [birth, birth + 1].map(|end| End::following(&self.split, end)),
                (height(birth), height(birth + 1)),
            );
        }
        let (births, deaths, killers) = self.slicer.pair(module, line);
        self.families[0].update(&module.generators.points, births, band);
        self.families[1].update(&module.relations.points, deaths, band);
        for (generator, &relation) in killers.iter().enumerate() {
            let death = deaths.heights.get(relation as usize).copied().unwrap_or(NEVER);
            let ends =
                [self.families[0].enclose(generator), self.families[1].enclose(relation as usize)];
            add(ends, (births.heights[generator], death));
        }
        left_out
    }
}
