//! The data of two inputs with their features marked, and nothing else.

use std::path::Path;

use matchdist_report::Scene;
use plotters::prelude::DrawingBackend;

use crate::canvas::{
    Area, Drawn, LINE, PALETTE, Picture, below_heading, has_extension, save, wrapped,
};
use crate::{Error, scene};

const WIDTH: u32 = 1600;

struct Places<'a> {
    title: &'a str,
    heading: Vec<String>,
    names: [&'a str; 2],
    /// Each with its input.
    scenes: Vec<(usize, &'a Scene)>,
    most_pixels: usize,
}

impl Picture for Places<'_> {
    fn size(&self) -> (u32, u32) {
        (WIDTH, 54 + 22 * self.heading.len() as u32 + WIDTH / self.scenes.len().max(3) as u32)
    }

    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let lines: Vec<&str> = self.heading.iter().map(String::as_str).collect();
        let panels =
            below_heading(area, self.title, &lines)?.split_evenly((1, self.scenes.len().max(3)));
        for (&(side, scene), panel) in self.scenes.iter().zip(panels) {
            scene::draw(&panel, scene, (self.names[side], PALETTE[side]), self.most_pixels)?;
        }
        Ok(())
    }
}

/// Draws each named input's scenes under a title and some sentences. It needs no modules, so it serves
/// three parameters too.
///
/// # Errors
/// A name that does not end in `.svg` or `.png`, or a file that cannot be written.
pub fn places(
    title: &str,
    words: &[String],
    inputs: [(&str, &[Scene]); 2],
    path: &Path,
) -> Result<(), Error> {
    let of_input = |side: usize| inputs[side].1.iter().map(move |scene| (side, scene));
    let scenes: Vec<_> = of_input(0).chain(of_input(1)).collect();
    let legend = scene::legend(&Vec::from_iter(scenes.iter().map(|&(_, scene)| scene))).join(" ");
    let heading = [wrapped(&words.join(" "), LINE), wrapped(&legend, LINE)].concat();
    let most_pixels = if has_extension(path, "svg") { 64 } else { usize::MAX };
    save(&Places { title, heading, names: inputs.map(|(name, _)| name), scenes, most_pixels }, path)
}
