//! A report as sentences.

use matchdist_input::{Input, Place, Source};
use matchdist_matching::{Distance, Feature, Gauge, Grade, Reason, Term};

use crate::window::both;
use crate::{Report, Subject};

/// More sources of one value are only counted.
const MOST_NAMED: usize = 4;

const NOTHING: &str =
    "There is nothing to explain: that needs an exact distance above 0 and below infinity.";
const ON_WITNESS: &str =
    "These values lie on the witness line, along which the inputs differ most.";
const KINK: &str = "Other bars cost as much on that line, so they have terms too.";
const TIE: &str = "There is a tie, so the distance may have no derivative; \
    these terms belong to one smooth piece.";

/// A number with at most that many significant digits.
pub fn rounded(value: f64, digits: usize) -> String {
    let short: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    if short == 0.0 || (1e-4..1e7).contains(&short.abs()) {
        (short + 0.0).to_string()
    } else {
        format!("{short:e}")
    }
}

/// What the two parameters are called.
pub fn axis_names(labels: [[Option<&str>; 2]; 2]) -> [&str; 2] {
    [0, 1].map(|axis| {
        labels[0][axis].or(labels[1][axis]).unwrap_or(["first parameter", "second parameter"][axis])
    })
}

/// The heading of a picture.
pub fn title([a, b]: [&str; 2], distance: &Distance) -> String {
    let [lower, upper] = [distance.lower, distance.upper].map(|end| rounded(end, 6));
    let value =
        if distance.is_exact() || lower == upper { lower } else { format!("{lower} to {upper}") };
    format!("{a} against {b}: matching distance {value}")
}

pub(crate) fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn source_words(source: &Source) -> String {
    let plural = |numbers: &[usize]| if numbers.len() > 1 { "s" } else { "" };
    match source {
        Source::Points { indices, lines, .. } if lines.is_empty() => {
            format!("point{} {}", plural(indices), list(indices))
        }
        Source::Points { lines, .. } => {
            format!("the row{0} on line{0} {1}", plural(lines), list(lines))
        }
        Source::Vertex(index) => format!("vertex {index}"),
        Source::Pixel(position) => format!("pixel ({})", list(position)),
        Source::Cell { dimension, index } => format!("cell {index} of dimension {dimension}"),
        other => format!("{other:?}"),
    }
}

/// The names of the coordinates of a [`position`](Input::position), if they have any.
pub(crate) fn coordinate_names(input: &Input) -> Vec<&str> {
    match input.image() {
        Some(image) => ["slice", "row", "column"][3 - image.sides.len()..].into(),
        None if input.points().is_none() => vec!["x", "y", "z"],
        None => input.columns().iter().map(String::as_str).collect(),
    }
}

/// As in ` of 41 points around (x, y) = (4210, 3650)`.
pub(crate) fn whereabouts(input: &Input, place: &Place) -> String {
    let nouns = match (input.points(), input.image()) {
        (Some(_), _) => ["point", "points"],
        (_, Some(_)) => ["pixel", "pixels"],
        _ => ["vertex", "vertices"],
    };
    let size =
        format!(" of {} {}", place.outline.len(), nouns[usize::from(place.outline.len() != 1)]);
    // The middle of a component may lie far outside it.
    let (link, marks) = if place.dimension == 0 {
        ("that starts at", &place.birth[..])
    } else if !input.period().is_empty() {
        // So may that of a loop which leaves a periodic box.
        ("through", &place.outline[..place.outline.len().min(1)])
    } else {
        ("around", &place.outline[..])
    };
    let positions: Vec<Vec<f64>> = marks.iter().map(|&index| input.position(index)).collect();
    let axes = positions.first().map_or(0, Vec::len);
    let names = coordinate_names(input);
    if !(1..=3).contains(&axes) {
        return size;
    }
    let middle = (0..axes).map(|axis| {
        let along = || positions.iter().map(|position| position[axis]);
        let low = along().fold(f64::MAX, f64::min);
        let high = along().fold(f64::MIN, f64::max);
        let centre = low.midpoint(high);
        let reach = (high - low) / 2.0;
        // Far from the origin it takes more digits to find the place.
        let more = (centre.abs() / reach).log10().clamp(2.0, 12.0) as usize;
        rounded(
            if input.image().is_some() { centre.round() } else { centre },
            if reach > 0.0 { 2 + more } else { 7 },
        )
    });
    let names = if names.len() == axes { format!("({}) = ", list(names)) } else { String::new() };
    format!("{size} {link} {names}({})", list(middle))
}

/// A parameter's name and value. One whose large values come first is given with its own sign.
pub(crate) fn reading(label: &str, value: f64) -> (&str, String) {
    label
        .strip_prefix('−')
        .map_or_else(|| (label, rounded(value, 6)), |name| (name, rounded(-value, 6)))
}

/// The parameter that alone tells a feature's life, if one does.
fn telling_axis(feature: Feature, gauge: Gauge, last: Grade) -> Option<usize> {
    // Past its last value a parameter tells nothing, and its numbers would look wrong.
    let is_spent = |axis: usize| both(gauge.point(feature.birth))[axis] > both(last)[axis];
    gauge.lone_axis().or([0, 1].into_iter().find(|&axis| is_spent(1 - axis)))
}

/// An axis on which a feature is said to end beyond the `last` grade.
fn overshot_axis(feature: Feature, gauge: Gauge, last: Grade) -> Option<usize> {
    let death = both(gauge.point(feature.death?));
    let is_told =
        |axis: usize| telling_axis(feature, gauge, last).is_none_or(|telling| telling == axis);
    (0..2).find(|&axis| {
        is_told(axis)
            && rounded(death[axis], 6) != rounded(both(last)[axis], 6)
            && death[axis] > both(last)[axis]
    })
}

/// As in `from radius 52 to 310`.
fn lifetime(feature: Feature, gauge: Gauge, labels: [&str; 2], last: Grade) -> String {
    let on_axis = |grade: Grade, axis: usize| reading(labels[axis], both(gauge.point(grade))[axis]);
    let lone = telling_axis(feature, gauge, last);
    let end = |grade: Grade, is_first: bool| match lone.map(|axis| on_axis(grade, axis)) {
        Some((name, value)) if is_first && name.contains(' ') => format!("{name} = {value}"),
        Some((name, value)) if is_first => format!("{name} {value}"),
        Some((_, value)) => value,
        None => {
            let readings = [0, 1].map(|axis| on_axis(grade, axis));
            format!("({})", list(readings.map(|(name, value)| format!("{name} = {value}"))))
        }
    };
    let until = feature.death.map_or("on".into(), |death| format!("to {}", end(death, false)));
    format!("from {} {until}", end(feature.birth, true))
}

/// What the features at these places are called.
pub(crate) fn kind_of(places: &[Option<Place>; 2]) -> &'static str {
    let dimension = places.iter().flatten().map(|place| place.dimension).next();
    dimension
        .and_then(|dimension| ["component", "loop", "void"].get(dimension))
        .unwrap_or(&"feature")
}

/// The first sentence. A feature without a partner is in the input `alone`.
pub(crate) fn opening(reason: Reason, kind: &str, names: [&str; 2], alone: usize) -> String {
    let what = match reason {
        Reason::Birth => format!("two {kind}s that match, but of which one appears earlier"),
        Reason::Death => format!("two {kind}s that match, but of which one lasts longer"),
        _ => {
            format!("a {kind} in {} that has no counterpart in {}", names[alone], names[1 - alone])
        }
    };
    format!("The distance is set by {what}.")
}

impl Report {
    /// Which features set the distance, and where they are. Each sentence is one item.
    pub fn summary(&self, subjects: [Subject; 2]) -> Vec<String> {
        let (features, Some(gauge)) = (self.explanation.features, self.explanation.gauge) else {
            return vec![NOTHING.into()];
        };
        let kind = kind_of(&self.places);
        let last = subjects
            .iter()
            .filter_map(|subject| Some(subject.module.bounds()?.max))
            .reduce(Grade::join)
            .unwrap_or_default();
        let alone = usize::from(features[0].is_none());
        let mut lines = vec![opening(
            self.explanation.reason,
            kind,
            subjects.map(|subject| subject.name),
            alone,
        )];
        for (side, subject) in subjects.iter().enumerate() {
            let Some(feature) = features[side] else { continue };
            let located = subject.input.zip(self.places[side].as_ref());
            lines.push(format!(
                "In {}, a {kind}{} is there {}.",
                subject.name,
                located.map(|(input, place)| whereabouts(input, place)).unwrap_or_default(),
                lifetime(feature, gauge, axis_names([subject.labels; 2]), last)
            ));
        }
        let labels = axis_names(subjects.map(|subject| subject.labels));
        if let Some(axis) =
            features.iter().flatten().find_map(|&feature| overshot_axis(feature, gauge, last))
        {
            let (name, value) = reading(labels[axis], both(last)[axis]);
            lines.push(format!("Nothing changes with {name} beyond {value}; a value past that only says where the line is by then."));
        }
        let names = labels.map(|label| reading(label, 0.0).0);
        lines.push(gauge.lone_axis().map_or(ON_WITNESS.into(), |axis| {
            format!("One parameter alone sets the distance: {}. Taking {} into account too does not make the difference larger.", names[axis], names[1 - axis])
        }));
        lines
    }

    fn term_words(&self, term: &Term, subject: &Subject) -> String {
        let sources = self.sources(term);
        let mut named: Vec<String> =
            sources.iter().take(MOST_NAMED).map(|source| source_words(source)).collect();
        if sources.len() > MOST_NAMED {
            named.push(format!("{} more", sources.len() - MOST_NAMED));
        }
        let origin = match subject.input {
            None => String::new(),
            Some(input) if input.parameters() == 3 => String::new(),
            Some(_) if named.is_empty() => ", fixed by the construction".into(),
            Some(_) => format!(", from {}", named.join("; ")),
        };
        format!(
            "  {}{} × {}: {} in {}{origin}",
            if term.weight > 0.0 { "+" } else { "" },
            rounded(term.weight, 6),
            rounded(term.value, 6),
            axis_names([subject.labels; 2])[term.axis],
            subject.name
        )
    }

    /// The [`summary`](Self::summary), and then the terms.
    pub fn words(&self, subjects: [Subject; 2]) -> String {
        let explanation = &self.explanation;
        let mut lines = self.summary(subjects);
        if explanation.gauge.is_some() {
            if explanation.on_kink {
                lines.push(KINK.into());
            }
            lines.push(
                "The distance is the sum of these terms (lines count from 1, all else from 0):"
                    .into(),
            );
            lines.extend(
                explanation.terms.iter().map(|term| self.term_words(term, &subjects[term.input])),
            );
            if explanation.tied {
                lines.push(TIE.into());
            }
        }
        lines.join("\n")
    }
}
