//! A module's dimension over the parameter plane, in shades as RIVET draws it.

use std::ops::Range;

use matchdist_matching::Presentation;
use plotters::prelude::*;

use crate::canvas::{Drawn, Panel};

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

impl Hilbert {
    pub fn new(module: &Presentation, ranges: &[Range<f64>; 2]) -> Self {
        let [xs, ys] = ranges.each_ref().map(|range| {
            (0..RESOLUTION).map(|cell| edge(range, cell as f64 + 0.5)).collect::<Vec<_>>()
        });
        Self { ranges: ranges.clone(), dimensions: module.hilbert_function(&xs, &ys) }
    }

    pub fn largest(&self) -> usize {
        self.dimensions.iter().copied().max().unwrap_or(0)
    }

    /// White is 0, and the shade deepens with the logarithm up to `largest`.
    pub fn draw<B: DrawingBackend>(
        &self,
        chart: &mut Panel<B>,
        colour: RGBColor,
        largest: usize,
    ) -> Drawn<B> {
        let shade = |dimension: usize| {
            let share = (dimension as f64).ln() / (largest.max(2) as f64).ln();
            let depth =
                if dimension == 0 { 0.0 } else { 0.18 + 0.82 * (SHADES * share).ceil() / SHADES };
            let [r, g, b] = [colour.0, colour.1, colour.2]
                .map(|full| (255.0 + depth * (f64::from(full) - 255.0)) as u8);
            RGBColor(r, g, b)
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
