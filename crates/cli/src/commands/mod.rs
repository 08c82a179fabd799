mod bottleneck;
mod convert;
mod distance;
mod matrix;
mod tables;

pub use bottleneck::bottleneck;
pub use convert::convert;
pub use distance::{distance, heatmap};
pub use matrix::matrix;
