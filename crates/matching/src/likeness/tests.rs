//! Maps against the plain search.

use matchdist_synthetic::{seeded, seeded_cases};
use proptest::prelude::*;

use super::*;
use crate::samples::{module, relatives};
use crate::{Accuracy, matching_distance};

fn distance(modules: &[Presentation; 2]) -> f64 {
    let mut plain = Options::new(Accuracy::Exact);
    plain.forgo_shortcuts();
    matching_distance(&modules[0], &modules[1], &plain).unwrap().lower
}

fn holds(modules: &[Presentation; 2], shift: f64) -> bool {
    let placed = modules.each_ref().map(|presentation| Module::new(presentation, |grade| grade));
    let pairing = Pairing::new(placed.each_ref(), 2.0 * shift);
    let unmended = Map::new(pairing.modules, &pairing.partners[0], shift);
    unmended.faults().is_empty()
        || [0, 1].into_iter().any(|side| {
            mended_map(&pairing, side, shift).is_some_and(|mended| mended.0.faults().is_empty())
        })
}

proptest! {
    #![proptest_config(seeded_cases(400))]

    #[test]
    fn no_map_holds_below_the_distance_of_relatives(seed: u64, count in 1..7u32, size in 0.0..0.1) {
        let modules = relatives(seed, count, size);
        let distance = distance(&modules);
        prop_assert!(distance < 1e-9 || !holds(&modules, 0.999 * distance));
    }

    #[test]
    fn equal_diagrams_after_merging_bound_the_distance(seed: u64, count in 1..5u32, size in 0.0..0.002) {
        let modules = relatives(seed, count, size);
        if let Some(mut equality) = Equality::new(modules.each_ref(), Grade::new(size, size))
            && equality.step(false) == Some(true)
        {
            prop_assert!(distance(&modules) <= Scale::default().norm(equality.difference) + 1e-10);
        }
    }

    #[test]
    fn no_map_holds_below_the_distance(seed: u64, count in 1..7u32, size in 0.0..0.3, related: bool) {
        let noise = &mut seeded(!seed);
        let shapes = [seed, if related { seed } else { seed / 2 }];
        let modules = shapes.map(|shape| module(count, &mut seeded(shape), noise, size));
        prop_assert!(!holds(&modules, 0.999 * distance(&modules)));
    }
}

#[test]
fn a_map_mostly_holds_just_above_the_distance() {
    let is_certified = |&seed: &u64| {
        let noise = &mut seeded(!seed);
        let modules = [(); 2].map(|()| module(6, &mut seeded(seed), noise, 0.01).minimal());
        holds(&modules, 1.001 * distance(&modules))
    };
    let certified = (0..100).filter(is_certified).count();
    assert!(certified > 80, "{certified}");
}
