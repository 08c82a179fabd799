#![doc = include_str!("../README.md")]

mod noise;
mod overview;
mod page;
mod plane;
mod prominent;
mod raster;
mod report;
mod save;
mod scene;
mod sight;
mod subject;
mod window;
mod words;

pub use overview::{Overview, Part};
pub use page::Page;
#[doc(hidden)]
pub use plane::Plane;
pub use prominent::{LEVEL, Prominent, Scan, prominent};
pub use raster::Raster;
pub use report::{Life, Report};
pub use save::save;
pub use scene::Scene;
pub use sight::Sight;
pub use subject::{Share, Subject};
pub use window::{Point, Window};
#[doc(hidden)]
pub use words::{UNNAMED, axis_names, is_rounding, rounded, title};
