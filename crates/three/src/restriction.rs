//! Simplifies a part as far as the lines of one region can see. `docs/three.md` has the proofs.

use std::array::from_fn;

use matchdist_bifiltration::Triple;
use matchdist_sparse::interrupt::checkpoint_at;
use matchdist_sparse::{NONE, refill};
use smallvec::SmallVec;

use crate::incidence::Incidence;
use crate::line::Push;
use crate::part::{CLASS, Kind, Part, sort_along};
use crate::redundancy::Redundancy;
use crate::region::{Clamp, Region};
use crate::triple::{join, meet, precedes};

/// A generator is not pruned if more of its relations may come before the short one.
const MOST_EARLY: usize = 4;

/// Grades as they are, and clamped.
#[derive(Default)]
struct Grades {
    given: Vec<Triple>,
    clamped: Vec<Triple>,
}

#[derive(Default)]
pub(crate) struct Restrictor {
    clamp: Clamp,
    centre: Push,
    /// How far a grade may move along each axis while its height rises by twice the short half-length.
    delay: Triple,
    rows: Grades,
    columns: Grades,
    incidence: Incidence,
    /// Those of the row in turn.
    holders: Vec<u32>,
    redundancy: Redundancy,
    keyed: Vec<(i64, u32)>,
    orders: [Vec<u32>; 2],
    places: Vec<u32>,
}

impl Restrictor {
    /// For all lines and all bars. It takes the grades in the order of the line `centre`.
    pub fn everywhere(centre: Push) -> Self {
        Self { centre, ..Self::default() }
    }

    /// Bars with a half-length up to `short` may then be missing, or be born late.
    pub fn enter(&mut self, region: &Region, margin: f64, short: f64) {
        self.clamp.set(region, margin);
        self.centre = region.centre();
        self.delay = region.steepest().map(|weight| 2.0 * short / weight);
    }

    pub fn clamp(&self) -> &Clamp {
        &self.clamp
    }

    fn is_short(&self, birth: Triple, death: Triple) -> bool {
        precedes(death, from_fn(|axis| birth[axis] + self.delay[axis]))
    }

    /// A part with the same diagrams on the region's lines, but for short bars.
    pub fn restrict(&mut self, parent: &Part) -> Part {
        let mut bars = self.long_bars(parent);
        self.load(parent);
        let mut rows = std::mem::take(&mut self.orders[0]);
        sort_along(
            parent.for_rows(&self.centre),
            parent.rows.iter().copied().zip(0..),
            &mut self.keyed,
            &mut rows,
        );
        rows.retain(|&row| !self.eliminate(row, parent.kind, &mut bars));
        self.orders[0] = rows;
        Part { bars, ..self.rest(parent.kind) }
    }

    fn long_bars(&mut self, parent: &Part) -> Vec<(Triple, Option<Triple>)> {
        self.rows.given.clear();
        self.rows.given.extend(parent.bars.iter().flat_map(|bar| [bar.0, bar.1.unwrap_or(bar.0)]));
        self.clamp.apply(&self.rows.given, &mut self.rows.clamped);
        let all = parent.bars.iter().zip(self.rows.clamped.as_chunks::<2>().0);
        all.filter(|(bar, [birth, death])| bar.1.is_none() || !self.is_short(*birth, *death))
            .map(|(bar, _)| *bar)
            .collect()
    }

    fn load(&mut self, parent: &Part) {
        for (grades, given) in
            [(&mut self.rows, &parent.rows), (&mut self.columns, &parent.columns)]
        {
            grades.given.clone_from(given);
            self.clamp.apply(given, &mut grades.clamped);
        }
        if parent.kind == Kind::Endless {
            self.rows.clamped.clone_from(&parent.rows);
        }
        self.incidence.load(&parent.matrix);
    }

    /// Peels or prunes a row, if some column allows that. Returns whether it is gone.
    fn eliminate(
        &mut self,
        row: u32,
        kind: Kind,
        bars: &mut Vec<(Triple, Option<Triple>)>,
    ) -> bool {
        checkpoint_at(row as usize);
        let mut holders = std::mem::take(&mut self.holders);
        self.incidence.holders(row, &mut holders);
        let birth = self.rows.clamped[row as usize];
        let given_birth = self.rows.given[row as usize];
        let death = |column: u32| self.columns.clamped[column as usize];
        let is_youngest = |column: u32| {
            self.incidence
                .rows_of(column)
                .iter()
                .all(|&other| precedes(self.rows.clamped[other as usize], birth))
        };
        let earliest = holders.iter().copied().map(death).fold([f64::MAX; 3], meet);
        let first = holders
            .iter()
            .copied()
            .find(|&column| precedes(death(column), earliest) && is_youngest(column));
        let short = || {
            let all = holders
                .iter()
                .copied()
                .filter(|&holder| kind != Kind::Endless && self.is_short(birth, death(holder)));
            let height = |holder: u32| self.centre.height(death(holder));
            let best = all
                .filter(|&holder| is_youngest(holder))
                .min_by(|&p, &q| height(p).total_cmp(&height(q)))?;
            let early = holders.iter().filter(|&&holder| !precedes(death(best), death(holder)));
            (early.count() <= MOST_EARLY).then_some(best)
        };
        let chosen = first.or_else(short);
        match (first, kind) {
            (None, Kind::All) if holders.is_empty() => bars.push((given_birth, None)),
            (Some(column), Kind::Endless) if given_birth == CLASS => {
                bars.push((self.columns.given[column as usize], None))
            }
            (Some(column), Kind::All | Kind::Finite) if !self.is_short(birth, death(column)) => {
                bars.push((given_birth, Some(self.columns.given[column as usize])));
            }
            _ => {}
        }
        if let Some(column) = chosen {
            self.substitute(column, &holders);
        }
        let is_gone = chosen.is_some() || holders.is_empty();
        self.holders = holders;
        is_gone
    }

    /// Replaces the `holders` of a row by their sums in pairs, each at the join of the two. Those with the
    /// `chosen` one imply the others, unless they come before it.
    fn substitute(&mut self, column: u32, holders: &[u32]) {
        let chosen = column as usize;
        let Grades { given, clamped } = &mut self.columns;
        let all = holders.iter().map(|&holder| holder as usize);
        let early: SmallVec<[usize; MOST_EARLY]> =
            all.filter(|&k| !precedes(clamped[chosen], clamped[k])).collect();
        for (count, &p) in early.iter().enumerate() {
            for &q in &early[..count] {
                let both = join(clamped[p], clamped[q]);
                if !precedes(clamped[chosen], both) {
                    self.incidence.push_sum([p as u32, q as u32]);
                    given.push(join(given[p], given[q]));
                    clamped.push(both);
                }
            }
        }
        for k in early {
            given[k] = join(given[k], given[chosen]);
            clamped[k] = join(clamped[k], clamped[chosen]);
        }
        self.incidence.cancel(column, holders);
    }

    /// What is left, without the columns and rows that follow from others.
    fn rest(&mut self, kind: Kind) -> Part {
        let [rows, columns] = &mut self.orders;
        let incidence = &self.incidence;
        let count = self.rows.given.len();
        let all = self.columns.given.iter().copied().zip(0..);
        let live = all.filter(|&(_, column)| !incidence.rows_of(column).is_empty());
        sort_along(&self.centre, live, &mut self.keyed, columns);
        let column =
            |column: u32| (incidence.rows_of(column), self.columns.clamped[column as usize]);
        self.redundancy.needed(count, columns, column);
        refill(&mut self.places, count, NONE);
        if kind == Kind::Finite {
            // A row that is a sum of younger ones is never paired.
            let dual =
                incidence.matrix(&Vec::from_iter(0..count as u32), count, columns).transposed();
            let row = |row: u32| {
                (&dual.columns()[row as usize], self.rows.clamped[row as usize].map(|at| -at))
            };
            rows.reverse();
            self.redundancy.needed(columns.len(), rows, row);
            rows.reverse();
        }
        for (&row, place) in rows.iter().zip(0..) {
            self.places[row as usize] = place;
        }
        let picked = |order: &[u32], grades: &Grades| {
            order.iter().map(|&k| grades.given[k as usize]).collect()
        };
        let matrix = incidence.matrix(&self.places, rows.len(), columns);
        Part::new(kind, picked(rows, &self.rows), picked(columns, &self.columns), matrix)
    }
}
