//! A bound that a line beats must never pass for the exact distance.

use std::ops::ControlFlow;

use matchdist_matching::search::{Cell, Finding, Goal, Knowledge, Search, Subdivision, Task};
use matchdist_matching::{Accuracy, Options, Progress, Stop};

/// A part of the numbers from 0 to 1, each of which is a line with itself as its value.
struct Span {
    middle: f64,
    level: u32,
}

impl Cell for Span {
    fn level(&self) -> u32 {
        self.level
    }
}

struct Ramp;

impl Subdivision for Ramp {
    type Line = f64;
    type Cell = Span;
    type Scratch = ();

    fn roots(&self) -> Vec<Span> {
        vec![Span { middle: 0.5, level: 0 }]
    }

    fn examine(&self, span: Span, _: Task, _: &mut ()) -> (Finding<f64>, Vec<Span>) {
        let radius = 0.5_f64.powi(span.level as i32 + 1);
        let mut finding = Finding::at_most(span.middle + radius);
        finding.best = Some((span.middle, span.middle));
        let half = |side: f64| Span { middle: span.middle + side * radius, level: span.level + 1 };
        (finding, vec![half(-0.5), half(0.5)])
    }
}

struct Rumour(Option<f64>);

impl Knowledge<f64> for Rumour {
    fn next(&mut self, _: &Progress) -> Option<Finding<f64>> {
        self.0.take().map(Finding::at_most)
    }
}

#[test]
fn a_bound_is_dropped_whenever_a_line_beats_it() {
    let options = Options::new(Accuracy::Absolute(1e-6));
    // The first line beats 0.1 at once, and 0.6 falls only to a line of the second level.
    for (first, rumour) in [(0.1, 2.0), (2.0, 0.1), (0.6, 2.0), (2.0, 0.6)] {
        let observer = &mut |_: &Progress| ControlFlow::Continue(());
        let mut search = Search::new(&options, Goal::new(options.accuracy, 1.0), (0.2, 0.2), first);
        assert_eq!(search.consult(&mut Rumour(Some(rumour)), observer), None);
        assert_eq!(search.run(&Ramp, observer), Stop::Converged);
        assert_eq!((search.progress.upper, search.refuted()), (1.0, &[first.min(rumour)][..]));
    }
}

#[test]
#[cfg_attr(debug_assertions, should_panic(expected = "false upper bounds: [1.0]"))]
fn a_false_known_bound_fails_a_debug_build_and_changes_nothing_in_another() {
    use matchdist_matching::{Grade, Presentation, matching_distance};
    let bar = |x, y| Presentation::new(&[Grade::default()], [(Grade::new(x, y), [0])]).unwrap();
    let mut options = Options::new(Accuracy::Exact);
    options.known_upper_bound = Some(1.0);
    let distance = matching_distance(&bar(10.0, 2.0), &bar(8.0, 8.0), &options).unwrap();
    assert_eq!(distance.lower, 4.0);
}
