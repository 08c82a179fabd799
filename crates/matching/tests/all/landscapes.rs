//! Landscapes against their definition, and as lower bounds.

use matchdist_matching::{Grade, Landscapes, Prepared, Resolution, Scale, landscape};
use matchdist_synthetic::{plain, seeded_cases};
use proptest::prelude::*;

use crate::{Case, SLACK, exact};

proptest! {
    #![proptest_config(seeded_cases(150))]

    #[test]
    fn a_landscape_follows_its_definition(case in Case::with_up_to(7), step in prop_oneof![Just(0.5), 0.1..2.0], stretch in prop_oneof![Just(1.0), Just(1.37)]) {
        let ([complex], [module]) = (case.complexes(), case.modules());
        let grid: Vec<f64> = (-1..6).map(|k| step * f64::from(k)).collect();
        // With unequal steps each point has its own line, and 42 lines are divided into bands.
        let (xs, ys) = (&grid[..], &Vec::from_iter(grid[1..].iter().map(|y| stretch * y)));
        let found = landscape(&module, xs, ys, 2)?;
        for (place, p) in ys.iter().flat_map(|&y| xs.iter().map(move |&x| Grade::new(x, y))).enumerate() {
            let bars = plain::diagram(&complex, case.3, |x, y| (x - p.x).max(y - p.y));
            let mut radii: Vec<f64> = bars.iter().map(|bar| (-bar.0).min(bar.1)).chain([0.0; 2]).collect();
            radii.sort_by(|a, b| b.total_cmp(a));
            prop_assert!((0..2).all(|level| (found[level * xs.len() * ys.len() + place] - radii[level]).abs() < SLACK));
        }
    }

    #[test]
    fn features_differ_by_no_more_than_the_distance(case in Case::with_up_to(7)) {
        let [a, b, c] = case.modules();
        let landscapes = Landscapes::fitted(&[&a, &c], Scale::default(), &Resolution::default())?;
        let [first, second] = [&a, &b].map(|module| landscapes.features(&Prepared::new(module), 3).unwrap());
        let most = first.iter().zip(second).map(|(p, q)| (p - q).abs()).fold(0.0, f64::max);
        prop_assert!(most <= exact(&a, &b).lower + SLACK);
    }
}

#[test]
fn features_see_most_of_the_distance() {
    let [a, b] = [1, 2].map(|seed| {
        crate::tangle::Tangle::new(&mut matchdist_synthetic::seeded(seed), 20, 1e-3).module()
    });
    let landscapes =
        Landscapes::fitted(&[&a, &b], Scale::default(), &Resolution::default()).unwrap();
    let [first, second] =
        [&a, &b].map(|module| landscapes.features(&Prepared::new(module), 0).unwrap());
    let most = first.iter().zip(second).map(|(p, q)| (p - q).abs()).fold(0.0, f64::max);
    assert!(most > 0.5 * exact(&a, &b).lower, "{most}");
}
