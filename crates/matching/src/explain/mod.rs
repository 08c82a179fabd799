//! The distance as a linear function of a few coordinates. `docs/method.md` derives the weights.

mod balance;
mod gauge;
mod piece;
mod plateau;
mod term;
mod witness;

use matchdist_presentation::Presentation;

pub use self::gauge::Gauge;
use self::gauge::STEP;
use self::piece::is_large;
pub use self::term::{End, Feature, Reason, Term};
pub use self::witness::Explanation;
use self::witness::at_witness;
use crate::Distance;

/// Explains the `distance` between `a` and `b`. It must be their exact one: the terms of any other
/// belong to its witness line at best, and one that has not converged has none.
pub fn explain(a: &Presentation, b: &Presentation, distance: &Distance) -> Explanation {
    explained([a, b], distance, true)
}

/// As [`explain`], but a large pair is not searched again to break a tie. Its features are as true.
/// If it is `tied`, its terms may differ from the distance's derivative even where there is one.
pub fn explain_quickly(a: &Presentation, b: &Presentation, distance: &Distance) -> Explanation {
    explained([a, b], distance, !is_large([a, b]))
}

fn explained(modules: [&Presentation; 2], distance: &Distance, may_search: bool) -> Explanation {
    if !distance.converged() || distance.lower <= distance.rounding || distance.lower.is_infinite()
    {
        return Explanation::default();
    }
    let (found, pieces) = at_witness(modules, distance, STEP);
    if !pieces.is_empty() && plateau::are_attained(modules, Gauge::new(modules, distance), &pieces)
    {
        return found;
    }
    if !may_search {
        return Explanation { tied: true, ..found };
    }
    let Some(nearby) = plateau::without_ties(modules, distance, 1.0) else {
        return Explanation { tied: true, ..found };
    };
    if !nearby.has_weights_of(&found) {
        return nearby;
    }
    // The end of a ridge fails the trial too, without any tie. A tie has another piece on its far side.
    let far_side = plateau::without_ties(modules, distance, -1.0);
    let is_smooth = far_side.is_some_and(|far_side| far_side.has_weights_of(&found));
    Explanation { tied: found.tied || !is_smooth, ..found }
}
