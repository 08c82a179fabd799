//! The cubical complex against one that is listed from the definition.

use std::collections::BTreeMap;

use matchdist_bifiltration::{Bifiltration, Builder, Fault, Grade};
use matchdist_synthetic::{plain, seeded_cases};
use proptest::prelude::*;

/// A cube is a point of the doubled grid, and extends along its odd coordinates.
fn listed(sides: [usize; 3], values: &[Grade]) -> Bifiltration {
    let [d, h, w] = sides.map(|side| 2 * side - 1);
    let mut cubes: Vec<[usize; 3]> =
        (0..d * h * w).map(|k| [k / (h * w), k / w % h, k % w]).collect();
    cubes.sort_by_key(|cube| cube.iter().filter(|&&c| c % 2 == 1).count());
    let (mut builder, mut known) =
        (Builder::default(), BTreeMap::<[usize; 3], (u32, Grade)>::new());
    for cube in cubes {
        let facets = (0..3).filter(|&axis| cube[axis] % 2 == 1).flat_map(|axis| {
            [cube[axis] - 1, cube[axis] + 1]
                .map(|c| known[&[0, 1, 2].map(|k| if k == axis { c } else { cube[k] })])
        });
        let (faces, grades): (Vec<u32>, Vec<Grade>) = facets.unzip();
        let pixel = values[(cube[0] / 2 * sides[1] + cube[1] / 2) * sides[2] + cube[2] / 2];
        let grade = grades.into_iter().fold(pixel, Grade::join);
        known.insert(cube, (builder.push(faces.len() / 2, &[grade], &faces), grade));
    }
    builder.build().unwrap()
}

proptest! {
    #![proptest_config(seeded_cases(200))]

    #[test]
    fn has_the_diagrams_of_the_definition(
        sides in [1..4usize, 1..5usize, 1..5usize], values in prop::collection::vec([0..5u8, 0..5u8], 48), dimension in 0..3usize, slope in 0.3..3.0, intercept in -3.0..3.0,
    ) {
        let values: Vec<Grade> = values.iter().map(|&[x, y]| Grade::new(x.into(), y.into())).take(sides.iter().product()).collect();
        let found = Bifiltration::cubical(&sides[usize::from(sides[0] == 1)..], &values, dimension + 1)?;
        let height = |x: f64, y: f64| y.max(slope * x + intercept);
        prop_assert_eq!(plain::diagram(&found, dimension, height), plain::diagram(&listed(sides, &values), dimension, height));
    }
}

#[test]
fn values_must_fill_the_shape() {
    assert_eq!(
        Bifiltration::cubical(&[2, 2], &[Grade::default(); 3], 1).unwrap_err().fault,
        Fault::WrongShape
    );
    assert_eq!(Bifiltration::cubical(&[0, 2], &[], 1), Ok(Bifiltration::default()));
}
