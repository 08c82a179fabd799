//! The witness line and its diagrams in the inputs' own units, and the part of the plane to show.

use matchdist_bottleneck::{Bar, matching};
use matchdist_matching::{
    Distance, Error, Explanation, Feature, Grade, Line, Presentation, Rectangle, diagram_along,
};

use crate::window::{Window, both};

/// At either end of an axis, up to this share of the grades may be outliers.
const OUTLIERS: f64 = 0.05;

/// They are left out if that saves this share of the axis.
const WORTHWHILE: f64 = 0.25;

/// What a picture of the witness shows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sight {
    /// The witness.
    pub line: Line,
    /// The parameter that grows more slowly along it. Its values are the births and deaths, so that
    /// a bottleneck distance between the diagrams is the weighted one, over that axis' scale.
    pub axis: usize,
    /// Each module's bars.
    pub diagrams: [Vec<Bar>; 2],
    /// The pair that sets the distance; one of them may be the diagonal.
    pub decisive: [Option<Bar>; 2],
    /// It holds the long bars and most grades.
    pub window: Window,
    /// It holds all grades.
    pub whole: Window,
}

pub(crate) fn padded([low, high]: [f64; 2]) -> [f64; 2] {
    let padding = if high > low {
        (0.05 * (high - low)).max(1e-9 * high.abs())
    } else {
        0.5_f64.max(1e-3 * high.abs())
    };
    [low - padding, high + padding]
}

impl Sight {
    /// For the `distance` between these modules. An `explanation` picks among pairs of bars that tie.
    ///
    /// # Errors
    /// Grades that are too large in the scaled units.
    pub fn new(
        modules: [&Presentation; 2],
        distance: &Distance,
        explanation: Option<&Explanation>,
    ) -> Result<Self, Error> {
        let explained = explanation
            .and_then(|explanation| Some((explanation.gauge?.line(), explanation.features)));
        let line = explained.map_or(distance.witness, |(line, _)| line);
        let scale = distance.scale;
        let scaled = Line::new(scale.apply(line.point()), scale.apply(line.direction()))?;
        let axis = usize::from(scaled.direction().y <= scaled.direction().x);
        let in_own_units =
            |push: f64| both(line.point())[axis] + push / both(scale.factors())[axis];
        let diagram = |module: &Presentation| -> Result<Vec<Bar>, Error> {
            let bars = diagram_along(&scale.module(module)?, scaled).into_iter();
            Ok(bars.map(|(birth, death)| (in_own_units(birth), in_own_units(death))).collect())
        };
        let (a, b) = rayon::join(|| diagram(modules[0]), || diagram(modules[1]));
        let diagrams = [a?, b?];
        let decisive = match explained {
            _ if crate::is_rounding(distance) => [None; 2],
            Some((_, features)) => {
                let at = |grade: Grade| both(line.push(grade))[axis];
                features.map(|feature| {
                    feature.map(|Feature { birth, death, .. }| {
                        (at(birth), death.map_or(f64::INFINITY, at))
                    })
                })
            }
            None => {
                let pairs = matching(&diagrams[0], &diagrams[1]).ok();
                let longest = pairs
                    .and_then(|matching| matching.longest().copied())
                    .filter(|pair| pair.cost > 0.0);
                [0, 1].map(|side| {
                    longest.and_then(|pair| Some(diagrams[side][[pair.a, pair.b][side]?]))
                })
            }
        };
        let bounds = modules
            .iter()
            .filter_map(|module| module.bounds())
            .reduce(Rectangle::union)
            .unwrap_or_default();
        let whole = [[bounds.min.x, bounds.max.x], [bounds.min.y, bounds.max.y]];
        let mut sight = Self { line, axis, diagrams, decisive, window: whole, whole };
        let long = distance.lower / both(scale.factors())[axis];
        sight.window = [0, 1].map(|k| padded(sight.range(modules, k, long)));
        Ok(Self { whole: whole.map(padded), ..sight })
    }

    /// The point of the line with this value on [`axis`](Self::axis). The other coordinate is
    /// infinite on a limit line.
    pub fn point(&self, value: f64) -> [f64; 2] {
        let mut point = both(self.line.point());
        let direction = both(self.line.direction());
        let way = value - point[self.axis];
        let other = 1 - self.axis;
        let is_limit = direction[self.axis] == 0.0;
        point[other] +=
            if is_limit { f64::INFINITY } else { way * direction[other] / direction[self.axis] };
        point[self.axis] = value;
        point
    }

    /// The line within a window. Past the grades nothing changes, so the window's edge stands in for
    /// the rest, from the second point on.
    pub fn path(&self, window: Window) -> [[f64; 2]; 3] {
        let point = both(self.line.point());
        let direction = both(self.line.direction());
        let times = |end: usize| {
            [0, 1].map(|k| {
                Some((window[k][end] - point[k]) / direction[k]).filter(|_| direction[k] > 0.0)
            })
        };
        let enters = times(0).into_iter().flatten().fold(f64::MIN, f64::max);
        let leaves = times(1).into_iter().flatten().fold(f64::MAX, f64::min);
        let at = |time: f64| {
            [0, 1].map(|k| (point[k] + time * direction[k]).max(window[k][0]).min(window[k][1]))
        };
        [at(enters), at(leaves), window.map(|ends| ends[1])]
    }

    fn range(&self, modules: [&Presentation; 2], axis: usize, long: f64) -> [f64; 2] {
        let mut values: Vec<f64> = modules
            .iter()
            .flat_map(|module| module.grades())
            .map(|grade| both(grade)[axis])
            .collect();
        values.sort_unstable_by(f64::total_cmp);
        let cut = (OUTLIERS * values.len() as f64) as usize;
        let [least, most] = self.whole[axis];
        let bulk = values.get(cut).into_iter().chain(values.iter().nth_back(cut)).copied();
        let bars = self
            .diagrams
            .iter()
            .flatten()
            .filter(|bar| bar.1 - bar.0 >= long)
            .chain(self.decisive.iter().flatten());
        let ends = bars.flat_map(|bar| [bar.0, bar.1]).chain([both(self.line.point())[self.axis]]);
        let ends = ends.map(|end| self.point(end)[axis]).filter(|end| end.is_finite());
        // On a limit line the other parameter is infinite, and only its last value can stand in for that.
        let is_limit = axis != self.axis && self.point(0.0)[axis].is_infinite();
        let [low, high] = bulk
            .chain(ends)
            .chain(is_limit.then_some(most))
            .fold([most, least], |[low, high], end| [low.min(end), high.max(end)]);
        let or_all = |end: f64, all: f64| {
            if low < high && (end - all).abs() > WORTHWHILE * (most - least) { end } else { all }
        };
        [or_all(low.max(least), least), or_all(high.min(most), most)]
    }
}
