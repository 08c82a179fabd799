//! From two inputs to a [`Distance`]: the shortcuts, then the search.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_presentation::Presentation;
use matchdist_slices::Slice;
use matchdist_sparse::interrupt::until;

use crate::enclosure::{Enclosure, PrunedPairs};
use crate::evaluator::Evaluator;
use crate::frame::{Frame, power_below};
use crate::likeness::{Data, Likeness};
use crate::module::grades_of;
use crate::search::{Goal, Observer, Search};
use crate::tuning::{PARALLEL_SIZE, ROUNDING_UP, WORTHWHILE_PRUNING};
use crate::variation::Variation;
use crate::{
    Accuracy, Bound, Comparison, Distance, Error, Options, Path, Prepared, Progress, Scale, Stop,
};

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
    let [a, b] = [a, b].map(Prepared::new);
    matching_distance_with(&a, &b, options, |_, _| None, |_| ControlFlow::Continue(()))
}

/// As [`matching_distance`], for modules that may have been compared with others before. The `observer`
/// is called on this thread after every few dozen boxes, and can cancel the search.
///
/// `ask` gets a scale and a limit. It returns a number that the distance in that scale does not exceed,
/// which is trusted until a line beats it, or `None` if it knows none up to the limit. It is called at most once, and only if
/// the modules are so alike that the search may take long.
///
/// # Errors
/// An option that is out of range.
pub fn matching_distance_with(
    a: &Prepared,
    b: &Prepared,
    options: &Options,
    ask: impl Fn(Scale, f64) -> Option<f64>,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Distance, Error> {
    options.validate()?;
    let size = Frame::around(bounds([a, b]), options.scale).size();
    if size > 2.0 * Grade::LIMIT {
        Err(Error::ScaleTooLarge)
    } else if 0.0 < size && size < MAGNIFICATION.powi(-2) {
        Ok(magnified([a, b], options, &ask, &mut observer))
    } else {
        Ok(compare([a, b], options, &ask, &mut observer))
    }
}

fn bounds(modules: [&Prepared; 2]) -> Rectangle {
    modules.iter().filter_map(|module| module.bounds).reduce(Rectangle::union).unwrap_or_default()
}

/// Near the subnormal numbers, rounding is no longer relative, and no region would close.
fn magnified(pair: [&Prepared; 2], options: &Options, data: Data, observer: Observer) -> Distance {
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
    let found = compare(pair, &enlarged, data, &mut |now| {
        let [lower, upper, rounding] = smaller([now.lower, now.upper, now.rounding]);
        observer(&Progress { lower, upper, rounding, ..*now })
    });
    let [lower, upper, rounding] = smaller([found.lower, found.upper, found.rounding]);
    let slice =
        Slice::new(found.slice.kind(), found.slice.lambda(), found.slice.mu() / MAGNIFICATION);
    let slice = slice.unwrap_or(found.slice);
    Distance { lower, upper, rounding, slice, scale: options.scale, ..found }
}

fn compare([a, b]: [&Prepared; 2], options: &Options, data: Data, observer: Observer) -> Distance {
    let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let swapped = comes_before(b.presentation, a.presentation);
    let modules = if swapped { [b, a] } else { [a, b] };
    let presentations @ [first, second] = modules.map(|module| module.presentation);
    let generators = first.generators().len() + second.generators().len();
    let parallel = options.parallel && generators >= PARALLEL_SIZE;
    let tight = Frame::around(bounds(modules), options.scale);
    let is_shared = options.bound == Bound::Enclosure
        && tight.size() > 0.0
        && generators < options.thresholds.shared;
    let frame = if is_shared { Frame::rounded(bounds(modules), options.scale) } else { tight };
    let Some((comparison, lower)) = begin(frame, modules, parallel, deadline) else {
        return unknown(tight, options);
    };

    // Unless the distance is infinite, no bar can move farther than the grades are apart.
    let difference = difference_on_one_matrix(first, second).map(|most| options.scale.norm(most));
    let goal = Goal::new(options.accuracy, tight.size());
    let mut search = Search::new(options, goal, (lower, Slice::DIAGONAL), tight.size());
    for bound in [options.known_upper_bound, difference].into_iter().flatten() {
        search.assume(bound);
    }
    search.deadline = deadline;
    if first == second {
        search.progress.rounding = 0.0;
    }
    let comparison = &comparison;
    let mut likeness = Likeness::new(comparison, presentations, options, goal, data, deadline);
    let stop = search.consult(&mut likeness, observer).unwrap_or_else(|| {
        let lower = search.progress.lower;
        let mut enclosure =
            Enclosure { comparison, tight, options, goal, cancels: false, pruned: Vec::new() };
        if options.bound != Bound::Enclosure {
            return with_papers_bound(&mut search, &enclosure, observer);
        }
        enclosure.cancels = likeness.expects_twins(lower);
        if is_shared && !enclosure.cancels {
            enclosure.pruned = pruned_everywhere(&enclosure, lower, parallel, deadline);
        }
        search.run(&enclosure, observer)
    });

    debug_assert!(search.refuted().is_empty(), "false upper bounds: {:?}", search.refuted());

    let mut infinite_bars = comparison.placed.each_ref().map(|placed| {
        let bars = placed.diagram(Slice::DIAGONAL, &mut Evaluator::default());
        bars.iter().filter(|bar| bar.1.is_infinite()).count()
    });
    if swapped {
        infinite_bars.reverse();
    }
    let slice = tight.slice_from(frame, search.witness);
    let witness = tight.line(slice);
    let scale = options.scale;
    let paths = comparison.paths.bits();
    let Search { progress: Progress { lower, upper, rounding, evaluations }, depth, .. } = search;
    Distance {
        lower,
        upper,
        rounding,
        witness,
        slice,
        scale,
        evaluations,
        depth,
        infinite_bars,
        stop,
        paths,
    }
}

/// Places the modules and evaluates the diagonal slice, which tells whether the distance is infinite.
fn begin(
    frame: Frame,
    modules: [&Prepared; 2],
    parallel: bool,
    deadline: Option<Instant>,
) -> Option<(Comparison, f64)> {
    let deadline = deadline.and_then(|deadline| deadline.checked_add(GRACE));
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
        paths: 0,
    }
}

/// For the first tiers, the pairs without short bars. The half-length of those
/// is a power of two, so that a module is asked for few of them by all its partners.
fn pruned_everywhere(
    &Enclosure { comparison, options, .. }: &Enclosure,
    lower: f64,
    parallel: bool,
    deadline: Option<Instant>,
) -> Vec<PrunedPairs> {
    let whole = grades_of(comparison.modules(false));
    let mut tiers = Vec::new();
    for share in options.thresholds.shares {
        let short = power_below(ROUNDING_UP * share * lower);
        if short == 0.0 {
            break;
        }
        let prune = |side: usize| until(deadline, || comparison.placed[side].pruned(short));
        let [Some([flat_a, steep_a]), Some([flat_b, steep_b])] = crate::on_both(parallel, prune)
        else {
            break;
        };
        let flat = [flat_a, flat_b];
        let left = grades_of(&flat);
        comparison.paths.note(Path::PrunedEverywhere, left < whole);
        tiers.push(PrunedPairs { oriented: [flat, [steep_a, steep_b]], short });
        if left * WORTHWHILE_PRUNING > whole {
            break;
        }
    }
    tiers
}

/// The paper's bounds cannot certify a distance of 0 to a relative error, so the enclosures go first
/// until some slice is positive.
fn with_papers_bound(
    search: &mut Search<Slice>,
    enclosure: &Enclosure,
    observer: Observer,
) -> Stop {
    let Enclosure { comparison, options, goal, .. } = *enclosure;
    let has_slack = matches!(options.accuracy, Accuracy::Absolute(error) if error > 0.0);
    if !has_slack && search.progress.lower <= goal.floor {
        search.goal.enough = goal.floor;
        let stop = search.run(enclosure, observer);
        search.goal = goal;
        if stop != Stop::Converged {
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
        let module = Presentation::free(&[Grade::default()]).unwrap();
        let prepared = Prepared::new(&module);
        let options = Options::default();
        let frame = Frame::around(Rectangle::default(), options.scale);
        let value =
            |deadline| begin(frame, [&prepared; 2], false, deadline).map(|(_, value)| value);
        assert_eq!([value(None), value(Instant::now().checked_sub(2 * GRACE))], [Some(0.0), None]);
        assert!(!unknown(frame, &options).converged() && !unknown(frame, &options).is_exact());
    }
}
