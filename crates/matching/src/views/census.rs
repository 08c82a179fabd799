//! Counts the bars that are alive at a point of a line, without reducing anything.
//!
//! That number is the generators so far, less the relations, plus the dependences among those.

use matchdist_bottleneck::Bar;
use matchdist_sparse::{Sweep, invert};
use multiversion::multiversion;

use crate::Slice;
use crate::module::{FlatLine, Module, Points};

/// The grades of the dependences among a whole module's relations.
pub(super) struct Census(Points);

impl Census {
    pub fn new(module: &Module) -> Self {
        let relations = &module.relations;
        let mut priority = Vec::new();
        let mut found = Vec::new();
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

    /// The number of the module's bars that are alive at this height of a line.
    fn alive(&self, module: &Module, slice: Slice, height: f64) -> usize {
        let steep = slice.kind().is_steep();
        let line = FlatLine::of(slice);
        let count = |Points { x, y }: &Points| {
            if steep { count_below(line, y, x, height) } else { count_below(line, x, y, height) }
        };
        count(&module.generators.points) + count(&self.0) - count(&module.relations.points)
    }
}

/// Whether diagrams that lack bars up to `short`, and are `value` apart, are so in truth. This is
/// "Counting" in `docs/method.md`.
pub(super) fn lack_no_partner(
    wholes: [(&Module, &Census); 2],
    slice: Slice,
    short: f64,
    diagrams: [&[Bar]; 2],
    value: f64,
    floor: f64,
) -> bool {
    let doubt = 16.0 * floor;
    let may_take_short = value - doubt..value + short + doubt;
    [0, 1].into_iter().all(|side| {
        let ((whole, census), others) = (wholes[1 - side], diagrams[1 - side]);
        let mut bars =
            diagrams[side].iter().filter(|bar| may_take_short.contains(&((bar.1 - bar.0) / 2.0)));
        bars.all(|&(birth, _)| {
            let height = birth + value - floor / 4.0;
            let is_alive = |bar: &&Bar| bar.0 + doubt < height && height + doubt < bar.1;
            census.alive(whole, slice, height) == others.iter().filter(is_alive).count()
        })
    })
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn count_below(line: FlatLine, xs: &[f64], ys: &[f64], height: f64) -> usize {
    xs.iter().zip(ys).map(|(&x, &y)| usize::from(line.height(x, y) < height)).sum()
}
