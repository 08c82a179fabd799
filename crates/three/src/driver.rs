//! From two modules to a [`Distance`].

use std::array::from_fn;
use std::ops::{ControlFlow, Deref};
use std::sync::Arc;
use std::time::{Duration, Instant};

use matchdist_bifiltration::{Grade, Triple};
use matchdist_matching::search::{Finding, Goal, Knowledge, Observer, Search};
use matchdist_matching::{self as matching, Accuracy, Options, Progress, Scale, Stop};
use matchdist_sparse::Room;
use matchdist_sparse::interrupt::until;

use crate::bound::{Bound, Scratch};
use crate::chains::Chains;
use crate::line::Push;
use crate::part::{Part, Slicer};
use crate::region::LEAST_WEIGHT;
use crate::triple::{largest, with, without};
use crate::{Cuboid, Error, Line, Module, Prepared};

/// How many times as coarse the rounding is as with two parameters.
const COARSER: f64 = 1024.0;

/// The evaluations that the search on two of the parameters may take.
const MOST_IN_PLANE: u64 = 5000;

/// How long past a time limit the first diagrams may take, without which nothing is known.
const GRACE: Duration = Duration::from_secs(1);
/// What a search takes at least, for each grade of the modules.
const BYTES_PER_GRADE: usize = 200;

/// An interval that holds the matching distance, however the search ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The weighted bottleneck distance along the witness.
    pub lower: f64,
    /// A number that the distance does not exceed.
    pub upper: f64,
    /// How far floating-point rounding can have moved either end.
    pub rounding: f64,
    /// The line that attains `lower`. Its point is in the inputs' own units, and its weights are for
    /// the scaled ones.
    pub witness: Line,
    /// What the parameters were multiplied by.
    pub factors: Triple,
    /// How often both diagrams were computed: on a line, or as the enclosures of a region.
    pub evaluations: u64,
    /// The deepest level examined. A level is four cuts.
    pub depth: u32,
    /// Each input's number of infinite bars. The distance is infinite exactly if they differ.
    pub infinite_bars: [usize; 2],
    /// Why the search ended.
    pub stop: Stop,
}

impl Distance {
    /// Whether the asked accuracy was reached.
    pub fn converged(&self) -> bool {
        self.stop == Stop::Converged
    }
}

/// Checks options and factors for three parameters, as every search does first.
///
/// # Errors
/// The first that is out of range, or needs two parameters.
pub fn check_options(factors: Triple, options: &Options) -> Result<(), Error> {
    options.validate()?;
    if matches!(
        options.accuracy,
        Accuracy::Exact | Accuracy::Absolute(0.0) | Accuracy::Relative(0.0)
    ) {
        Err(Error::Exact)
    } else if options.bound != matching::Bound::Enclosure || options.initial_depth > 0 {
        Err(Error::NeedsTwo)
    } else if options.scale != Scale::default()
        || !factors.iter().all(|&factor| factor > 0.0 && factor.is_finite())
    {
        Err(Error::InvalidScale)
    } else {
        Ok(())
    }
}

/// The matching distance between two modules whose parameters are multiplied by `factors`. Those take
/// the place of the options' scale.
///
/// # Errors
/// As [`check_options`], or factors that take the grades too far.
pub fn matching_distance(
    a: &Module,
    b: &Module,
    factors: Triple,
    options: &Options,
) -> Result<Distance, Error> {
    let [a, b] = [a, b].map(Prepared::new);
    matching_distance_with(&a, &b, factors, options, |_| ControlFlow::Continue(()))
}

/// As [`matching_distance`], for modules that may have been compared with others before. The `observer`
/// is called on this thread after every few dozen regions, and can cancel the search.
///
/// # Errors
/// As there.
pub fn matching_distance_with(
    a: &Prepared,
    b: &Prepared,
    factors: Triple,
    options: &Options,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Distance, Error> {
    check_options(factors, options)?;
    if a.module.corner == b.module.corner {
        return compare([a, b], factors, options, &mut observer);
    }
    let [a, b] = [a, b].map(|prepared| prepared.module.without_corner());
    compare([&Prepared::new(&a), &Prepared::new(&b)], factors, options, &mut observer)
}

/// The origin and the units in which a pair is compared.
#[derive(Clone, Copy)]
struct Frame {
    origin: Triple,
    factors: Triple,
}

impl Frame {
    fn inside(self, grade: Triple) -> Triple {
        from_fn(|axis| (grade[axis] - self.origin[axis]) * self.factors[axis])
    }

    fn outside(self, point: Triple) -> Triple {
        from_fn(|axis| self.origin[axis] + point[axis] / self.factors[axis])
    }

    fn parts(self, parts: &[Part]) -> Vec<Part> {
        parts.iter().map(|part| part.clone().map_grades(|grade| self.inside(grade))).collect()
    }
}

/// What the diagonal line tells, before any search.
struct Beginning<P> {
    parts: [P; 2],
    lower: f64,
    infinite_bars: [usize; 2],
}

/// `None` if the `deadline` passes first.
fn begin<'a>(
    modules: [&'a Prepared; 2],
    frame: Frame,
    parallel: bool,
    deadline: Option<Instant>,
) -> Option<Beginning<impl Deref<Target = [Part]> + Sync + 'a>> {
    let on_diagonal = |module: &'a Prepared| {
        let parts = module.parts();
        let corner = frame.inside(module.module.corner);
        let diagram = Slicer::default().diagram(&frame.parts(&parts), corner, &Push::DIAGONAL);
        (parts, diagram)
    };
    let [first, second] = both(parallel, |side| until(deadline, || on_diagonal(modules[side])));
    let (first_parts, first_bars) = first?;
    let (second_parts, second_bars) = second?;
    let lower = until(deadline, || matchdist_bottleneck::distance(&first_bars, &second_bars))?;
    Some(Beginning {
        parts: [first_parts, second_parts],
        lower: lower.expect("valid grades have no NaN heights"),
        infinite_bars: [first_bars, second_bars]
            .map(|bars| bars.iter().filter(|(_, death)| death.is_infinite()).count()),
    })
}

/// For modules with one corner.
fn compare(
    [a, b]: [&Prepared; 2],
    factors: Triple,
    options: &Options,
    observer: Observer,
) -> Result<Distance, Error> {
    let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let corners = [a.reach, b.reach].into_iter().flatten().flat_map(|reach| [reach.min, reach.max]);
    let bounds = Cuboid::around(corners).unwrap_or_default();
    let frame = Frame { origin: bounds.min, factors };
    let extent = frame.inside(bounds.max);
    let size = largest(extent);
    let corner = frame.inside(a.module.corner);
    // Near the subnormal numbers, rounding is no longer relative.
    if size != 0.0 && !(1e-250..=Grade::LIMIT).contains(&size) {
        return Err(Error::InvalidScale);
    }

    // It cannot matter which input was given first.
    let swapped = comes_before(&b.module.open, &a.module.open);
    let modules = if swapped { [b, a] } else { [a, b] };
    let chains = modules.map(|prepared| &prepared.module.open);
    let grades: usize = chains.iter().map(|chains| chains.grades().count()).sum();
    let _room = Room::claim(BYTES_PER_GRADE * grades)?;
    let with_grace = deadline.and_then(|end| end.checked_add(GRACE));
    let Some(Beginning { parts, lower, mut infinite_bars }) =
        begin(modules, frame, options.parallel, with_grace)
    else {
        return Ok(unknown(frame));
    };
    if swapped {
        infinite_bars.reverse();
    }

    let goal = Goal::new(options.accuracy, COARSER * size);
    let mut search = Search::new(options, goal, (lower, Push::DIAGONAL), size);
    let known = [options.known_upper_bound, difference_on_one_complex(chains, factors)];
    for bound in known.into_iter().flatten() {
        search.assume(bound);
    }
    search.deadline = deadline;
    search.progress.rounding = if a.module == b.module { 0.0 } else { goal.rounding() };

    // Half of a time limit is left for the search. A pair that is settled needs no more work.
    let is_settled = search.progress.upper <= goal.threshold(lower);
    let halfway = deadline.zip(options.time_limit).map(|(end, limit)| end - limit / 2);
    let simplified = |side: usize| {
        if !is_settled
            && let Some(fewer) = until(halfway, || modules[side].simplified(&parts[side]))
        {
            return frame.parts(fewer);
        }
        frame.parts(&parts[side])
    };
    let bound = Bound { whole: Arc::new(both(options.parallel, simplified)), extent, corner, goal };
    drop(parts);

    // On a line that leaves out an axis which is clipped, there are no bars.
    let axes = (0..3).filter(|&axis| corner[axis].is_infinite()).rev().collect();
    let mut planes = Planes { modules, frame, bound: &bound, options, deadline, axes };
    let stop =
        search.consult(&mut planes, observer).unwrap_or_else(|| search.run(&bound, observer));
    debug_assert!(search.refuted().is_empty(), "false upper bounds: {:?}", search.refuted());

    let Progress { lower, upper, rounding, evaluations, .. } = search.progress;
    // What no goal can ask to close is part of the rounding.
    let upper = if upper <= lower + goal.floor() && rounding > 0.0 { lower } else { upper };
    let Line { point, weights } = entering(search.witness, extent);
    let witness = Line { point: frame.outside(point), weights };
    let depth = search.depth;
    Ok(Distance {
        lower,
        upper,
        rounding,
        witness,
        factors,
        evaluations,
        depth,
        infinite_bars,
        stop,
    })
}

/// The result if the time runs out before any line has been evaluated.
fn unknown(Frame { origin, factors }: Frame) -> Distance {
    Distance {
        lower: 0.0,
        upper: f64::INFINITY,
        rounding: 0.0,
        witness: Line { point: origin, weights: [1.0; 3] },
        factors,
        evaluations: 0,
        depth: 0,
        infinite_bars: [0; 2],
        stop: Stop::TimeLimit,
    }
}

/// A total order.
fn comes_before(a: &Chains, b: &Chains) -> bool {
    let by_grades =
        a.grades().flatten().map(f64::to_bits).cmp(b.grades().flatten().map(f64::to_bits));
    by_grades.is_lt()
        || by_grades.is_eq() && (a.sums(), a.boundaries()) < (b.sums(), b.boundaries())
}

fn both<T: Send>(parallel: bool, work: impl Fn(usize) -> T + Sync) -> [T; 2] {
    if parallel { rayon::join(|| work(0), || work(1)).into() } else { [0, 1].map(work) }
}

/// The line from the least height that a grade can have. An axis of weight 0 stays at that height.
fn entering(Push { slopes, offsets }: Push, extent: Triple) -> Line {
    let weights =
        slopes.map(|slope| if slope < 2.0 * LEAST_WEIGHT { 0.0 } else { slope / largest(slopes) });
    // Beyond the extent an axis never sets a height, wherever the point lies.
    let start = |axis: usize| ((largest(offsets) - offsets[axis]) / slopes[axis]).min(extent[axis]);
    Line { point: from_fn(|axis| if weights[axis] > 0.0 { start(axis) } else { 0.0 }), weights }
}

/// By stability, two modules with the same matrices are at most as far apart as their grades.
fn difference_on_one_complex([a, b]: [&Chains; 2], factors: Triple) -> Option<f64> {
    let apart = a
        .grades()
        .zip(b.grades())
        .map(|(p, q)| largest(from_fn(|axis| (p[axis] - q[axis]).abs() * factors[axis])));
    ((a.sums(), a.boundaries()) == (b.sums(), b.boundaries())).then(|| apart.fold(0.0, f64::max))
}

/// A good lower bound matters from the start, and the witnesses of each two parameters give one.
struct Planes<'a> {
    modules: [&'a Prepared<'a>; 2],
    frame: Frame,
    bound: &'a Bound,
    options: &'a Options,
    deadline: Option<Instant>,
    /// Those that are still to be left out.
    axes: Vec<usize>,
}

impl Knowledge<Push> for Planes<'_> {
    fn next(&mut self, progress: &Progress) -> Option<Finding<Push>> {
        let axis = self.axes.pop()?;
        let deadline = self.deadline;
        let section = |side: usize| {
            let section = until(deadline, || self.modules[side].section(axis))??;
            section
                .map_grades(|grade| without(axis, self.frame.inside(with(axis, 0.0, grade))))
                .ok()
        };
        let [a, b] = both(self.options.parallel, section);
        let mut options = Options::new(Accuracy::Exact);
        options.parallel = self.options.parallel;
        options.max_evaluations = Some(MOST_IN_PLANE);
        options.traversal = Some(matching::Traversal::BreadthFirst);
        options.time_limit = deadline.map(|end| end.saturating_duration_since(Instant::now()) / 4);
        let witness = matching::matching_distance(&a?, &b?, &options).ok()?.witness;

        // The third axis stays below the others, which are at least 0 from the line's point on.
        let line = Line {
            point: with(axis, 0.0, witness.point()),
            weights: with(axis, 0.0, witness.direction().transposed()),
        };
        let mut line = Push::of(line, [0.0; 3]);
        line.offsets[axis] = -2.0 * largest(self.bound.extent);
        let value = until(deadline, || {
            Scratch::default().evaluate(&self.bound.whole, self.bound.corner, &line, progress.lower)
        })?;
        let mut finding = Finding::at_most(f64::INFINITY);
        finding.best = Some((value, line));
        finding.count(0);
        Some(finding)
    }
}
