//! The paper's figures, on ED pairs of the sample.

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Context, Result};
use matchdist_matching::{
    Prepared, Progress, Traversal, matching_distance, matching_distance_with,
};
use matchdist_plot::{Chart, Pair};

use super::Arguments;
use super::data::{DataSet, Family};
use super::runs::{Method, Outcome};

/// The relative error at which a curve ends.
const FINAL_ERROR: f64 = 0.05;

const CURVES: [(Method, &str); 4] = [
    (Method::Global, "global bound (G)"),
    (Method::Constant, "constant bound (C)"),
    (Method::Linear, "linear bound (L)"),
    (Method::Enclosure, "enclosure bound"),
];

/// Milliseconds, and the interval at that time.
type Trace = Vec<(f64, Progress)>;

fn trace(outcome: &Outcome, method: Method, cap: u64) -> Result<Trace> {
    let mut options = method.options(FINAL_ERROR, cap);
    options.traversal = Some(Traversal::LargestUpperBound);
    let start = Instant::now();
    let mut trace = Vec::new();
    let [a, b] = outcome.inputs.each_ref().map(|(_, module)| Prepared::new(module));
    matching_distance_with(
        &a,
        &b,
        &options,
        |_, _| None,
        |progress| {
            trace.push((1e3 * start.elapsed().as_secs_f64(), *progress));
            ControlFlow::Continue(())
        },
    )?;
    Ok(trace)
}

fn charts(outcome: &Outcome, source: &str, cap: u64) -> Result<[(&'static str, Chart); 3]> {
    const CALLS: &str = "calls (computations of both persistence diagrams)";
    const ERROR: &str = "guaranteed relative error: upper / lower − 1";
    let traces = CURVES
        .iter()
        .map(|&(method, _)| trace(outcome, method, cap))
        .collect::<Result<Vec<_>>>()?;
    let chart = |title: &str,
                 [x_label, y_label]: [&str; 2],
                 prefix: &str,
                 point: fn(&(f64, Progress)) -> (f64, f64)| {
        let mut chart = Chart::default();
        chart.title = title.into();
        chart.x_label = x_label.into();
        chart.y_label = y_label.into();
        chart.caption =
            format!("ED of {} against {} ({source})", outcome.inputs[0].0, outcome.inputs[1].0);
        chart.logarithmic_y = y_label == ERROR;
        let curve = |((_, name), trace): (&(Method, &str), &Trace)| {
            (format!("{prefix}{name}"), trace.iter().map(point).collect())
        };
        chart.curves = CURVES.iter().zip(&traces).map(curve).collect();
        chart
    };
    let by_time = chart("How the error falls with time", ["time (ms)", ERROR], "", |(ms, p)| {
        (*ms, p.upper / p.lower - 1.0)
    });
    let by_calls = chart("How the error falls with work", [CALLS, ERROR], "", |(_, p)| {
        (p.evaluations as f64, p.upper / p.lower - 1.0)
    });
    let title = "The interval that holds the matching distance";
    let mut ends = chart(title, [CALLS, "matching distance"], "upper end, ", |(_, p)| {
        (p.evaluations as f64, p.upper)
    });
    let lower = traces[1].iter().map(|(_, progress)| (progress.evaluations as f64, progress.lower));
    ends.curves.push(("lower end, constant bound (C)".into(), lower.collect()));
    Ok([("error-by-time", by_time), ("error-by-calls", by_calls), ("bounds-by-calls", ends)])
}

/// Returns the names of the files.
pub fn draw(sets: &[DataSet], outcomes: &[Outcome], arguments: &Arguments) -> Result<Vec<String>> {
    let is_drawable =
        |o: &&Outcome| o.setting == (Family::Ed, 0.1) && matches!(o.exclusion(), None | Some(2));
    let mut pairs: Vec<&Outcome> = outcomes.iter().filter(is_drawable).collect();
    pairs.sort_by_key(|outcome| outcome.run(Method::Linear).calls);
    let median = *pairs
        .get(pairs.len() / 2)
        .context("no ED pair has a finite, positive distance to draw; sample more")?;
    let mut names = Vec::new();
    let mut path = |name: &str| {
        names.push(format!("{name}.png"));
        arguments.out.join(format!("{name}.png"))
    };
    for (name, chart) in charts(median, &sets[0].source, arguments.cap)? {
        chart.save(&path(name))?;
    }
    for (name, outcome) in
        [("heat-map-fewest-calls", pairs[0]), ("heat-map-most-calls", pairs[pairs.len() - 1])]
    {
        let inputs = outcome.inputs.map(|(name, module)| (&name[..], module));
        let distance = matching_distance(
            inputs[0].1,
            inputs[1].1,
            &Method::Exact.options(0.0, arguments.cap),
        )?;
        Pair::new(inputs, &distance).heat_map(if arguments.tiny { 8 } else { 96 }, &path(name))?;
    }
    Ok(names)
}
