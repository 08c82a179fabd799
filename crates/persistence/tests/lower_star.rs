//! Each method of `LowerStar` against the textbook reduction.

use matchdist_bifiltration::{Bifiltration, Grade};
use matchdist_persistence::{LowerStar, NONE, Workspace};
use matchdist_synthetic::{plain, seeded_cases};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;

/// With ties, and with values that differ by less than the first digits of the sort can tell.
fn heights(count: usize) -> impl Strategy<Value = Vec<f64>> {
    let height = |(whole, fine): (i8, u8)| f64::from(whole) + 1e-9 * f64::from(fine);
    vec((-4..5_i8, 0..3_u8).prop_map(height), count)
}

fn grades(heights: &[f64]) -> Vec<Grade> {
    heights.iter().map(|&height| Grade::new(height, 0.0)).collect()
}

fn diagram(star: &LowerStar, heights: &[f64], work: &mut Workspace) -> Vec<(f64, f64)> {
    let height = |vertex| if vertex == NONE { f64::INFINITY } else { heights[vertex as usize] };
    let bars = star.bars(heights, work).iter();
    plain::sorted(bars.map(|&(birth, death)| (height(birth), height(death))).collect())
}

fn grids() -> impl Strategy<Value = (Vec<usize>, Vec<f64>)> {
    let with_heights = |sides: Vec<usize>| (Just(sides.clone()), heights(sides.iter().product()));
    prop_oneof![vec(1..9_usize, 2), vec(1..5_usize, 3)].prop_flat_map(with_heights)
}

proptest! {
    #![proptest_config(seeded_cases(200))]

    #[test]
    fn simplices_agree_with_naive_reduction(
        heights in heights(8),
        simplices in vec(btree_set(0..8_u32, 1..4), 0..40),
    ) {
        let complex = Bifiltration::lower_star(&grades(&heights), simplices.into_iter().map(Vec::from_iter))?;
        let work = &mut Workspace::default();
        for dimension in 0..3 {
            let found = diagram(&LowerStar::new(&complex, dimension), &heights, work);
            prop_assert_eq!(found, plain::diagram(&complex, dimension, |x, _| x));
        }
    }

    #[test]
    fn holes_agree_with_naive_reduction((sides, heights) in grids()) {
        let complex = Bifiltration::cubical(&sides, &grades(&heights), sides.len())?;
        let found = diagram(&LowerStar::holes_of_grid(&sides), &heights, &mut Workspace::default());
        prop_assert_eq!(found, plain::diagram(&complex, sides.len() - 1, |x, _| x));
    }
}
