//! A part of an image, in colours.

use matchdist_input::{Image, Input};

use crate::Window;

/// A larger part is shrunk to this many pixels a side.
const MOST_PIXELS: usize = 256;

/// Pixels that fill a window.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Raster {
    /// The pixels in a row.
    pub width: usize,
    /// Red, green and blue, row after row from the top.
    pub colours: Vec<[u8; 3]>,
}

impl Raster {
    /// The first parameter is magenta and the second green, as microscopists show two stains. Each
    /// is brighter where its value as given is larger. Three parameters are red, green and blue.
    pub(crate) fn of(input: &Input, image: &Image, slice: usize, window: Window) -> Self {
        let reversed = input.reversed();
        let third = image.third.as_ref();
        let axes = if third.is_some() { [0, 1, 2] } else { [0, 1, 0] };
        let [height, width] = *image.sides.last_chunk().unwrap_or(&[0; 2]);
        let pixels = &image.values[slice * height * width..][..height * width];
        let value = |index: usize, axis: usize| {
            let value = match third {
                Some(values) if axis == 2 => values[slice * height * width + index],
                _ => [pixels[index].x, pixels[index].y][axis],
            };
            if reversed[axis] { -value } else { value }
        };
        // A few extreme pixels would leave all others dark.
        let ranges = axes.map(|axis| {
            let sample = (0..pixels.len()).step_by((pixels.len() >> 16) | 1);
            let mut values: Vec<f64> = sample.map(|index| value(index, axis)).collect();
            values.sort_unstable_by(f64::total_cmp);
            let ends = |cut: usize| [values[cut], values[values.len() - 1 - cut]];
            Some(ends(values.len() / 200)).filter(|[low, high]| low < high).unwrap_or(ends(0))
        });
        let [columns, rows] = window.map(|[low, high]| {
            let first = (low + 0.5).round() as isize;
            let count = (high - low) as isize;
            let shown = count.min(MOST_PIXELS as isize);
            (0..shown).map(move |k| first + k * count / shown..first + (k + 1) * count / shown)
        });
        // The window on a periodic image may reach beyond its sides.
        let within = |index: isize, side: usize| index.rem_euclid(side as isize) as usize;
        let mut colours = Vec::new();
        for rows in rows {
            colours.extend(columns.clone().map(|columns| {
                let block = rows.clone().flat_map(|row| {
                    columns
                        .clone()
                        .map(move |column| within(row, height) * width + within(column, width))
                });
                axes.map(|axis| {
                    let sum: f64 = block.clone().map(|index| value(index, axis)).sum();
                    let mean = sum / (rows.len() * columns.len()) as f64;
                    let [low, high] = ranges[axis];
                    (255.0 * (mean - low) / (high - low)) as u8
                })
            }));
        }
        Self { width: columns.len(), colours }
    }
}
