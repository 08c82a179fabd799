#![doc = include_str!("../README.md")]

mod bit_tree;
mod free;
mod graded;
mod presentation;
mod steps;
mod tree;

pub use presentation::{Error, Presentation};
