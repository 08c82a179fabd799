//! What the readers of arrays and pictures return.

/// A last axis that is no longer than this holds channels, even where it could be a width.
pub(crate) const MOST_CHANNELS: usize = 4;

/// Whether a box with these sides has exactly `count` places.
pub(crate) fn fills(count: usize, sides: impl IntoIterator<Item = usize>) -> bool {
    sides.into_iter().try_fold(1, usize::checked_mul) == Some(count)
}

/// A shape, and its numbers with the last index changing fastest.
pub(crate) type Samples = (Vec<usize>, Vec<f64>);

/// What kind of file an array was in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Picture,
    /// A NumPy file of 8- or 16-bit integers, as pixels are.
    SmallIntegers,
    OtherNumbers,
}
