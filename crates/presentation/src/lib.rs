#![doc = include_str!("../README.md")]

mod free;
mod graded;
mod presentation;
mod steps;

pub use presentation::{Error, Presentation};
