//! Bounds for nearly equal modules, which the search could only reach by visiting every line.

mod equality;
mod interleaving;
mod mending;
mod pairing;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::time::Instant;

use matchdist_bifiltration::Grade;
use matchdist_presentation::Presentation;
use matchdist_slices::Slice;
use matchdist_sparse::interrupt::until;
use matchdist_sparse::sort_by;

use self::interleaving::Maps;
use self::pairing::{Grid, Pairing};
use crate::Comparison;
use crate::driver::Observer;
use crate::evaluator::Evaluator;
use crate::module::{FlatLine, Module};
use crate::options::Thresholds;
use crate::search::Search;

/// Where the search can end without it, or must run anyway, the test for equal modules gets so many rounds.
const OPTIONAL_ROUNDS: usize = 16;

/// The grades near which lines are tried at a time.
const PROBES: usize = 6;

/// How far from a grade those lines pass, in lower bounds. The fewer grades, the more are tried.
const OFFSETS: [f64; 6] = [4.0, 1.5, 16.0, 64.0, 8.0, 256.0];

/// With so many faults, a pairing is beyond mending.
const MOST_FAULTS: usize = 500;

/// How much farther than the lower bound grades are taken to have moved.
const REACH: f64 = 2.0;

/// Shifts that are tried for an upper bound, as multiples of the lower one.
const SHIFTS: [f64; 6] = [16.0, 4.0, 2.0, 1.4, 1.15, 1.05];

/// How alike two modules seem. Only then are many bars far longer than the lower bound.
#[derive(PartialEq, PartialOrd)]
pub(crate) enum Resemblance {
    None,
    Some,
    Close,
}

impl Resemblance {
    pub fn of(comparison: &Comparison, lower: f64, thresholds: Thresholds) -> Self {
        let bars = comparison.placed[0].diagram(Slice::DIAGONAL, &mut Evaluator::default());
        let long = bars.iter().filter(|bar| bar.1 - bar.0 > 2.0 * REACH * lower).count();
        let are_one_in = |share: usize| long >= thresholds.core / 8 && share * long >= bars.len();
        if !thresholds.likeness {
            Self::None
        } else if are_one_in(4) || lower < comparison.frame.size() / 1e4 {
            Self::Close
        } else if are_one_in(32) {
            Self::Some
        } else {
            Self::None
        }
    }
}

pub(crate) struct Likeness<'a, 'b> {
    pub search: &'a mut Search<'b>,
    pub comparison: &'a Comparison,
    pub presentations: [&'a Presentation; 2],
    pub observer: Observer<'a>,
}

impl Likeness<'_, '_> {
    fn may_go_on(&mut self) -> bool {
        let has_evaluations = self
            .search
            .options
            .max_evaluations
            .is_none_or(|most| self.search.progress.evaluations < most);
        self.search.is_open()
            && has_evaluations
            && (self.observer)(&self.search.progress).is_continue()
    }

    fn lower_upper_to(&mut self, bound: f64) {
        let progress = &mut self.search.progress;
        progress.upper = progress.upper.min(bound).max(progress.lower);
    }

    /// Half of a time limit is left for the search, which gives an interval whenever it is stopped.
    fn deadline(&self) -> Option<Instant> {
        self.search
            .deadline
            .zip(self.search.options.time_limit)
            .map(|(deadline, limit)| deadline - limit / 2)
    }

    /// Raises the lower end and lowers the upper one, if the modules are alike.
    pub fn exploit(&mut self) {
        let Search { options, progress, .. } = *self.search;
        if Resemblance::of(self.comparison, progress.lower, options.thresholds) < Resemblance::Close
        {
            return;
        }
        until(self.deadline(), || {
            self.probe_largest_moves();
            if self.may_go_on() {
                self.interleave();
            }
        });
        if self.may_go_on() {
            self.recognise_equal_modules(self.search.progress.lower);
        }
    }

    /// Lowers the upper end if the two are one module in two bases, once coordinates that are up to
    /// `gap` apart are merged.
    pub fn recognise_equal_modules(&mut self, gap: f64) {
        let Search { options, goal, progress, .. } = *self.search;
        let deadline = self.deadline();
        let is_optional =
            Cell::new(goal.threshold(0.0) > goal.floor || options.max_evaluations.is_some());
        let mut rounds = 0;
        let poll = || {
            rounds += 1;
            let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
            if is_late || is_optional.get() && rounds > OPTIONAL_ROUNDS {
                ControlFlow::Break(())
            } else if rounds > 1 {
                (self.observer)(&progress)
            } else {
                ControlFlow::Continue(())
            }
        };
        let gap = gap + goal.floor / 8.0;
        let gap = options.scale.undo(Grade::new(gap, gap));
        let is_useful = |most: Grade| {
            let bound = options.scale.norm(most);
            is_optional.set(is_optional.get() || bound > goal.threshold(progress.lower));
            bound < progress.upper / 2.0
        };
        if let Some(most) =
            equality::difference(self.presentations, gap, options.parallel, is_useful, poll)
        {
            self.lower_upper_to(options.scale.norm(most));
        }
    }

    fn modules(&self) -> [&Module; 2] {
        self.comparison.modules(false).each_ref().map(|own| &**own)
    }

    /// Tries the line of slope 1 that passes a grade so far above, or below. Returns whether it
    /// raised the lower bound.
    fn probe(&mut self, grade: Grade, above: f64, evaluator: &mut Evaluator) -> bool {
        if !self.may_go_on() {
            return false;
        }
        let (line, progress) = (
            FlatLine { slope: 1.0, intercept: grade.y - grade.x + above },
            &mut self.search.progress,
        );
        let to_beat = progress.lower + self.search.goal.floor / 4.0;
        let value = evaluator.at_least(self.comparison.modules(false), line, to_beat);
        progress.evaluations += 1;
        if value > to_beat {
            (progress.lower, progress.upper) = (value, progress.upper.max(value));
            self.search.witness = line.slice(false);
        }
        value > to_beat
    }

    /// The distance is mostly the move of one grade, seen on a line that passes close by.
    fn probe_largest_moves(&mut self) {
        let radius =
            (2.0 * REACH * self.search.progress.lower).max(self.comparison.frame.size() / 1e6);
        let (mut moves, [a, b]) = (Vec::new(), self.modules());
        for (own, other) in [(&a.generators, &b.generators), (&a.relations, &b.relations)] {
            let grid = Grid::new(&other.points, radius);
            for grade in (0..own.len()).map(|index| own.points.get(index)) {
                let near = grid
                    .clearly_nearest(grade)
                    .map(|(length, index)| (length, other.points.get(index as usize)));
                moves.extend(
                    near.map(|(length, to)| (length, grade, (to.x - grade.x).abs() == length)),
                );
            }
        }
        sort_by(&mut moves, |p, q| q.0.total_cmp(&p.0));
        moves.dedup_by_key(|own| own.0);
        let mut evaluator = Evaluator::default();
        for (length, grade, is_along_x) in moves.into_iter().take(PROBES) {
            if length > self.search.progress.lower {
                self.probe(
                    grade,
                    if is_along_x { 3.0 * length } else { -3.0 * length },
                    &mut evaluator,
                );
            }
        }
    }

    fn interleave(&mut self) {
        let (modules, goal) =
            (self.comparison.modules(false).each_ref().map(|own| &**own), self.search.goal);
        let radius = REACH * self.search.progress.lower.max(goal.floor);
        let pairing = Pairing::new(modules, radius);
        let (mut maps, mut evaluator) =
            (Maps::new(modules, &pairing.partners), Evaluator::default());
        loop {
            let shift = self.search.progress.lower + goal.floor / 2.0;
            let mut faults = maps.faults(shift);
            let mut most = MOST_FAULTS;
            while (1..most).contains(&faults.len()) && maps.mend(&faults, shift) {
                (most, faults) = (faults.len(), maps.faults(shift));
            }
            if faults.is_empty() {
                return self.lower_upper_to(shift);
            }
            faults.truncate(PROBES);
            let offsets = OFFSETS
                .iter()
                .take((4 * PROBES).div_ceil(2 * faults.len()))
                .flat_map(|own| [own * shift, -own * shift]);
            let lines = offsets.flat_map(|above| faults.iter().map(move |&grade| (grade, above)));
            if !lines.fold(false, |raised, (grade, above)| {
                self.probe(grade, above, &mut evaluator) | raised
            }) {
                break;
            }
        }
        let lower = self.search.progress.lower;
        for shift in SHIFTS
            .map(|factor| factor * lower)
            .into_iter()
            .take_while(|&own| maps.faults(own).is_empty())
        {
            self.lower_upper_to(shift);
        }
    }
}
