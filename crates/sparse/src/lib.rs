#![doc = include_str!("../README.md")]

mod bit_tree;
mod echelon;
mod forest;
#[doc(hidden)]
pub mod interrupt;
mod kernel;
mod matrix;
mod ragged;
mod room;
mod sort;
mod substitution;
mod sweep;

#[doc(hidden)]
pub use bit_tree::BitTree;
#[doc(hidden)]
pub use echelon::{Echelon, Step};
#[doc(hidden)]
pub use forest::Forest;
pub use kernel::KernelBasis;
#[doc(hidden)]
pub use matrix::cancel_pairs;
pub use matrix::{Error, Matrix};
pub use ragged::Ragged;
pub use room::OutOfMemory;
#[doc(hidden)]
pub use room::Room;
#[doc(hidden)]
pub use sort::sort_by;
#[doc(hidden)]
pub use substitution::Substitution;
pub use sweep::Sweep;

/// The index that stands for "none".
#[doc(hidden)]
pub const NONE: u32 = u32::MAX;

/// Writes the inverse of the permutation `order`: `rank[order[k]] == k`.
#[doc(hidden)]
pub fn invert(order: &[u32], rank: &mut Vec<u32>) {
    rank.resize(order.len(), 0);
    for (position, &item) in order.iter().enumerate() {
        rank[item as usize] = position as u32;
    }
}

/// Makes `buffer` hold `len` copies of `value`, keeping its allocation.
#[doc(hidden)]
pub fn refill<T: Clone>(buffer: &mut Vec<T>, len: usize, value: T) {
    buffer.clear();
    buffer.resize(len, value);
}
