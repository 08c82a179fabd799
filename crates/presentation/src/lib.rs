#![doc = include_str!("../README.md")]

mod free;
mod graded;
mod presentation;

pub use presentation::{Error, Presentation};
