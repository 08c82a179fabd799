//! Where two modules with three parameters differ. On the witness they are ordinary filtrations.

use std::array::from_fn;

use matchdist_bottleneck::{Bar, matching};
use matchdist_input::{Error, Input, Place};
use matchdist_matching::Reason;
use matchdist_three::{Distance, Line, Module, Triple, diagrams_along};

use crate::words::{kind_of, list, opening, reading, whereabouts};

const NOTHING: &str =
    "There is nothing to explain: that needs a distance above 0 and below infinity.";
const ON_WITNESS: &str = "These values lie on the witness line, along which the inputs differ most, up to the error that was asked for.";

/// One of two modules with three parameters that are compared.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ThreeSubject<'a> {
    /// What to call it.
    pub name: &'a str,
    /// Its module, which may have been clipped or scaled.
    pub module: &'a Module,
    /// What the parameters are, as far as that is known.
    pub labels: [Option<&'a str>; 3],
    /// What the module was made from, and the dimension that was asked of that.
    pub input: Option<(&'a Input, Option<usize>)>,
    /// What the input's parameters were multiplied by to give the module's.
    pub factors: Triple,
}

impl<'a> ThreeSubject<'a> {
    /// A module without its data.
    pub fn new(name: &'a str, module: &'a Module) -> Self {
        Self { name, module, labels: [None; 3], input: None, factors: [1.0; 3] }
    }

    fn locate(&self, line: Line, (birth, death): Bar) -> Result<Option<Place>, Error> {
        let Some((input, dimension)) = self.input else { return Ok(None) };
        let Some(atlas) = input.atlas(dimension)? else { return Ok(None) };
        let unit = birth.abs().max(if death.is_finite() { death.abs() } else { 0.0 });
        let unit = if unit > 0.0 { unit } else { 1.0 };
        let height =
            |grade: Triple| line.height(from_fn(|axis| grade[axis] * self.factors[axis])) / unit;
        let barcode = atlas.along_three(height);
        Ok(barcode.find(birth / unit, death / unit).map(|bar| barcode.place(bar)))
    }
}

/// The pair of bars that costs most on the witness, and where they are in the data.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ThreeReport {
    /// For each input, the points of the witness at which its bar is born and dies. A coordinate that the
    /// line does not weigh is infinite.
    pub features: [Option<(Triple, Option<Triple>)>; 2],
    /// What that pair costs.
    pub reason: Reason,
    /// For each input with cells, where its bar is.
    pub places: [Option<Place>; 2],
}

impl ThreeReport {
    /// For the `distance` between the subjects' modules under this `scale`.
    ///
    /// # Errors
    /// A complex that can no longer be built.
    pub fn new(
        subjects: [ThreeSubject; 2],
        distance: &Distance,
        scale: Triple,
    ) -> Result<Self, Error> {
        let mut report = Self::default();
        let weights = from_fn(|axis| distance.witness.weights()[axis] * scale[axis]);
        let is_proper = distance.rounding < distance.lower && distance.lower.is_finite();
        let Some(line) = Line::new(distance.witness.point(), weights).ok().filter(|_| is_proper)
        else {
            return Ok(report);
        };
        let [a, b] = subjects.map(|subject| diagrams_along(subject.module, &[line]).concat());
        let Some(pair) = matching(&a, &b).ok().and_then(|pairs| pairs.longest().copied()) else {
            return Ok(report);
        };
        let bars = [pair.a.map(|index| a[index]), pair.b.map(|index| b[index])];
        if let [Some((first, _)), Some((second, _))] = bars {
            let is_by_birth = (first - second).abs() >= pair.cost;
            report.reason = if is_by_birth { Reason::Birth } else { Reason::Death };
        }
        let at = |height: f64| {
            from_fn(|axis| match line.weights()[axis] {
                0.0 => f64::INFINITY,
                weight => line.point()[axis] + height / weight,
            })
        };
        for (side, subject) in subjects.iter().enumerate() {
            let Some(bar @ (birth, death)) = bars[side] else { continue };
            report.features[side] = Some((at(birth), death.is_finite().then(|| at(death))));
            report.places[side] = subject.locate(line, bar)?;
        }
        Ok(report)
    }

    /// Which features set the distance, and where they are. Each sentence is one item.
    pub fn summary(&self, subjects: [ThreeSubject; 2]) -> Vec<String> {
        if self.features == [None; 2] {
            return vec![NOTHING.into()];
        }
        let kind = kind_of(&self.places);
        let alone = usize::from(self.features[0].is_none());
        let mut lines =
            vec![opening(self.reason, kind, subjects.map(|subject| subject.name), alone)];
        for (side, subject) in subjects.iter().enumerate() {
            let Some((birth, death)) = self.features[side] else { continue };
            let last = subject.module.bounds().unwrap_or_default().max;
            // Past its last value a parameter tells nothing.
            let telling =
                || (0..3).filter(|&axis| birth[axis] <= last[axis] + 1e-9 * last[axis].abs());
            let point = |at: Triple| {
                list(telling().map(|axis| {
                    let unnamed = ["first parameter", "second parameter", "third parameter"][axis];
                    let (name, value) = reading(subject.labels[axis].unwrap_or(unnamed), at[axis]);
                    format!("{name} = {value}")
                }))
            };
            let located = subject.input.zip(self.places[side].as_ref());
            lines.push(format!(
                "In {}, a {kind}{} is there from ({}) {}.",
                subject.name,
                located.map(|((input, _), place)| whereabouts(input, place)).unwrap_or_default(),
                point(birth),
                death.map_or("on".into(), |death| format!("to ({})", point(death))),
            ));
        }
        lines.push(ON_WITNESS.into());
        lines
    }
}
