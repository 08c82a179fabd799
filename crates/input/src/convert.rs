use matchdist_formats::{Coverage, write};

use crate::cloud::OnPoints;
use crate::error::InFile;
use crate::input::Content;
use crate::realise::realise;
use crate::{Cause, Error, Input};

/// What an input can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// scc2020.
    Scc,
    /// RIVET's `bifiltration`, or its `firep` for what is not simplicial.
    Rivet,
    /// Hera's format.
    Hera,
    /// The minimal presentation, as scc2020.
    Presentation,
}

/// An input in another format.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Converted {
    /// The file's text.
    pub text: String,
    /// Which dimensions the text is right in, unless it is in all.
    pub note: Option<String>,
}

impl Input {
    /// The whole complex where the format can hold it, and else its module in one dimension. A
    /// complex on points is built up to `dimension`, or up to 1.
    ///
    /// # Errors
    /// As [`module`](Self::module), or a module that no file in Hera's format has.
    pub fn convert(&self, format: Format, dimension: Option<usize>) -> Result<Converted, Error> {
        if let Some(whole) = self.convert_whole(format, dimension)? {
            return Ok(whole);
        }
        let module = self.module(dimension)?;
        // Neither a firep nor another program's presentation tells its true dimension.
        let is_named =
            dimension.or(self.declared_dimension).is_some() || self.lowest_dimension() == Some(0);
        let dimension = dimension.or(self.default_dimension()).unwrap_or(1);
        let chains = module.to_complex(dimension).in_file(&self.name)?;
        let text = match format {
            Format::Scc | Format::Presentation if is_named => Some(write::stating(
                &write::scc(&chains, dimension),
                write::ONE_DIMENSION,
                dimension,
            )),
            Format::Scc | Format::Presentation => Some(write::scc(&chains, dimension)),
            Format::Rivet => write::firep(&chains, dimension),
            Format::Hera => realise(&module, dimension).as_ref().and_then(write::hera),
        };
        let refusal = || {
            Cause::Unsupported(format!(
                "no simplicial complex is made for this module in dimension {dimension}; write scc2020"
            ))
        };
        let note = format!("only the homology in dimension {dimension} is written");
        Ok(Converted {
            text: text.ok_or_else(refusal).in_file(&self.name)?,
            note: (format != Format::Presentation).then_some(note),
        })
    }

    fn convert_whole(
        &self,
        format: Format,
        dimension: Option<usize>,
    ) -> Result<Option<Converted>, Error> {
        let (top, note) = match &self.content {
            _ if format == Format::Presentation => return Ok(None),
            Content::Complex(_, Coverage::Whole) => (dimension.unwrap_or(0), None),
            Content::Complex(..) | Content::Trifiltered(..) => return Ok(None),
            Content::Image(image) => (image.sides.len().max(1) - 1, None),
            Content::Points(_) => {
                let top = dimension.or(self.declared_dimension).unwrap_or(1);
                (
                    top,
                    Some(format!("the complex has the right homology up to dimension {top} only")),
                )
            }
        };
        let _room = self.named(self.image().map(|image| image.room(top)).transpose())?;
        let complex = match (self.complex(Some(top)), &self.content) {
            // The sweep of degree-Rips still gives the module.
            (Err(_), Content::Points(OnPoints::Rips(rips)))
                if rips.values().is_none() && rips.is_swept(top) =>
            {
                return Ok(None);
            }
            (built, _) => built?.0,
        };
        let highest = self.points().map(|_| top).or(self.highest_dimension);
        let stating = |text: String| match highest {
            Some(highest) => write::stating(&text, write::UP_TO_DIMENSION, highest),
            None => text,
        };
        let text = match format {
            Format::Rivet => write::rivet(&complex).map(stating),
            // Hera reads no comments.
            Format::Hera => write::hera(&complex),
            Format::Scc | Format::Presentation => Some(stating(write::scc(&complex, top))),
        };
        Ok(text.map(|text| Converted { text, note }))
    }
}
