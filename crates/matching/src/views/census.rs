//! Counts the bars that are alive at a point of a line, without reducing anything.
//!
//! That number is the generators so far, less the relations, plus the dependences among those.

use matchdist_sparse::{Sweep, invert};
use multiversion::multiversion;

use crate::module::{FlatLine, Module, Points};

/// The grades of the dependences among a whole module's relations.
#[derive(Debug)]
pub(crate) struct Census(Points);

impl Census {
    pub fn new(module: &Module) -> Self {
        let (relations, mut priority, mut found) = (&module.relations, Vec::new(), Vec::new());
        invert(&relations.by_x, &mut priority);
        Sweep::default().syzygies(
            &module.matrix,
            0..relations.len() as u32,
            &priority,
            |last, most| {
                let rightmost = relations.by_x[most as usize] as usize;
                found.push(relations.points.get(last).join(relations.points.get(rightmost)));
            },
        );
        Self(found.into_iter().collect())
    }

    pub fn bytes(&self) -> usize {
        16 * self.0.len()
    }

    /// The number of the module's bars that are alive at this height of a line.
    pub fn alive(&self, module: &Module, (steep, line): (bool, FlatLine), height: f64) -> usize {
        let count = |Points { x, y }: &Points| {
            if steep { count_below(line, y, x, height) } else { count_below(line, x, y, height) }
        };
        count(&module.generators.points) + count(&self.0) - count(&module.relations.points)
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn count_below(line: FlatLine, xs: &[f64], ys: &[f64], height: f64) -> usize {
    xs.iter().zip(ys).map(|(&x, &y)| usize::from(line.height(x, y) < height)).sum()
}
