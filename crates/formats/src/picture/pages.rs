//! A TIFF file as one array.

use std::borrow::Cow;
use std::io::Cursor;

use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;

use super::description;
use super::page::Page;
use super::refusal::{admit, refused};
use super::stack::Stack;
use super::tags::{self, File, damaged};
use crate::data::Log;
use crate::error::Result;
use crate::samples::Samples;
use crate::{Doubt, Options, Setting};

/// The pages that are no overviews, masks or thumbnails, by index.
fn main_pages(file: &mut File, notes: &mut Vec<String>) -> Result<Vec<usize>> {
    let mut candidates = Vec::new();
    let mut count = 0;
    loop {
        if !tags::is_auxiliary(file)? {
            let samples = tags::first(file, Tag::SamplesPerPixel)?.unwrap_or(1);
            candidates.push((file.dimensions().map_err(damaged)?, samples, count));
        }
        count += 1;
        if !file.more_images() {
            break;
        }
        file.next_image().map_err(damaged)?;
    }
    let Some(&((width, height), samples, _)) = candidates.iter().max() else {
        notes.push("the file says that its pages are overviews of a larger image".into());
        return Ok((0..count).collect());
    };
    let is_thumbnail = |((page_width, page_height), page_samples, _): &((u32, u32), u64, usize)| {
        let is_halved = *page_width <= width.div_ceil(2) && *page_height <= height.div_ceil(2);
        *page_width < width && *page_height < height && (is_halved || *page_samples != samples)
    };
    candidates.retain(|page| !is_thumbnail(page));
    if candidates.len() < count {
        let left_out = count - candidates.len();
        notes.push(format!(
            "overviews, thumbnails and masks are left out: {left_out} of {count} pages"
        ));
    }
    Ok(candidates.into_iter().map(|page| page.2).collect())
}

pub(crate) fn tiff(bytes: &[u8], options: &Options, log: &mut Log) -> Result<Samples> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = usize::try_from(options.max_bytes).unwrap_or(usize::MAX);
    limits.intermediate_buffer_size = limits.intermediate_buffer_size.max(bytes.len());
    limits.ifd_value_size = limits.ifd_value_size.max(bytes.len());
    let file = Decoder::new(Cursor::new(Cow::Borrowed(bytes))).map_err(damaged)?;
    let file = &mut file.with_limits(limits);
    let notes = &mut log.notes;
    let mut text = tags::description(file)?;
    let labels = tags::imagej_labels(file).unwrap_or_default();
    let indices = main_pages(file, notes)?;
    let mut common = None;
    for &index in &indices {
        file.seek_to_image(index).map_err(damaged)?;
        if common.is_none() && !description::is_known(&text) {
            text = tags::description(file)?;
        }
        tags::review(file, index, options, notes)?;
        let page = Page::of(file)?;
        if *common.get_or_insert(page) != page {
            return Err(refused("TIFF", "its pages differ in size or type; save one of them"));
        }
        admit(&[page.height, page.width], page.samples, options)?;
        page.require_stored(file, options)?;
    }
    let page = common.ok_or_else(|| refused("TIFF", "it has no page"))?;
    let stack = Stack::new(&text, &page, indices.len(), options)?;
    let pixels = page.height * page.width;
    let stride = stack.channels * page.samples;
    admit(&[indices.len() / stack.channels, pixels], stride, options)?;
    let mut samples = vec![0.0; indices.len() * pixels * page.samples];
    for (place, &index) in indices.iter().enumerate() {
        let (slice, channel) = stack.place(place);
        file.seek_to_image(index).map_err(damaged)?;
        page.read(file, &mut samples[slice * pixels * stride + channel * page.samples..], stride)?;
    }
    if let [depth, _, _, _] = stack.shape[..] {
        notes.push(format!("the pages are taken as a volume of {depth} slices"));
    }
    if page.has_transparency(&samples) {
        log.doubts.push(super::doubt_of_transparency());
    }
    if let Some(mark) = tags::mark_of_missing(file).filter(|mark| samples.contains(mark)) {
        let finding = format!("some pixels are missing, and hold {mark} (GDAL_NODATA)");
        log.doubts.push(Doubt::new(finding, "fill them in", "that as their value"));
    }
    log.pixels = page.pixels();
    let mut names = description::channel_names(&text);
    if labels.len() == indices.len() && stack.place(1).0 == 0 {
        names = labels[..stack.channels].into();
    }
    if names.len() == stride && stack.shape.last() == Some(&stride) {
        log.pixels.channel_names = names;
    }
    if description::is_calibrated(&text) {
        notes.push("the values are taken as stored, without ImageJ's calibration".into());
    }
    if stack.is_channels_first {
        log.applied.push(Setting::ChannelsFirst);
    }
    Ok((stack.shape, samples))
}
