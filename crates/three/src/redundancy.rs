//! Finds columns that are sums of others which precede them.

use matchdist_bifiltration::Triple;
use matchdist_sparse::{Matrix, NONE, refill};
use rustc_hash::FxHashMap;

use crate::triple::{join, precedes};

/// The equal columns that each is compared with.
const MOST_TWINS: usize = 16;

/// A vertex of a forest whose paths are not compressed, so that it tells when two were joined.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    size: u32,
    /// The column that attached it, or `NONE`.
    time: u32,
    /// The join of all edges in its tree, just after that.
    reach: Triple,
}

#[derive(Default)]
pub(crate) struct Redundancy {
    links: Vec<Link>,
    /// For each column that stays, the one before it with the same rows.
    earlier: Vec<u32>,
}

impl Redundancy {
    /// The columns that stay, of those in this `order`, which should be that of some line.
    pub fn needed(&mut self, matrix: &Matrix, order: &mut Vec<u32>, grade: impl Fn(u32) -> Triple) {
        let mut latest =
            FxHashMap::<&[u32], u32>::with_capacity_and_hasher(order.len(), Default::default());
        let alone = Link { parent: NONE, size: 1, time: NONE, reach: [f64::MIN; 3] };
        refill(&mut self.links, matrix.rows() + 1, alone);
        refill(&mut self.earlier, matrix.columns().len(), NONE);
        let mut time = 0;
        order.retain(|&column| {
            let (rows, own) = (&matrix.columns()[column as usize], grade(column));
            time += 1;
            if rows.is_empty()
                || rows.len() <= 2 && self.closes_cycle(matrix.edge(column as usize), own, time)
            {
                return false;
            }
            let last = latest.entry(rows).or_insert(NONE);
            let twins =
                std::iter::successors(Some(*last), |&own| self.earlier.get(own as usize).copied());
            let is_new =
                !twins.take(MOST_TWINS).any(|twin| twin != NONE && precedes(grade(twin), own));
            if is_new {
                self.earlier[column as usize] = std::mem::replace(last, column);
            }
            is_new
        });
    }

    /// Adds an edge. Returns whether its ends were joined by edges that all precede it.
    fn closes_cycle(&mut self, [mut a, mut b]: [u32; 2], grade: Triple, time: u32) -> bool {
        let mut reach = grade;
        while a != b {
            let (p, q) = (self.links[a as usize], self.links[b as usize]);
            if p.time == NONE && q.time == NONE {
                let (child, root) = if p.size < q.size { (a, b) } else { (b, a) };
                let reach = join(join(p.reach, q.reach), grade);
                self.links[root as usize] =
                    Link { parent: NONE, size: p.size + q.size, time: NONE, reach };
                self.links[child as usize] = Link { parent: root, size: 0, time, reach };
                return false;
            }
            (a, b, reach) =
                if p.time < q.time { (p.parent, b, p.reach) } else { (a, q.parent, q.reach) };
        }
        precedes(reach, grade)
    }
}
