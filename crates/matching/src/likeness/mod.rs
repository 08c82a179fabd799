//! The steps before the search. Most are for near copies, which it could only settle by visiting every
//! line. `docs/method.md` proves each bound.

mod equality;
mod mending;
mod morphism;
mod pairing;
mod probes;
mod sums;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::time::Instant;

use matchdist_bifiltration::Grade;
use matchdist_presentation::Presentation;
use matchdist_slices::{Slice, SliceType};
use matchdist_sparse::interrupt::until;

use self::equality::Equality;
use self::morphism::Map;
use self::pairing::Pairing;
use crate::evaluator::Evaluator;
use crate::module::{FlatLine, Module, core_of, grades_of};
use crate::search::{Finding, Goal, Knowledge};
use crate::tuning::{OPTIONAL_STEPS, PARALLEL_SIZE, RAREST_LONG_BARS, REACH};
use crate::{Bound, Comparison, Options, Path, Progress, Scale};

/// Gives a bound on the distance under a scale, unless that would exceed a limit.
pub(crate) type Data<'a> = &'a dyn Fn(Scale, f64) -> Option<f64>;

enum Step<'a> {
    /// Begins the test for one module in two bases.
    Equal,
    /// Goes on with it, for at most so many more steps.
    Sweep(Box<Equality<'a>>, usize),
    /// Evaluates each parameter alone. The larger the lower bound, the more bars are short.
    Limits,
    Data,
    /// Plans the probes and the map, if the modules look like copies.
    Copies,
    /// Evaluates a line, unless the lower bound has reached the most that it is expected to give.
    Probe(f64, FlatLine),
    /// Tries to certify the lower bound, if that has risen since the last try.
    Map,
}

pub(crate) struct Likeness<'a> {
    comparison: &'a Comparison,
    presentations: [&'a Presentation; 2],
    options: &'a Options,
    goal: Goal,
    data: Data<'a>,
    deadline: Option<Instant>,
    steps: VecDeque<Step<'a>>,
    pairing: Option<Pairing<'a>>,
    /// The lower bound at which the map was tried last.
    tried: f64,
    evaluator: Evaluator,
}

impl Knowledge<Slice> for Likeness<'_> {
    fn next(&mut self, &Progress { lower, upper, .. }: &Progress) -> Option<Finding<Slice>> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return None;
        }
        let mut finding = Finding::at_most(f64::INFINITY);
        match self.steps.pop_front()? {
            Step::Equal if lower <= self.goal.floor => self.begin_equality(),
            Step::Sweep(equality, left) => finding.upper = self.sweep(equality, left),
            Step::Limits => self.evaluate_limits(lower, &mut finding),
            Step::Data if self.is_worth_asking(lower) => {
                let bound = until(self.deadline, || (self.data)(self.options.scale, upper))?;
                self.comparison.paths.note(Path::Data, bound.is_some());
                finding.upper = bound.unwrap_or(upper);
            }
            Step::Copies if self.is_worth_mapping(lower) => self.plan_for_copies(lower),
            Step::Probe(most, line) if most > lower => {
                until(self.deadline, || self.probe(line, lower, &mut finding))?;
            }
            Step::Map if lower > self.tried => {
                finding.upper = until(self.deadline, || self.try_map(lower))?;
            }
            _ => {}
        }
        Some(finding)
    }
}

impl<'a> Likeness<'a> {
    pub fn new(
        comparison: &'a Comparison,
        presentations: [&'a Presentation; 2],
        options: &'a Options,
        goal: Goal,
        data: Data<'a>,
        deadline: Option<Instant>,
    ) -> Self {
        let mut steps = VecDeque::from([Step::Equal]);
        if options.bound == Bound::Enclosure && options.max_evaluations.is_none_or(|most| most > 3)
        {
            steps.extend([Step::Limits, Step::Data, Step::Copies]);
        }
        // Half of a time limit is left for the search, which gives an interval whenever it is stopped.
        let deadline = deadline.zip(options.time_limit).map(|(end, limit)| end - limit / 2);
        let pairing = None;
        let tried = -1.0;
        let evaluator = Evaluator::default();
        Self {
            comparison,
            presentations,
            options,
            goal,
            data,
            deadline,
            steps,
            pairing,
            tried,
            evaluator,
        }
    }

    /// The bars of the diagonal slice that are longer than `length`, and all of them.
    fn count_bars(&self, length: f64) -> [usize; 2] {
        let bars = self.comparison.placed[0].diagram(Slice::DIAGONAL, &mut Evaluator::default());
        [bars.iter().filter(|bar| bar.1 - bar.0 > length).count(), bars.len()]
    }

    /// Whether enough bars of the diagonal slice, and one in `share` of them, are longer than `length`.
    fn has_long_bars(&self, length: f64, share: usize) -> bool {
        let [long, all] = self.count_bars(length);
        let least = self.options.thresholds.long_bars.min(share.saturating_mul(2));
        self.is_allowed() && long >= least && long.saturating_mul(share) >= all
    }

    fn is_allowed(&self) -> bool {
        self.options.thresholds.long_bars < usize::MAX
    }

    fn are_copies(&self, lower: f64) -> bool {
        self.is_allowed() && lower < self.comparison.frame.size() / 1e4
            || [2, 8].into_iter().any(|share| self.has_long_bars(2.0 * REACH * lower, share))
    }

    /// A map must pair all generators, while the search prunes the short bars. Far clusters have mostly those,
    /// though their distance is tiny beside their extent.
    fn is_worth_mapping(&self, lower: f64) -> bool {
        if !self.are_copies(lower) {
            return false;
        }
        let [long, all] = self.count_bars(2.0 * REACH * lower);
        long * RAREST_LONG_BARS >= all
    }

    /// Whether the search should cancel the summands that both modules have.
    pub fn expects_twins(&self, lower: f64) -> bool {
        let is_near = lower < self.comparison.frame.size() / 32.0;
        self.are_copies(lower) || is_near && self.has_long_bars(2.0 * REACH * lower, 32)
    }

    /// With fewer bars that need a partner, the search costs little more than the question.
    fn is_worth_asking(&self, lower: f64) -> bool {
        self.are_copies(lower) || self.has_long_bars(2.0 * lower, usize::MAX)
    }

    fn modules(&self) -> [&'a Module; 2] {
        self.comparison.modules(false).each_ref().map(|module| &**module)
    }

    fn begin_equality(&mut self) {
        let options = self.options;
        let goal = self.goal;
        let gap = self.goal.floor / 8.0;
        let is_optional = goal.threshold(0.0) > goal.floor || options.max_evaluations.is_some();
        let steps = if is_optional { OPTIONAL_STEPS } else { usize::MAX };
        if let Some(equality) =
            Equality::new(self.presentations, options.scale.undo(Grade::new(gap, gap)))
        {
            self.steps.push_front(Step::Sweep(equality.into(), steps));
        }
    }

    /// Returns an upper bound.
    fn sweep(&mut self, mut equality: Box<Equality<'a>>, left: usize) -> f64 {
        match equality.step(self.options.parallel) {
            Some(true) => {
                self.comparison.paths.note(Path::Equality, true);
                return self.options.scale.norm(equality.difference);
            }
            None if left > 1 => self.steps.push_front(Step::Sweep(equality, left - 1)),
            _ => {}
        }
        f64::INFINITY
    }

    fn evaluate_limits(&self, mut lower: f64, finding: &mut Finding<Slice>) {
        let comparison = self.comparison;
        let deadline = self.deadline;
        let floor = lower;
        let evaluate = |side: usize| {
            let slice = Slice::new([SliceType::FlatY, SliceType::SteepX][side], 0.0, 0.0).ok()?;
            until(deadline, || {
                (comparison.kept_at_least(slice, floor, &mut Evaluator::default()), slice)
            })
        };
        let pair = comparison.modules(false);
        let parallel = self.options.parallel && core_of(pair) >= PARALLEL_SIZE;
        for (value, slice) in crate::on_both(parallel, evaluate).into_iter().flatten() {
            finding.count(grades_of(pair));
            if value > lower + self.goal.floor / 4.0 {
                lower = value;
                finding.best = Some((value, slice));
            }
        }
    }

    fn plan_for_copies(&mut self, lower: f64) {
        let radius = (2.0 * REACH * lower).max(self.comparison.frame.size() / 1e6);
        let moves = probes::past_largest_moves(self.modules(), radius).into_iter();
        self.steps.extend(moves.map(|(most, line)| Step::Probe(most, line)).chain([Step::Map]));
    }

    fn probe(&mut self, line: FlatLine, lower: f64, finding: &mut Finding<Slice>) {
        let pair = self.comparison.modules(false);
        let to_beat = lower + self.goal.floor / 4.0;
        let value = self.evaluator.at_least(pair, line, to_beat);
        finding.count(grades_of(pair));
        finding.best = (value > to_beat).then(|| (value, line.slice(false)));
        self.comparison.paths.note(Path::Probe, value > to_beat);
    }

    /// Returns an upper bound. A map mostly fails where a grade has moved farther than the lower bound,
    /// so lines are planned there.
    fn try_map(&mut self, lower: f64) -> f64 {
        let modules = self.modules();
        let floor = self.goal.floor;
        let paths = &self.comparison.paths;
        let pairing =
            self.pairing.get_or_insert_with(|| Pairing::new(modules, REACH * lower.max(floor)));
        let shift = lower + floor / 2.0;
        let mut failures = Vec::new();
        for side in [0, 1] {
            let Some((map, is_mended)) = mended_map(pairing, side, shift) else {
                self.steps.clear();
                return f64::INFINITY;
            };
            failures.push(map.faults());
            if failures[side].is_empty() {
                paths.note(Path::Map, true);
                paths.note(Path::Mending, is_mended);
                return shift;
            }
        }
        failures.sort_by_key(Vec::len);
        let groups = probes::past_faults(pairing, &failures.concat(), shift).into_iter();
        let probes = |lines: Vec<_>| lines.into_iter().map(|line| Step::Probe(f64::INFINITY, line));
        self.steps = groups.flat_map(|lines| probes(lines).chain([Step::Map])).collect();
        self.tried = lower;
        f64::INFINITY
    }
}

/// A guess at a map from one `side` to the other, and whether it needed mending.
fn mended_map<'a>(pairing: &Pairing<'a>, side: usize, shift: f64) -> Option<(Map<'a>, bool)> {
    let sides = [side, 1 - side];
    let partners = &pairing.partners[side];
    let mut map = Map::new(sides.map(|side| pairing.modules[side]), partners, shift);
    let is_mended = mending::mend(&mut map, sides.map(|side| &pairing.holders[side]), partners)?;
    Some((map, is_mended))
}
