//! Drops the generators that only short bars need.
//!
//! If a generator soon becomes a sum of older ones, the others generate a submodule whose long bars
//! are exactly the module's. This is "Pruning" in `docs/method.md`.

use matchdist_bifiltration::Grade;
use matchdist_sparse::{Matrix, Sweep, invert};

use super::band::{Band, Clamped};
use crate::module::{Merger, Module, SortedPoints};

/// The relations or the generators, along both edges of the band.
#[derive(Clone, Debug, Default)]
struct Orders {
    clamped: Clamped,
    low: Vec<u32>,
    high: Vec<u32>,
}

impl Orders {
    fn update(&mut self, grades: &SortedPoints, band: &Band, merger: &mut Merger) {
        self.clamped.update(&grades.points, band);
        self.clamped.low_order(grades, merger, &mut self.low);
        self.clamped.high_order(grades, merger, &mut self.high);
    }
}

/// Grades along one edge of the band.
struct Along<'a> {
    order: &'a [u32],
    values: &'a [f64],
}

impl Orders {
    fn upper_edge(&self) -> Along<'_> {
        Along { order: &self.high, values: &self.clamped.x }
    }

    fn lower_edge(&self) -> Along<'_> {
        Along { order: &self.low, values: &self.clamped.y }
    }
}

/// Merges the relations with the generators, which come `delay` later and are numbered after them.
fn interleave(relations: Along, generators: Along, delay: f64, all: &mut Vec<u32>) {
    let mut rest = relations.order;
    let count = relations.order.len() as u32;
    all.clear();
    for &generator in generators.order {
        let due = generators.values[generator as usize] + delay;
        let before =
            rest.iter().take_while(|&&relation| relations.values[relation as usize] <= due).count();
        all.extend_from_slice(&rest[..before]);
        all.push(count + generator);
        rest = &rest[before..];
    }
    all.extend_from_slice(rest);
}

#[derive(Clone, Debug, Default)]
pub(super) struct Pruner {
    generators: Orders,
    relations: Orders,
    merger: Merger,
    sweep: Sweep,
    matrix: Matrix,
    order: Vec<u32>,
    priority: Vec<u32>,
    needed: Vec<bool>,
    places: Vec<u32>,
}

impl Pruner {
    /// Replaces the core by a submodule that has the same bars on the band's lines, except among
    /// those with a half-length up to `short`.
    pub fn prune(&mut self, module: &mut Module, band: &Band, short: f64) {
        self.generators.update(&module.generators, band, &mut self.merger);
        self.relations.update(&module.relations, band, &mut self.merger);
        let (kept, dropped) =
            self.choose(&module.matrix, Grade::new(2.0 * short / band.steepest, 2.0 * short));
        if !dropped.is_empty() {
            self.keep(module, &kept, &dropped);
        }
    }

    /// The generators that stay, and those that are a sum of older ones after the `delay`. Each is
    /// a column of its own from then on, which is not needed if the others make it.
    fn choose(&mut self, matrix: &Matrix, delay: Grade) -> (Vec<u32>, Vec<u32>) {
        let (generators, relations) = (&self.generators, &self.relations);
        self.matrix.clone_from(matrix);
        for row in 0..matrix.rows() as u32 {
            self.matrix.push([row]);
        }
        interleave(relations.upper_edge(), generators.upper_edge(), delay.x, &mut self.order);
        invert(&self.order, &mut self.priority);
        interleave(relations.lower_edge(), generators.lower_edge(), delay.y, &mut self.order);
        self.sweep.nearly_independent(&self.matrix, &self.order, &self.priority, &mut self.needed);
        (0..matrix.rows() as u32)
            .partition(|&row| self.needed[matrix.columns().len() + row as usize])
    }

    /// Presents the submodule that the `kept` generators span.
    fn keep(&mut self, module: &mut Module, kept: &[u32], dropped: &[u32]) {
        let Self { relations: Orders { low, high, .. }, sweep, matrix: sums, needed, .. } = self;
        invert(&[kept, dropped].concat(), &mut self.places);
        invert(high, &mut self.priority);
        let all: Vec<u32> = (0..low.len() as u32).collect();
        let kept_first = module.matrix.rearranged(&self.places, module.matrix.rows(), &all);

        // A sum appears with the last of its relations along either edge of the band.
        let mut lasts = Vec::new();
        let mut priority = Vec::new();
        sums.reset(kept.len());
        sweep.eliminate(
            &kept_first,
            kept.len() as u32,
            low,
            &self.priority,
            |index, most, rows| {
                sums.push(rows.iter().copied());
                lasts.push([index, high[most as usize]]);
                priority.push(most);
            },
        );
        sweep.nearly_independent(sums, &all[..lasts.len()], &priority, needed);
        let (columns, lasts): (Vec<usize>, Vec<_>) =
            lasts.into_iter().enumerate().filter(|&(column, _)| needed[column]).unzip();

        let (relations, order) = module.relations.joins(&lasts);
        module.matrix.reset(kept.len());
        for &index in &order {
            module.matrix.push(sums.columns()[columns[index as usize]].iter().copied());
        }
        module.relations = relations;
        module.generators = module.generators.select(kept, &mut self.places);
    }
}
