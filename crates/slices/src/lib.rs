#![doc = include_str!("../README.md")]

mod boxes;
mod slice;

pub use boxes::SliceBox;
pub use matchdist_bifiltration::Grade;
pub use slice::{Error, Slice, SliceType};

/// Unlike `f64::max`, one instruction; no NaN comes here.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
