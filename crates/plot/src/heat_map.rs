//! The four types of slices, glued into the square `[−1, 1]²` with the line `y = x` at its centre.
//! Slopes grow from left to right. Lines enter on the y-axis in the upper half.

use std::path::Path;

use matchdist_matching::{Comparison, Grade, Slice, SliceType};
use plotters::prelude::*;
use rayon::prelude::*;

use crate::canvas::{Area, Drawn, FONT, Picture, below_heading, rounded, save};
use crate::{Error, Pair};

const FINEST: usize = 1024;

fn slice_at(across: f64, up: f64, extent: Grade) -> Option<Slice> {
    let (kind, reach) = match (across > 0.0, up > 0.0) {
        (false, false) => (SliceType::FlatX, extent.x),
        (false, true) => (SliceType::FlatY, extent.y),
        (true, false) => (SliceType::SteepX, extent.x),
        (true, true) => (SliceType::SteepY, extent.y),
    };
    Slice::new(kind, 1.0 - across.abs(), up.abs() * reach).ok()
}

fn place_of(slice: Slice, extent: Grade) -> (f64, f64) {
    let share = |reach: f64| if reach > 0.0 { (slice.mu() / reach).min(1.0) } else { 0.0 };
    let across = if slice.kind().is_steep() { 1.0 - slice.lambda() } else { slice.lambda() - 1.0 };
    (across, if slice.kind().starts_on_x_axis() { -share(extent.x) } else { share(extent.y) })
}

struct HeatMap<'a> {
    pair: &'a Pair<'a>,
    comparison: Comparison,
    /// Row after row, from the bottom.
    values: Vec<Vec<f64>>,
}

impl Pair<'_> {
    /// Draws the weighted bottleneck distance on `resolution²` slices of each type, and marks the
    /// witness.
    ///
    /// # Errors
    /// An infinite distance, a resolution out of range, or a file that cannot be written.
    pub fn heat_map(&self, resolution: usize, path: &Path) -> Result<(), Error> {
        if self.distance.lower.is_infinite() {
            return Err(Error::InfiniteDistance);
        } else if !(1..=FINEST).contains(&resolution) {
            return Err(Error::InvalidResolution);
        }
        let [a, b] = self.scaled_modules()?;
        let comparison = Comparison::new(&a, &b);
        let centre = |cell: usize| (cell as f64 + 0.5) / resolution as f64 - 1.0;
        let row = |up: usize| {
            let mut sampler = comparison.sampler();
            let slices = (0..2 * resolution)
                .filter_map(|across| slice_at(centre(across), centre(up), comparison.extent()));
            slices.map(|slice| sampler.evaluate(slice)).collect()
        };
        let values = (0..2 * resolution).into_par_iter().map(row).collect();
        save(&HeatMap { pair: self, comparison, values }, path)
    }
}

fn viridis(share: f64) -> ShapeStyle {
    let colour = colorous::VIRIDIS.eval_continuous(share);
    RGBColor(colour.r, colour.g, colour.b).filled()
}

impl HeatMap<'_> {
    fn draw_slices<B: DrawingBackend>(&self, area: &Area<B>, most: f64) -> Drawn<B> {
        let (extent, corner) =
            (self.comparison.extent(), self.comparison.line(Slice::DIAGONAL).point());
        let mut chart =
            (ChartBuilder::on(area).margin(20).x_label_area_size(55).y_label_area_size(135))
                .build_cartesian_2d(-1.0..1.0, -1.0..1.0)?;
        let slope =
            |&across: &f64| if across > 0.0 { (1.0 - across).recip() } else { 1.0 + across };
        let entry = |&up: &f64| match up {
            0.0 => "corner".into(),
            0.0.. => format!("y = {}", rounded(corner.y + up * extent.y, 3)),
            _ => format!("x = {}", rounded(corner.x - up * extent.x, 3)),
        };
        (chart.configure_mesh().disable_mesh().label_style((FONT, 17)).x_labels(5).y_labels(5))
            .x_label_formatter(&|across| rounded(slope(across), 3).replace("inf", "∞"))
            .y_label_formatter(&entry)
            .x_desc("slope of the line")
            .y_desc("where the line meets the lower or the left side of the grades' box")
            .draw()?;
        let edge = |cell: usize| 2.0 * cell as f64 / self.values.len() as f64 - 1.0;
        for (up, row) in self.values.iter().enumerate() {
            // Each cell reaches beyond itself and is then painted over, so that no seam shows.
            let changes = row.iter().enumerate().filter(|&(i, value)| {
                i == 0 || viridis(row[i - 1] / most).color != viridis(value / most).color
            });
            chart.draw_series(changes.map(|(across, value)| {
                Rectangle::new(
                    [(edge(across), edge(up)), (1.0, edge(up + 2).min(1.0))],
                    viridis(value / most),
                )
            }))?;
        }
        chart.draw_series(
            [[(0.0, -1.0), (0.0, 1.0)], [(-1.0, 0.0), (1.0, 0.0)]]
                .map(|ends| PathElement::new(ends, WHITE.mix(0.6))),
        )?;
        let witness = place_of(self.pair.distance.slice, extent);
        let rings = [(10, WHITE), (8, RED), (3, WHITE)];
        chart
            .draw_series(rings.map(|(size, colour)| Circle::new(witness, size, colour.filled())))
            .map(drop)
    }
}

fn draw_scale<B: DrawingBackend>(area: &Area<B>, most: f64) -> Drawn<B> {
    let mut chart =
        (ChartBuilder::on(area).margin(20).margin_bottom(75).right_y_label_area_size(100))
            .build_cartesian_2d(0.0..1.0, 0.0..most)?;
    (chart.configure_mesh().disable_mesh().label_style((FONT, 17)).y_labels(8))
        .y_label_formatter(&|value| rounded(*value, 3))
        .y_desc("weighted bottleneck distance")
        .draw()?;
    let shares = (0..128).map(|step| f64::from(step) / 128.0);
    chart
        .draw_series(
            shares.map(|share| Rectangle::new([(0.0, share * most), (1.0, most)], viridis(share))),
        )
        .map(drop)
}

impl Picture for HeatMap<'_> {
    fn size(&self) -> (u32, u32) {
        (1000, 820)
    }

    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let explanation = [
            "Each point is a line through the parameter plane, coloured by how much the two persistence diagrams",
            "along it differ. The matching distance is the maximum; the red ring marks a line that attains it.",
        ];
        let (map, scale) =
            below_heading(area, &self.pair.title(), &explanation)?.split_horizontally(830);
        let most = self.values.iter().flatten().copied().fold(self.pair.distance.lower, f64::max);
        let most = if most > self.pair.distance.rounding { most } else { 1.0 };
        self.draw_slices(&map, most).and_then(|()| draw_scale(&scale, most))
    }
}
