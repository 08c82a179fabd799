//! Which slice and channel each page of a TIFF file is.

use super::description;
use super::page::Page;
use super::refusal::refused;
use crate::error::Result;
use crate::samples::fills;
use crate::{Options, Setting};

pub(super) struct Stack {
    /// Of the whole array.
    pub shape: Vec<usize>,
    /// The pages that make one slice.
    pub channels: usize,
    /// Whether the option made the pages channels.
    pub is_channels_first: bool,
    slices: usize,
    goes_by_channel: bool,
}

impl Stack {
    /// Refuses pages that are missing, or run along more axes than slices and channels.
    pub fn new(text: &str, page: &Page, pages: usize, options: &Options) -> Result<Self> {
        let broken = |advice: &str| {
            let cause = "its pages are not one whole stack of slices and channels";
            refused("TIFF", format!("{cause}; {advice}save a .npy file"))
        };
        let (mut axes, ends_in_channels) = description::axes(text, page, pages)
            .filter(|(axes, _)| fills(pages, axes.iter().map(|axis| axis.1)))
            .ok_or_else(|| broken(""))?;
        if !description::keeps_the_order(text, &axes) {
            let cause = "OME's TiffData puts its pages in an order of its own; save a .npy file";
            return Err(refused("TIFF", cause));
        }
        axes.retain(|axis| axis.1 > 1);
        let lacks_channels = page.samples == 1 && axes.iter().all(|axis| axis.0 != 'C');
        let is_channels_first = options.channels_first && lacks_channels && !axes.is_empty();
        if is_channels_first {
            axes[0].0 = 'C';
        } else if ends_in_channels {
            let shape = axes.iter().map(|axis| axis.1).chain([page.height, page.width]).collect();
            let stack = Self {
                shape,
                channels: 1,
                is_channels_first,
                slices: pages,
                goes_by_channel: false,
            };
            return (axes.len() <= 2 && lacks_channels).then_some(stack).ok_or_else(|| broken(""));
        }
        let (slices, channels, goes_by_channel) = match axes[..] {
            [] => (1, 1, false),
            [('C', channels)] => (1, channels, false),
            [(_, slices)] => (slices, 1, false),
            [(_, slices), ('C', channels)] => (slices, channels, false),
            [('C', channels), (_, slices)] => (slices, channels, true),
            [('Q', _), _] if lacks_channels => {
                let option = options.spelling.of(Setting::ChannelsFirst);
                return Err(broken(&format!(
                    "pass {option} if the first axis holds channels, or "
                )));
            }
            _ => return Err(broken("")),
        };
        let depth = Some(slices).filter(|&depth| depth > 1);
        let shape = depth.into_iter().chain([page.height, page.width, channels * page.samples]);
        Ok(Self { shape: shape.collect(), channels, is_channels_first, slices, goes_by_channel })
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
