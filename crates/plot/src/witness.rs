use std::path::Path;

use matchdist_report::{Scene, Sight};
use plotters::prelude::*;

use crate::canvas::{
    Area, Drawn, FONT, LINE, PALETTE, Picture, below_heading, has_extension, panel, printable,
    save, thinned, wrapped,
};
use crate::hilbert::{Hilbert, draw_scale};
use crate::{Error, Pair, scene};

/// The width and the height of each panel in the upper row.
const PANEL: u32 = 500;

/// The width of the colour bar.
const SCALE: u32 = 100;

struct Witness<'a> {
    pair: &'a Pair<'a>,
    sight: Sight,
    /// Each with its input.
    scenes: Vec<(usize, Scene)>,
    heading: Vec<String>,
    most_pixels: usize,
}

impl Pair<'_> {
    /// Draws why the modules differ: the witness line over their Hilbert functions, and the two diagrams
    /// along it with the pair that sets the distance. All axes are in the inputs' own units.
    ///
    /// # Errors
    /// An unknown extension, or a file that cannot be written.
    pub fn witness(&self, path: &Path) -> Result<(), Error> {
        let sight = Sight::new(self.modules, self.distance, self.explanation)?;
        let of_input =
            |side: usize| self.scenes[side].iter().map(move |scene| (side, scene.clone()));
        let scenes: Vec<_> = of_input(0).chain(of_input(1)).collect();
        let heading = self.heading(&sight, &scenes);
        let most_pixels = if has_extension(path, "svg") { 128 } else { 512 };
        save(&Witness { pair: self, sight, scenes, heading, most_pixels }, path)
    }

    fn heading(&self, sight: &Sight, scenes: &[(usize, Scene)]) -> Vec<String> {
        let verdict = match sight.decisive {
            [None, None] => "The diagrams agree along the black line.",
            [Some(_), Some(_)] => {
                "The diagrams differ most along the black line. Rings mark the two bars that set the distance."
            }
            _ if self.distance.lower.is_infinite() => {
                "The ringed bar never dies, and the other input has no such bar left for it."
            }
            _ => {
                "The diagrams differ most along the black line. The ringed bar has no partner, and sets the distance."
            }
        };
        let mut legend = vec![verdict, "Where the line leaves a panel, the edge stands in for it."];
        if sight.window != sight.whole {
            legend.push("Outliers lie beyond the axes.");
        }
        legend.extend(scene::legend(&Vec::from_iter(scenes.iter().map(|(_, scene)| scene))));
        [self.words.join(" "), legend.join(" ")]
            .iter()
            .filter(|text| !text.is_empty())
            .flat_map(|text| wrapped(text, LINE))
            .collect()
    }
}

impl Witness<'_> {
    fn draw_modules<B: DrawingBackend>(&self, areas: &[Area<B>]) -> Drawn<B> {
        let (window, modules) = (self.sight.window, self.pair.modules);
        let ranges = window.map(|[low, high]| low..high);
        let functions: [Hilbert; 2] =
            rayon::join(|| Hilbert::new(modules[0], &ranges), || Hilbert::new(modules[1], &ranges))
                .into();
        let largest = functions[0].largest().max(functions[1].largest());
        let inside = |[x, y]: [f64; 2]| {
            (x.max(window[0][0]).min(window[0][1]), y.max(window[1][0]).min(window[1][1]))
        };
        for (side, (function, area)) in functions.iter().zip(areas).enumerate() {
            let labels = [self.pair.names[side], self.pair.label(0), self.pair.label(1)];
            let mut chart = panel(area, labels, ranges.clone())?;
            function.draw(&mut chart, PALETTE[side], largest)?;
            chart.draw_series([PathElement::new(
                self.sight.path(window).map(inside),
                BLACK.stroke_width(2),
            )])?;
            let ends = self.sight.decisive[side].into_iter().flat_map(<[f64; 2]>::from);
            chart.draw_series(
                ends.map(|end| {
                    Circle::new(inside(self.sight.point(end)), 7, BLACK.stroke_width(2))
                }),
            )?;
        }
        draw_scale(&areas[2], largest, 2)
    }

    fn draw_diagrams<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let Sight { axis, diagrams, decisive, window, .. } = &self.sight;
        // A line can run on beyond the grades before the last of them is pushed onto it.
        let ends =
            decisive.iter().flatten().flat_map(|bar| [bar.0, bar.1]).filter(|end| end.is_finite());
        let low = window[*axis][0];
        let high = ends.fold(window[*axis][1], f64::max);
        let [never, top] = [0.05, 0.12].map(|share| high + share * (high - low));
        let at = |bar: (f64, f64)| (bar.0, bar.1.min(never));
        let [birth, death] =
            ["birth", "death"].map(|end| format!("{end} ({})", self.pair.label(*axis)));
        let ranges = [low..top, low..top];
        let mut chart =
            panel(area, ["The diagrams along the line", &birth, &death], ranges.clone())?;
        let guides = [[(low, low), (top, top)], [(low, never), (never, never)]];
        chart.draw_series(guides.map(|ends| PathElement::new(ends, BLACK.mix(0.4))))?;
        chart.draw_series([EmptyElement::at((low.midpoint(high), never))
            + Text::new("never dies", (-40, -20), (FONT, 16))])?;
        let in_view = |side: usize| {
            let bars = diagrams[side].iter().filter(|bar| {
                low <= bar.0 && (if bar.1.is_finite() { bar.1 } else { bar.0 }) <= high
            });
            thinned(bars.copied().map(at), &ranges)
        };
        // Shapes tell the inputs apart too, and the larger lie behind.
        let [first, second] = [0, 1].map(|side| PALETTE[side].filled());
        (chart.draw_series(in_view(0).map(|bar| Circle::new(bar, 4, first)))?)
            .label(printable(self.pair.names[0]))
            .legend(move |(x, y)| Circle::new((x + 10, y), 4, first));
        (chart.draw_series(in_view(1).map(|bar| TriangleMarker::new(bar, 4, second)))?)
            .label(printable(self.pair.names[1]))
            .legend(move |(x, y)| TriangleMarker::new((x + 10, y), 4, second));
        if let Some(bar) = decisive[0].or(decisive[1]) {
            let middle = (bar.0 + bar.1) / 2.0;
            let alone = if middle.is_finite() { (middle, middle) } else { bar };
            let ends = decisive.map(|end| at(end.unwrap_or(alone)));
            chart.draw_series([PathElement::new(ends, BLACK.stroke_width(2))])?;
            chart.draw_series(
                decisive
                    .iter()
                    .flatten()
                    .map(|&bar| Circle::new(at(bar), 10, BLACK.stroke_width(2))),
            )?;
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::LowerRight)
            .label_font((FONT, 16))
            .draw()
    }
}

impl Picture for Witness<'_> {
    fn size(&self) -> (u32, u32) {
        let lower_row = [0, PANEL, PANEL, PANEL, 420][self.scenes.len().min(4)];
        (3 * PANEL + SCALE, 54 + 22 * self.heading.len() as u32 + PANEL + lower_row)
    }

    fn draw<B: DrawingBackend>(&self, area: &Area<B>) -> Drawn<B> {
        let lines: Vec<&str> = self.heading.iter().map(String::as_str).collect();
        let (upper, lower) =
            below_heading(area, &self.pair.title(), &lines)?.split_vertically(PANEL);
        let panels = upper.split_by_breakpoints([PANEL, 2 * PANEL, 2 * PANEL + SCALE], [0_u32; 0]);
        self.draw_modules(&panels)?;
        self.draw_diagrams(&panels[3])?;
        for ((side, scene), area) in
            self.scenes.iter().zip(lower.split_evenly((1, self.scenes.len().max(3))))
        {
            scene::draw(&area, scene, (self.pair.names[*side], PALETTE[*side]), self.most_pixels)?;
        }
        Ok(())
    }
}
