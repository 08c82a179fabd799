use std::ops::Range;
use std::path::Path;

use matchdist_bottleneck::{Bar, matching};
use matchdist_matching::{Comparison, Grade, Line, Presentation, diagram_along};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::canvas::{Area, Drawn, FONT, PALETTE, Picture, below_heading, padded, rounded, save};
use crate::{Error, Pair};

type Panel<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// The first input's marks are larger, so that both show where they coincide.
const SIZES: [i32; 2] = [5, 3];

struct Witness<'a> {
    pair: &'a Pair<'a>,
    /// These and the line are in scaled units.
    modules: [Presentation; 2],
    line: Line,
    diagrams: [Vec<Bar>; 2],
    /// The bars of the pair that sets the distance; one of them may be the diagonal.
    decisive: [Option<Bar>; 2],
}

impl Pair<'_> {
    /// Draws why the modules differ: the witness line over their grades, and the two diagrams
    /// along it with the pair that sets the distance.
    ///
    /// # Errors
    /// An unknown extension, or a file that cannot be written.
    pub fn witness(&self, path: &Path) -> Result<(), Error> {
        let modules = self.scaled_modules()?;
        let line = Comparison::new(&modules[0], &modules[1]).line(self.distance.slice);
        let diagrams = modules.each_ref().map(|module| diagram_along(module, line));
        let pairs = matching(&diagrams[0], &diagrams[1])
            .map_err(|error| Error::Drawing(error.to_string()))?;
        let indices = pairs
            .longest()
            .filter(|pair| pair.cost > 0.0)
            .map_or([None; 2], |pair| [pair.a, pair.b]);
        let decisive = [0, 1].map(|side| indices[side].map(|index| diagrams[side][index]));
        save(&Witness { pair: self, modules, line, diagrams, decisive }, path)
    }
}

fn panel<'a, B: DrawingBackend + 'a>(
    area: &'a Area<B>,
    [caption, x_label, y_label]: [&str; 3],
    [xs, ys]: [Range<f64>; 2],
) -> Result<Panel<'a, B>, DrawingAreaErrorKind<B::ErrorType>> {
    let mut chart = (ChartBuilder::on(area).caption(caption, (FONT, 19)).margin(15))
        .x_label_area_size(50)
        .y_label_area_size(75)
        .build_cartesian_2d(xs, ys)?;
    let label = |value: &f64| rounded(*value, 5);
    (chart.configure_mesh().disable_mesh().label_style((FONT, 16)).x_labels(7).y_labels(7))
        .x_label_formatter(&label)
        .y_label_formatter(&label)
        .x_desc(x_label)
        .y_desc(y_label)
        .draw()?;
    Ok(chart)
}

impl Witness<'_> {
    fn draw_legend<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let first_width = area.estimate_text_size(self.pair.names[0], &(FONT, 18).into())?.0 as i32;
        for (side, left) in [(0, 30), (1, 80 + first_width)] {
            area.draw(&Circle::new((left, 14), 7, PALETTE[side].filled()))?;
            area.draw(&Text::new(
                self.pair.names[side],
                (left + 14, 6),
                (FONT, 18).into_font().color(&PALETTE[side]),
            ))?;
        }
        Ok(())
    }

    fn draw_grades<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let (point, direction) = (self.line.point(), self.line.direction());
        let all = || self.modules.iter().flat_map(|module| module.grades()).chain([point]);
        let (xs, ys) = (padded(all().map(|grade| grade.x)), padded(all().map(|grade| grade.y)));
        let reach = |x: f64, y: f64| [(x - point.x) / direction.x, (y - point.y) / direction.y];
        let ([back_x, back_y], [ahead_x, ahead_y]) =
            (reach(xs.start, ys.start), reach(xs.end, ys.end));
        let ends = [back_x.max(back_y), ahead_x.min(ahead_y)]
            .map(|t| (point.x + t * direction.x, point.y + t * direction.y));
        let labels = [
            "Generators (dots), relations (crosses) and the witness line",
            "first parameter",
            "second parameter",
        ];
        let mut chart = panel(area, labels, [xs, ys])?;
        for ((module, colour), size) in self.modules.iter().zip(PALETTE).zip(SIZES) {
            let at = |grade: &Grade| (grade.x, grade.y);
            chart.draw_series(
                module
                    .generators()
                    .iter()
                    .map(|g| Circle::new(at(g), size - 1, colour.mix(0.8).filled())),
            )?;
            chart.draw_series(
                module.relations().iter().map(|r| Cross::new(at(r), size - 1, colour.mix(0.8))),
            )?;
        }
        chart.draw_series([PathElement::new(ends, BLACK.stroke_width(2))]).map(drop)
    }

    fn draw_diagrams<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let range = padded(self.diagrams.iter().flatten().flat_map(|bar| [bar.0, bar.1]));
        let beyond = |share: f64| range.end + share * (range.end - range.start);
        let at = |bar: Bar| (bar.0, bar.1.min(beyond(0.04)));
        let labels = [
            "The persistence diagrams along that line",
            "birth (weighted position on the line)",
            "death",
        ];
        let mut chart = panel(area, labels, [range.clone(), range.start..beyond(0.1)])?;
        let guides = [
            [(range.start, range.start), (range.end, range.end)],
            [range.start, range.end].map(|x| (x, beyond(0.04))),
        ];
        chart.draw_series(guides.map(|ends| PathElement::new(ends, BLACK.mix(0.4))))?;
        let label = EmptyElement::at((range.end, beyond(0.04)))
            + Text::new("never dies", (-90, -20), (FONT, 16));
        chart.draw_series([label])?;
        if let Some(bar) = self.decisive[0].or(self.decisive[1]) {
            let middle = (bar.0 + bar.1) / 2.0;
            let alone = if middle.is_finite() { (middle, middle) } else { bar };
            let ends = self.decisive.map(|end| at(end.unwrap_or(alone)));
            chart.draw_series([PathElement::new(ends, BLACK.stroke_width(2))])?;
            chart.draw_series(
                self.decisive
                    .into_iter()
                    .flatten()
                    .map(|bar| Circle::new(at(bar), 10, BLACK.stroke_width(2))),
            )?;
        }
        for ((diagram, colour), size) in self.diagrams.iter().zip(PALETTE).zip(SIZES) {
            chart.draw_series(
                diagram.iter().map(|&bar| Circle::new(at(bar), size, colour.filled())),
            )?;
        }
        Ok(())
    }
}

impl Picture for Witness<'_> {
    const SIZE: (u32, u32) = (1200, 720);

    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let explanation = match self.decisive {
            [Some(_), Some(_)] => {
                "The diagrams differ most along the black line. The two ringed points are the pair that sets the distance."
            }
            [None, None] => "The diagrams agree along the black line.",
            _ if self.pair.distance.lower.is_infinite() => {
                "The ringed bar never dies, and the other input has no such bar left for it."
            }
            _ => {
                "The diagrams differ most along the black line. The ringed point has no partner: its way to the diagonal sets the distance."
            }
        };
        let (legend, panels) =
            below_heading(area, &self.pair.title(), &[explanation])?.split_vertically(28);
        let (left, right) = panels.split_horizontally(600);
        self.draw_legend(&legend)?;
        self.draw_grades(&left).and_then(|()| self.draw_diagrams(&right))
    }
}
