//! Hands an answer to the pictures, if this build has them.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::answer::Answer;

#[cfg_attr(not(feature = "plot"), expect(dead_code))]
pub enum Picture {
    Witness,
    /// With its resolution.
    HeatMap(usize),
}

#[cfg(not(feature = "plot"))]
pub fn check(path: &Path, _: &[PathBuf; 2]) -> Result<()> {
    anyhow::bail!("{}: this md-cli was built without the feature `plot`", path.display())
}

#[cfg(not(feature = "plot"))]
pub fn draw(_: &Answer, _: Picture, path: &Path) -> Result<()> {
    check(path, &Default::default())
}

#[cfg(feature = "plot")]
pub use drawing::{check, draw};

#[cfg(feature = "plot")]
mod drawing {
    use anyhow::Context;
    use matchdist_input::{Input, Source};
    use matchdist_plot::{Pair, Sample};

    use super::*;

    pub fn check(path: &Path, inputs: &[PathBuf; 2]) -> Result<()> {
        matchdist_plot::check_extension(path).with_context(|| path.display().to_string())?;
        crate::output::check_target(path, inputs)
    }

    /// Of a volume, the slice with the first marked pixel is shown.
    fn sample<'a>(input: &Input, sources: impl Iterator<Item = &'a Source>) -> Option<Sample> {
        let places = |source: &'a Source| match source {
            Source::Points { indices: places, .. } | Source::Pixel(places) => Some(places.clone()),
            _ => None,
        };
        let marked: Vec<Vec<usize>> = sources.filter_map(places).collect();
        if let Some(metric) = input.points().filter(|metric| metric.dimension().is_some()) {
            let flat =
                |point| [0, 1].map(|axis| metric.point(point).get(axis).copied().unwrap_or(0.0));
            return Some(Sample::Points((0..metric.len()).map(flat).collect(), marked));
        }
        let image = input.image().filter(|image| !image.values.is_empty())?;
        let (outer, &[height, width]) = image.sides.split_last_chunk()?;
        let slice_of = |position: &Vec<usize>| if outer.is_empty() { 0 } else { position[0] };
        let slice = marked.first().map_or(0, slice_of);
        let rows = image.values.chunks(width).skip(slice * height).take(height);
        let shown = marked
            .iter()
            .filter(|position| slice_of(position) == slice)
            .filter_map(|position| position.last_chunk().copied());
        Some(Sample::Pixels(
            rows.map(|row| row.iter().map(|value| value.x).collect()).collect(),
            shown.collect(),
        ))
    }

    pub fn draw(answer: &Answer, picture: Picture, path: &Path) -> Result<()> {
        let full = [0, 1].map(|side| answer.inputs[side].name());
        let short = full.map(|name| name.rsplit(std::path::is_separator).next().unwrap_or(name));
        let names = if short[0] == short[1] { full } else { short };
        let label =
            |axis: usize| answer.inputs.iter().find_map(|input| input.labels()[axis].as_deref());
        let samples = [0, 1]
            .map(|side| sample(&answer.inputs[side], answer.explained.as_ref()?.sources_in(side)));
        let pair = Pair::new(
            [0, 1].map(|side| (names[side], &answer.layer().modules[side])),
            &answer.distance,
        );
        let pair = pair
            .labels([label(0), label(1)])
            .samples(samples.each_ref().map(Option::as_ref))
            .explanation(answer.explained.as_ref().map(|explained| &explained.explanation));
        match picture {
            Picture::Witness => pair.witness(path),
            Picture::HeatMap(resolution) => pair.heat_map(resolution, path),
        }
        .with_context(|| path.display().to_string())
    }
}
