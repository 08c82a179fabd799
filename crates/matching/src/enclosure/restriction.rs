//! Simplifies a module as far as the lines of one region can see.

use matchdist_bifiltration::Grade;
use matchdist_sparse::{Matrix, Substitution, Sweep, invert, refill};

use super::band::{Band, Clamped};
use crate::module::{Merger, Module, NEVER, Points};
use crate::smaller;

/// Peeling goes on while a round removes at least one in this many relations.
const WORTHWHILE_ROUND: usize = 8;

const UNRELATED: Grade = Grade::new(f64::INFINITY, f64::INFINITY);

#[derive(Clone, Debug, Default)]
pub(super) struct Restrictor {
    generators: Clamped,
    relations: Clamped,
    substitution: Substitution,
    /// For each generator, a grade that precedes all relations on it.
    earliest: Vec<Grade>,
    rows: Vec<u32>,
    columns: Vec<u32>,
    bars: Vec<[Grade; 2]>,
    expanded: Matrix,
    sweep: Sweep,
    merger: Merger,
    order: Vec<u32>,
    places: Vec<u32>,
    needed: Vec<bool>,
}

impl Restrictor {
    /// A module with the same diagrams as `parent` on every line in the band.
    pub fn restrict(&mut self, parent: &Module, band: &Band) -> Module {
        self.bars.clear();
        self.generators.update(&parent.generators.points, band);
        self.relations.update(&parent.relations.points, band);
        self.substitution.reset(&parent.matrix);
        self.columns.clear();
        self.columns.extend(0..parent.relations.len() as u32);
        loop {
            self.find_earliest_relations(parent);
            let before = self.columns.len();
            self.peel(parent);
            if (before - self.columns.len()) * WORTHWHILE_ROUND <= before {
                break;
            }
        }
        self.rows.clear();
        for row in (0..parent.generators.len()).filter(|&row| self.substitution.is_left(row)) {
            if self.earliest[row] == UNRELATED {
                self.bars.push([parent.generators.points.get(row), Grade::new(0.0, NEVER)]);
            } else {
                self.rows.push(row as u32);
            }
        }
        let mut module = self.remaining_core(parent);
        module.ends = self.remaining_bars(parent, band);
        module
    }

    fn find_earliest_relations(&mut self, parent: &Module) {
        refill(&mut self.earliest, parent.generators.len(), UNRELATED);
        self.columns.retain(|&column| {
            let grade = self.relations.get(column);
            let rows = self.substitution.expand(&parent.matrix, column as usize);
            for &row in rows {
                let earliest = &mut self.earliest[row as usize];
                *earliest =
                    Grade { x: smaller(earliest.x, grade.x), y: smaller(earliest.y, grade.y) };
            }
            !rows.is_empty()
        });
    }

    /// A relation that is the first on its youngest generator, on every line, forms a bar with it.
    /// Changes of basis that respect the grades split that bar off.
    fn peel(&mut self, parent: &Module) {
        self.columns.retain(|&column| {
            let death = self.relations.get(column);
            let rows = self.substitution.expand(&parent.matrix, column as usize);
            let grade = |row: u32| self.generators.get(row);
            let later = |a: u32, b: u32| if grade(a).precedes(grade(b)) { b } else { a };
            let Some(youngest) = rows.iter().copied().reduce(later) else { return false };
            let birth = grade(youngest);
            if !(death.precedes(self.earliest[youngest as usize])
                && rows.iter().all(|&row| grade(row).precedes(birth)))
            {
                return true;
            }
            self.substitution.eliminate(youngest);
            if !death.precedes(birth) {
                let birth = parent.generators.points.get(youngest as usize);
                self.bars.push([birth, parent.relations.points.get(column as usize)]);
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
        self.sweep.independent(&self.expanded, &self.order, &self.places, &mut self.needed);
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
        Module { ends: Points::default(), generators, relations, matrix }
    }

    /// The parent's bars that have a length somewhere in the band, and the new ones.
    fn remaining_bars(&mut self, parent: &Module, band: &Band) -> Points {
        let clamped = &mut self.generators;
        clamped.update(&parent.ends, band);
        let room = || Vec::with_capacity(parent.ends.len() + 2 * self.bars.len());
        let mut ends = Points { x: room(), y: room() };
        let inherited = (0..parent.ends.len())
            .step_by(2)
            .filter(|&birth| !clamped.get(birth as u32 + 1).precedes(clamped.get(birth as u32)))
            .map(|birth| [parent.ends.get(birth), parent.ends.get(birth + 1)]);
        inherited.chain(self.bars.iter().copied()).for_each(|[birth, death]| {
            ends.x.extend_from_slice(&[birth.x, death.x]);
            ends.y.extend_from_slice(&[birth.y, death.y]);
        });
        ends
    }
}
