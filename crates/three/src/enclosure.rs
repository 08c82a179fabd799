//! Encloses every bar on all lines of a region, from one reduction on its centre line.

use std::array::from_fn;

use matchdist_bifiltration::Triple;
use matchdist_bottleneck::Bar;
use matchdist_sparse::{Forest, NONE, refill};

use crate::line::Push;
use crate::part::{CLASS, Kind, Part, Slicer};
use crate::region::{Clamp, Gap, Region};
use crate::triple::{join, larger, largest, meet, smaller};

/// The death of an infinite bar, and a coordinate that no grade has. It is finite so that two of them
/// are at distance 0.
pub(crate) const NEVER: f64 = 1e200;

/// Where one end of a bar can be.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct End {
    /// Its grade on the centre line.
    pub grade: Triple,
    /// It is no higher than this grade.
    pub up: Triple,
    /// It is no lower than the least of the heights that these coordinates have alone.
    pub least: Triple,
    /// Nor than this grade.
    pub low: Triple,
}

impl End {
    const NEVER: Self =
        Self { grade: [NEVER; 3], up: [NEVER; 3], least: [NEVER; 3], low: [NEVER; 3] };

    /// For each axis that a `corner` clips, an end that is no higher than where a line reaches it there. The other
    /// coordinates are so low that they never set its height.
    pub fn limits(corner: Triple) -> Vec<Self> {
        let limit = |axis: usize| {
            let up = from_fn(|other| if other == axis { corner[axis] } else { -NEVER });
            Self { grade: up, up, ..Self::default() }
        };
        (0..3).filter(|&axis| corner[axis].is_finite()).map(limit).collect()
    }

    fn at(grade: Triple, clamped: Triple, centre: &Push) -> Self {
        Self { grade, up: grade, least: Self::alone(grade, centre), low: clamped }
    }

    /// The coordinate that sets the height on the centre line, without the others.
    #[inline]
    fn alone(grade: Triple, centre: &Push) -> Triple {
        let terms = centre.terms(grade);
        from_fn(|axis| if terms[axis] == largest(terms) { grade[axis] } else { NEVER })
    }

    #[inline]
    pub fn floor(&self, line: &Push) -> f64 {
        let [a, b, c] = line.terms(self.least);
        smaller(smaller(a, b), c)
    }

    /// A quick bound on how far this end is above `other`.
    #[inline]
    pub fn rough_excess(&self, other: &Self, steepest: Triple) -> f64 {
        larger(largest(from_fn(|axis| steepest[axis] * (self.up[axis] - other.low[axis]))), 0.0)
    }

    /// Another bound, or ∞ if that is over `most`. It is convex in the line, and so largest at a corner.
    #[inline]
    pub fn excess(&self, other: &Self, region: &Region, most: f64) -> f64 {
        let mut excess = 0.0;
        for line in &region.corners {
            excess = larger(excess, line.height(self.up) - other.floor(line));
            if excess > most {
                return f64::INFINITY;
            }
        }
        excess
    }

    /// The term of [`excess`](Self::excess) that is largest, and its corner.
    pub fn worst_gap(&self, other: &Self, region: &Region) -> (Gap, Push) {
        let excess = |line: &Push| line.height(self.up) - other.floor(line);
        let worst = *region
            .corners
            .iter()
            .max_by(|p, q| excess(p).total_cmp(&excess(q)))
            .expect("it has corners");
        let upper = worst.axis_of(self.up);
        let floor = other.floor(&worst);
        let lower = worst.terms(other.least).iter().position(|&term| term == floor).unwrap_or(0);
        (Gap { upper: (upper, self.up[upper]), lower: (lower, other.least[lower]) }, worst)
    }
}

/// A birth, and perhaps a death.
pub(crate) type Enclosure = (End, Option<End>);

#[derive(Default)]
pub(crate) struct Encloser {
    forest: Forest,
    /// For each row and each column, the bar of which it is an end, or `NONE`.
    owners: [Vec<u32>; 2],
    components: [Vec<u32>; 2],
    is_paired: [Vec<bool>; 2],
    clamped: Vec<Triple>,
    reach: Vec<[Triple; 2]>,
}

/// One module's bars.
#[derive(Default)]
pub(crate) struct Enclosed {
    pub bars: Vec<Enclosure>,
    /// Where they are on the centre line.
    pub places: Vec<Bar>,
}

impl Enclosed {
    /// For a module that is clipped at the height `end` of the centre line. Every bar then has a death, and the
    /// certificate keeps it from lying beyond the corner.
    pub fn clip(&mut self, end: f64) {
        for ((_, death), place) in self.bars.iter_mut().zip(&mut self.places) {
            death.get_or_insert(End::NEVER);
            *place = (place.0.min(end), place.1.min(end));
        }
    }
}

impl Encloser {
    pub fn enclose(
        &mut self,
        parts: &[Part],
        centre: &Push,
        clamp: &Clamp,
        slicer: &mut Slicer,
        found: &mut Enclosed,
    ) {
        let bars = &mut found.bars;
        bars.clear();
        for part in parts {
            let split =
                Vec::from_iter(part.bars.iter().flat_map(|bar| [bar.0, bar.1.unwrap_or(bar.0)]));
            clamp.apply(&split, &mut self.clamped);
            let end = |k: usize| End::at(split[k], self.clamped[k], centre);
            bars.extend(
                part.bars
                    .iter()
                    .zip(0..)
                    .map(|(bar, k)| (end(2 * k), bar.1.map(|_| end(2 * k + 1)))),
            );

            slicer.pair(part, centre);
            self.classify(part, &slicer.killers);
            self.add_bars(part, &slicer.killers, bars);
            for (side, grades) in [&part.rows, &part.columns].into_iter().enumerate() {
                clamp.apply(grades, &mut self.clamped);
                self.sweep(side, part.kind, grades, &slicer.orders[side], centre, bars);
            }
        }
        let place = |(birth, death): &Enclosure| {
            (centre.height(birth.grade), death.map_or(NEVER, |death| centre.height(death.grade)))
        };
        found.places.clear();
        found.places.extend(bars.iter().map(place));
    }

    /// Connected components are direct summands: no end moves from one to another.
    fn classify(&mut self, part: &Part, killers: &[u32]) {
        self.forest.reset(part.rows.len());
        for rows in part.matrix.columns().iter() {
            for two in rows.windows(2) {
                self.forest.merge(two[0], two[1]);
            }
        }
        let [of_rows, of_columns] = &mut self.components;
        of_rows.clear();
        of_rows.extend((0..part.rows.len() as u32).map(|row| self.forest.root(row)));
        of_columns.clear();
        of_columns.extend(
            part.matrix
                .columns()
                .iter()
                .map(|rows| rows.first().map_or(0, |&row| of_rows[row as usize])),
        );
        let [rows, columns] = &mut self.is_paired;
        rows.clear();
        rows.extend(killers.iter().map(|&killer| killer != NONE));
        refill(columns, part.columns.len(), false);
        for &killer in killers.iter().filter(|&&killer| killer != NONE) {
            columns[killer as usize] = true;
        }
    }

    /// Adds the bars of the matrix, whose ends have only their grades so far.
    fn add_bars(&mut self, part: &Part, killers: &[u32], bars: &mut Vec<Enclosure>) {
        let [of_rows, of_columns] = &mut self.owners;
        refill(of_rows, part.rows.len(), NONE);
        refill(of_columns, part.columns.len(), NONE);
        let end = |grade| End { grade, ..End::default() };
        for ((&row, &killer), owner) in part.rows.iter().zip(killers).zip(of_rows) {
            let next = bars.len() as u32;
            let column = part.columns.get(killer as usize).copied();
            match (part.kind, column) {
                (Kind::Endless, Some(birth)) if row == CLASS => bars.push((end(birth), None)),
                (Kind::Endless, _) | (Kind::Finite, None) => continue,
                _ => {
                    *owner = next;
                    bars.push((end(row), column.map(end)));
                }
            }
            if let Some(owner) = of_columns.get_mut(killer as usize) {
                *owner = next;
            }
        }
    }

    /// An end stays behind the grades up to it, and ahead of those from it on. A column that is not paired
    /// cannot delay a death, and where only pairs count, such a row cannot hasten a birth.
    fn sweep(
        &mut self,
        side: usize,
        kind: Kind,
        grades: &[Triple],
        order: &[u32],
        centre: &Push,
        bars: &mut [Enclosure],
    ) {
        let owners = &self.owners[side];
        let components = &self.components[side];
        let is_paired = &self.is_paired[side];
        let count = self.components[0].len().max(1);
        let order = order.iter().map(|&k| k as usize);
        refill(&mut self.reach, count, [[0.0; 3]; 2]);
        for k in order.clone().filter(|&k| side == 0 || is_paired[k]) {
            let [up, _] = &mut self.reach[components[k] as usize];
            *up = join(*up, grades[k]);
            if let Some(bar) = bars.get_mut(owners[k] as usize) {
                end_of(bar, side).up = *up;
            }
        }
        refill(&mut self.reach, count, [[NEVER; 3]; 2]);
        for k in order.rev().filter(|&k| side == 1 || kind == Kind::All || is_paired[k]) {
            let [least, low] = &mut self.reach[components[k] as usize];
            *least = meet(*least, End::alone(grades[k], centre));
            *low = meet(*low, self.clamped[k]);
            if let Some(bar) = bars.get_mut(owners[k] as usize) {
                let end = end_of(bar, side);
                end.least = *least;
                end.low = *low;
            }
        }
    }
}

/// A column is a death, or the birth of a bar that has none.
fn end_of((birth, death): &mut Enclosure, side: usize) -> &mut End {
    death.as_mut().filter(|_| side == 1).unwrap_or(birth)
}
