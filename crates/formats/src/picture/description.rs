//! The axes along which the pages of a TIFF file run, as ImageJ, OME or tifffile describe them.

use matchdist_sparse::sort_by;
use roxmltree::{Document, Node};
use serde_json::Value;

use super::page::Page;
use crate::samples::MOST_CHANNELS;

/// A letter and a length. `C` is the axis of channels, and `Q` one without a name.
pub(super) type Axis = (char, usize);

const IMAGEJ: &str = "ImageJ=";
const OME: &str = "DimensionOrder=";

pub(super) fn is_known(description: &str) -> bool {
    description.starts_with(IMAGEJ) || description.contains(OME)
}

pub(super) fn is_calibrated(description: &str) -> bool {
    description.starts_with(IMAGEJ) && value(description, "cf").is_some()
}

fn elements<'a>(document: &'a Document, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    document.descendants().filter(move |node| node.has_tag_name(name))
}

/// Those of OME's `Channel` elements.
pub(super) fn channel_names(description: &str) -> Vec<String> {
    let Ok(document) = Document::parse(description) else { return Vec::new() };
    elements(&document, "Channel").filter_map(|node| Some(node.attribute("Name")?.into())).collect()
}

/// The slowest first. Also tells whether the pages' own last axis holds the channels.
pub(super) fn axes(description: &str, page: &Page, pages: usize) -> Option<(Vec<Axis>, bool)> {
    if description.starts_with(IMAGEJ) {
        Some((imagej(description)?, false))
    } else if description.contains(OME) {
        Some((ome(description, page)?, false))
    } else if let Ok(json) = serde_json::from_str::<Value>(description)
        && json["shape"].is_array()
    {
        tifffile(&json, page, pages)
    } else {
        Some((vec![('Z', pages)], false))
    }
}

/// ImageJ has a line `key=value` for each.
fn value<'a>(description: &'a str, key: &str) -> Option<&'a str> {
    description.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('=')).map(str::trim)
}

fn imagej(description: &str) -> Option<Vec<Axis>> {
    let [images, times, slices, channels] =
        ["images", "frames", "slices", "channels"].map(|name| {
            value(description, name).and_then(|count| count.parse().ok()).unwrap_or(1_usize)
        });
    let named = times.saturating_mul(slices).saturating_mul(channels).max(1);
    // The order names the fastest axis first.
    let order = value(description, "order").unwrap_or("czt").to_ascii_uppercase();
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
    let document = Document::parse(description).ok()?;
    let pixels = elements(&document, "Pixels").next()?;
    let axis = |letter| {
        let length: usize = pixels.attribute(&*format!("Size{letter}"))?.parse().ok()?;
        Some((letter, if letter == 'C' { length / page.samples } else { length }))
    };
    pixels.attribute("DimensionOrder")?.strip_prefix("XY")?.chars().rev().map(axis).collect()
}

/// Whether OME's `TiffData` elements leave each page where the order of the `axes` puts it.
pub(super) fn keeps_the_order(description: &str, axes: &[Axis]) -> bool {
    let Ok(document) = Document::parse(description) else { return true };
    elements(&document, "TiffData").all(|node| {
        let number =
            |key: &str| node.attribute(key).and_then(|text| text.parse().ok()).unwrap_or(0);
        let page = |page: usize, &(letter, length): &Axis| {
            page.saturating_mul(length).saturating_add(number(&format!("First{letter}")))
        };
        axes.iter().fold(0, page) == number("IFD")
    })
}

/// Also tells whether the array's last axis holds channels, which tifffile takes for the width.
fn tifffile(description: &Value, page: &Page, pages: usize) -> Option<(Vec<Axis>, bool)> {
    let lengths = description["shape"].as_array()?;
    let letters = description["axes"].as_str().unwrap_or_default().chars();
    let mut axes = (letters.chain(std::iter::repeat('Q')).zip(lengths))
        .map(|(letter, length)| Some((letter, length.as_u64()?.try_into().ok()?)))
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
