//! Pushes against their definition, and the bounds against sampled slices.

use matchdist_bifiltration::Grade;
use matchdist_slices::{Slice, SliceBox, SliceType};
use matchdist_synthetic::seeded_cases;
use proptest::prelude::*;

const EXTENT: Grade = Grade::new(7.0, 3.0);
const SLACK: f64 = 1e-12;

fn grade() -> impl Strategy<Value = Grade> {
    (0.0..=EXTENT.x, 0.0..=EXTENT.y).prop_map(|(x, y)| Grade::new(x, y))
}

fn slice_box() -> impl Strategy<Value = SliceBox> {
    (0..4usize, prop::collection::vec(0..4usize, 0..6)).prop_map(|(kind, path)| {
        let root = SliceBox::all(SliceType::ALL[kind], EXTENT);
        path.iter().fold(root, |parent, &quarter| parent.quarters()[quarter])
    })
}

proptest! {
    #![proptest_config(seeded_cases(1000))]

    #[test]
    fn wpush_is_the_weighted_distance_along_the_slice(
        kind in 0..4usize, lambda in 0.01..=1.0f64, mu in 0.0..5.0, p in grade(),
    ) {
        let kind = SliceType::ALL[kind];
        let angle = if kind.is_steep() { lambda.recip().atan() } else { lambda.atan() };
        let (ox, oy) = if kind.starts_on_x_axis() { (mu, 0.0) } else { (0.0, mu) };
        let height_at_p = oy + angle.tan() * (p.x - ox);
        let push =
            if p.y >= height_at_p { (p.y - oy) / angle.sin() } else { (p.x - ox) / angle.cos() };
        let weight = if kind.is_steep() { angle.cos() } else { angle.sin() };
        prop_assert!((Slice::new(kind, lambda, mu)?.wpush(p) - weight * push).abs() < 1e-9);
    }

    #[test]
    fn bounds_hold_on_sampled_slices_and_are_ordered(
        area in slice_box(),
        cell in prop::collection::vec(grade(), 1..20),
        samples in prop::collection::vec((0.0..=1.0, 0.0..=1.0), 10),
    ) {
        let (xs, ys): (Vec<f64>, Vec<f64>) = cell.iter().map(|p| (p.x, p.y)).unzip();
        let linear = area.linear_bound(&xs, &ys);
        prop_assert!(linear <= area.constant_bound(EXTENT) + SLACK);
        prop_assert!(area.constant_bound(EXTENT) <= area.global_bound(EXTENT) + SLACK);

        let centre = area.centre();
        let variation = |slice: Slice| {
            cell.iter().map(|&p| (slice.wpush(p) - centre.wpush(p)).abs()).fold(0.0, f64::max)
        };
        prop_assert_eq!(linear, area.corners().map(variation).into_iter().fold(0.0, f64::max));
        for slice in samples.iter().map(|&(s, t)| area.at(s, t)) {
            prop_assert!(variation(slice) <= linear + SLACK);
            let multi_critical = slice.wpush_least(&cell) - centre.wpush_least(&cell);
            prop_assert!(multi_critical.abs() <= linear + SLACK);
        }
    }
}
