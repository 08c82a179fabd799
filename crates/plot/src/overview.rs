//! One input: a row for each dimension, with its Hilbert function and its first features in the data.

use std::path::Path;

use matchdist_report::{Overview, Part, Scene};
use plotters::prelude::*;

use crate::canvas::{
    Area, Drawn, FONT, LINE, PALETTE, Picture, below_heading, has_extension, panel, save, wrapped,
};
use crate::hilbert::{Hilbert, draw_scale};
use crate::{Error, scene};

const ROW: u32 = 480;
/// Where the Hilbert function ends, and where its colour bar does.
const BREAKS: [u32; 2] = [470, 570];
const WIDTH: u32 = 1800;
/// The features of a row that are shown in the data.
const SHOWN: usize = 3;

struct Rows<'a> {
    overview: &'a Overview<'a>,
    heading: Vec<String>,
    /// For each part, a scene of each feature that is shown.
    scenes: Vec<Vec<Scene>>,
    most_pixels: usize,
}

impl Rows<'_> {
    fn draw_module<B: DrawingBackend>(&self, areas: &[Area<B>], part: &Part) -> Drawn<B> {
        let ranges = part.window().map(|[low, high]| low..high);
        let top = ranges[1].end;
        let function = Hilbert::new(&part.module, &ranges);
        let [x, y] = self.overview.labels();
        let mut chart = panel(&areas[0], [&format!("The {}s", part.noun()), x, y], ranges)?;
        function.draw(&mut chart, PALETTE[0], function.largest())?;
        for (feature, number) in part.features.iter().zip(1..) {
            let ends = [(feature.at, feature.birth), (feature.at, feature.death.min(top))];
            chart.draw_series([PathElement::new(ends, BLACK.stroke_width(2))])?;
            chart.draw_series([
                EmptyElement::at(ends[1]) + Text::new(format!("{number}"), (4, -4), (FONT, 18))
            ])?;
        }
        draw_scale(&areas[1], function.largest(), 1)
    }
}

impl Picture for Rows<'_> {
    fn size(&self) -> (u32, u32) {
        (WIDTH, 54 + 22 * self.heading.len() as u32 + ROW * self.scenes.len() as u32)
    }

    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let lines: Vec<&str> = self.heading.iter().map(String::as_str).collect();
        let rows = below_heading(area, &self.overview.title(), &lines)?
            .split_evenly((self.scenes.len(), 1));
        for ((row, part), scenes) in rows.iter().zip(&self.overview.parts).zip(&self.scenes) {
            let areas = row.split_by_breakpoints(BREAKS, [0_u32; 0]);
            self.draw_module(&areas, part)?;
            for ((area, scene), number) in
                areas[2].split_evenly((1, SHOWN)).iter().zip(scenes).zip(1..)
            {
                let name = if part.features.is_empty() {
                    "the data".into()
                } else {
                    format!("{} {number}", part.noun())
                };
                scene::draw(area, scene, (&name, PALETTE[0]), self.most_pixels)?;
            }
        }
        Ok(())
    }
}

/// Draws the features of one input in its data, beside its Hilbert functions.
///
/// # Errors
/// A name that does not end in `.svg` or `.png`, or a file that cannot be written.
pub fn overview(overview: &Overview, path: &Path) -> Result<(), Error> {
    let of_part = |part: &Part| {
        if part.features.is_empty() {
            return Scene::of(overview.input, None);
        }
        part.features
            .iter()
            .take(SHOWN)
            .filter_map(|feature| overview.scenes(feature).pop())
            .collect()
    };
    let scenes = Vec::from_iter(overview.parts.iter().map(of_part));
    let legend = scene::legend(&Vec::from_iter(scenes.iter().flatten())).join(" ");
    let legend =
        format!("In a Hilbert function, each numbered stroke is that feature's bar. {legend}");
    let heading = overview
        .words()
        .iter()
        .skip(1)
        .chain([&legend])
        .flat_map(|line| wrapped(line.trim(), LINE + 50))
        .collect();
    let most_pixels = if has_extension(path, "svg") { 64 } else { 512 };
    save(&Rows { overview, heading, scenes, most_pixels }, path)
}
