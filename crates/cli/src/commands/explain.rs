//! Which parts of the inputs set the distance, in words and as JSON.

use anyhow::Result;
use matchdist_input::{Input, Source};
use matchdist_matching::{
    Distance, Explanation, Feature, Grade, Presentation, Reason, Term, explain,
};
use serde_json::{Value, json};

/// More sources of one value are only counted in the text.
const MOST_NAMED: usize = 4;

const NOTHING: &str =
    "There is nothing to explain: that needs an exact distance above 0 and below infinity.\n";
const KINK: &str =
    "Other ends tie with these on the witness line, which therefore moves with the grades.";
const TIE: &str = "There is a tie, so the distance may have no derivative; \
    these terms belong to one smooth piece.";

pub struct Explained {
    pub explanation: Explanation,
    /// For each term.
    sources: Vec<Vec<Source>>,
}

fn short(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

fn place(grade: Grade) -> String {
    format!("({}, {})", short(grade.x), short(grade.y))
}

fn list(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
}

fn words(source: &Source) -> String {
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

fn source_json(source: &Source) -> Value {
    match source {
        Source::Points { indices, lines, .. } => {
            json!({"kind": "points", "indices": indices, "lines": lines})
        }
        Source::Vertex(index) => json!({"kind": "vertex", "index": index}),
        Source::Pixel(position) => json!({"kind": "pixel", "position": position}),
        Source::Cell { dimension, index } => {
            json!({"kind": "cell", "dimension": dimension, "index": index})
        }
        _ => json!({"kind": "other"}),
    }
}

impl Explained {
    pub fn new(
        inputs: &[Input],
        modules: &[Presentation],
        dimension: Option<usize>,
        distance: &Distance,
    ) -> Result<Self> {
        let explanation = explain(&modules[0], &modules[1], distance);
        let of_input = |input: usize| {
            let own = explanation.terms.iter().filter(|term| term.input == input);
            inputs[input]
                .sources(dimension, &own.map(|term| (term.axis, term.value)).collect::<Vec<_>>())
        };
        let (first, second) = rayon::join(|| of_input(0), || of_input(1));
        Ok(Self { sources: [first?, second?].concat(), explanation })
    }

    fn terms(&self) -> impl Iterator<Item = (&Term, &Vec<Source>)> {
        self.explanation.terms.iter().zip(&self.sources)
    }

    #[cfg(feature = "plot")]
    pub fn sources_in(&self, input: usize) -> impl Iterator<Item = &Source> {
        self.terms().filter(move |(term, _)| term.input == input).flat_map(|(_, sources)| sources)
    }

    pub fn add_to(&self, answer: &mut Value) {
        let term = |(term, sources): (&Term, &Vec<Source>)| {
            json!({
                "input": term.input,
                "axis": term.axis,
                "value": term.value,
                "weight": term.weight,
                "sources": sources.iter().map(source_json).collect::<Value>(),
            })
        };
        answer["terms"] = self.terms().map(term).collect();
        answer["on_kink"] = self.explanation.on_kink.into();
        answer["tied"] = self.explanation.tied.into();
    }

    pub fn text(&self, inputs: &[Input], dimension: Option<usize>) -> String {
        let kind = ["component", "loop", "void"]
            .get(dimension.unwrap_or(3))
            .filter(|_| inputs.iter().all(|input| input.lowest_dimension() == Some(0)));
        let describe = |side: usize, Feature { birth, death, .. }: Feature| {
            let end =
                death.map_or("never dies".into(), |death| format!("dies at {}", place(death)));
            format!(
                "{} of {} that is born at {} and {end}",
                kind.unwrap_or(&"feature"),
                inputs[side].name(),
                place(birth)
            )
        };
        let mut lines = match self.explanation.features {
            [Some(a), Some(b)] => {
                let ends =
                    if self.explanation.reason == Reason::Birth { "births" } else { "deaths" };
                vec![
                    format!("The distance is set by a {}.", describe(0, a)),
                    format!(
                        "It is matched to a {}; their {ends} are that far apart.",
                        describe(1, b)
                    ),
                ]
            }
            [None, None] => return NOTHING.into(),
            [a, b] => {
                let own = (0..2)
                    .filter_map(|side| Some(describe(side, [a, b][side]?)))
                    .collect::<String>();
                vec![
                    format!("The distance is set by a {own}."),
                    "It is matched to nothing, and costs half its length.".into(),
                ]
            }
        };
        lines.extend(self.explanation.on_kink.then(|| KINK.into()));
        lines.push("It is the sum of these terms (lines count from 1, all else from 0):".into());
        for (term, sources) in self.terms() {
            let input = &inputs[term.input];
            let axis = input.labels()[term.axis]
                .as_deref()
                .unwrap_or(["first parameter", "second parameter"][term.axis]);
            let mut named: Vec<String> = sources.iter().take(MOST_NAMED).map(words).collect();
            named.extend(
                (sources.len() > MOST_NAMED)
                    .then(|| format!("{} more", sources.len() - MOST_NAMED)),
            );
            let origin = if named.is_empty() {
                "fixed by the construction".into()
            } else {
                format!("from {}", named.join("; "))
            };
            lines.push(format!(
                "  {:+} × {}: {axis} in {}, {origin}",
                short(term.weight),
                short(term.value),
                input.name()
            ));
        }
        lines.extend(self.explanation.tied.then(|| TIE.into()));
        lines.join("\n") + "\n"
    }
}
