//! The points behind a module, which can bound its distance from a near copy.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use matchdist_input::Input;
use matchdist_matching::{
    Accuracy, Grade, Options, Prepared, Presentation, Progress, Scale, matching_distance_with,
};
use matchdist_module::{AsModule, Module};

/// The most by which rounding moves a product that is no normal number.
const LEAST_POSITIVE: f64 = f64::from_bits(1);

/// What was done to a module.
#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Clipped(Grade),
    Scaled(Grade),
}

/// The module that an input gives, once it has been built.
pub type Built = Arc<OnceLock<Module>>;

#[derive(Clone)]
pub struct Origin {
    pub input: Arc<Input>,
    pub dimension: usize,
    pub built: Built,
    /// Since it was built, in order.
    pub steps: Vec<Step>,
}

impl Origin {
    /// The module that the input and the steps give.
    fn replayed(&self) -> Option<Module> {
        // Waiting for another thread's build could stall the pool that it runs on.
        if self.built.get().is_none() {
            _ = self.built.set(self.input.homology(Some(self.dimension)).ok()?);
        }
        let mut module = self.built.get()?.clone();
        for step in &self.steps {
            module = match *step {
                Step::Clipped(Grade { x, y }) => module.clipped(&[x, y]).ok()?,
                Step::Scaled(Grade { x, y }) => module.scaled(&[x, y]).ok()?,
            };
        }
        Some(module)
    }

    /// How far `module` may be from what its data give; `None` if that is more than rounding. A pickle
    /// reads its data again, perhaps by the rules of another release.
    fn drift(&self, module: &Presentation, scale: Scale) -> Option<f64> {
        let replayed = self.replayed()?;
        let replayed = replayed.of_two()?;
        if replayed == module {
            return Some(0.0);
        }
        let mut options = Options::new(Accuracy::Exact);
        options.scale = scale;
        options.parallel = false;
        let until_apart = |now: &Progress| {
            if now.lower > now.rounding {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let [a, b] = [replayed, module].map(Prepared::new);
        let found = matching_distance_with(&a, &b, &options, |_, _| None, until_apart).ok()?;
        (found.upper <= found.rounding).then_some(found.upper + found.rounding)
    }
}

/// A bound on the distance of two modules that were made in the same way, if there is one up to `limit`.
pub fn distance_at_most(
    [(a, first), (b, second)]: [(&Presentation, &Origin); 2],
    scale: Scale,
    limit: f64,
) -> Option<f64> {
    if first.dimension != second.dimension || first.steps != second.steps {
        return None;
    }
    let boxes = [a, b].into_iter().filter_map(Presentation::bounds);
    let corners = boxes.flat_map(|bounds| [bounds.min, bounds.max]);
    let reach = corners.map(|corner| scale.norm(corner)).fold(0.0, f64::max);

    // From the last step back, `factors` takes a step's result to the units of the distance.
    let mut factors = scale.factors();
    let mut rounding = 0.0;
    for step in first.steps.iter().rev() {
        let Step::Scaled(Grade { x, y }) = *step else { continue };
        // The product has moved a grade of either module by up to half a unit in its last place.
        rounding += f64::EPSILON * reach + LEAST_POSITIVE * factors.x.max(factors.y);
        factors = Grade::new(factors.x * x, factors.y * y);
        if !(factors.x.is_normal() && factors.y.is_normal()) {
            return None;
        }
    }
    let (points, others) = (first.input.footprint()?, second.input.footprint()?);
    let bound = points.distance_at_most(&others, factors, limit)?;
    Some(bound + rounding + first.drift(a, scale)? + second.drift(b, scale)?)
}
