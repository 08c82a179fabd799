//! A module's dimension over the parameter plane, in shades as RIVET draws it.

use std::ops::Range;

use matchdist_matching::Presentation;
use plotters::prelude::*;

use crate::canvas::{Area, Drawn, FONT, PALETTE, Panel};

/// Samples along each axis.
const RESOLUTION: usize = 170;

/// A shade changes at most this often, which keeps the runs of one shade long.
const SHADES: f64 = 12.0;

pub(crate) struct Hilbert {
    ranges: [Range<f64>; 2],
    /// Row after row, from the bottom.
    dimensions: Vec<usize>,
}

fn edge(range: &Range<f64>, cell: f64) -> f64 {
    range.start + (range.end - range.start) * (cell / RESOLUTION as f64).min(1.0)
}

fn shade(colour: RGBColor, share: f64) -> RGBColor {
    let depth = 0.18 + 0.82 * (SHADES * share).ceil() / SHADES;
    let [r, g, b] = [colour.0, colour.1, colour.2]
        .map(|full| (255.0 + depth * (f64::from(full) - 255.0)) as u8);
    RGBColor(r, g, b)
}

/// The colour bar for so many inputs.
pub(crate) fn draw_scale<B: DrawingBackend>(
    area: &Area<B>,
    largest: usize,
    inputs: usize,
) -> Drawn<B> {
    let mut chart =
        (ChartBuilder::on(area).margin_top(40).margin_bottom(65).right_y_label_area_size(75))
            .build_cartesian_2d(0.0..inputs as f64, 0.0..1.0)?;
    (chart.configure_mesh().disable_mesh().label_style((FONT, 16)).y_labels(3))
        .y_label_formatter(&|&share| match (largest as f64).powf(share).round() as usize {
            // A count is whole, and only a long scale has one near its middle.
            _ if share == 0.5 && largest < 16 => String::new(),
            count => format!(" {count}"),
        })
        .y_desc("features that are there (Hilbert function)")
        .draw()?;
    let steps = (0..=SHADES as u32)
        .flat_map(|step| (0..inputs).map(move |side| (side, f64::from(step) / SHADES)));
    let block = |(side, share): (usize, f64)| {
        let corners = [(side as f64, (share - 0.8 / SHADES).max(0.0)), (side as f64 + 1.0, 1.0)];
        Rectangle::new(corners, shade(PALETTE[side], share).filled())
    };
    chart.draw_series(steps.map(block)).map(drop)
}

impl Hilbert {
    pub fn new(module: &Presentation, ranges: &[Range<f64>; 2]) -> Self {
        let [xs, ys] = ranges.each_ref().map(|range| {
            (0..RESOLUTION).map(|cell| edge(range, cell as f64 + 0.5)).collect::<Vec<_>>()
        });
        Self { ranges: ranges.clone(), dimensions: module.hilbert_function(&xs, &ys) }
    }

    /// At least 2, so that a logarithmic scale has a length.
    pub fn largest(&self) -> usize {
        self.dimensions.iter().copied().fold(2, usize::max)
    }

    /// White is 0, and the shade deepens with the logarithm up to `largest`.
    pub fn draw<B: DrawingBackend>(
        &self,
        chart: &mut Panel<B>,
        colour: RGBColor,
        largest: usize,
    ) -> Drawn<B> {
        let shade = |dimension: usize| match dimension {
            0 => WHITE,
            _ => shade(colour, (dimension as f64).ln() / (largest as f64).ln()),
        };
        let [xs, ys] = &self.ranges;
        for (up, row) in self.dimensions.chunks(RESOLUTION).enumerate() {
            // Each run reaches beyond itself and is then painted over, so that no seam shows.
            let changes = (0..RESOLUTION)
                .filter(|&cell| cell == 0 || shade(row[cell - 1]) != shade(row[cell]));
            chart.draw_series(changes.map(|cell| {
                let corners = [
                    (edge(xs, cell as f64), edge(ys, up as f64)),
                    (xs.end, edge(ys, up as f64 + 2.0)),
                ];
                Rectangle::new(corners, shade(row[cell]).filled())
            }))?;
        }
        Ok(())
    }
}
