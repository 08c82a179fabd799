//! An input's points or pixels, with those marked that set the distance.

use plotters::prelude::*;

use crate::canvas::{Area, Drawn, padded, panel, thinned};

/// Larger images are thinned out to this many pixels a side.
const MOST_PIXELS: usize = 128;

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
    pub(crate) fn draw<B: DrawingBackend>(
        &self,
        area: &Area<B>,
        name: &str,
        colour: RGBColor,
    ) -> Drawn<B> {
        let ring = |at: (f64, f64)| Circle::new(at, 7, RED.stroke_width(2));
        match self {
            Self::Points(points, groups) => {
                let at = |point: &[f64; 2]| (point[0], point[1]);
                let ranges = [0, 1].map(|axis| padded(points.iter().map(|point| point[axis])));
                // One scale for both axes keeps the shape.
                let side = ranges.iter().map(|range| range.end - range.start).fold(0.0, f64::max);
                let ranges = ranges.map(|own| {
                    (own.start + own.end - side) / 2.0..(own.start + own.end + side) / 2.0
                });
                let mut chart =
                    panel(area, [name, "first coordinate", "second coordinate"], ranges.clone())?;
                let size = if points.len() > 2000 { 1 } else { 2 };
                chart.draw_series(
                    thinned(points.iter().map(at), &ranges)
                        .map(|point| Circle::new(point, size, colour.mix(0.6).filled())),
                )?;
                let marked = |group: &Vec<usize>| {
                    group
                        .iter()
                        .chain(group.first())
                        .filter_map(|&index| points.get(index))
                        .map(at)
                        .collect::<Vec<_>>()
                };
                chart.draw_series(
                    groups.iter().map(|group| PathElement::new(marked(group), RED.stroke_width(2))),
                )?;
                chart
                    .draw_series(thinned(groups.iter().flat_map(marked), &ranges).map(ring))
                    .map(drop)
            }
            Self::Pixels(rows, marked) => {
                let (height, width) = (rows.len(), rows.first().map_or(0, Vec::len));
                let (shades, step) = (
                    padded(rows.iter().flatten().copied()),
                    height.max(width).div_ceil(MOST_PIXELS).max(1),
                );
                let ranges = [-0.5..width.max(1) as f64 - 0.5, height.max(1) as f64 - 0.5..-0.5];
                let mut chart = panel(area, [name, "column", "row"], ranges.clone())?;
                for (row, pixels) in rows.iter().enumerate().step_by(step) {
                    chart.draw_series(pixels.iter().enumerate().step_by(step).map(
                        |(column, value)| {
                            let grey = (255.0 * (value - shades.start)
                                / (shades.end - shades.start))
                                as u8;
                            let corner = |more: usize| {
                                (
                                    (column + more).min(width) as f64 - 0.5,
                                    (row + more).min(height) as f64 - 0.5,
                                )
                            };
                            Rectangle::new(
                                [corner(0), corner(2 * step)],
                                RGBColor(grey, grey, grey).filled(),
                            )
                        },
                    ))?;
                }
                chart
                    .draw_series(
                        thinned(
                            marked.iter().map(|&[row, column]| (column as f64, row as f64)),
                            &ranges,
                        )
                        .map(ring),
                    )
                    .map(drop)
            }
        }
    }
}
