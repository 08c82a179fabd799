#![doc = include_str!("../README.md")]

mod cliques;
mod collapse;
mod collapsed;
mod graph;
mod listing;
mod presence;
mod progress;
mod rips;
mod sweep;

pub use matchdist_points::{Error, Metric};
pub use progress::Progress;
pub use rips::{Rips, Slice};
