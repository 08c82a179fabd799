//! The tables, as one Markdown page and a CSV file each.

use std::fmt::Write;

use anyhow::Result;

use super::Arguments;
use super::data::Setting;
use super::data::{DataSet, Family};
use super::published::{self, Rows};
use super::runs::{CONTROLS, METHODS, Method, OTHER_ORDERS, Outcome, SETTINGS};
use super::store::Run;
use crate::table::{Table, figure};

const NAMES: [&str; 5] = ["L", "C", "G", "Enclosure", "Exact"];

type Measure = fn(&Run) -> f64;
const CALLS: Measure = |run| run.calls as f64;
const SECONDS: Measure = |run| run.seconds;

/// Average, minimum and maximum; NaN without values.
fn summary(values: impl Iterator<Item = f64> + Clone) -> [f64; 3] {
    let mean = values.clone().sum::<f64>() / values.clone().count() as f64;
    [mean, values.clone().fold(f64::NAN, f64::min), values.fold(f64::NAN, f64::max)]
}

/// In percent of the boxes of the deepest level of `grid`.
fn reduction_rate(run: &Run, grid: &Run) -> f64 {
    100.0 * (1.0 - CALLS(run) / 4_f64.powi(grid.depth as i32 + 1))
}

fn two_places(value: f64) -> String {
    if value.is_nan() { String::new() } else { format!("{value:.2}") }
}

struct Report<'a> {
    sets: &'a [DataSet],
    outcomes: &'a [Outcome<'a>],
}

impl Report<'_> {
    fn sampled(&self, setting: Setting) -> impl Iterator<Item = &Outcome<'_>> + Clone {
        self.outcomes.iter().filter(move |outcome| outcome.setting == setting)
    }

    fn over(&self, setting: Setting, value: impl Fn(&Outcome) -> f64 + Clone) -> [f64; 3] {
        summary(self.sampled(setting).filter(|outcome| outcome.exclusion().is_none()).map(value))
    }

    fn table(columns: impl IntoIterator<Item = String>) -> Table {
        Table::new(["Data", "ε", "Source", "Pairs"].map(String::from).into_iter().chain(columns))
    }

    fn ours(&self, setting: Setting, cells: impl IntoIterator<Item = String>) -> Vec<String> {
        let generated =
            self.sets.iter().any(|set| set.family == setting.0 && set.source.contains("generated"));
        let source = match setting.0 {
            Family::Rnd(_) => "here",
            _ if generated => "here, generated shapes",
            _ => "here, given meshes",
        };
        let used = self.sampled(setting).filter(|outcome| outcome.exclusion().is_none()).count();
        let pairs = format!("{used} of {}", self.sampled(setting).count());
        [setting.0.to_string(), setting.1.to_string(), source.into(), pairs]
            .into_iter()
            .chain(cells)
            .collect()
    }

    fn theirs(setting: Setting, cells: impl IntoIterator<Item = String>) -> Vec<String> {
        [setting.0.to_string(), setting.1.to_string(), "paper".into(), String::new()]
            .into_iter()
            .chain(cells)
            .collect()
    }

    fn costs(&self, rows: Rows<6>, seconds_per_unit: f64) -> Table {
        let mut table = Self::table(
            ["calls", "s"].iter().flat_map(|unit| NAMES.map(|name| format!("{name} ({unit})"))),
        );
        for &(setting, [l, c, g, l_time, c_time, g_time]) in rows {
            let means = [CALLS, SECONDS].map(|measure| {
                METHODS.map(|method| self.over(setting, |o| measure(o.run(method)))[0])
            });
            table.push(self.ours(setting, means.as_flattened().iter().copied().map(figure)));
            let times = [l_time, c_time, g_time].map(|time| time * seconds_per_unit);
            table.push(Self::theirs(
                setting,
                [l, c, g, f64::NAN, f64::NAN].into_iter().chain(times).map(figure),
            ));
        }
        table
    }

    /// Three columns, for average, minimum and maximum, under each name.
    fn spreads<const N: usize>(
        &self,
        rows: Rows<N>,
        names: &[String],
        value: impl Fn(&Outcome, usize) -> f64,
    ) -> Table {
        let mut table = Self::table(
            names.iter().flat_map(|name| [format!("{name} avg"), "min".into(), "max".into()]),
        );
        for &(setting, values) in rows {
            let spreads = (0..names.len())
                .flat_map(|column| self.over(setting, |outcome| value(outcome, column)));
            table.push(self.ours(setting, spreads.map(two_places)));
            table.push(Self::theirs(setting, values.map(two_places)));
        }
        table
    }

    fn ratios(&self, rows: Rows<6>, measure: Measure) -> Table {
        const PLACES: [[usize; 2]; 4] = [[2, 1], [1, 0], [0, 3], [0, 4]];
        let names = PLACES.map(|[above, below]| format!("{} / {}", NAMES[above], NAMES[below]));
        self.spreads(rows, &names, |outcome, column| {
            let [above, below] = PLACES[column].map(|place| measure(outcome.run(METHODS[place])));
            above / below
        })
    }

    fn reduction_rates(&self) -> Table {
        self.spreads(published::REDUCTION_RATES, &NAMES.map(String::from), |outcome, column| {
            let grid = outcome.run(if column < 3 { METHODS[column] } else { Method::Linear });
            reduction_rate(outcome.run(METHODS[column]), grid)
        })
    }

    fn traversals(&self) -> Table {
        let mut table = Self::table(
            ["Breadth-first", "Depth-first", "Greedy", "Largest upper bound"].map(String::from),
        );
        for setting in [(Family::Gh, 0.5), (Family::Ed, 0.5)] {
            let mean = |method| figure(self.over(setting, |outcome| CALLS(outcome.run(method)))[0]);
            table.push(
                self.ours(setting, [Method::Linear].into_iter().chain(OTHER_ORDERS).map(mean)),
            );
        }
        table
    }

    fn control(&self) -> Table {
        let columns = ["C / L avg", "min", "max", "L's reduction rate avg", "min", "max"];
        let mut table = Self::table(columns.map(String::from));
        for &(setting, ratios) in published::call_ratios() {
            let [linear, constant] = CONTROLS;
            let measured = [
                self.over(setting, |o| CALLS(o.run(constant)) / CALLS(o.run(linear))),
                self.over(setting, |o| reduction_rate(o.run(linear), o.run(linear))),
            ];
            table.push(self.ours(setting, measured.as_flattened().iter().copied().map(two_places)));
            let rates = published::REDUCTION_RATES.iter().find(|row| row.0 == setting);
            let theirs = ratios[3..].iter().chain(rates.iter().flat_map(|row| &row.1[..3]));
            table.push(Self::theirs(setting, theirs.copied().map(two_places)));
        }
        table
    }

    fn census(&self) -> Table {
        let reasons = ["Distance 0", "Distance ∞", "Capped"].map(String::from);
        let mut table =
            Self::table(reasons.into_iter().chain(NAMES.map(|name| format!("{name} capped"))));
        for setting in SETTINGS {
            let reasons = [0, 1, 2].map(|reason| {
                self.sampled(setting).filter(|o| o.exclusion() == Some(reason)).count()
            });
            let capped = METHODS
                .map(|method| self.sampled(setting).filter(|o| !o.run(method).converged).count());
            table.push(self.ours(setting, reasons.iter().chain(&capped).map(usize::to_string)));
        }
        table
    }

    fn every_run(&self) -> Table {
        let mut table = Table::new([
            "data",
            "error",
            "a",
            "b",
            "method",
            "lower",
            "converged",
            "calls",
            "depth",
            "seconds",
        ]);
        for Outcome { setting: (family, error), inputs: [(a, _), (b, _)], runs } in self.outcomes {
            for (method, Run { lower, converged, calls, depth, seconds, .. }) in runs {
                let method = format!("{method:?}");
                let lower = lower.unwrap_or(f64::INFINITY);
                let cells: [&dyn ToString; 10] =
                    [family, error, a, b, &method, &lower, converged, calls, depth, seconds];
                table.push(cells.map(ToString::to_string));
            }
        }
        table
    }
}

pub fn write(
    sets: &[DataSet],
    outcomes: &[Outcome],
    pictures: &[String],
    arguments: &Arguments,
) -> Result<()> {
    let report = Report { sets, outcomes };
    let tables = [
        ("pairs", "The pairs, and those left out of the averages", report.census()),
        (
            "1-calls-and-time",
            "1. Average calls and time",
            report.costs(published::MESH_COSTS, 60.0),
        ),
        ("2-call-ratios", "2. Ratios of calls", report.ratios(published::CALL_RATIOS, CALLS)),
        ("3-time-ratios", "3. Ratios of time", report.ratios(published::TIME_RATIOS, SECONDS)),
        ("4-reduction-rates", "4. Reduction rates in percent", report.reduction_rates()),
        (
            "5-random-scaling",
            "5. RND: average calls and time",
            report.costs(published::RANDOM_COSTS, 1.0),
        ),
        (
            "6-random-time-ratios",
            "6. RND: ratios of time",
            report.ratios(published::RANDOM_TIME_RATIOS, SECONDS),
        ),
        (
            "7-random-call-ratios",
            "7. RND: ratios of calls",
            report.ratios(published::RANDOM_CALL_RATIOS, CALLS),
        ),
        ("traversals", "Average calls with the L-bound, by traversal order", report.traversals()),
        (
            "control",
            "Control: each box is bounded from its parent's centre, before its own call",
            report.control(),
        ),
    ];
    let mut page = format!(
        "# The paper's tables and figures\n\n\
         Written by `cargo xtask reproduce-tables`, with seed {} and a cap of {} calls a run.\n\n\
         - GH and ED: {}.\n\
         - The search runs on {}.\n\
         - RND: {}. Where the paper names no size, 500 vertices are used.\n\
         - L, C and G are the paper's linear, constant and global bounds at the relative error ε. Enclosure is the\n  \
         enclosure bound at ε, and Exact is that bound run until the interval closes.\n\
         - A call computes both diagrams once. Times are processor time on one thread, without reading and minimising.\n\
         - The reduction rate is `1 − calls / 4^k`, where `k` is the deepest level and the first four boxes are\n  \
         level 1. Enclosure and Exact use no grid, so they take `k` from L. Calls on all levels count, so a\n  \
         rate can be negative where L ends on level 1.\n",
        arguments.seed,
        arguments.cap,
        sets[0].source,
        if arguments.unminimised { "all vertices and edges" } else { "minimal presentations" },
        sets[sets.len() - 1].source,
    );
    for (name, title, table) in tables {
        table.save_csv(&arguments.out.join(format!("{name}.csv")))?;
        write!(page, "\n## {title}\n\n{}", table.markdown())?;
    }
    page.push_str("\n## Figures\n");
    pictures.iter().try_for_each(|name| {
        write!(page, "\n![{}]({name})\n", name.trim_end_matches(".png").replace('-', " "))
    })?;
    report.every_run().save_csv(&arguments.out.join("runs.csv"))?;
    Ok(std::fs::write(arguments.out.join("README.md"), page)?)
}
