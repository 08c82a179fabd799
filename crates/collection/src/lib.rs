#![doc = include_str!("../README.md")]

mod budget;
mod engine;
mod entry;
mod error;
mod framed;
mod index;
mod job;
mod journal;
mod key;
mod matrix;
mod nearest;
mod outcome;
mod pair;
mod run;
mod shelf;
mod wishes;

pub use entry::Entry;
pub use error::Error;
pub use framed::{Framed, Note, Refusal, Sample};
pub use job::{Job, Progress};
pub use journal::{Age, Journal};
pub use matchdist_matching as matching;
pub use matchdist_module::{AsModule, Bounds, Module};
pub use matchdist_three as three;
pub use nearest::Neighbour;
pub use outcome::{Outcome, Witness};
pub use wishes::{Clip, Factors, Grades, Scaling, Wishes};
