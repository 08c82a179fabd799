//! The weighted bottleneck distance over all lines, on the square of [`Comparison::slice_at`].

use std::path::Path;

use matchdist_matching::Comparison;
use plotters::prelude::*;

use crate::canvas::{Area, Drawn, FONT, Picture, below_heading, printable, rounded, save};
use crate::{Error, Pair};

const FINEST: usize = 1024;

/// The resolution where lines are cheap.
const USUAL: usize = 64;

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
        if !(1..=FINEST).contains(&resolution) {
            return Err(Error::InvalidResolution);
        }
        self.draw_heat_map(Some(resolution), path)
    }

    /// A [`heat_map`](Self::heat_map) that is coarser where each line takes long.
    ///
    /// # Errors
    /// An infinite distance, or a file that cannot be written.
    pub fn affordable_heat_map(&self, path: &Path) -> Result<(), Error> {
        self.draw_heat_map(None, path)
    }

    fn draw_heat_map(&self, resolution: Option<usize>, path: &Path) -> Result<(), Error> {
        if self.distance.lower.is_infinite() {
            return Err(Error::InfiniteDistance);
        }
        let comparison = Comparison::scaled(self.modules[0], self.modules[1], self.distance.scale)?;
        let survey = match resolution {
            Some(resolution) => comparison.survey(resolution, self.distance.lower, self.deadline),
            None => comparison.affordable_survey(USUAL, self.distance.lower, self.deadline),
        };
        let values = survey.values.chunks(survey.side).map(Vec::from).collect();
        save(&HeatMap { pair: self, comparison, values }, path)
    }
}

fn viridis(share: f64) -> ShapeStyle {
    let colour = colorous::VIRIDIS.eval_continuous(share);
    RGBColor(colour.r, colour.g, colour.b).filled()
}

impl HeatMap<'_> {
    fn draw_slices<B: DrawingBackend>(&self, area: &Area<B>, most: f64) -> Drawn<B> {
        let mut chart =
            (ChartBuilder::on(area).margin(20).x_label_area_size(55).y_label_area_size(105))
                .build_cartesian_2d(-1.0..1.0, -1.0..1.0)?;
        let slope =
            |&across: &f64| if across > 0.0 { (1.0 - across).recip() } else { 1.0 + across };
        let entry = |&up: &f64| {
            let point = self.comparison.line(self.comparison.slice_at([0.0, up])).point();
            if up == 0.0 {
                "corner".into()
            } else {
                rounded(if up > 0.0 { point.y } else { point.x }, 3)
            }
        };
        let factors = self.pair.distance.scale.factors();
        let [below, above] = [0, 1].map(|axis| printable(self.pair.label(axis)));
        (chart.configure_mesh().disable_mesh().label_style((FONT, 17)).x_labels(5).y_labels(5))
            .x_label_formatter(&|across| rounded(slope(across), 3).replace("inf", "∞"))
            .y_label_formatter(&entry)
            .x_desc(if factors.x == factors.y {
                "slope of the line"
            } else {
                "slope of the line, after scaling"
            })
            .y_desc(format!(
                "where the line starts: at this {below} (below), or at this {above} (above)"
            ))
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
        let witness = self.comparison.place_of(self.pair.distance.slice).into();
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
        let count = format!("There are {0} × {0} lines.", self.values.len());
        let explanation = [
            "Each point is a line through the parameter plane, coloured by how much the two persistence diagrams",
            "along it differ. The matching distance is the maximum; the red ring marks a line that attains it.",
            &count,
        ];
        let (map, scale) =
            below_heading(area, &self.pair.title(), &explanation)?.split_horizontally(830);
        let most = self.values.iter().flatten().copied().fold(self.pair.distance.lower, f64::max);
        let most = if most > self.pair.distance.rounding { most } else { 1.0 };
        self.draw_slices(&map, most).and_then(|()| draw_scale(&scale, most))
    }
}
