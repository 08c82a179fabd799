//! The explanation that the pieces around a witness give.

use matchdist_bifiltration::Grade;
use matchdist_presentation::Presentation;
use matchdist_sparse::sort_by;

use super::balance::{Balance, balance};
use super::gauge::Gauge;
use super::piece::{Piece, bars};
use super::term::{End, Feature, Reason, Term};
use crate::Distance;

/// Three pieces are enough, and each probe finds a new one unless the inputs have ties.
const MOST_PROBES: usize = 12;

/// Why two modules are as far apart as they are.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// By input, axis and value. On each axis the weights sum to 0, and `Σ weight · value` is the
    /// distance. At distance 0 or ∞ there are none.
    pub terms: Vec<Term>,
    /// Each input's bar in the pair that counts most. Where one has none, the other's is unmatched.
    pub features: [Option<Feature>; 2],
    /// What that pair costs.
    pub reason: Reason,
    /// Whether the maximum lies on a kink, so that the witness line moves with the grades.
    pub on_kink: bool,
    /// Whether a tie was seen. The distance then may have no derivative, and the terms are the
    /// gradient of one smooth piece. Ties between distant lines are not seen.
    pub tied: bool,
    /// The line on which the `features` are bars.
    pub gauge: Option<Gauge>,
    /// The ends of bars whose shares add up to the `terms`.
    pub ends: Vec<End>,
}

impl Explanation {
    /// A way downhill for an `input`, whose `module` this is, where the true gradient is zero because
    /// the other input's bar has no partner. Otherwise it is empty.
    ///
    /// It takes the bar that is nearest to becoming that partner, less its own length, and is the
    /// gradient of how far both its ends have to go.
    pub fn pull(&self, input: usize, module: &Presentation) -> Vec<End> {
        let (Some(gauge), ([None, Some(target)], 0) | ([Some(target), None], 1)) =
            (self.gauge, (self.features, input))
        else {
            return Vec::new();
        };
        let is_stuck = self.terms.iter().all(|term| term.input != input);
        let height = |grade: Grade| gauge.height(grade);
        let goal = [height(target.birth), target.death.map_or(f64::INFINITY, height)];
        let (diagram, features) = bars(module, height);
        let cost = |(birth, death): (f64, f64)| {
            (birth - goal[0]).abs().max((death - goal[1]).abs()) - (death - birth)
        };
        let finite =
            diagram.into_iter().zip(features).filter(|(bar, _)| is_stuck && bar.1.is_finite());
        let Some((bar, feature)) = finite.min_by(|p, q| cost(p.0).total_cmp(&cost(q.0))) else {
            return Vec::new();
        };
        let ways = [(false, bar.0 - goal[0]), (true, bar.1 - goal[1])].into_iter();
        let end = |(is_death, way): (bool, f64)| {
            Some(End::new(gauge, input, feature, is_death)?.times(way.signum()))
        };
        ways.filter(|way| way.1 != 0.0).filter_map(end).collect()
    }

    /// Whether the weights agree, up to what breaking ties changes.
    pub(super) fn has_weights_of(&self, other: &Self) -> bool {
        let weight = |terms: &[Term], term: &Term| -> f64 {
            terms
                .iter()
                .filter(|listed| listed.shares_coordinate(term))
                .map(|listed| listed.weight)
                .sum()
        };
        let all = || self.terms.iter().chain(&other.terms);
        let largest = all().map(|term| term.weight.abs()).fold(0.0, f64::max);
        all().all(|term| {
            (weight(&self.terms, term) - weight(&other.terms, term)).abs() <= 1e-5 * largest
        })
    }
}

fn combined(pieces: &[Piece], shares: &[(usize, f64)]) -> Explanation {
    let weighted = |&(piece, share): &(usize, f64)| pieces[piece].ends.map(|end| end.times(share));
    let mut ends: Vec<End> = shares.iter().flat_map(weighted).collect();
    let mut terms: Vec<Term> = ends.iter().map(|end| end.term).collect();
    let mut largest = [0.0_f64; 2];
    for term in &terms {
        largest[term.axis] = largest[term.axis].max(term.weight.abs());
    }
    sort_by(&mut terms, |p, q| {
        (p.input, p.axis).cmp(&(q.input, q.axis)).then(p.value.total_cmp(&q.value))
    });
    terms.dedup_by(|next, kept| {
        let is_same = next.shares_coordinate(kept);
        if is_same {
            kept.weight += next.weight;
        }
        is_same
    });
    terms.retain(|term| term.weight.abs() > 1e-13 * largest[term.axis]);
    ends.retain(|end| {
        end.term.weight != 0.0 && terms.iter().any(|term| term.shares_coordinate(&end.term))
    });
    let main = &pieces[shares.iter().max_by(|p, q| p.1.total_cmp(&q.1)).map_or(0, |share| share.0)];
    Explanation {
        terms,
        features: main.features,
        reason: main.reason,
        on_kink: shares.len() > 1,
        tied: shares.iter().any(|&(piece, _)| pieces[piece].tied),
        gauge: Some(main.ends[0].gauge),
        ends,
    }
}

/// From the pieces that meet within `reach` of the witness, which are returned too if they balance.
pub(super) fn at_witness(
    modules: [&Presentation; 2],
    distance: &Distance,
    reach: f64,
) -> (Explanation, Vec<Piece>) {
    let witness = Gauge::new(modules, distance);
    let probe = |step: [f64; 2]| Piece::on(witness.moved(step), modules);
    let slopes = |pieces: &[Piece]| pieces.iter().map(|piece| piece.slope).collect::<Vec<_>>();
    // The first probe leaves every line on which two pushes might be equal by design.
    let mut pieces = Vec::<Piece>::new();
    let mut direction = [0.54, 0.84];
    for _ in 0..MOST_PROBES {
        let Some(piece) = probe(direction.map(|along| reach * along)) else { break };
        if pieces.iter().any(|known| known.slope == piece.slope) {
            break;
        }
        pieces.push(piece);
        match balance(&slopes(&pieces), witness.is_on_border()) {
            Balance::Shares(shares) => {
                return (
                    combined(&pieces, &shares),
                    shares.iter().map(|&(piece, _)| pieces[piece]).collect(),
                );
            }
            Balance::Ascent(ascent) => direction = ascent,
        }
    }
    // Rounding or ties hide a piece. Those that cancel along the intercept still obey both laws.
    pieces.extend([-reach, reach].into_iter().filter_map(|up| probe([0.0, up])));
    let found = match balance(&slopes(&pieces), true) {
        Balance::Shares(shares) => combined(&pieces, &shares),
        Balance::Ascent(_) => Explanation::default(),
    };
    (Explanation { tied: true, ..found }, Vec::new())
}
