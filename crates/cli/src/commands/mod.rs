mod answer;
mod bottleneck;
mod convert;
mod distance;
mod explain;
mod matrix;
mod pictures;
mod show;
mod tables;

pub use bottleneck::bottleneck;
pub use convert::convert;
pub use distance::{distance, heatmap};
pub use matrix::matrix;
pub use show::show;
