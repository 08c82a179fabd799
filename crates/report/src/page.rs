//! One HTML file in which to move a line across one module or two. Its script is in the folder `page`.

use std::borrow::Cow;
use std::time::Instant;

use matchdist_matching::{Comparison, Distance, Error, Grade, Presentation, Scale, Slice};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::window::both;
use crate::{
    Overview, Part, Report, Scene, Sight, Subject, Window, axis_names, is_rounding, rounded, title,
};

const SCRIPTS: [&str; 5] = [
    include_str!("../page/barcode.js"),
    include_str!("../page/bottleneck.js"),
    include_str!("../page/chart.js"),
    include_str!("../page/panels.js"),
    include_str!("../page/main.js"),
];

/// The samples of a Hilbert function along each axis.
const SAMPLES: usize = 150;

/// The most lines of each type along a side of the heat map.
const RESOLUTION: usize = 32;

const MOST_GRADES: usize = 50_000;

/// The page for two subjects.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Page<'a> {
    subjects: [Subject<'a>; 2],
    distance: &'a Distance,
    /// Adds the words, and the data with its cycle.
    pub report: Option<&'a Report>,
    /// Where the modules were clipped, for the page to say so.
    pub corner: Option<Grade>,
    /// By then the heat map is done, with fewer lines if need be.
    pub deadline: Option<Instant>,
    /// Short bars are left out until the modules have no more grades, and no more entries, than
    /// this. The script reduces all of them for each line.
    pub most_grades: usize,
}

/// Grades as indices into tables of their coordinates, which are far fewer.
fn module_json(module: &Presentation) -> Value {
    let tables = [0, 1].map(|axis| {
        let mut values: Vec<f64> = module.grades().map(|grade| both(grade)[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        values
    });
    let indices = [0, 1].map(|axis| {
        let index = |value: f64| tables[axis].partition_point(|&other| other < value);
        module.grades().map(|grade| index(both(grade)[axis])).collect::<Vec<_>>()
    });
    let sums: Vec<_> = (0..module.relations().len()).map(|index| module.relation(index)).collect();
    json!({"tables": tables, "indices": indices, "sums": sums})
}

/// The modules with no more than `most` grades or entries, and the half-length up to which they may lack bars.
/// That is tried from `first` on.
fn fitting(
    comparison: &Comparison,
    first: f64,
    most: usize,
) -> Result<([Presentation; 2], f64), Error> {
    let size_of = |module: &Presentation| {
        module.grades().count().max(module.matrix().columns().iter().map(<[u32]>::len).sum())
    };
    for step in comparison.pruned(first) {
        let (modules, short) = step?;
        if modules.iter().map(size_of).sum::<usize>() <= most
            || short >= comparison.extent().x.max(comparison.extent().y)
        {
            return Ok((modules, short));
        }
    }
    unreachable!("the half-length doubles for ever")
}

fn view_json(modules: &[&Presentation], window: Window) -> Value {
    let [xs, ys] = window.map(|[low, high]| {
        (0..SAMPLES)
            .map(|k| low + (high - low) * (k as f64 + 0.5) / SAMPLES as f64)
            .collect::<Vec<_>>()
    });
    let counts: Vec<_> =
        modules.par_iter().map(|module| module.hilbert_function(&xs, &ys)).collect();
    json!({"window": window, "side": SAMPLES, "counts": counts})
}

/// The whole file. It needs no server and loads nothing.
fn html(data: &Value) -> String {
    // The files are modules for the checkers' sake, and one script here.
    let lines =
        SCRIPTS.iter().flat_map(|file| file.lines()).filter(|line| !line.starts_with("import "));
    let script: Vec<&str> =
        lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect();
    // The data go in last and without any `<`, so that no name can become markup.
    include_str!("../page/page.html")
        .replacen("/* style */", include_str!("../page/page.css"), 1)
        .replacen("/* script */", &script.join("\n"), 1)
        .replacen(
            "\"data\": null",
            &format!("\"data\": {}", data.to_string().replace('<', "\\u003c")),
            1,
        )
}

impl Overview<'_> {
    /// What the page needs of one dimension. Its grades are scaled to a unit square.
    fn sheet_json(part: &Part) -> Result<Value, Error> {
        let scale = Scale::normalizing(part.module.bounds());
        let comparison = Comparison::scaled(&part.module, &Presentation::default(), scale)?;
        let ([module, _], short) = fitting(&comparison, 1e-4, MOST_GRADES)?;
        Ok(json!({
            "noun": part.noun(),
            "origin": both(comparison.line(Slice::DIAGONAL).point()),
            "factors": both(scale.factors()),
            "extent": both(comparison.extent()),
            "short": short,
            "modules": [module_json(&module)],
            "views": [view_json(&[&part.module], part.window())],
        }))
    }

    /// The page for this one input, on which its features can be picked.
    ///
    /// # Errors
    /// Grades that are too large in the scaled units.
    pub fn html(&self) -> Result<String, Error> {
        let mut features = Vec::new();
        for (sheet, part) in self.parts.iter().enumerate() {
            for (index, feature) in part.features.iter().enumerate() {
                features.push(json!({
                    "sheet": sheet,
                    "words": self.sentences(part, index),
                    "at": feature.at,
                    "bar": [feature.birth, feature.death],
                    "scenes": self.scenes(feature).iter().map(Scene::json).collect::<Value>(),
                }));
            }
        }
        let verdicts = self.parts.iter().filter_map(|part| self.verdict(part));
        Ok(html(&json!({
            "title": self.title(),
            "names": [self.name],
            "labels": self.labels(),
            "words": Vec::from_iter(verdicts.chain(self.caution().map(String::from))),
            "remarks": [],
            "sheets": self.parts.iter().map(Self::sheet_json).collect::<Result<Value, _>>()?,
            "features": features,
            "scenes": [Scene::of(self.input, None).iter().map(Scene::json).collect::<Value>()],
        })))
    }
}

impl<'a> Page<'a> {
    /// `distance` must be the result for the subjects' modules.
    pub fn new(subjects: [Subject<'a>; 2], distance: &'a Distance) -> Self {
        Self {
            subjects,
            distance,
            report: None,
            corner: None,
            deadline: None,
            most_grades: MOST_GRADES,
        }
    }

    /// A page has two parameters, as its distance does.
    fn modules(&self) -> [Cow<'a, Presentation>; 2] {
        self.subjects.map(|subject| subject.module.of_two().map(Cow::Borrowed).unwrap_or_default())
    }

    /// What was done to the inputs, and why a distance is infinite.
    fn remarks(&self) -> Vec<String> {
        let names = self.subjects.map(|subject| subject.name);
        let [x, y] = axis_names(&self.subjects);
        let dimension = self
            .subjects
            .iter()
            .find_map(|subject| subject.dimension.or(subject.input?.default_dimension()));
        let kinds = ["components", "loops", "voids"];
        let of_dimension = dimension.map(|dimension| match kinds.get(dimension) {
            Some(kind) => format!("The features are {kind} (dimension {dimension})."),
            None => format!("The features have dimension {dimension}."),
        });
        let shown = |grade: Grade| both(grade).map(|value| rounded(value, 4));
        let of_scale = Some(shown(self.distance.scale.factors()))
            .filter(|factors| factors != &["1", "1"])
            .map(|[a, b]| {
                format!(
                    "Costs are scaled: {x} is multiplied by {a}, and {y} by {b}. The axes are not."
                )
            });
        let of_corner = self.corner.map(shown).map(|[a, b]| {
            format!("The inputs are clipped: every feature ends where {x} reaches {a}, or {y} {b}.")
        });
        let [in_a, in_b] = self.distance.infinite_bars;
        let of_infinity = (in_a != in_b).then(|| {
            format!("The distance is infinite because the numbers of bars that never die differ: {in_a} in {} and {in_b} in {}. Clipping makes it finite.", names[0], names[1])
        });
        [of_dimension, of_scale, of_corner, of_infinity].into_iter().flatten().collect()
    }

    fn json(&self) -> Result<Value, Error> {
        let Self { subjects, distance, report, .. } = *self;
        let modules = self.modules();
        let modules = modules.each_ref().map(Cow::as_ref);
        let comparison = Comparison::scaled(modules[0], modules[1], distance.scale)?;
        let sight = Sight::new(modules, distance, report.map(|report| &report.explanation))?;
        let size = comparison.extent().x.max(comparison.extent().y);
        let is_usual = distance.lower.is_finite() && distance.lower > 1e-3 * size;
        let first = if is_usual { distance.lower / 16.0 } else { 1e-4 * size };
        let (embedded, short) = fitting(&comparison, first, self.most_grades)?;
        let survey = distance
            .lower
            .is_finite()
            .then(|| comparison.affordable_survey(RESOLUTION, distance.lower, self.deadline));
        let windows = if sight.window == sight.whole {
            &[sight.whole][..]
        } else {
            &[sight.window, sight.whole]
        };
        let scenes = report.map(|report| report.scenes(subjects)).unwrap_or_default();
        // An explanation that breaks a tie has a witness of its own.
        let origin = comparison.line(Slice::DIAGONAL).point();
        let point = sight.line.point();
        let entry = distance.scale.apply(Grade::new(point.x - origin.x, point.y - origin.y));
        let direction = both(distance.scale.apply(sight.line.direction()));
        let slope = direction[sight.axis] / direction[1 - sight.axis];
        let names = subjects.map(|subject| subject.name);
        let explained = report.is_some_and(|report| report.explanation.gauge.is_some());
        Ok(json!({
            "title": title(names, distance),
            "names": names,
            "labels": axis_names::<2>(&subjects),
            "words": report.map(|report| report.summary(subjects)).unwrap_or_default(),
            "origin": both(origin),
            "remarks": self.remarks(),
            "upper": distance.upper,
            "rounding": if is_rounding(distance) { distance.rounding } else { 0.0 },
            "factors": both(distance.scale.factors()),
            "extent": both(comparison.extent()),
            "distance": distance.lower,
            "witness": {"steep": sight.axis == 0, "slope": slope, "entry": both(entry)},
            "decisive": explained.then_some(sight.decisive),
            "short": short,
            "modules": embedded.each_ref().map(module_json),
            "views": windows.iter().map(|&window| view_json(&modules, window)).collect::<Value>(),
            "heat": survey.map(|survey| json!({"side": survey.side, "values": survey.values})),
            "scenes": scenes.map(|scenes| scenes.iter().map(Scene::json).collect::<Value>()),
        }))
    }

    /// The whole file. It needs no server and loads nothing.
    ///
    /// # Errors
    /// Grades that are too large in the scaled units.
    pub fn html(&self) -> Result<String, Error> {
        Ok(html(&self.json()?))
    }
}
