//! What pictures ask of a [`Comparison`](crate::Comparison). The search uses none of it.

mod census;
mod pruned;
mod survey;

pub use self::survey::Survey;
