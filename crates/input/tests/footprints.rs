//! The bound from the data, against the distance of the modules.

use matchdist_input::formats::Setting;
use matchdist_input::{Input, Options};
use matchdist_matching::{Accuracy, Grade, Scale, matching_distance};
use matchdist_synthetic::{seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

type Row = [f64; 3];

fn input(rows: &[Row], settings: &[(Setting, &str)]) -> Input {
    let mut options = Options::default();
    for (setting, value) in [(Setting::Function, "column[f]")].iter().chain(settings) {
        options.set(*setting, value).unwrap();
    }
    let text: String = rows.iter().map(|[x, y, f]| format!("{x:e},{y:e},{f:e}\n")).collect();
    Input::from_bytes("cloud", format!("x,y,f\n{text}").as_bytes(), &options).unwrap()
}

fn bound(pair: [&Input; 2], factors: Grade, limit: f64) -> Option<f64> {
    pair[0].footprint()?.distance_at_most(&pair[1].footprint()?, factors, limit)
}

/// Shuffled and moved, with a point more or less.
fn clouds(seed: u64, count: usize, [shift, rise]: [f64; 2]) -> [Vec<Row>; 2] {
    let random = &mut seeded(seed);
    let cloud: Vec<Row> = (0..count).map(|_| random.random()).collect();
    let extra = random.random_range(0..3);
    let mut moved = |row: &Row| {
        std::array::from_fn(|k| row[k] + [shift, shift, rise][k] * random.random_range(-1.0..1.0))
    };
    let copy = cloud.iter().rev().cycle().take(count - 1 + extra).map(&mut moved).collect();
    [cloud, copy]
}

proptest! {
    #![proptest_config(seeded_cases(300))]

    #[test]
    fn the_data_bounds_the_distance(
        seed: u64, count in 2..9usize, shift in 0.0..0.1, rise in 0.0..0.1, dimension in 0..2usize,
        bifil in prop_oneof![Just("delaunay"), Just("function")], x in 0.2..5.0, y in 0.2..5.0, clip in prop::option::of(0.2..1.0),
    ) {
        let inputs = clouds(seed, count, [shift, rise]).map(|rows| input(&rows, &[(Setting::Bifil, bifil)]));
        let corner = Grade::new(clip.unwrap_or(f64::INFINITY), clip.unwrap_or(f64::INFINITY) / 2.0);
        let [a, b] = inputs.each_ref().map(|input| input.module(Some(dimension)).unwrap().clipped(corner).unwrap());
        let mut options = matchdist_matching::Options::new(Accuracy::Exact);
        (options.scale, options.parallel) = (Scale::new(x, y)?, false);
        let found = matching_distance(&a, &b, &options)?;
        prop_assert!(found.lower <= bound(inputs.each_ref(), Grade::new(x, y), f64::MAX).unwrap() + found.rounding);
    }

    #[test]
    fn the_tree_finds_the_least_bound(seed: u64, count in 2..150usize, shift in 0.0..0.1, rise in 0.0..0.3) {
        let [a, b] = clouds(seed, count, [shift, rise]);
        let cost = |p: &Row, q: &Row| (p[0] - q[0]).hypot(p[1] - q[1]).max(q[2] - p[2]);
        let farthest = |from: &[Row], to: &[Row]| {
            from.iter().map(|p| to.iter().map(|q| cost(p, q)).fold(f64::MAX, f64::min)).fold(0.0, f64::max)
        };
        let plain = farthest(&a, &b).max(farthest(&b, &a));
        let inputs = [a, b].map(|rows| input(&rows, &[(Setting::Bifil, "delaunay")]));
        let within = |limit| bound(inputs.each_ref(), Grade::new(1.0, 1.0), limit);
        prop_assert!((within(plain + 1e-9).unwrap() - plain).abs() < 1e-9);
        prop_assert_eq!(within(0.99 * plain), None);
    }
}

#[test]
fn other_bifiltrations_have_no_bound_and_radii_get_room_for_their_rounding() {
    let [rows, _] = clouds(1, 9, [0.0; 2]);
    let with = |setting, value| input(&rows, &[(setting, value)]);
    let [delaunay, rips] = ["delaunay", "function"].map(|name| with(Setting::Bifil, name));
    let between = |a, b| bound([a, b], Grade::new(1.0, 1.0), f64::MAX);
    assert!(between(&delaunay, &delaunay).is_some_and(|bound| (1e-12..1e-9).contains(&bound)));
    assert_eq!(between(&delaunay, &rips), None);
    let others =
        [(Setting::MaxDistance, "0.3"), (Setting::Bifil, "core"), (Setting::Bifil, "degree")];
    assert!(others.iter().all(|setting| with(setting.0, setting.1).footprint().is_none()));
}
