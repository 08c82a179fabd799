//! A much smaller pair of modules, whose distance on every line is nearly that of the true pair.

use matchdist_bifiltration::Grade;

use crate::larger;
use crate::module::{Module, Points};

/// Moves each value down to the first of its run, where no run is longer than `step`. Both lists
/// come in increasing order. Returns the largest move.
fn gather(mut lists: [(&mut [f64], &mut dyn Iterator<Item = usize>); 2], step: f64) -> f64 {
    let (mut start, mut most) = (f64::NEG_INFINITY, 0.0);
    let mut next = lists.each_mut().map(|(_, order)| order.next());
    while next != [None, None] {
        let [a, b] =
            [0, 1].map(|list| next[list].map_or(f64::INFINITY, |index| lists[list].0[index]));
        let list = usize::from(b < a);
        let (values, order) = &mut lists[list];
        if let Some(index) = std::mem::replace(&mut next[list], order.next()) {
            start = if values[index] - start > step { values[index] } else { start };
            most = larger(most, values[index] - start);
            values[index] = start;
        }
    }
    most
}

/// The module with each coordinate lowered by at most `step`, and the largest changes. Many of its
/// generators then have the grade of a relation, and vanish at the next restriction.
pub(super) fn coarsened(module: &Module, step: f64) -> (Module, Grade) {
    let mut coarse = module.clone();
    let [(Points { x: born_x, y: born_y }, births), (Points { x: dead_x, y: dead_y }, deaths)] =
        [&mut coarse.generators, &mut coarse.relations]
            .map(|family| (&mut family.points, &family.by_x));
    let [mut births_by_x, mut deaths_by_x] =
        [births, deaths].map(|order| order.iter().map(|&index| index as usize));
    let x = gather([(born_x, &mut births_by_x), (dead_x, &mut deaths_by_x)], step);
    let y = gather([(born_y, &mut (0..births.len())), (dead_y, &mut (0..deaths.len()))], step);
    (coarse, Grade::new(x, y))
}
