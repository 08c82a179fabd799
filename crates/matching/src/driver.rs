//! From two inputs to a [`Distance`]: the shortcuts, then the search.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use matchdist_bifiltration::{Bifiltration, Grade, Rectangle};
use matchdist_presentation::Presentation;
use matchdist_slices::{Slice, SliceType};
use matchdist_sparse::interrupt::until;

use crate::enclosure::{Enclosure, Start};
use crate::evaluator::Evaluator;
use crate::frame::Frame;
use crate::likeness::{FaultyMaps, Likeness, Resemblance, with_maps};
use crate::search::{Goal, Search};
use crate::variation::Variation;
use crate::{Accuracy, Bound, Comparison, Distance, Error, Options, Prepared, Progress, Stop};

/// The rounding that a result admits, as a multiple of the goal's floor.
const ROUNDING_IN_FLOORS: f64 = 16.0;

/// The generators of a pair from which the steps before the search are worth a second thread.
pub(crate) const PARALLEL_SIZE: usize = 4000;

/// How long past a time limit the first slice may take, without which nothing is known.
const GRACE: Duration = Duration::from_millis(300);

/// `2⁴⁰⁰`. Grades that span less than `2⁻⁸⁰⁰` are multiplied by it, which is exact.
const MAGNIFICATION: f64 = f64::from_bits((1023 + 400) << 52);

/// The matching distance between two modules. The presentations are used as they are; the smaller
/// they are, the faster it is.
///
/// # Errors
/// An option that is out of range.
pub fn matching_distance(
    a: &Presentation,
    b: &Presentation,
    options: &Options,
) -> Result<Distance, Error> {
    matching_distance_observed(a, b, options, |_| ControlFlow::Continue(()))
}

/// The matching distance between the homology modules of two complexes in one dimension. Two
/// functions on one complex are recognised, and their difference bounds the search.
///
/// # Errors
/// An option that is out of range.
pub fn matching_distance_of_complexes(
    a: &Bifiltration,
    b: &Bifiltration,
    dimension: usize,
    options: &Options,
) -> Result<Distance, Error> {
    options.validate()?;
    let mut options = options.clone();
    let difference = a.largest_difference(b).map(|most| options.scale.norm(most));
    options.known_upper_bound =
        difference.into_iter().chain(options.known_upper_bound).reduce(f64::min);
    let [a, b] = [a, b].map(|complex| Presentation::of_homology(complex, dimension));
    matching_distance(&a, &b, &options)
}

/// As [`matching_distance`], with an `observer` that is called on this thread after every few
/// dozen boxes, and can cancel the search.
///
/// # Errors
/// An option that is out of range.
pub fn matching_distance_observed(
    a: &Presentation,
    b: &Presentation,
    options: &Options,
    observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Distance, Error> {
    matching_distance_prepared(&Prepared::new(a), &Prepared::new(b), options, observer)
}

/// As [`matching_distance_observed`], with the same result, but faster for modules that have been
/// compared with others before.
///
/// # Errors
/// An option that is out of range.
pub fn matching_distance_prepared(
    a: &Prepared,
    b: &Prepared,
    options: &Options,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Distance, Error> {
    options.validate()?;
    let size = Frame::around(bounds([a, b]), options.scale).size();
    if size > 2.0 * Grade::LIMIT {
        Err(Error::ScaleTooLarge)
    } else if 0.0 < size && size < MAGNIFICATION.powi(-2) {
        Ok(magnified(a, b, options, &mut observer))
    } else {
        Ok(compare(a, b, options, &mut observer))
    }
}

fn bounds(modules: [&Prepared; 2]) -> Rectangle {
    modules.iter().filter_map(|module| module.bounds).reduce(Rectangle::union).unwrap_or_default()
}

pub(crate) type Observer<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// Near the subnormal numbers, rounding is no longer relative, and no region would close.
fn magnified(a: &Prepared, b: &Prepared, options: &Options, observer: Observer) -> Distance {
    let larger = |value: f64| (value * MAGNIFICATION).min(f64::MAX);
    let mut enlarged = options.clone();
    enlarged.scale = options.scale.times(MAGNIFICATION);
    enlarged.known_upper_bound = options.known_upper_bound.map(larger);
    if let Accuracy::Absolute(error) = &mut enlarged.accuracy {
        *error = larger(*error);
    }
    let smaller = |[lower, upper, rounding]: [f64; 3]| {
        let rounding = if rounding > 0.0 { (rounding / MAGNIFICATION).next_up() } else { 0.0 };
        [lower / MAGNIFICATION, upper / MAGNIFICATION, rounding]
    };
    let found = compare(a, b, &enlarged, &mut |now| {
        let [lower, upper, rounding] = smaller([now.lower, now.upper, now.rounding]);
        observer(&Progress { lower, upper, rounding, ..*now })
    });
    let [lower, upper, rounding] = smaller([found.lower, found.upper, found.rounding]);
    let slice =
        Slice::new(found.slice.kind(), found.slice.lambda(), found.slice.mu() / MAGNIFICATION);
    let slice = slice.unwrap_or(found.slice);
    Distance { lower, upper, rounding, slice, scale: options.scale, ..found }
}

fn compare(a: &Prepared, b: &Prepared, options: &Options, observer: Observer) -> Distance {
    let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    // Several steps listen in turn, and each must hear of a cancellation.
    let mut answer = ControlFlow::Continue(());
    let observer: Observer = &mut |progress| {
        answer?;
        answer = observer(progress);
        answer
    };
    let swapped = comes_before(b.presentation, a.presentation);
    let modules = if swapped { [b, a] } else { [a, b] };
    let presentations @ [first, second] = modules.map(|module| module.presentation);
    let generators = first.generators().len() + second.generators().len();
    let parallel = options.parallel && generators >= PARALLEL_SIZE;
    let tight = Frame::around(bounds(modules), options.scale);
    let is_shared = options.bound == Bound::Enclosure
        && options.initial_depth == 0
        && tight.size() > 0.0
        && generators < options.thresholds.shared;
    let frame = if is_shared { Frame::rounded(bounds(modules), options.scale) } else { tight };
    let Some((comparison, lower)) = begin(frame, modules, parallel, deadline) else {
        return unknown(tight, options);
    };
    let goal = Goal::new(options.accuracy, tight.size());

    // Unless the distance is infinite, no bar can move farther than the grades are apart.
    let mut evaluator = Evaluator::default();
    let difference = difference_on_one_matrix(first, second).map(|most| options.scale.norm(most));
    let known = [options.known_upper_bound, difference].into_iter().flatten();
    let upper = known.fold(tight.size(), f64::min).max(lower);
    let rounding = if first == second { 0.0 } else { ROUNDING_IN_FLOORS * goal.floor };
    let progress = Progress { lower, upper, rounding, evaluations: 1 };
    let mut search =
        Search { options, goal, deadline, progress, witness: Slice::DIAGONAL, depth: 0 };
    if lower <= goal.floor && search.is_open() {
        Likeness { search: &mut search, comparison: &comparison, presentations, observer }
            .recognise_equal_modules(0.0);
    }
    let (mut pairing, maps) = (None, FaultyMaps::default());
    if options.bound == Bound::Enclosure
        && search.is_open()
        && options.max_evaluations.is_none_or(|most| most > 3)
    {
        prepare(&mut search, &comparison, parallel);
        pairing =
            Likeness { search: &mut search, comparison: &comparison, presentations, observer }
                .exploit(&maps);
    }
    let stop = with_maps(
        &mut search,
        pairing.as_ref(),
        (&maps, frame.size()),
        observer,
        |search, observer| {
            run(search, (&comparison, &maps), is_shared.then_some(tight), parallel, observer)
        },
    );

    let lower = search.progress.lower;
    let mut infinite_bars = comparison.placed.each_ref().map(|placed| {
        placed
            .diagram(Slice::DIAGONAL, &mut evaluator)
            .iter()
            .filter(|bar| bar.1.is_infinite())
            .count()
    });
    if swapped {
        infinite_bars.reverse();
    }
    let slice = tight.slice_from(frame, search.witness);
    Distance {
        lower,
        upper: search.progress.upper.max(lower),
        rounding: progress.rounding,
        witness: tight.line(slice),
        slice,
        scale: options.scale,
        evaluations: search.progress.evaluations,
        depth: search.depth,
        infinite_bars,
        stop,
    }
}

/// Places the modules and evaluates the diagonal slice, which tells whether the distance is infinite.
fn begin(
    frame: Frame,
    modules: [&Prepared; 2],
    parallel: bool,
    deadline: Option<Instant>,
) -> Option<(Comparison, f64)> {
    let deadline = deadline.and_then(|own| own.checked_add(GRACE));
    let slice = |side: usize| {
        until(deadline, || {
            let placed = modules[side].placed(frame.origin, frame.scale);
            placed.diagram(Slice::DIAGONAL, &mut Evaluator::default())
        })
    };
    let [a, b] = crate::on_both(parallel, slice);
    let (a, b) = (a?, b?);
    let value = until(deadline, || Evaluator::default().between(&a, &b, 0.0))?;
    Some((Comparison::within(frame, modules), value))
}

/// The result if the time runs out before any slice has been evaluated.
fn unknown(frame: Frame, options: &Options) -> Distance {
    Distance {
        lower: 0.0,
        upper: f64::INFINITY,
        rounding: 0.0,
        witness: frame.line(Slice::DIAGONAL),
        slice: Slice::DIAGONAL,
        scale: options.scale,
        evaluations: 0,
        depth: 0,
        infinite_bars: [0; 2],
        stop: Stop::TimeLimit,
    }
}

/// The larger the lower bound, the more bars are short, so each parameter alone raises it first.
fn prepare(search: &mut Search, comparison: &Comparison, parallel: bool) {
    let (floor, deadline) = (search.progress.lower, search.deadline);
    let evaluate = |kind: SliceType| {
        let slice = Slice::new(kind, 0.0, 0.0).unwrap_or(Slice::DIAGONAL);
        until(deadline, || {
            (comparison.kept_at_least(slice, floor, &mut Evaluator::default()), slice)
        })
    };
    let limits = crate::on_both(parallel, |k| evaluate([SliceType::FlatY, SliceType::SteepX][k]));
    for (value, slice) in limits.into_iter().flatten() {
        search.progress.evaluations += 1;
        if value > search.progress.lower + search.goal.floor / 4.0 {
            (search.progress.lower, search.witness) = (value, slice);
        }
    }
}

/// `tight` is the pair's own frame, if the `comparison` is in a rounded one.
fn run(
    search: &mut Search,
    (comparison, maps): (&Comparison, &FaultyMaps),
    tight: Option<Frame>,
    parallel: bool,
    observer: Observer,
) -> Stop {
    let Search { options, goal, .. } = *search;
    let enclosure = |start| Enclosure::new(comparison, goal, options.thresholds, start, maps);
    if options.bound == Bound::Enclosure {
        let (lower, deadline) = (search.progress.lower, search.deadline);
        let shared = |tight| {
            Start::shared(comparison, tight, lower, options.thresholds, (parallel, deadline))
        };
        if search.is_open()
            && Resemblance::of(comparison, lower, options.thresholds) >= Resemblance::Some
        {
            return search.run(&enclosure(Start::TWINS), observer);
        }
        let start = tight.filter(|_| search.is_open()).and_then(shared).unwrap_or(Start::PLAIN);
        return search.run(&enclosure(start), observer);
    }
    // The paper's bounds cannot certify a distance of 0 to a relative error, so the enclosures go
    // first until some slice is positive.
    let is_positive = |progress: &Progress| progress.lower > goal.floor;
    let has_slack = matches!(options.accuracy, Accuracy::Absolute(error) if error > 0.0);
    if !has_slack && !is_positive(&search.progress) {
        let mut cancelled = false;
        let stop = search.run(&enclosure(Start::PLAIN), &mut |progress| {
            cancelled = observer(progress).is_break();
            if cancelled || is_positive(progress) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        if stop != Stop::Cancelled || cancelled {
            return stop;
        }
    }
    search.run(&Variation { comparison, options, goal }, observer)
}

/// A total order on presentations, so that it cannot matter which input was given first.
fn comes_before(a: &Presentation, b: &Presentation) -> bool {
    let by_grades = a.grades().map(Grade::sort_key).cmp(b.grades().map(Grade::sort_key));
    by_grades.is_lt() || by_grades.is_eq() && a.matrix() < b.matrix()
}

/// By stability, presentations with the same matrix are at most as far apart as their grades.
fn difference_on_one_matrix(a: &Presentation, b: &Presentation) -> Option<Grade> {
    (a.matrix() == b.matrix()).then(|| Grade::largest_difference(a.grades().zip(b.grades())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_slice_is_given_up_only_after_the_grace() {
        let module = Presentation::new::<[u32; 0]>(&[Grade::default()], []).unwrap();
        let (prepared, options) = (Prepared::new(&module), Options::default());
        let frame = Frame::around(Rectangle::default(), options.scale);
        let value = |deadline| begin(frame, [&prepared; 2], false, deadline).map(|own| own.1);
        assert_eq!([value(None), value(Instant::now().checked_sub(2 * GRACE))], [Some(0.0), None]);
        assert!(!unknown(frame, &options).converged() && !unknown(frame, &options).is_exact());
    }
}
