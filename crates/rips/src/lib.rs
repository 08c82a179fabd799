#![doc = include_str!("../README.md")]

mod cliques;
mod collapse;
mod graph;
mod listing;
mod loops;
mod presence;
mod rips;

pub use matchdist_points::{Error, Metric};
pub use rips::Rips;
