//! An input's points or pixels, with those marked that set the distance.

use matchdist_report::{Raster, Scene};

use crate::canvas::padded;

/// What an input looks like.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sample {
    /// A cloud by its first two coordinates, and the groups of points to mark.
    Points(Vec<[f64; 2]>, Vec<Vec<usize>>),
    /// The rows of one channel, and the pixels to mark as row and column.
    Pixels(Vec<Vec<f64>>, Vec<[usize; 2]>),
}

impl Sample {
    pub(crate) fn scene(&self) -> Scene {
        let mut scene = Scene::default();
        match self {
            Self::Points(points, groups) => {
                let ranges = [0, 1].map(|axis| padded(points.iter().map(|point| point[axis])));
                scene.window = ranges.map(|range| [range.start, range.end]);
                scene.axes = ["coordinate 1", "coordinate 2"].map(String::from);
                scene.points.clone_from(points);
                for group in groups {
                    let marked = group.iter().filter_map(|&index| points.get(index)).copied();
                    scene.members.extend(marked.clone());
                    scene
                        .outline
                        .extend(marked.clone().zip(marked.cycle().skip(1)).map(<[_; 2]>::from));
                }
            }
            Self::Pixels(rows, marked) => {
                let raster = Raster::grey(rows);
                scene.window =
                    [raster.width, rows.len()].map(|side| [-0.5, side.max(1) as f64 - 0.5]);
                scene.axes = ["column", "row"].map(String::from);
                scene.members =
                    marked.iter().map(|&[row, column]| [column as f64, row as f64]).collect();
                scene.raster = Some(raster);
            }
        }
        scene
    }
}
