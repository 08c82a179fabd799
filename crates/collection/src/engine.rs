//! The search for two parameters or that for three, behind one door.

use std::ops::ControlFlow;

use matchdist_matching::{Options, Progress, Scale, matching_distance_with};
use matchdist_three::{self as three, Triple};

use crate::key::{self, Digest};
use crate::shelf::Shelf;
use crate::{AsModule, Error, Factors, Job, Module, Outcome, Witness};

/// A job's modules: the queries, and then any others.
pub(crate) enum Engine<'a> {
    Two(Shelf<'a>),
    Three(Vec<(&'a three::Module, three::Prepared<'a>)>, Triple),
}

impl<'a> Engine<'a> {
    /// Gives the `options` the job's scale, and checks them.
    pub fn new(job: &'a Job, options: &mut Options) -> Result<Self, Error> {
        options.validate()?;
        let modules = job.framed.modules().iter();
        match job.framed.factors() {
            Factors::Two(scale) => {
                if ![scale, Scale::default()].contains(&options.scale) {
                    return Err(Error::TwoScales);
                }
                let modules: Vec<_> = modules.filter_map(Module::of_two).collect();
                scale.check(modules.iter().copied())?;
                options.scale = scale;
                Ok(Self::Two(Shelf::new(modules, job.memory_budget)))
            }
            Factors::Three(factors) => {
                three::check_options(factors, options)?;
                let prepared = modules
                    .filter_map(Module::of_three)
                    .map(|module| (module, three::Prepared::new(module)));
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

    /// Searches the pair with these indices. `ask` is as in [`matching_distance_with`].
    pub fn search(
        &self,
        indices: [usize; 2],
        options: &Options,
        ask: impl Fn(Scale, f64) -> Option<f64> + Sync,
        observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Outcome, Error> {
        let witness = match self {
            Self::Two(shelf) => Witness::Two(
                shelf
                    .with(indices, |[a, b]| matching_distance_with(a, b, options, ask, observer))?,
            ),
            Self::Three(modules, factors) => {
                let [a, b] = indices.map(|index| &modules[index].1);
                Witness::Three(three::matching_distance_with(a, b, *factors, options, observer)?)
            }
        };
        Ok(witness.into())
    }
}
