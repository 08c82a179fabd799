//! Chooses where to cut a region that could not be certified.
//!
//! The choice affects only speed. Halving alone would never close the regions across a ridge, so
//! cuts follow the lines where something changes: where two pushes change places, where a push
//! turns its corner, and where another matching becomes the cheaper one.

use matchdist_bifiltration::Grade;

use super::certificate::Failure;
use super::vines::Vines;
use crate::larger;
use crate::module::FlatLine;
use crate::restriction::end::{End, half_length, separation};
use crate::restriction::region::{Affine, Region};
use crate::tuning::PAIRS_WORTH_SCANNING;

/// One way to relieve the stranded bars: a partner that none of them has yet, or the diagonal.
#[derive(Clone, Copy)]
struct Choice {
    source: u32,
    target: Option<u32>,
}

#[derive(Clone, Copy)]
struct EndOf<'a> {
    vines: &'a Vines,
    bar: u32,
    end: usize,
}

impl EndOf<'_> {
    fn enclosure(self) -> End {
        self.vines.bars[self.bar as usize][self.end]
    }

    fn nominal(self) -> End {
        self.vines.nominal(self.bar, self.end)
    }
}

/// A choice costs the largest of its terms, each `weight · (upper − lower)`.
#[derive(Clone, Copy)]
struct Term<'a> {
    upper: EndOf<'a>,
    lower: EndOf<'a>,
    weight: f64,
}

impl Term<'_> {
    /// The term near `line`, if its ends stay with their grades.
    fn linearised(self, line: FlatLine) -> Affine {
        let push = |end: EndOf| Affine::push(end.nominal().grade(), line);
        push(self.upper).minus(push(self.lower), self.weight)
    }
}

pub(super) enum Advice {
    Cut(Affine),
    /// No choice is cheap enough on the centre line, so that line beats the lower bound.
    EvaluateCentre,
    Halve,
}

pub(super) struct Advisor<'a> {
    pub failure: Failure<'a>,
    pub region: &'a Region,
    pub lower: f64,
    /// A cost between `lower` and the threshold, clear of both by more than rounding.
    pub level: f64,
    pub margin: f64,
}

impl<'a> Advisor<'a> {
    pub fn advise(&self) -> Advice {
        let (centre, steepest) = (self.region.centre(), self.region.steepest());
        let Some(choice) = self.nearest_miss(centre) else { return Advice::EvaluateCentre };
        let excess =
            |term: &Term, upper: End, lower: End| term.weight * upper.excess(lower, steepest);
        let term =
            self.largest_term(choice, |t| excess(t, t.upper.enclosure(), t.lower.enclosure()));
        let Term { upper, lower, .. } = term;
        // If the term is too large on the centre line as well, cuts along its cost would only shave
        // slivers off the region's edge, each raising the lower bound by a hair.
        if excess(&term, upper.nominal(), lower.nominal()) > self.level
            && term.linearised(centre).at(centre) <= self.level
            && let Some(cut) = self.along_cost(term, centre)
        {
            return Advice::Cut(cut);
        }
        let upper_is_looser = excess(&term, upper.enclosure(), lower.nominal())
            > excess(&term, upper.nominal(), lower.enclosure());
        let ends = if upper_is_looser { [upper, lower] } else { [lower, upper] };
        ends.into_iter().find_map(|end| self.along_crossing(end)).map_or(Advice::Halve, Advice::Cut)
    }

    /// Among the choices that may be cheap enough on `line`, the cheapest on the whole region.
    fn nearest_miss(&self, line: FlatLine) -> Option<Choice> {
        let Failure { sources, targets, cover } = self.failure;
        let steepest = self.region.steepest();
        let mut best = None;
        let mut least = f64::INFINITY;
        for (scanned, &source) in cover.stranded().iter().enumerate() {
            if best.is_some() && scanned * targets.bars.len() > PAIRS_WORTH_SCANNING {
                break;
            }
            let a = &sources.bars[source as usize];
            let half = half_length(a, steepest);
            if half < least && 0.5 * a[1].least_excess(a[0], line) <= self.level {
                best = Some(Choice { source, target: None });
                least = half;
            }
            for target in cover.out_of_reach() {
                let b = &targets.bars[target as usize];
                let cost = separation(a, b, steepest);
                let apart =
                    |p: End, q: End| larger(p.least_excess(q, line), q.least_excess(p, line));
                if cost < least && larger(apart(a[0], b[0]), apart(a[1], b[1])) <= self.level {
                    best = Some(Choice { source, target: Some(target) });
                    least = cost;
                }
            }
        }
        best
    }

    fn largest_term(&self, choice: Choice, size: impl Fn(&Term<'a>) -> f64) -> Term<'a> {
        let source = |end| EndOf { vines: self.failure.sources, bar: choice.source, end };
        let Some(bar) = choice.target else {
            return Term { upper: source(1), lower: source(0), weight: 0.5 };
        };
        let other = |end| EndOf { vines: self.failure.targets, bar, end };
        let terms = [
            (source(0), other(0)),
            (other(0), source(0)),
            (source(1), other(1)),
            (other(1), source(1)),
        ]
        .map(|(upper, lower)| Term { upper, lower, weight: 1.0 });
        terms.into_iter().fold(terms[0], |a, b| if size(&b) > size(&a) { b } else { a })
    }

    /// For a term that really is too large somewhere: first make it linear, then cut where the
    /// choice that takes over costs the same, which puts corners on the ridge between the two.
    fn along_cost(&self, term: Term<'a>, centre: FlatLine) -> Option<Affine> {
        let corners = [term.upper, term.lower].map(|end| end.nominal().grade());
        if let Some(cut) = self.deepest(corners.into_iter(), 2.0 * self.margin) {
            return Some(cut);
        }
        let cost = term.linearised(centre);
        let worst = self.region.lines().max_by(|&a, &b| cost.at(a).total_cmp(&cost.at(b)))?;
        // A clamped grade lies on a corner's line, which therefore cannot tell its side.
        let inside = |corner: f64, centre: f64| corner + (centre - corner) / 64.0;
        let near = FlatLine {
            slope: inside(worst.slope, centre.slope),
            intercept: inside(worst.intercept, centre.intercept),
        };
        let rival = self.nearest_miss(worst).map(|choice| {
            self.largest_term(choice, |term| term.linearised(near).at(worst)).linearised(near)
        });
        (rival.into_iter().chain([self.lower, self.level].map(Affine::constant)))
            .map(|other| cost.minus(other, 1.0))
            .find(|&cut| self.region.depth(cut) > 2.0 * self.margin)
    }

    fn along_crossing(&self, end: EndOf) -> Option<Affine> {
        self.deepest(end.vines.crossings(end.bar, end.end), self.margin / 2.0)
    }

    /// The cut through the point that is most central in the band.
    fn deepest(&self, points: impl Iterator<Item = Grade>, least_depth: f64) -> Option<Affine> {
        let cuts = points.map(Affine::above).map(|cut| (self.region.depth(cut), cut));
        let deepest =
            cuts.filter(|(depth, _)| *depth > least_depth).max_by(|a, b| a.0.total_cmp(&b.0));
        deepest.map(|(_, cut)| cut)
    }
}
