//! Bounds for nearly equal modules, which the search could only reach by visiting every line.

mod certificate;
mod condition;
mod delay;
mod equality;
mod mending;
mod morphism;
mod pairing;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::time::Instant;

use matchdist_bifiltration::Grade;
use matchdist_presentation::Presentation;
use matchdist_slices::Slice;
use matchdist_sparse::interrupt::until;
use matchdist_sparse::{NONE, sort_by};

use self::certificate::{Failure, certify};
pub(crate) use self::delay::FaultyMaps;
use self::pairing::{Grid, Pairing, apart};
use crate::driver::Observer;
use crate::evaluator::Evaluator;
use crate::module::{FlatLine, Module};
use crate::options::Thresholds;
use crate::search::Search;
use crate::{Comparison, Stop};

/// Where the search can end without it, or must run anyway, the test for equal modules gets so many rounds.
const OPTIONAL_ROUNDS: usize = 16;

/// The grades near which lines are tried at a time.
const PROBES: usize = 6;

/// The faults of a map near which lines are tried before the search takes over.
const MOST_SUSPECTS: usize = 24;

/// How far from a fault those lines pass, in lower bounds. The fewer faults, the more are tried.
const OFFSETS: [f64; 6] = [4.0, 1.5, 16.0, 64.0, 8.0, 256.0];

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
        // The fewer the long bars are, the larger their share must be.
        let are_one_in = |share: usize| {
            long >= (2 * share).min(thresholds.core / 8) && share * long >= bars.len()
        };
        let size = comparison.frame.size();
        if !thresholds.likeness {
            Self::None
        } else if are_one_in(2) || are_one_in(8) || lower < size / 1e4 {
            Self::Close
        } else if are_one_in(32) && lower < size / 32.0 {
            Self::Some
        } else {
            Self::None
        }
    }
}

pub(crate) struct Likeness<'a, 'b, 'c> {
    pub search: &'c mut Search<'b>,
    pub comparison: &'a Comparison,
    pub presentations: [&'a Presentation; 2],
    pub observer: Observer<'c>,
}

impl<'a> Likeness<'a, '_, '_> {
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

    /// Raises the lower end and lowers the upper one, if the modules are alike. Returns the pairing
    /// of their generators, if it came to one, and adds to the `maps`.
    pub fn exploit(&mut self, maps: &FaultyMaps) -> Option<Pairing<'a>> {
        let Search { options, progress, .. } = *self.search;
        if Resemblance::of(self.comparison, progress.lower, options.thresholds) < Resemblance::Close
        {
            return None;
        }
        let pairing = until(self.deadline(), || {
            self.probe_largest_moves();
            self.may_go_on().then(|| self.map_and_probe(maps))
        });
        if self.may_go_on() {
            self.recognise_equal_modules(self.search.progress.lower);
        }
        pairing.flatten()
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

    fn modules(&self) -> [&'a Module; 2] {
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
            for grade in own.grades() {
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

    /// A map mostly fails where a grade has moved farther than the lower bound, so lines are tried there.
    fn map_and_probe(&mut self, maps: &FaultyMaps) -> Pairing<'a> {
        let (floor, mut evaluator) = (self.search.goal.floor, Evaluator::default());
        let pairing = Pairing::new(self.modules(), REACH * self.search.progress.lower.max(floor));
        loop {
            let shift = self.search.progress.lower + floor / 2.0;
            let Err(failures) = certify(&pairing, shift) else {
                self.lower_upper_to(shift);
                return pairing;
            };
            let suspects = suspects(&pairing, &failures, shift);
            let offsets = OFFSETS.iter().take((MOST_SUSPECTS / suspects.len()).max(2));
            let mut attempts =
                offsets.flat_map(|offset| suspects.chunks(PROBES).map(move |own| (own, offset)));
            let raises = |(grades, offset): (&[Grade], &f64)| {
                let lines = grades.iter().flat_map(|&own| [(own, *offset), (own, -offset)]);
                lines.fold(false, |raised, (grade, above)| {
                    self.probe(grade, above * shift, &mut evaluator) | raised
                })
            };
            if !attempts.any(raises) {
                failures.iter().for_each(|own| own.salvage(maps, self.comparison.frame.size()));
                break;
            }
        }
        let shifts = SHIFTS.map(|factor| factor * self.search.progress.lower);
        for shift in shifts.into_iter().take_while(|&own| certify(&pairing, own).is_ok()) {
            self.lower_upper_to(shift);
        }
        pairing
    }
}

/// Runs a search, and tries the maps again whenever it finds a line that the probes have missed.
pub(crate) fn with_maps(
    search: &mut Search,
    pairing: Option<&Pairing>,
    (maps, size): (&FaultyMaps, f64),
    observer: Observer,
    run: impl FnOnce(&mut Search, Observer) -> Stop,
) -> Stop {
    let Search { goal, deadline, progress, .. } = *search;
    let (mut tried, mut bound) = (progress.lower, None);
    let stop = run(search, &mut |now| {
        observer(now)?;
        if let Some(pairing) = pairing.filter(|_| now.lower > tried) {
            tried = now.lower;
            let salvage = |all: Vec<Failure>| all.iter().for_each(|own| own.salvage(maps, size));
            let holds = |&shift: &f64| {
                until(deadline, || certify(pairing, shift).map_err(salvage)) == Some(Ok(()))
            };
            bound = Some(tried + goal.floor / 2.0).filter(holds);
        }
        if bound.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let Some(bound) = bound else { return stop };
    search.progress.upper = search.progress.upper.min(bound);
    Stop::Converged
}

/// The generators that moved farthest beyond `shift`, and then the faults, with room between them.
fn suspects(pairing: &Pairing, failures: &[Failure], shift: f64) -> Vec<Grade> {
    let [own, others] = pairing.modules.map(|module| &module.generators.points);
    let pairs = pairing.partners[0].iter().enumerate().filter(|pair| *pair.1 != NONE);
    let moves = pairs.map(|(k, &partner)| (own.get(k), others.get(partner as usize)));
    let mut far: Vec<_> =
        moves.map(|(p, q)| (apart(p, q), p)).filter(|own| own.0 > shift).collect();
    sort_by(&mut far, |p, q| q.0.total_cmp(&p.0));
    let mut suspects: Vec<Grade> = Vec::new();
    let faults = failures.iter().flat_map(|own| own.faults.iter().copied());
    for grade in far.iter().take(PROBES / 2).map(|own| own.1).chain(faults) {
        if suspects.len() < MOST_SUSPECTS && suspects.iter().all(|&own| apart(own, grade) > shift) {
            suspects.push(grade);
        }
    }
    suspects
}
