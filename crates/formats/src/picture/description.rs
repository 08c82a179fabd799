//! The axes along which the pages of a TIFF file run, as ImageJ, OME or tifffile describe them.

use matchdist_sparse::sort_by;

use super::page::Page;
use crate::samples::MOST_CHANNELS;

/// A letter and a length. `C` is the axis of channels, and `Q` one without a name.
pub(super) type Axis = (char, usize);

const IMAGEJ: &str = "ImageJ=";
const OME: &str = "DimensionOrder=";
const SHAPE: &str = "\"shape\":";

pub(super) fn is_known(description: &str) -> bool {
    description.starts_with(IMAGEJ) || description.contains(OME)
}

pub(super) fn is_calibrated(description: &str) -> bool {
    description.starts_with(IMAGEJ) && value(description, "cf=").is_some()
}

/// Those of OME's `Channel` elements.
pub(super) fn channel_names(description: &str) -> Vec<String> {
    let elements = description.split('<').filter_map(|element| element.split('>').next());
    let is_channel =
        |tag: &&str| tag.split(' ').next().is_some_and(|name| name.ends_with("Channel"));
    let name = |tag: &str| {
        let rest = tag.split_once(" Name=")?.1;
        Some(rest.get(1..)?.split(rest.chars().next()?).next()?.replace("&amp;", "&"))
    };
    elements.filter(is_channel).filter_map(name).collect()
}

/// The slowest first. Also tells whether the pages' own last axis holds the channels.
pub(super) fn axes(description: &str, page: &Page, pages: usize) -> Option<(Vec<Axis>, bool)> {
    if description.starts_with(IMAGEJ) {
        Some((imagej(description)?, false))
    } else if description.contains(OME) {
        Some((ome(description, page)?, false))
    } else if description.starts_with('{') && description.contains(SHAPE) {
        tifffile(description, page, pages)
    } else {
        Some((vec![('Z', pages)], false))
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

fn imagej(description: &str) -> Option<Vec<Axis>> {
    let [images, times, slices, channels] = ["images", "frames", "slices", "channels"]
        .map(|name| length(description, &format!("{name}=")).unwrap_or(1));
    let named = times.saturating_mul(slices).saturating_mul(channels).max(1);
    // The order names the fastest axis first.
    let order = value(description, "order=").unwrap_or("czt").to_ascii_uppercase();
    let mut axes = vec![('T', times), ('Z', slices), ('C', channels)];
    let letters = order.strip_prefix("XY").unwrap_or(&order);
    if letters.len() != 3 || !axes.iter().all(|&(letter, _)| letters.contains(letter)) {
        return None;
    }
    sort_by(&mut axes, |p, q| letters.find(q.0).cmp(&letters.find(p.0)));
    axes.insert(0, ('Q', images.div_ceil(named)));
    Some(axes)
}

fn ome(description: &str, page: &Page) -> Option<Vec<Axis>> {
    let axis = |letter| {
        let length = length(description, &format!("Size{letter}="))?;
        Some((letter, if letter == 'C' { length / page.samples } else { length }))
    };
    value(description, OME)?.strip_prefix("XY")?.chars().rev().map(axis).collect()
}

/// Whether OME's `TiffData` elements leave each page where the order of the `axes` puts it.
pub(super) fn keeps_the_order(description: &str, axes: &[Axis]) -> bool {
    let elements = description.split('<').filter_map(|element| element.split('>').next());
    let is_placement = |tag: &&str| {
        tag.split([' ', '/', '\n']).next().is_some_and(|name| name.ends_with("TiffData"))
    };
    elements.filter(is_placement).all(|tag| {
        let attribute = |key: &str| length(tag, key).unwrap_or(0);
        let place = |page: usize, &(letter, length): &Axis| {
            page.saturating_mul(length).saturating_add(attribute(&format!("First{letter}=")))
        };
        axes.iter().fold(0, place) == attribute("IFD=")
    })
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
    let sides = [page.height, page.width, page.samples].into_iter().filter(|&length| length > 1);
    axes.truncate(axes.len().checked_sub(sides.count())?);
    if axes.is_empty() {
        // A stack that was written page by page describes each page alone.
        return Some((vec![('Z', pages)], false));
    }
    Some((axes, page.samples == 1 && page.width > 1 && holds_channels))
}
