//! The points behind a module, which can bound its distance from a near copy.

use std::sync::Arc;

use matchdist_input::Input;
use matchdist_matching::{Grade, Presentation, Scale};

#[derive(Clone)]
pub struct Origin {
    pub input: Arc<Input>,
    pub dimension: usize,
    /// What was done to the module since, in order: clipping at a corner if true, and else scaling.
    pub steps: Vec<(bool, f64, f64)>,
}

/// A bound on the distance of two modules that were made in the same way, if there is one up to `limit`.
pub fn distance_at_most(
    [(a, first), (b, second)]: [(&Presentation, Option<&Origin>); 2],
    scale: Scale,
    limit: f64,
) -> Option<f64> {
    let (first, second) = (first?, second?);
    ((first.dimension, &first.steps) == (second.dimension, &second.steps)).then_some(())?;
    let (mut factors, mut rounding) = (scale.factors(), 0.0);
    let corners =
        [a, b].into_iter().filter_map(Presentation::bounds).flat_map(|own| [own.min, own.max]);
    let reach = corners.map(|own| scale.norm(own)).fold(0.0, f64::max);
    for &(_, x, y) in first.steps.iter().filter(|step| !step.0) {
        // Each product has moved a grade of either module by up to half a unit in its last place.
        (factors, rounding) =
            (Grade::new(factors.x * x, factors.y * y), rounding + f64::EPSILON * reach);
    }
    (factors.x.is_normal() && factors.y.is_normal()).then_some(())?;
    let bound =
        first.input.footprint()?.distance_at_most(&second.input.footprint()?, factors, limit)?;
    Some(bound + rounding)
}
