//! The distance as a linear function of a few coordinates. `docs/method.md` derives the weights.

mod balance;
mod piece;

use matchdist_bifiltration::Grade;
use matchdist_presentation::Presentation;

use self::balance::{Balance, balance};
use self::piece::{Piece, Prober};
use crate::Distance;

/// How far from the witness the pieces are looked for, as a share of the grades' extent: far above
/// the witness's own error, and far below the distance between two unrelated grades.
const STEP: f64 = 1e-10;

/// Three pieces are enough, and each probe finds a new one unless the inputs have ties.
const MOST_PROBES: usize = 12;

/// Moving every coordinate that equals `value` on one axis of one input by `t` changes the distance
/// by `weight · t`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// 0 or 1.
    pub input: usize,
    /// 0 or 1.
    pub axis: usize,
    /// The input's own, bit for bit.
    pub value: f64,
    /// It takes the scale into account.
    pub weight: f64,
}

/// A bar on the witness line, by the grades whose pushes are its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// Its generator.
    pub birth: Grade,
    /// Its relation; `None` if it never dies.
    pub death: Option<Grade>,
}

/// What about a feature sets the distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It has no partner, and costs half its length.
    #[default]
    Length,
    /// It is born later or earlier than its partner.
    Birth,
    /// It dies later or earlier than its partner.
    Death,
}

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
}

fn combined(pieces: &[Piece], shares: &[(usize, f64)], on_kink: bool) -> Explanation {
    let weighted = |&(piece, share): &(usize, f64)| {
        pieces[piece].terms.iter().map(move |&term| Term { weight: share * term.weight, ..term })
    };
    let mut terms: Vec<Term> = shares.iter().flat_map(weighted).collect();
    let largest = terms.iter().fold([0.0_f64; 2], |mut most, term| {
        most[term.axis] = most[term.axis].max(term.weight.abs());
        most
    });
    terms.sort_by(|p, q| {
        (p.input, p.axis).cmp(&(q.input, q.axis)).then(p.value.total_cmp(&q.value))
    });
    terms.dedup_by(|next, kept| {
        let is_same = (next.input, next.axis, next.value) == (kept.input, kept.axis, kept.value);
        kept.weight += if is_same { next.weight } else { 0.0 };
        is_same
    });
    terms.retain(|term| term.weight.abs() > 1e-13 * largest[term.axis]);
    let main = &pieces[shares.iter().max_by(|p, q| p.1.total_cmp(&q.1)).map_or(0, |share| share.0)];
    Explanation {
        terms,
        features: main.features,
        reason: main.reason,
        on_kink,
        tied: shares.iter().any(|share| pieces[share.0].tied),
    }
}

/// Explains the `distance` between `a` and `b`. It must be their exact one: the terms of any other
/// belong to its witness line at best, and one that has not converged has none.
pub fn explain(a: &Presentation, b: &Presentation, distance: &Distance) -> Explanation {
    if !distance.converged() || distance.lower <= distance.rounding || distance.lower.is_infinite()
    {
        return Explanation::default();
    }
    let mut prober = Prober::new([a, b], distance);
    // The first probe leaves every line on which two pushes might be equal by design.
    let (mut pieces, mut direction) = (Vec::<Piece>::new(), [0.54, 0.84]);
    for _ in 0..MOST_PROBES {
        let Some(piece) = prober.piece(direction.map(|along| STEP * along)) else { break };
        if pieces.iter().any(|known| known.slope == piece.slope) {
            break;
        }
        pieces.push(piece);
        let slopes: Vec<[f64; 2]> = pieces.iter().map(|piece| piece.slope).collect();
        match balance(&slopes, prober.is_on_border()) {
            Balance::Shares(shares) => return combined(&pieces, &shares, shares.len() > 1),
            Balance::Ascent(ascent) => direction = ascent,
        }
    }
    // Rounding or ties hide a piece. Those that cancel along the intercept still obey both laws.
    pieces.extend([-STEP, STEP].into_iter().filter_map(|up| prober.piece([0.0, up])));
    match balance(&pieces.iter().map(|piece| piece.slope).collect::<Vec<_>>(), true) {
        Balance::Shares(shares) => {
            Explanation { tied: true, ..combined(&pieces, &shares, shares.len() > 1) }
        }
        Balance::Ascent(_) => Explanation { tied: true, ..Explanation::default() },
    }
}
