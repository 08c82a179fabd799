//! The twist reduction and union–find against the textbook reduction.

use matchdist_persistence::{Error, Filtration};
use matchdist_synthetic::{plain, random_complex, seeded, seeded_cases};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded_cases(200))]

    #[test]
    fn twist_agrees_with_naive_reduction(seed: u64, vertices in 1..14u32, slope in 0.0..1.0f64) {
        let complex = random_complex(&mut seeded(seed), vertices, 3, 2);
        let height = |x: f64, y: f64| y.max(slope * x);
        let mut filtration = Filtration::default();
        for dimension in complex.dimensions() {
            let cells = complex.cells(dimension);
            let values = (0..cells.len()).map(|cell| plain::value(cells.grades(cell), height));
            filtration.push_dimension(values.collect(), (0..cells.len()).map(|c| cells.faces(c)))?;
        }
        for (dimension, diagram) in filtration.diagrams().into_iter().enumerate() {
            prop_assert_eq!(plain::sorted(diagram), plain::diagram(&complex, dimension, height));
        }
    }
}

#[test]
fn invalid_cells_are_refused() {
    let mut filtration = Filtration::default();
    filtration.push_dimension(vec![0.0, 1.0], [[0; 0]; 2]).unwrap();
    assert_eq!(filtration.push_dimension(vec![0.5], [[0, 1]]), Err(Error::BeforeFace(0)));
    assert_eq!(filtration.push_dimension(vec![2.0], [[0, 2]]), Err(Error::FaceOutOfRange(0)));
    assert_eq!(filtration.push_dimension(vec![], [[0, 1]]), Err(Error::LengthMismatch));
    filtration.push_dimension(vec![2.0], [[0, 1]]).unwrap();
    assert_eq!(filtration.push_dimension(vec![3.0], [[0]]), Err(Error::BoundaryNotCycle(0)));
}
