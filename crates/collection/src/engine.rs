//! The search for two parameters or that for three, behind one door.

use std::ops::ControlFlow;

use matchdist_matching::{
    self as matching, Options, Progress, Scale, Stop, matching_distance_informed,
};
use matchdist_three::{self as three, Triple};

use crate::key::{self, Digest};
use crate::shelf::Shelf;
use crate::{Entry, Error, Factors, Job};

/// The search that found a distance's lower end, with the line that attains it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Witness {
    /// With two parameters.
    Two(matching::Distance),
    /// With three.
    Three(three::Distance),
}

/// An interval that holds the distance of two samples. Fields are as in [`matching::Distance`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The lower end.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
    /// How far rounding can have moved either end.
    pub rounding: f64,
    /// Of all searches together.
    pub evaluations: u64,
    /// The deepest level examined.
    pub depth: u32,
    /// Why the search ended.
    pub stop: Stop,
    /// Each sample's number of infinite bars at `place`.
    pub infinite_bars: [usize; 2],
    /// The place, in both samples, of the modules that are `lower` apart.
    pub place: usize,
    /// The search on those modules.
    pub witness: Witness,
}

impl From<Witness> for Outcome {
    fn from(witness: Witness) -> Self {
        match witness {
            Witness::Two(matching::Distance {
                lower,
                upper,
                rounding,
                evaluations,
                depth,
                stop,
                infinite_bars,
                ..
            })
            | Witness::Three(three::Distance {
                lower,
                upper,
                rounding,
                evaluations,
                depth,
                stop,
                infinite_bars,
                ..
            }) => Self {
                lower,
                upper,
                rounding,
                evaluations,
                depth,
                stop,
                infinite_bars,
                place: 0,
                witness,
            },
        }
    }
}

impl From<Outcome> for Entry {
    fn from(Outcome { lower, upper, rounding, stop, .. }: Outcome) -> Self {
        Self { lower, upper, rounding, converged: stop == Stop::Converged }
    }
}

/// A job's modules: the queries, and then any others.
pub(crate) enum Engine<'a> {
    Two(Shelf<'a>),
    Three(Vec<(&'a three::Module, three::Prepared<'a>)>, Triple),
}

impl<'a> Engine<'a> {
    /// Gives the `options` the job's scale, and checks them.
    pub fn new(job: &Job<'a>, options: &mut Options) -> Result<Self, Error> {
        options.validate()?;
        let sides = [Some(job.queries), job.against].into_iter().flatten();
        match job.factors {
            Factors::Two(scale) => {
                let sides: Option<Vec<_>> = sides.map(|side| side.of_two()).collect();
                let modules = sides.ok_or(Error::NeedsTwo)?.concat();
                scale.check(modules.iter().copied())?;
                options.scale = scale;
                Ok(Self::Two(Shelf::new(modules, job.memory_budget)))
            }
            Factors::Three(factors) => {
                let sides: Option<Vec<_>> = sides.map(|side| side.of_three()).collect();
                let modules = sides.ok_or(Error::NeedsTwo)?.concat();
                three::check_options(factors, options)?;
                let prepared =
                    modules.into_iter().map(|module| (module, three::Prepared::new(module)));
                Ok(Self::Three(prepared.collect(), factors))
            }
        }
    }

    /// The names of the modules in a journal.
    pub fn digests(&self) -> Vec<Digest> {
        match self {
            Self::Two(shelf) => shelf.modules.iter().map(|module| key::of_module(module)).collect(),
            Self::Three(modules, factors) => {
                modules.iter().map(|(module, _)| key::of_three(module, *factors)).collect()
            }
        }
    }

    /// Searches the pair with these indices. `ask` is as in [`matching_distance_informed`].
    pub fn search(
        &self,
        indices: [usize; 2],
        options: &Options,
        ask: impl Fn(Scale, f64) -> Option<f64> + Sync,
        observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        let witness = match self {
            Self::Two(shelf) => Witness::Two(shelf.with(indices, |[a, b]| {
                matching_distance_informed(a, b, options, ask, observer)
            })?),
            Self::Three(modules, factors) => {
                let [a, b] = indices.map(|index| &modules[index].1);
                Witness::Three(three::matching_distance_prepared(
                    a, b, *factors, options, observer,
                )?)
            }
        };
        Ok(witness.into())
    }
}
