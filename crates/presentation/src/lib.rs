#![doc = include_str!("../README.md")]

mod free;
mod graded;
mod hilbert;
mod presentation;
mod steps;
mod tree;

pub use presentation::{Error, Presentation};
