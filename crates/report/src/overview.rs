//! What is in one input, in words.

use matchdist_input::{Error, Input};
use matchdist_matching::Presentation;
use rayon::prelude::*;

use crate::sight::padded;
use crate::words::{noun_of, reading, whereabouts};
use crate::{Prominent, Scan, Scene, Subject, Window, prominent, rounded};

const CAUTION: &str =
    "The p-values are approximate and cautious: a loop that does not stand out may still be there.";

/// The module of one dimension, and its features.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// `None` for a file that does not name it.
    pub dimension: Option<usize>,
    /// As its minimal presentation.
    pub module: Presentation,
    /// As [`prominent`] gives them, with their places.
    pub features: Vec<Prominent>,
}

/// The features that last longest in one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overview<'a> {
    /// What to call the input.
    pub name: &'a str,
    /// It has two parameters.
    pub input: &'a Input,
    /// From the highest dimension down.
    pub parts: Vec<Part>,
}

impl Part {
    /// It holds all grades, and the bar of each feature.
    pub fn window(&self) -> Window {
        let mut bounds = self.module.bounds().unwrap_or_default();
        bounds.max.x = self.features.iter().map(|feature| feature.at).fold(bounds.max.x, f64::max);
        [[bounds.min.x, bounds.max.x], [bounds.min.y, bounds.max.y]].map(padded)
    }

    /// What one of its features is called.
    pub fn noun(&self) -> &'static str {
        noun_of(self.dimension)
    }
}

fn capitalised(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}

impl<'a> Overview<'a> {
    /// With `count` features in each of the `dimensions`, and any further loops that stand out. By default
    /// those are the file's own, or else components and loops, and for a volume voids too.
    ///
    /// # Errors
    /// As [`Input::module`].
    pub fn new(
        input: &'a Input,
        dimensions: Option<Vec<usize>>,
        count: usize,
    ) -> Result<Self, Error> {
        let top = input
            .image()
            .map_or(1, |image| image.sides.len() - 1)
            .min(input.highest_dimension().unwrap_or(usize::MAX));
        let own =
            input.declared_dimension().or(input.lowest_dimension().filter(|_| !input.has_cells()));
        let mut dimensions = dimensions.unwrap_or_else(|| match (own, input.lowest_dimension()) {
            (Some(own), _) => vec![own],
            (_, Some(_)) => (0..=top).collect(),
            _ => vec![0],
        });
        dimensions.sort_by(|p, q| q.cmp(p));
        let highest = dimensions.first().map_or(Ok(None), |&top| input.atlas(Some(top)))?;
        let part = |&dimension: &usize| {
            let lowered = highest
                .as_ref()
                .filter(|_| dimension < dimensions[0])
                .map_or(Ok(None), |atlas| atlas.lowered(dimension))?;
            let atlas = lowered.as_ref().or(highest.as_ref());
            let module =
                atlas.map_or_else(|| input.module(Some(dimension)), |atlas| atlas.module())?;
            let mut features = prominent(&module, Scan::of(input, dimension), count);
            if let Some(atlas) = atlas {
                Subject::of(input, &module, Some(dimension))
                    .find_places_in(atlas, &mut features)?;
            }
            Ok(Part { dimension: input.lowest_dimension().and(Some(dimension)), module, features })
        };
        let parts = dimensions.par_iter().map(part).collect::<Result<_, Error>>()?;
        Ok(Self::of(input, parts))
    }

    /// From the parts of an earlier one.
    pub fn of(input: &'a Input, parts: Vec<Part>) -> Self {
        Self { name: input.name(), input, parts }
    }

    /// What the two parameters are called.
    pub fn labels(&self) -> [&'a str; 2] {
        let labels = self.input.labels();
        [0, 1].map(|axis| labels[axis].as_deref().unwrap_or(crate::UNNAMED[axis]))
    }

    /// The first line, which tells what was built.
    pub fn title(&self) -> String {
        match (self.input.points(), self.input.construction()) {
            (Some(points), Some(built)) => {
                format!(
                    "{}: {} {}, as {built}",
                    self.name,
                    points.len(),
                    if points.len() == 1 { "point" } else { "points" }
                )
            }
            _ => format!("{}: the features that last longest", self.name),
        }
    }

    /// How many of a part's loops stand out, or that it has no features.
    pub fn verdict(&self, part: &Part) -> Option<String> {
        let Some(first) = part.features.first() else {
            return Some(format!("There is no {}.", part.noun()));
        };
        first.pvalue?;
        Some(match part.features.iter().filter(|feature| feature.stands_out()).count() {
            0 => {
                "No loop stands out from the noise, which does not show that there is none.".into()
            }
            1 => "One loop stands out from the noise.".into(),
            count => format!("{count} loops stand out from the noise."),
        })
    }

    /// The sentence on the p-values, if there are any.
    pub fn caution(&self) -> Option<&'static str> {
        let mut features = self.parts.iter().flat_map(|part| &part.features);
        features.any(|feature| feature.pvalue.is_some()).then_some(CAUTION)
    }

    /// As in `among the densest 40% of the points`.
    fn setting(&self, feature: &Prominent) -> String {
        let label = self.labels()[0];
        let [(name, at), (_, from), (_, to)] =
            [feature.at, feature.range[0], feature.range[1]].map(|value| reading(label, value, 3));
        let long = if from == to {
            format!("long only at {name} {at}")
        } else {
            format!("long for {name} {from} to {to}")
        };
        let Some(values) =
            self.input.function().filter(|_| self.input.nearest_neighbour().is_some())
        else {
            return format!("at {name} {at}, and is {long}");
        };
        match 100 * values.iter().filter(|&&value| value <= feature.at).count() / values.len() {
            100 => format!("among all points, and is {long}"),
            share => format!("among the densest {share}% of the points, and is {long}"),
        }
    }

    /// A few sentences on the feature with this index in a part.
    pub fn sentences(&self, part: &Part, index: usize) -> String {
        let feature = &part.features[index];
        let place =
            feature.place.as_ref().map(|place| whereabouts(self.input, place)).unwrap_or_default();
        let verdict = match feature.pvalue {
            Some(pvalue) if feature.stands_out() => {
                format!(" stands out (p ≈ {}). It", rounded(pvalue, 1))
            }
            Some(pvalue) => format!(" does not stand out (p ≈ {}). It", rounded(pvalue, 2)),
            None => String::new(),
        };
        let [(scale, birth), (_, death)] =
            [feature.birth, feature.death].map(|value| reading(self.labels()[1], value, 3));
        let until = if feature.death.is_finite() { format!("to {death}") } else { "on".into() };
        let ordinary = match (feature.stands_out(), feature.is_ordinary) {
            (true, true) => " It stands out in ordinary persistence too.",
            (true, false) => " Ordinary persistence takes all points, which hide most of it.",
            _ => "",
        };
        let heading = format!("{} {}", capitalised(part.noun()), index + 1);
        format!(
            "{heading}{place}{verdict} is there from {scale} {birth} {until} {}.{ordinary}",
            self.setting(feature)
        )
    }

    /// All of it, a line for each item.
    pub fn words(&self) -> Vec<String> {
        let mut lines = vec![self.title() + "."];
        for part in &self.parts {
            lines.extend(self.verdict(part));
            lines.extend(
                (0..part.features.len()).map(|index| format!("  {}", self.sentences(part, index))),
            );
        }
        lines.extend(self.caution().map(String::from));
        lines
    }

    /// The data with one feature. The points that are not there yet are pale.
    pub fn scenes(&self, feature: &Prominent) -> Vec<Scene> {
        Scene::by_value(self.input, feature.place.as_ref(), feature.at)
    }
}
