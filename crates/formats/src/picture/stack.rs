//! What the pages of a TIFF file stand for, as ImageJ, OME or tifffile describe it.

use super::pages::Page;
use crate::array::{MOST_CHANNELS, fills};

/// A letter and a length. `C` is the axis of channels, and `Q` one without a name.
type Axis = (char, usize);

const SHAPE: &str = "\"shape\":";

pub(super) struct Stack {
    /// Of the whole array.
    pub shape: Vec<usize>,
    /// The pages that make one slice.
    pub channels: usize,
    slices: usize,
    goes_by_channel: bool,
}

impl Stack {
    /// `None` if pages are missing, or run along more axes than slices and channels.
    pub fn new(description: &str, page: &Page, pages: usize) -> Option<Self> {
        let (mut axes, ends_in_channels) = if description.starts_with("ImageJ=") {
            (imagej(description), false)
        } else if description.contains("DimensionOrder=") {
            (ome(description, page)?, false)
        } else if description.starts_with('{') && description.contains(SHAPE) {
            tifffile(description, page, pages)?
        } else {
            (vec![('Z', pages)], false)
        };
        if !fills(pages, axes.iter().map(|axis| axis.1)) {
            return None;
        }
        axes.retain(|axis| axis.1 > 1);
        if ends_in_channels {
            let outer = axes.iter().map(|axis| axis.1);
            let shape = outer.chain([page.height, page.width]).collect();
            return (axes.len() <= 2 && axes.iter().all(|axis| axis.0 != 'C')).then_some(Self {
                shape,
                channels: 1,
                slices: pages,
                goes_by_channel: false,
            });
        }
        let (slices, channels, goes_by_channel) = match axes[..] {
            [] => (1, 1, false),
            [('C', channels)] => (1, channels, false),
            [(_, slices)] => (slices, 1, false),
            [(_, slices), ('C', channels)] => (slices, channels, false),
            [('C', channels), (_, slices)] => (slices, channels, true),
            _ => return None,
        };
        let depth = Some(slices).filter(|&depth| depth > 1);
        let shape = depth.into_iter().chain([page.height, page.width, channels * page.samples]);
        Some(Self { shape: shape.collect(), channels, slices, goes_by_channel })
    }

    /// The slice and the channel of a page.
    pub fn place(&self, page: usize) -> (usize, usize) {
        if self.goes_by_channel {
            (page % self.slices, page / self.slices)
        } else {
            (page / self.channels, page % self.channels)
        }
    }
}

/// The value of `key`, which is a word or a number, with or without quotes.
fn value<'a>(description: &'a str, key: &str) -> Option<&'a str> {
    let starts_word = |start: usize| !description[..start].ends_with(char::is_alphanumeric);
    let (start, _) = description.match_indices(key).find(|found| starts_word(found.0))?;
    let rest = description[start + key.len()..].trim_start_matches([' ', '"', '\'']);
    rest.split(|c: char| !c.is_ascii_alphanumeric()).next()
}

fn length(description: &str, key: &str) -> Option<usize> {
    value(description, key)?.parse().ok()
}

fn imagej(description: &str) -> Vec<Axis> {
    let [images, times, slices, channels] = ["images", "frames", "slices", "channels"]
        .map(|name| length(description, &format!("{name}=")).unwrap_or(1));
    let named = times.saturating_mul(slices).saturating_mul(channels).max(1);
    vec![('Q', images.div_ceil(named)), ('T', times), ('Z', slices), ('C', channels)]
}

fn ome(description: &str, page: &Page) -> Option<Vec<Axis>> {
    let axis = |letter| {
        let length = length(description, &format!("Size{letter}="))?;
        Some((letter, if letter == 'C' { length / page.samples } else { length }))
    };
    value(description, "DimensionOrder=")?.strip_prefix("XY")?.chars().rev().map(axis).collect()
}

/// Also tells whether the array's last axis holds channels, which tifffile takes for the width.
fn tifffile(description: &str, page: &Page, pages: usize) -> Option<(Vec<Axis>, bool)> {
    let lengths = description.split_once(SHAPE)?.1.split_once('[')?.1.split_once(']')?.0.split(',');
    let letters = value(description, "\"axes\":").unwrap_or_default().chars();
    let mut axes = (letters.chain(std::iter::repeat('Q')).zip(lengths))
        .map(|(letter, length)| Some((letter, length.trim().parse().ok()?)))
        .collect::<Option<Vec<Axis>>>()?;
    let holds_channels = matches!(axes.last()?, ('C' | 'S', 2..) | ('Q', 2..=MOST_CHANNELS));
    axes.retain(|axis| axis.1 != 1);
    let own = [page.height, page.width, page.samples].into_iter().filter(|&length| length > 1);
    axes.truncate(axes.len().checked_sub(own.count())?);
    if axes.is_empty() {
        // A stack that was written page by page describes each page alone.
        return Some((vec![('Z', pages)], false));
    }
    Some((axes, page.samples == 1 && page.width > 1 && holds_channels))
}
