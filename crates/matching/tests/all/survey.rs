//! The grid of lines and the pruned modules, against single lines of the whole modules.

use std::time::Instant;

use matchdist_matching::{Comparison, Grade, Line, Presentation, diagram_along};
use matchdist_synthetic::{seeded, seeded_cases};
use proptest::prelude::*;

use crate::tangle::{Tangle, steps};

fn comparison(seed: u64, count: u32, step: f64) -> Comparison {
    let random = &mut seeded(seed);
    let [a, b] = [(); 2].map(|()| Tangle::new(random, count, step).module());
    Comparison::new(&a, &b)
}

proptest! {
    #![proptest_config(seeded_cases(60))]

    #[test]
    fn a_survey_has_the_value_of_each_line(seed: u64, count in 1..80u32, step in steps(), resolution in 1..11usize, hint in 0.0..4.0) {
        let comparison = comparison(seed, count, step);
        let (survey, mut sampler) = (comparison.survey(resolution, hint, None), comparison.sampler());
        prop_assert_eq!(survey.values.len(), 4 * resolution * resolution);
        for (index, value) in survey.values.iter().enumerate() {
            let place = [index % survey.side, index / survey.side].map(|cell| (cell as f64 + 0.5) / resolution as f64 - 1.0);
            let (slice, extent) = (comparison.slice_at(place), comparison.extent());
            let plain = sampler.evaluate(slice);
            prop_assert!(*value == plain || (value - plain).abs() < 1e-11, "{value} {plain}");
            let back = comparison.place_of(slice);
            prop_assert!(extent.x * extent.y == 0.0 || (back[0] - place[0]).abs() + (back[1] - place[1]).abs() < 1e-9);
        }
    }

    #[test]
    fn pruned_modules_keep_the_long_bars(seed: u64, count in 1..60u32, step in steps(), short in 0.01..0.5, x in 0.0..2.0, slope in 0.1..9.0) {
        let (comparison, line) = (comparison(seed, count, step), Line::new(Grade::new(x, 1.0), Grade::new(1.0, slope))?);
        let steps = comparison.pruned(short / 2.0).take(3).collect::<Result<Vec<_>, _>>()?;
        prop_assert_eq!((steps[0].1, steps[2].1), (0.0, short));
        let [pruned, whole] = [&steps[2].0, &steps[0].0].map(|modules| {
            modules.each_ref().map(|module| diagram_along(module, line).into_iter().filter(|bar| bar.1 - bar.0 > 2.0 * short).collect::<Vec<_>>())
        });
        prop_assert_eq!(pruned, whole);
    }
}

#[test]
fn a_survey_out_of_time_is_coarse_but_whole() {
    let comparison = comparison(1, 30, 1e-3);
    assert_eq!(comparison.survey(64, 1.0, Some(Instant::now())), comparison.survey(1, 1.0, None));
}

#[test]
fn more_bars_afford_fewer_lines() {
    let [small, large] =
        [30, 600].map(|count| comparison(1, count, 1e-3).affordable_survey(200, 0.0, None).side);
    assert!(8 < large && large < small, "{small} {large}");
}

#[test]
fn pruning_drops_a_short_summand_and_keeps_an_endless_one() {
    let bars = [(Grade::new(0.0, 0.1), [0]), (Grade::new(9.0, 0.0), [1])];
    let module = Presentation::new(&[Grade::default(); 3], bars).unwrap();
    let (pruned, _) = Comparison::new(&module, &module).pruned(1.0).nth(1).unwrap().unwrap();
    assert_eq!((pruned[0].generators().len(), pruned[0].relations().len()), (2, 1));
}
