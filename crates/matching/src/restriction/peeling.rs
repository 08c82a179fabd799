//! Simplifies a module as far as the lines of one region can see.

use matchdist_bifiltration::Grade;
use matchdist_sparse::{Matrix, Substitution, Sweep, invert, refill};

use super::band::{Band, Clamped};
use super::end::{End, half_length};
use super::pruning::Pruner;
use crate::module::{Merger, Module, NEVER, Points};
use crate::smaller;
use crate::tuning::WORTHWHILE_ROUND;

const UNRELATED: Grade = Grade::new(f64::INFINITY, f64::INFINITY);

#[inline]
fn lower(earliest: &mut [Grade], rows: &[u32], grade: Grade) {
    for &row in rows {
        let bound = &mut earliest[row as usize];
        *bound = Grade { x: smaller(bound.x, grade.x), y: smaller(bound.y, grade.y) };
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Restrictor {
    generators: Clamped,
    relations: Clamped,
    substitution: Substitution,
    /// For each generator, a grade that precedes all relations on it.
    earliest: Vec<Grade>,
    /// The same for the next round, without the relations that this one removes.
    next_earliest: Vec<Grade>,
    rows: Vec<u32>,
    columns: Vec<u32>,
    bars: Points,
    expanded: Matrix,
    sweep: Sweep,
    merger: Merger,
    order: Vec<u32>,
    places: Vec<u32>,
    needed: Vec<bool>,
    pruner: Pruner,
}

impl Restrictor {
    /// A module with the same diagrams as `parent` on every line in the band, except that bars
    /// with a half-length up to `short` may be missing or born late. A core of up to `unpruned`
    /// generators is not worth pruning.
    pub fn restrict(
        &mut self,
        parent: &Module,
        band: &Band,
        short: f64,
        unpruned: usize,
    ) -> Module {
        self.bars.x.clone_from(&parent.ends.x);
        self.bars.y.clone_from(&parent.ends.y);
        self.generators.update(&parent.generators.points, band);
        self.relations.update(&parent.relations.points, band);
        self.substitution.reset(&parent.matrix);
        self.columns.clear();
        self.columns.extend(0..parent.relations.len() as u32);
        refill(&mut self.next_earliest, parent.generators.len(), UNRELATED);
        for (rows, column) in parent.matrix.columns().iter().zip(0..) {
            lower(&mut self.next_earliest, rows, self.relations.get(column));
        }
        loop {
            std::mem::swap(&mut self.earliest, &mut self.next_earliest);
            refill(&mut self.next_earliest, parent.generators.len(), UNRELATED);
            let before = self.columns.len();
            self.peel(parent);
            if (before - self.columns.len()) * WORTHWHILE_ROUND <= before {
                break;
            }
        }
        self.rows.clear();
        for row in (0..parent.generators.len()).filter(|&row| self.substitution.is_left(row)) {
            if self.next_earliest[row] == UNRELATED {
                self.bars.push_bar([parent.generators.points.get(row), Grade::new(0.0, NEVER)]);
            } else {
                self.rows.push(row as u32);
            }
        }
        let mut module = self.remaining_core(parent);
        module.ends = self.long_bars(band, short);
        if short > 0.0 && module.generators.len() > unpruned {
            self.pruner.prune(&mut module, band, short);
        }
        module
    }

    /// A relation that is the first on its youngest generator, on every line, forms a bar with it.
    /// Changes of basis that respect the grades split that bar off.
    fn peel(&mut self, parent: &Module) {
        self.columns.retain(|&column| {
            let death = self.relations.get(column);
            let rows = self.substitution.expand_in_any_order(&parent.matrix, column as usize);
            let grade = |row: u32| self.generators.get(row);
            let later = |a: u32, b: u32| if grade(a).precedes(grade(b)) { b } else { a };
            let Some(youngest) = rows.iter().copied().reduce(later) else { return false };
            let birth = grade(youngest);
            if !(death.precedes(self.earliest[youngest as usize])
                && rows.iter().all(|&row| grade(row).precedes(birth)))
            {
                lower(&mut self.next_earliest, rows, death);
                return true;
            }
            // The relations that stay and hold the generator now hold the other rows instead.
            let inherited = self.next_earliest[youngest as usize];
            if inherited != UNRELATED {
                lower(&mut self.next_earliest, rows, inherited);
            }
            self.substitution.eliminate(youngest);
            if !death.precedes(birth) {
                let birth = parent.generators.points.get(youngest as usize);
                self.bars.push_bar([birth, parent.relations.points.get(column as usize)]);
            }
            false
        });
    }

    /// What peeling left, without the relations that follow from others.
    fn remaining_core(&mut self, parent: &Module) -> Module {
        if self.rows.is_empty() {
            return Module::default();
        }
        self.expanded.reset(parent.generators.len());
        let mut live = self.columns.iter().peekable();
        for column in 0..parent.relations.len() {
            match live.next_if_eq(&&(column as u32)) {
                Some(_) => self
                    .expanded
                    .push(self.substitution.expand(&parent.matrix, column).iter().copied()),
                None => self.expanded.push([]),
            }
        }
        self.relations.high_order(&parent.relations, &mut self.merger, &mut self.order);
        invert(&self.order, &mut self.places);
        self.relations.low_order(&parent.relations, &mut self.merger, &mut self.order);
        self.sweep.nearly_independent(&self.expanded, &self.order, &self.places, &mut self.needed);
        self.columns.retain(|&column| self.needed[column as usize]);

        let relations = parent.relations.select(&self.columns, &mut self.places);
        let generators = parent.generators.select(&self.rows, &mut self.places);
        let mut matrix = Matrix::with_capacity(self.rows.len(), self.columns.len());
        for &column in &self.columns {
            matrix.push(
                self.expanded.columns()[column as usize]
                    .iter()
                    .map(|&row| self.places[row as usize]),
            );
        }
        Module { generators, relations, matrix, ..Module::default() }
    }

    /// The parent's bars and the new ones whose half-length exceeds `short` somewhere in the band.
    fn long_bars(&mut self, band: &Band, short: f64) -> Points {
        let clamped = &mut self.generators;
        let bars = &self.bars;
        let kept = &mut self.rows;
        clamped.update(bars, band);
        kept.resize(bars.len() / 2 + 1, 0);
        let mut len = 0;
        for bar in 0..bars.len() / 2 {
            let ends = [2 * bar, 2 * bar + 1].map(|end| End::following(clamped, end));
            let is_short = (short > 0.0) & (half_length(&ends, band.steepest) <= short);
            kept[len] = bar as u32;
            len += usize::from(!is_short & !ends[1].grade().precedes(ends[0].grade()));
        }
        let pick = |from: &[f64]| {
            let pairs = kept[..len].iter().map(|&bar| from.as_chunks::<2>().0[bar as usize]);
            pairs.collect::<Vec<_>>().into_flattened()
        };
        Points { x: pick(&bars.x), y: pick(&bars.y) }
    }
}
