//! What all pictures share: the output formats, the font and the colours.

use std::ops::Range;
use std::path::Path;
use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::Error;

pub(crate) const FONT: &str = "sans-serif";

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
pub(crate) const PALETTE: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(60, 60, 60),
];

pub(crate) type Area<B> = DrawingArea<B, Shift>;
pub(crate) type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

pub(crate) trait Picture {
    const SIZE: (u32, u32);
    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B>;
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Tells before any long work whether a picture can have this name.
///
/// # Errors
/// [`Error::UnknownFormat`].
pub fn check_extension(path: &Path) -> Result<(), Error> {
    if has_extension(path, "svg") || has_extension(path, "png") {
        Ok(())
    } else {
        Err(Error::UnknownFormat)
    }
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Drawing(error.to_string())
}

fn render<B: DrawingBackend>(picture: &impl Picture, backend: B) -> Result<(), Error> {
    let area = backend.into_drawing_area();
    area.fill(&WHITE)
        .and_then(|()| picture.draw(&area))
        .and_then(|()| area.present())
        .map_err(failed)
}

pub(crate) fn save<P: Picture>(picture: &P, path: &Path) -> Result<(), Error> {
    static FONT_REGISTERED: Once = Once::new();
    check_extension(path)?;
    // If this failed, so would the first label, with an error of its own.
    FONT_REGISTERED.call_once(|| {
        _ = plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
    });
    if has_extension(path, "svg") {
        let mut text = String::new();
        render(picture, SVGBackend::with_string(&mut text, P::SIZE))?;
        return Ok(std::fs::write(path, text)?);
    }
    let (mut pixels, mut bytes) = (vec![0; 3 * (P::SIZE.0 * P::SIZE.1) as usize], Vec::new());
    render(picture, BitMapBackend::with_buffer(&mut pixels, P::SIZE))?;
    let mut encoder = png::Encoder::new(&mut bytes, P::SIZE.0, P::SIZE.1);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&pixels))
        .map_err(failed)?;
    Ok(std::fs::write(path, bytes)?)
}

/// Writes a title and lines of explanation, and returns the area below them.
pub(crate) fn below_heading<B: DrawingBackend>(
    area: &Area<B>,
    title: &str,
    lines: &[&str],
) -> Result<Area<B>, DrawingAreaErrorKind<B::ErrorType>> {
    area.draw(&Text::new(title, (20, 14), (FONT, 24)))?;
    for (line, row) in lines.iter().zip(0..) {
        area.draw(&Text::new(*line, (20, 48 + 22 * row), (FONT, 17)))?;
    }
    Ok(area.split_vertically(54 + 22 * lines.len() as u32).1)
}

/// A number with at most that many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e7).contains(&short.abs()) {
        (short + 0.0).to_string()
    } else {
        format!("{short:e}")
    }
}

/// A range a little wider than the finite values, and never empty.
pub(crate) fn padded(values: impl Iterator<Item = f64>) -> Range<f64> {
    let ends = values
        .filter(|v| v.is_finite())
        .map(|v| (v, v))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (least, most) = ends.unwrap_or((0.0, 1.0));
    let padding = if most > least {
        (0.05 * (most - least)).max(1e-9 * most.abs())
    } else {
        0.5_f64.max(1e-3 * most.abs())
    };
    least - padding..most + padding
}
