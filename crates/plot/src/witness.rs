use std::ops::Range;
use std::path::Path;

use matchdist_bottleneck::{Bar, matching};
use matchdist_matching::{Comparison, Feature, Line, Presentation, diagram_along};
use plotters::prelude::*;

use crate::canvas::{
    Area, Drawn, FONT, PALETTE, Picture, below_heading, padded, panel, save, thinned,
};
use crate::hilbert::Hilbert;
use crate::{Error, Pair};

/// The width and the height of each of the panels.
const PANEL: u32 = 500;

/// The first input's marks are larger, so that both show where they coincide.
const SIZES: [i32; 2] = [4, 2];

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
    /// Draws why the modules differ: the witness line over their Hilbert functions, and the two diagrams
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
        let mut decisive = [0, 1].map(|side| indices[side].map(|index| diagrams[side][index]));
        if let Some(explanation) = self.explanation.filter(|own| own.on_kink) {
            decisive = explanation.features.map(|feature| self.bar(feature?, line));
        }
        save(&Witness { pair: self, modules, line, diagrams, decisive }, path)
    }

    fn bar(&self, Feature { birth, death, .. }: Feature, line: Line) -> Option<Bar> {
        let alone =
            Presentation::new(&[birth], death.map(|death| (birth.join(death), [0]))).ok()?;
        diagram_along(&self.distance.scale.module(&alone).ok()?, line).pop()
    }
}

impl Witness<'_> {
    /// Where the witness has this weighted push. Past the box nothing changes, so its edge stands in.
    fn place(&self, push: f64, [xs, ys]: &[Range<f64>; 2]) -> (f64, f64) {
        let (point, direction) = (self.line.point(), self.line.direction());
        let along = |start: f64, other: f64, range: &Range<f64>| {
            (start + push / other).min(range.end).max(range.start)
        };
        (along(point.x, direction.y, xs), along(point.y, direction.x, ys))
    }

    fn draw_modules<B: DrawingBackend>(&self, areas: &[Area<B>]) -> Drawn<B> {
        let (point, direction) = (self.line.point(), self.line.direction());
        let all = || self.modules.iter().flat_map(|module| module.grades()).chain([point]);
        let ranges = [padded(all().map(|grade| grade.x)), padded(all().map(|grade| grade.y))];
        let reach = |x: f64, y: f64| [(x - point.x) / direction.x, (y - point.y) / direction.y];
        let ([back_x, back_y], [ahead_x, ahead_y]) =
            (reach(ranges[0].start, ranges[1].start), reach(ranges[0].end, ranges[1].end));
        let ends = [back_x.max(back_y), ahead_x.min(ahead_y)]
            .map(|t| (point.x + t * direction.x, point.y + t * direction.y));
        let functions: [Hilbert; 2] = rayon::join(
            || Hilbert::new(&self.modules[0], &ranges),
            || Hilbert::new(&self.modules[1], &ranges),
        )
        .into();
        let largest = functions[0].largest().max(functions[1].largest());
        for (side, (function, area)) in functions.iter().zip(areas).enumerate() {
            let caption =
                format!("{}: dimension up to {}", self.pair.names[side], function.largest());
            let mut chart =
                panel(area, [&caption, &self.pair.label(0), &self.pair.label(1)], ranges.clone())?;
            function.draw(&mut chart, PALETTE[side], largest)?;
            let path = [ends[0], ends[1], (ranges[0].end, ranges[1].end)];
            chart.draw_series([PathElement::new(path, BLACK.stroke_width(2))])?;
            let bar = self.decisive[side]
                .map(|(birth, death)| [birth, death].map(|push| self.place(push, &ranges)));
            chart.draw_series(
                bar.into_iter().flatten().map(|end| Circle::new(end, 6, BLACK.stroke_width(2))),
            )?;
        }
        Ok(())
    }

    fn draw_diagrams<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let range = padded(self.diagrams.iter().flatten().flat_map(|bar| [bar.0, bar.1]));
        let beyond = |share: f64| range.end + share * (range.end - range.start);
        let at = |bar: Bar| (bar.0, bar.1.min(beyond(0.04)));
        let labels =
            ["The diagrams along the line", "birth (weighted position on the line)", "death"];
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
                thinned(diagram.iter().copied().map(at), &[range.clone(), range.clone()])
                    .map(|bar| Circle::new(bar, size, colour.filled())),
            )?;
        }
        Ok(())
    }
}

impl Picture for Witness<'_> {
    fn size(&self) -> (u32, u32) {
        (3 * PANEL, 100 + PANEL * if self.pair.samples == [None; 2] { 1 } else { 2 })
    }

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
        let has_samples = self.pair.samples != [None; 2];
        let shading = format!(
            "Darker means a higher dimension of the module, on a logarithmic scale; white is 0. Past the box, the line follows its edge.{}",
            if has_samples { " Red rings mark the data that sets the distance." } else { "" }
        );
        let panels = below_heading(area, &self.pair.title(), &[explanation, &shading])?
            .split_evenly((1 + usize::from(has_samples), 3));
        self.draw_modules(&panels)?;
        for (side, sample) in self.pair.samples.iter().enumerate() {
            sample.iter().try_for_each(|sample| {
                sample.draw(&panels[3 + side], self.pair.names[side], PALETTE[side])
            })?;
        }
        self.draw_diagrams(&panels[2])
    }
}
