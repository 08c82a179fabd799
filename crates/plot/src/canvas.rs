//! What all pictures share: the output formats, the font and the colours.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;
use std::sync::Once;

pub(crate) use matchdist_report::rounded;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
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
pub(crate) type Panel<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(crate) type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

pub(crate) trait Picture {
    fn size(&self) -> (u32, u32);
    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B>;
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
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

pub(crate) fn save(picture: &impl Picture, path: &Path) -> Result<(), Error> {
    static FONT_REGISTERED: Once = Once::new();
    check_extension(path)?;
    let size = picture.size();
    // If this failed, so would the first label, with an error of its own.
    FONT_REGISTERED.call_once(|| {
        _ = plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
    });
    if has_extension(path, "svg") {
        let mut text = String::new();
        render(picture, SVGBackend::with_string(&mut text, size))?;
        return Ok(matchdist_report::save(path, text.as_bytes())?);
    }
    let mut pixels = vec![0; 3 * (size.0 * size.1) as usize];
    let mut bytes = Vec::new();
    render(picture, BitMapBackend::with_buffer(&mut pixels, size))?;
    let mut encoder = png::Encoder::new(&mut bytes, size.0, size.1);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&pixels))
        .map_err(failed)?;
    Ok(matchdist_report::save(path, &bytes)?)
}

/// Writes a title and lines of explanation, and returns the area below them.
pub(crate) fn below_heading<B: DrawingBackend>(
    area: &Area<B>,
    title: &str,
    lines: &[&str],
) -> Result<Area<B>, DrawingAreaErrorKind<B::ErrorType>> {
    area.draw(&Text::new(printable(title), (20, 14), (FONT, 24)))?;
    for (line, row) in lines.iter().zip(0..) {
        area.draw(&Text::new(printable(line), (20, 48 + 22 * row), (FONT, 17)))?;
    }
    Ok(area.split_vertically(54 + 22 * lines.len() as u32).1)
}

/// The characters of a line of a heading.
pub(crate) const LINE: usize = 170;

/// In lines of fewer than `most` characters.
pub(crate) fn wrapped(text: &str, most: usize) -> Vec<String> {
    text.split(' ').fold(Vec::new(), |mut lines: Vec<String>, word| {
        match lines.last_mut().filter(|line| line.chars().count() + word.len() < most) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
        lines
    })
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

/// Control characters are not allowed in SVG.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub(crate) fn panel<'a, B: DrawingBackend + 'a>(
    area: &'a Area<B>,
    [caption, x_label, y_label]: [&str; 3],
    [xs, ys]: [Range<f64>; 2],
) -> Result<Panel<'a, B>, DrawingAreaErrorKind<B::ErrorType>> {
    // The tick at zero is a sum, and may be off by rounding.
    let labels = [&xs, &ys].map(|range| {
        let tiny = 1e-9 * (range.end - range.start).abs();
        move |value: &f64| rounded(if value.abs() < tiny { 0.0 } else { *value }, 9)
    });
    let mut chart = (ChartBuilder::on(area).caption(printable(caption), (FONT, 19)).margin(15))
        .x_label_area_size(50)
        .y_label_area_size(75)
        .build_cartesian_2d(xs, ys)?;

    (chart.configure_mesh().disable_mesh().label_style((FONT, 16)).x_labels(5).y_labels(7))
        .x_label_formatter(&labels[0])
        .y_label_formatter(&labels[1])
        .x_desc(printable(x_label))
        .y_desc(printable(y_label))
        .draw()?;
    Ok(chart)
}

/// Leaves out each point that would hide behind an earlier one.
pub(crate) fn thinned(
    points: impl Iterator<Item = (f64, f64)>,
    [xs, ys]: &[Range<f64>; 2],
) -> impl Iterator<Item = (f64, f64)> {
    const SPOTS: f64 = 250.0;
    let spot = |value: f64, range: &Range<f64>| {
        (SPOTS * (value - range.start) / (range.end - range.start)) as i32
    };
    let mut taken = HashSet::new();
    points.filter(move |&(x, y)| taken.insert((spot(x, xs), spot(y, ys))))
}
