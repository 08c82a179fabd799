#![doc = include_str!("../README.md")]

mod bounds;
mod engine;
mod entry;
mod error;
mod framed;
mod index;
mod job;
mod journal;
mod key;
mod matrix;
mod module;
mod nearest;
mod pair;
mod run;
mod shelf;
mod wishes;

pub use bounds::Bounds;
pub use engine::{Outcome, Witness};
pub use entry::Entry;
pub use error::Error;
pub use framed::{Framed, Note, Refusal, Sample};
pub use job::{Job, Progress};
pub use journal::Journal;
pub use matchdist_matching as matching;
pub use matchdist_three as three;
pub use module::Module;
pub use nearest::Neighbour;

pub use wishes::{Clip, Factors, Grades, Scaling, Wishes};
