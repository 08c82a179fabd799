//! An input's points, mesh or pixels, with the cycle that sets the distance.

use matchdist_report::{Point, Raster, Scene};
use plotters::prelude::*;

use crate::canvas::{Area, Drawn, FONT, Panel, panel, printable, thinned, wrapped};

/// What stands out on any image.
const YELLOW: RGBColor = RGBColor(240, 228, 66);

/// What a panel's caption, labels and margins take of its width and of its height.
const FRAME: (u32, u32) = (105, 105);

/// The height of the sentences below a panel.
const CAPTION: u32 = 48;

fn at([x, y]: Point) -> (f64, f64) {
    (x, y)
}

/// Sentences on just the marks that these scenes have.
pub(crate) fn legend(scenes: &[&Scene]) -> Vec<&'static str> {
    let mut sentences = Vec::new();
    if scenes.iter().any(|scene| !scene.outline.is_empty()) {
        sentences.push("The feature is outlined in the data.");
    }
    if scenes.iter().any(|scene| scene.birth.is_some()) {
        sentences.push("○ marks where in the data it is born.");
    }
    if scenes.iter().any(|scene| scene.death.is_some()) {
        sentences.push("× marks where it ends.");
    }
    if scenes.iter().any(|scene| scene.inset.is_some()) {
        sentences.push("The dashed frame is shown close up.");
    }
    sentences
}

/// Each pixel is a rectangle of its own, so no more than `most` a side are drawn.
fn draw_raster<B: DrawingBackend>(
    chart: &mut Panel<B>,
    scene: &Scene,
    raster: &Raster,
    most: usize,
) -> Drawn<B> {
    let sides = [raster.width, raster.colours.len().checked_div(raster.width).unwrap_or(0)];
    let step = sides[0].max(sides[1]).div_ceil(most).max(1);
    let corner = |pixel: [usize; 2]| {
        at([0, 1].map(|k| {
            let [low, high] = scene.window[k];
            low + (high - low) * (pixel[k] as f64 / sides[k] as f64).min(1.0)
        }))
    };
    for row in (0..sides[1]).step_by(step) {
        // Each pixel reaches beyond itself and is then painted over, so that no seam shows.
        chart.draw_series((0..sides[0]).step_by(step).map(|column| {
            let [r, g, b] = raster.colours[row * sides[0] + column];
            let corners = [corner([column, row]), corner([column + 2 * step, row + 2 * step])];
            Rectangle::new(corners, RGBColor(r, g, b).filled())
        }))?;
    }
    Ok(())
}

pub(crate) fn draw<B: DrawingBackend>(
    area: &Area<B>,
    scene: &Scene,
    (name, colour): (&str, RGBColor),
    most_pixels: usize,
) -> Drawn<B> {
    let (width, height) = area.dim_in_pixel();
    let lines = wrapped(&scene.caption, width as usize / 8);
    let (area, below) = area.split_vertically(height - CAPTION);
    for (line, row) in lines.iter().zip(0..) {
        below.draw(&Text::new(printable(line), (30, 16 * row), (FONT, 15)))?;
    }
    // One scale for both axes keeps the shapes.
    let [xs, ys] = scene.window;
    let (width, height) = area.dim_in_pixel();
    let spans = [xs[1] - xs[0], ys[1] - ys[0]];
    let room = [width - FRAME.0, height - FRAME.1].map(f64::from);
    let unit = (room[0] / spans[0]).min(room[1] / spans[1]);
    let spare = [0, 1].map(|k| (room[k] - (unit * spans[k]).max(20.0)) as u32);
    let area = area.margin(0, spare[1], spare[0] / 2, spare[0] / 2);

    let ranges = [xs[0]..xs[1], if scene.raster.is_some() { ys[1]..ys[0] } else { ys[0]..ys[1] }];
    let caption = format!("{name}{}", scene.remark);
    let mut chart = panel(&area, [&caption, &scene.axes[0], &scene.axes[1]], ranges.clone())?;
    scene
        .raster
        .iter()
        .try_for_each(|raster| draw_raster(&mut chart, scene, raster, most_pixels))?;
    chart.draw_series(
        scene.wire.iter().map(|ends| PathElement::new(ends.map(at), colour.mix(0.35))),
    )?;
    let (ink, edge) = if scene.raster.is_some() { (YELLOW, BLACK) } else { (BLACK, WHITE) };
    for (colour, width) in [(edge, 4), (ink, 2)] {
        chart.draw_series(
            scene
                .outline
                .iter()
                .map(|ends| PathElement::new(ends.map(at), colour.stroke_width(width))),
        )?;
    }
    if let Some([[left, right], [low, high]]) = scene.inset {
        let corners = [(left, low), (right, low), (right, high), (left, high), (left, low)];
        let colour = if scene.raster.is_some() { WHITE } else { RGBColor(90, 90, 90) };
        chart.draw_series(DashedLineSeries::new(corners, 4, 4, colour.stroke_width(1)))?;
    }
    for (points, style) in [
        (&scene.pale, RGBColor(200, 200, 200).filled()),
        (&scene.points, colour.mix(0.7).filled()),
        (&scene.members, ink.filled()),
    ] {
        let size = if scene.points.len() + scene.pale.len() > 1500 { 1 } else { 2 };
        chart.draw_series(
            thinned(points.iter().copied().map(at), &ranges)
                .map(|point| Circle::new(point, size, style)),
        )?;
    }
    for style in [WHITE.stroke_width(5), BLACK.stroke_width(2)] {
        chart.draw_series(scene.birth.map(|point| Circle::new(at(point), 7, style)))?;
        chart.draw_series(scene.death.map(|point| Cross::new(at(point), 6, style)))?;
    }
    Ok(())
}
