//! One matching of the enclosures that is cheap enough on every line of a region.

use matchdist_bifiltration::Triple;
use matchdist_bottleneck::Cover;

use crate::enclosure::{Enclosed, Enclosure, End};
use crate::line::Push;
use crate::region::Region;
use crate::triple::{larger, smaller};

/// The stranded bars among which the nearest miss is looked for.
const MOST_STRANDED: usize = 16;

/// One end is too far above another somewhere: `weight` times their difference exceeds the threshold.
#[derive(Clone, Copy)]
pub(crate) struct Term<'a> {
    pub upper: &'a End,
    pub lower: &'a End,
    pub weight: f64,
}

/// Those whose largest is the cost of a bar with a partner, or with none.
fn terms<'a>(bar: &'a Enclosure, partner: Option<&'a Enclosure>) -> impl Iterator<Item = Term<'a>> {
    let term = |upper: Option<&'a End>, lower: Option<&'a End>, weight| {
        Some(Term { upper: upper?, lower: lower?, weight })
    };
    let ends = |(birth, death): &'a Enclosure| [Some(birth), death.as_ref()];
    let [birth, death] = ends(bar);
    let all = match partner.map(ends) {
        None => [term(death, birth, 0.5), None, None, None],
        Some([b, d]) => {
            [term(birth, b, 1.0), term(b, birth, 1.0), term(death, d, 1.0), term(d, death, 1.0)]
        }
    };
    all.into_iter().flatten()
}

pub(crate) struct Certifier<'a> {
    pub region: &'a Region,
    pub steepest: Triple,
    pub sides: &'a [Enclosed; 2],
    /// Those of the corner at which both modules are clipped.
    pub limits: &'a [End],
}

impl<'a> Certifier<'a> {
    /// A bound on the term in the region, and the best one if that is between `enough` and `most`. In a clipped
    /// module its upper end is no higher than any limit.
    fn bound(&self, term: Term<'a>, enough: f64, most: f64) -> f64 {
        let mut best = self.unclipped_bound(term, enough, most);
        for upper in self.limits {
            if best <= enough {
                break;
            }
            best = smaller(best, self.unclipped_bound(Term { upper, ..term }, enough, most));
        }
        best
    }

    /// With the limit in place of its upper end, if the `centre` line reaches that first. Only that term is sure to
    /// be small there, so that a cut along it clears a part of the region.
    fn as_seen_on(&self, centre: &Push, term: Term<'a>) -> Term<'a> {
        let lowest = |best: &'a End, limit: &'a End| {
            if centre.height(limit.grade) < centre.height(best.grade) { limit } else { best }
        };
        Term { upper: self.limits.iter().fold(term.upper, lowest), ..term }
    }

    fn unclipped_bound(&self, Term { upper, lower, weight }: Term, enough: f64, most: f64) -> f64 {
        let rough = weight * upper.rough_excess(lower, self.steepest);
        if rough <= enough {
            rough
        } else {
            smaller(rough, weight * upper.excess(lower, self.region, most / weight))
        }
    }

    /// Only a bar that dies may be without a partner, and only one that does not may have such a partner.
    fn fits(&self, bar: &'a Enclosure, partner: Option<&'a Enclosure>, threshold: f64) -> bool {
        let dies = |(_, death): &Enclosure| death.is_some();
        dies(bar) == partner.is_none_or(dies)
            && terms(bar, partner).all(|term| self.bound(term, threshold, threshold) <= threshold)
    }

    /// Covers the long bars of both sides. If that fails, returns the side, and `cover` tells why.
    pub fn certify(&self, threshold: f64, cover: &mut Cover) -> Result<(), usize> {
        let long = self.sides.each_ref().map(|Enclosed { bars, .. }| {
            let length = |bar: &'a Enclosure| {
                terms(bar, None)
                    .next()
                    .map_or(f64::MAX, |term| self.bound(term, threshold, f64::MAX))
            };
            let mut long = Vec::from_iter(
                bars.iter().map(length).zip(0..).filter(|&(length, _)| length > threshold),
            );
            long.sort_unstable_by(|p, q| q.0.total_cmp(&p.0));
            Vec::from_iter(long.into_iter().map(|(_, bar)| bar))
        });
        for side in [0, 1].into_iter().filter(|&side| !long[side].is_empty()) {
            let sources = &self.sides[side];
            let targets = &self.sides[1 - side];
            let admits = |source: u32, target: u32| {
                self.fits(
                    &sources.bars[source as usize],
                    Some(&targets.bars[target as usize]),
                    threshold,
                )
            };
            cover.reset(sources.bars.len(), &targets.places, long[side].len());
            if !cover.extend(&sources.places, &long[side], threshold, admits) {
                return Err(side);
            }
        }
        Ok(())
    }

    /// With its bound, if all terms stay below `limit`.
    fn largest_term_below(
        &self,
        limit: f64,
        bar: &'a Enclosure,
        partner: Option<&'a Enclosure>,
    ) -> Option<(f64, Term<'a>)> {
        let mut largest: Option<(f64, Term)> = None;
        for term in terms(bar, partner) {
            let cost = self.bound(term, 0.0, limit);
            if cost >= limit {
                return None;
            } else if largest.is_none_or(|(most, _)| cost >= most) {
                largest = Some((cost, term));
            }
        }
        largest
    }

    /// After a failure: among the ways to relieve the stranded bars that cost at most `level` on the centre
    /// line, the one that is cheapest in the region, by its largest term.
    pub fn nearest_miss(&self, side: usize, cover: &Cover, level: f64) -> Option<Term<'a>> {
        let sources = &self.sides[side];
        let targets = &self.sides[1 - side];
        let mut best = None;
        let mut least = f64::INFINITY;
        for (rank, &source) in cover.stranded().iter().enumerate() {
            if rank >= MOST_STRANDED && best.is_some() {
                break;
            }
            let (birth, death) = sources.places[source as usize];
            let is_near = |&target: &u32| {
                let other = targets.places[target as usize];
                larger((birth - other.0).abs(), (death - other.1).abs()) <= level
            };
            let partners = cover
                .out_of_reach()
                .filter(is_near)
                .map(|target| Some(&targets.bars[target as usize]));
            for partner in
                (death - birth <= 2.0 * level).then_some(None).into_iter().chain(partners)
            {
                let bar = &sources.bars[source as usize];
                if let Some((cost, term)) = self.largest_term_below(least, bar, partner) {
                    best = Some(term);
                    least = cost;
                }
            }
        }
        best.map(|term| self.as_seen_on(&self.region.centre(), term))
    }
}
