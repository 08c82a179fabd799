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
