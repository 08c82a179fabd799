//! From a distance to the bars that set it, and on to the cells of the data.

use std::array::from_fn;

use matchdist_bottleneck::matching;
use matchdist_collection::{Outcome, Witness};
use matchdist_input::{Error, Place, Source};
use matchdist_matching::{
    Distance, End, Explanation, Feature, Presentation, Reason, Term, explain, explain_quickly,
};
use matchdist_three::{self as three, Line, diagrams_along};

use crate::window::both;
use crate::{Scene, Share, Subject};

/// The points of the witness at which a bar is born and dies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Life {
    /// With a number for each parameter.
    pub birth: Vec<f64>,
    /// `None` if it never dies.
    pub death: Option<Vec<f64>>,
    /// The parameters that the line weighs.
    pub axes: Vec<usize>,
}

/// The pair of bars that sets a distance, traced back to the data.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// What that pair costs.
    pub reason: Reason,
    /// For each input, its bar in the pair.
    pub lives: [Option<Life>; 2],
    /// For each input with cells, where that bar is.
    pub places: [Option<Place>; 2],
    /// The terms of the distance, which only two parameters have.
    pub explanation: Explanation,
    /// Those of the first input, then those of the second.
    pub shares: Vec<Share>,
}

type Explain = fn(&Presentation, &Presentation, &Distance) -> Explanation;

impl Report {
    /// For the distance between the subjects' modules. With two parameters, it must be exact.
    ///
    /// # Errors
    /// A complex that can no longer be built.
    pub fn new(subjects: [Subject; 2], distance: impl Into<Outcome>) -> Result<Self, Error> {
        Self::by(explain, subjects, distance.into())
    }

    /// The same, with the terms of [`explain_quickly`].
    ///
    /// # Errors
    /// As there.
    pub fn quickly(subjects: [Subject; 2], outcome: Outcome) -> Result<Self, Error> {
        Self::by(explain_quickly, subjects, outcome)
    }

    fn by(explain: Explain, subjects: [Subject; 2], outcome: Outcome) -> Result<Self, Error> {
        let modules = subjects.map(|subject| subject.module.of_two());
        match (outcome.of_two(), modules, outcome.witness) {
            (Some(distance), [Some(a), Some(b)], _) => {
                Self::of_terms(subjects, explain(a, b, &distance))
            }
            (.., Witness::Three(distance)) => Self::of_longest_pair(subjects, &distance),
            _ => Ok(Self::default()),
        }
    }

    fn of_terms(subjects: [Subject; 2], explanation: Explanation) -> Result<Self, Error> {
        let bars = explanation.features.map(|feature| explanation.gauge.zip(feature));
        let locate = |input: usize| {
            let ends: Vec<End> =
                explanation.ends.iter().copied().filter(|end| end.term.input == input).collect();
            subjects[input].locate(bars[input], &ends)
        };
        let (first, second) = rayon::join(|| locate(0), || locate(1));
        let (in_a, of_a) = first?;
        let (in_b, of_b) = second?;
        let lives = bars.map(|bar| {
            let (gauge, Feature { birth, death, .. }) = bar?;
            let on_line = |grade| Vec::from(both(gauge.point(grade)));
            let axes = gauge.lone_axis().map_or(vec![0, 1], |axis| vec![axis]);
            Some(Life { birth: on_line(birth), death: death.map(on_line), axes })
        });
        let shares = [of_a, of_b].concat();
        Ok(Self { reason: explanation.reason, lives, places: [in_a, in_b], explanation, shares })
    }

    /// On the witness, modules with three parameters are ordinary filtrations.
    fn of_longest_pair(subjects: [Subject; 2], distance: &three::Distance) -> Result<Self, Error> {
        let mut report = Self::default();
        let weights = from_fn(|axis| distance.witness.weights()[axis] * distance.factors[axis]);
        let is_proper = distance.rounding < distance.lower && distance.lower.is_finite();
        let modules = subjects.map(|subject| subject.module.of_three());
        let (true, Ok(line), [Some(a), Some(b)]) =
            (is_proper, Line::new(distance.witness.point(), weights), modules)
        else {
            return Ok(report);
        };
        let [a, b] = [a, b].map(|module| diagrams_along(module, &[line]).concat());
        let Some(pair) = matching(&a, &b).ok().and_then(|pairs| pairs.longest().copied()) else {
            return Ok(report);
        };
        let bars = [pair.a.map(|index| a[index]), pair.b.map(|index| b[index])];
        if let [Some((first, _)), Some((second, _))] = bars {
            let is_by_birth = (first - second).abs() >= pair.cost;
            report.reason = if is_by_birth { Reason::Birth } else { Reason::Death };
        }
        let at = |height: f64| {
            let along = |(weight, start): (f64, f64)| {
                if weight == 0.0 { f64::INFINITY } else { start + height / weight }
            };
            line.weights().into_iter().zip(line.point()).map(along).collect()
        };
        for (side, subject) in subjects.iter().enumerate() {
            let Some(bar @ (birth, death)) = bars[side] else { continue };
            report.lives[side] = Some(Life {
                birth: at(birth),
                death: death.is_finite().then(|| at(death)),
                axes: (0..3).filter(|&axis| line.weights()[axis] > 0.0).collect(),
            });
            report.places[side] = subject.places(|grade| line.height(grade), &[bar])?.remove(0);
        }
        Ok(report)
    }

    /// For each subject, its data with its bar. There are none for a subject without coordinates.
    pub fn scenes(&self, subjects: [Subject; 2]) -> [Vec<Scene>; 2] {
        let inputs =
            (0..2).filter_map(|side| Some((subjects[side].input?, self.places[side].as_ref())));
        let mut scenes = Scene::of_each(&Vec::from_iter(inputs)).into_iter();
        subjects.map(|subject| subject.input.and_then(|_| scenes.next()).unwrap_or_default())
    }

    /// What carries a term.
    pub fn sources(&self, term: &Term) -> Vec<&Source> {
        let mut sources = Vec::new();
        for share in self.shares.iter().filter(|share| share.term.shares_coordinate(term)) {
            let new: Vec<_> =
                share.sources.iter().filter(|source| !sources.contains(source)).collect();
            sources.extend(new);
        }
        sources
    }

    /// The shares of [`Explanation::pull`] for one of the subjects, which is that `input`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn pull(&self, input: usize, subject: Subject) -> Result<Vec<Share>, Error> {
        let ends = subject.module.of_two().map(|module| self.explanation.pull(input, module));
        let (_, shares) = subject.locate(None, &ends.unwrap_or_default())?;
        Ok(shares)
    }
}
