//! A presentation has the complex's diagrams, and nothing in it can be spared.

use matchdist_bifiltration::Grade;
use matchdist_presentation::{Error, Presentation};
use matchdist_synthetic::{plain, random_complex, seeded, seeded_cases};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded_cases(500))]

    #[test]
    fn has_the_diagrams_of_the_complex(
        seed: u64,
        vertices in 1..9u32,
        criticality in 1..4usize,
        dimension in 0..3usize,
        lines in prop::collection::vec((-2.0..2.0f64, -8.0..8.0f64), 4),
    ) {
        let complex = random_complex(&mut seeded(seed), vertices, dimension + 1, criticality);
        let presented = Presentation::of_homology(&complex, dimension).to_complex(0)?;
        for (log_slope, intercept) in lines {
            let height = |x: f64, y: f64| y.max(log_slope.exp() * x + intercept);
            let expected = plain::diagram(&complex, dimension, height);
            prop_assert_eq!(plain::diagram(&presented, 0, height), expected);
        }
    }

    #[test]
    fn clipping_cuts_every_bar_where_the_line_leaves_the_box(
        seed: u64, vertices in 1..8u32, dimension in 0..2usize, corner in [0..14u8, 0..14u8], slope in 0.2..5.0, intercept in -8.0..8.0,
    ) {
        let complex = random_complex(&mut seeded(seed), vertices, 1, 2);
        let corner = Grade::new(corner[0].into(), if corner[1] == 13 { f64::INFINITY } else { corner[1].into() });
        let clipped = Presentation::of_homology(&complex, dimension).clipped(corner)?;
        let (height, exit) = (|x: f64, y: f64| y.max(slope * x + intercept), corner.y.min(slope * corner.x + intercept));
        let cut = plain::diagram(&complex, dimension, height).into_iter().map(|(birth, death)| (birth, death.min(exit)));
        prop_assert_eq!(plain::diagram(&clipped.to_complex(0)?, 0, height), plain::sorted(cut.filter(|bar| bar.0 < bar.1).collect()));
        prop_assert_eq!(clipped.minimal(), clipped);
    }

    #[test]
    fn the_hilbert_function_counts_the_bars_over_each_point(seed: u64, vertices in 1..7u32, dimension in 0..3usize) {
        let complex = random_complex(&mut seeded(seed), vertices, dimension + 1, 2);
        let (xs, ys) = ([1.0, 2.5, 4.0, 7.0], [0.0, 3.0, 6.0]);
        let alive = |x0: f64, y0: f64| plain::diagram(&complex, dimension, |x, y| (x - x0).max(y - y0)).iter().filter(|bar| bar.0 <= 0.0 && 0.0 < bar.1).count();
        let expected: Vec<usize> = ys.iter().flat_map(|&y| xs.map(|x| alive(x, y))).collect();
        prop_assert_eq!(Presentation::of_homology(&complex, dimension).hilbert_function(&xs, &ys), expected);
    }

    #[test]
    fn is_minimal(seed: u64, vertices in 1..9u32, criticality in 1..4usize, dimension in 0..3usize) {
        let complex = random_complex(&mut seeded(seed), vertices, dimension + 1, criticality);
        let module = Presentation::of_homology(&complex, dimension);
        let grades = module.relations();
        for (index, &grade) in grades.iter().enumerate() {
            let sum = module.relation(index);
            prop_assert!(sum.iter().all(|&row| module.generators()[row as usize] != grade));
            let others = (0..grades.len()).filter(|&j| j != index && grades[j].precedes(grade));
            let columns = others.chain([index]).map(|j| module.relation(j).iter().copied().collect());
            prop_assert!(plain::pivots(columns).last().unwrap().is_some());
        }
        prop_assert_eq!(module.minimal(), module);
    }
}

#[test]
fn invalid_relations_are_refused() {
    let with = |x, row| Presentation::new(&[Grade::new(1.0, 1.0)], [(Grade::new(x, 2.0), [row])]);
    assert!(with(1.0, 0).is_ok());
    assert_eq!(with(0.0, 0), Err(Error::RelationTooEarly(0)));
    assert_eq!(with(1.0, 1), Err(Error::GeneratorOutOfRange(0)));
    assert_eq!(with(f64::INFINITY, 0), Err(Error::InvalidRelation(0)));
}
