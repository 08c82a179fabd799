//! A report as sentences.

use matchdist_input::{Bounds, Input, Place, Source};
use matchdist_matching::{Distance, Reason, Term};

use crate::{Life, Report, Subject};

/// What the parameters are called if they have no names.
pub const UNNAMED: [&str; 3] = ["first parameter", "second parameter", "third parameter"];

/// More sources of one value are only counted.
const MOST_NAMED: usize = 4;

const NOTHING: &str = "There is nothing to explain: that needs a distance above 0 and below infinity, and with two parameters an exact one.";
const ON_WITNESS: &str =
    "These values lie on the witness line, along which the inputs differ most.";
const NEAR_WITNESS: &str = "These values lie on the witness line, along which the inputs differ most, up to the error that was asked for.";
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

/// What the first so many parameters are called, by the first subject that knows.
pub fn axis_names<'a, const N: usize>(subjects: &[Subject<'a>]) -> [&'a str; N] {
    std::array::from_fn(|axis| {
        let known = subjects.iter().find_map(|subject| subject.labels[axis]);
        known.unwrap_or(UNNAMED[axis])
    })
}

/// Whether a distance cannot be told from 0.
pub fn is_rounding(distance: &Distance) -> bool {
    0.0 < distance.upper && distance.upper <= distance.rounding
}

/// The heading of a picture.
pub fn title([a, b]: [&str; 2], distance: &Distance) -> String {
    if is_rounding(distance) {
        return format!("{a} against {b}: matching distance 0, up to rounding");
    }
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

/// As in ` through the rows on lines 3, 17, 40, 52 and 12 more`.
fn named_points(input: &Input, points: &[usize]) -> String {
    if input.points().is_none() {
        return String::new();
    }
    let plural = if points.len() > 1 { "s" } else { "" };
    let kind = if input.lines().is_empty() {
        format!("point{plural}")
    } else {
        format!("the row{plural} on line{plural}")
    };
    let numbers =
        points.iter().take(MOST_NAMED).map(|&point| *input.lines().get(point).unwrap_or(&point));
    let more = if points.len() > MOST_NAMED {
        format!(" and {} more", points.len() - MOST_NAMED)
    } else {
        String::new()
    };
    format!(" through {kind} {}{more}", list(numbers))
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
    let positions: Vec<Vec<f64>> = marks.iter().map(|&index| input.given_position(index)).collect();
    let axes = positions.first().map_or(0, Vec::len);
    let names = coordinate_names(input);
    if !(1..=3).contains(&axes) {
        return size
            + &named_points(
                input,
                if place.dimension == 0 { &place.birth } else { &place.outline },
            );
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
pub(crate) fn reading(label: &str, value: f64, digits: usize) -> (&str, String) {
    label
        .strip_prefix('−')
        .map_or_else(|| (label, rounded(value, digits)), |name| (name, rounded(-value, digits)))
}

impl Life {
    /// The parameters that tell it. Past its `last` value one tells nothing, and its numbers would look wrong.
    fn telling(&self, last: &[f64]) -> Vec<usize> {
        let mut axes = self.axes.clone();
        let is_in_range = |&axis: &usize| !is_beyond(self.birth[axis], last[axis]);
        if axes.iter().any(is_in_range) {
            axes.retain(is_in_range);
        }
        axes
    }

    /// An axis on which it is said to end beyond the `last` value.
    fn overshot(&self, last: &[f64]) -> Option<usize> {
        let death = self.death.as_ref()?;
        let looks_later = |&axis: &usize| {
            death[axis] > last[axis] && rounded(death[axis], 6) != rounded(last[axis], 6)
        };
        self.telling(last).into_iter().find(looks_later)
    }

    /// As in `from radius 52 to 310`.
    fn words(&self, labels: [&str; 3], last: &[f64]) -> String {
        let axes = self.telling(last);
        let end = |point: &[f64], is_first: bool| {
            let readings =
                Vec::from_iter(axes.iter().map(|&axis| reading(labels[axis], point[axis], 6)));
            match &readings[..] {
                [(name, value)] if is_first && name.contains(' ') => format!("{name} = {value}"),
                [(name, value)] if is_first => format!("{name} {value}"),
                [(_, value)] => value.clone(),
                _ => format!(
                    "({})",
                    list(readings.iter().map(|(name, value)| format!("{name} = {value}")))
                ),
            }
        };
        let until =
            self.death.as_ref().map_or("on".into(), |death| format!("to {}", end(death, false)));
        format!("from {} {until}", end(&self.birth, true))
    }
}

fn is_beyond(value: f64, last: f64) -> bool {
    value > last + 1e-9 * last.abs()
}

/// What a feature of this dimension is called.
pub(crate) fn noun_of(dimension: Option<usize>) -> &'static str {
    dimension
        .and_then(|dimension| ["component", "loop", "void"].get(dimension))
        .unwrap_or(&"feature")
}

/// The first sentence. A feature without a partner is in the input `alone`.
fn opening(reason: Reason, kind: &str, names: [&str; 2], alone: usize) -> String {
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
        let Some(first) = self.lives.iter().flatten().next() else { return vec![NOTHING.into()] };
        let kind = noun_of(self.places.iter().flatten().map(|place| place.dimension).next());
        let boxes = subjects.iter().filter_map(|subject| subject.module.grade_box());
        let Bounds(ranges) = Bounds::around(boxes, first.birth.len());
        let last: Vec<f64> = ranges.iter().map(|&[_, most]| most).collect();
        let alone = usize::from(self.lives[0].is_none());
        let mut lines =
            vec![opening(self.reason, kind, subjects.map(|subject| subject.name), alone)];
        for (side, subject) in subjects.iter().enumerate() {
            let Some(life) = &self.lives[side] else { continue };
            let located = subject.input.zip(self.places[side].as_ref());
            lines.push(format!(
                "In {}, a {kind}{} is there {}.",
                subject.name,
                located.map(|(input, place)| whereabouts(input, place)).unwrap_or_default(),
                life.words(axis_names(&[*subject]), &last)
            ));
        }
        let labels: [&str; 3] = axis_names(&subjects);
        if let Some(axis) = self.lives.iter().flatten().find_map(|life| life.overshot(&last)) {
            let (name, value) = reading(labels[axis], last[axis], 6);
            lines.push(format!("Nothing changes with {name} beyond {value}; a value past that only says where the line is by then."));
        }
        let names = labels.map(|label| label.trim_start_matches('−'));
        lines.push(match self.explanation.gauge.map(|gauge| gauge.lone_axis()) {
            None => NEAR_WITNESS.into(),
            Some(None) => ON_WITNESS.into(),
            Some(Some(axis)) => format!("One parameter alone sets the distance: {}. Taking {} into account too does not make the difference larger.", names[axis], names[1 - axis]),
        });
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
            axis_names::<2>(&[*subject])[term.axis],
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
