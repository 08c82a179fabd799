use std::path::Path;

use plotters::prelude::*;

use crate::Error;
use crate::canvas::{Area, Drawn, FONT, PALETTE, Picture, below_heading, padded, rounded, save};

/// Named curves over a logarithmic x-axis.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Chart {
    /// The heading.
    pub title: String,
    /// A line of explanation below it.
    pub caption: String,
    /// What the x-axis shows.
    pub x_label: String,
    /// What the y-axis shows.
    pub y_label: String,
    /// Whether the y-axis is logarithmic too.
    pub logarithmic_y: bool,
    /// Each curve's name and points. Points that an axis cannot show are left out.
    pub curves: Vec<(String, Vec<(f64, f64)>)>,
}

impl Chart {
    /// Draws the chart into an SVG or PNG file.
    ///
    /// # Errors
    /// An unknown extension, or a file that cannot be written.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        save(self, path)
    }

    fn placed(&self, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let place =
            |&(x, y): &(f64, f64)| (x.log10(), if self.logarithmic_y { y.log10() } else { y });
        points.iter().map(place).filter(|(x, y)| x.is_finite() && y.is_finite()).collect()
    }
}

impl Picture for Chart {
    fn size(&self) -> (u32, u32) {
        (1000, 640)
    }

    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let area = below_heading(area, &self.title, &[&self.caption])?;
        let curves: Vec<_> = self.curves.iter().map(|(_, points)| self.placed(points)).collect();
        let xs = padded(curves.iter().flatten().map(|p| p.0));
        let ys = padded(curves.iter().flatten().map(|p| p.1));
        // No more labels than decades, so that they fall on powers of ten.
        let decades = |range: &std::ops::Range<f64>| (range.end - range.start) as usize + 2;
        let x_labels = decades(&xs);
        let y_labels = if self.logarithmic_y { decades(&ys) } else { 8 };
        let mut chart = ChartBuilder::on(&area)
            .margin(20)
            .x_label_area_size(55)
            .y_label_area_size(85)
            .build_cartesian_2d(xs, ys)?;
        let power = |exponent: &f64| rounded(10_f64.powf(*exponent), 2);
        (chart.configure_mesh().max_light_lines(0).label_style((FONT, 17)))
            .x_labels(x_labels)
            .y_labels(y_labels)
            .x_label_formatter(&power)
            .y_label_formatter(&|y| if self.logarithmic_y { power(y) } else { rounded(*y, 3) })
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .draw()?;
        for (((name, _), points), colour) in
            self.curves.iter().zip(curves).zip(PALETTE.iter().cycle())
        {
            let style = colour.stroke_width(2);
            let sample = move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style);
            chart.draw_series(LineSeries::new(points, style))?.label(name).legend(sample);
        }
        (chart.configure_series_labels().position(SeriesLabelPosition::UpperRight))
            .label_font((FONT, 17))
            .background_style(WHITE.mix(0.9))
            .border_style(BLACK)
            .draw()
    }
}
