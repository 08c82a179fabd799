//! Finds columns that are sums of others which precede them.

use std::hash::Hasher;

use matchdist_bifiltration::Triple;
use matchdist_sparse::{NONE, refill};
use rustc_hash::FxHasher;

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

/// A column that stays.
struct Kept {
    column: u32,
    grade: Triple,
    /// The one before it with the same hash.
    before: u32,
}

#[derive(Default)]
pub(crate) struct Redundancy {
    links: Vec<Link>,
    /// For each hash of rows, the latest of `kept` that has it.
    latest: Vec<u32>,
    kept: Vec<Kept>,
}

impl Redundancy {
    /// The columns that stay, of those in this `order`, which should be that of some line. Each has some
    /// of `count` rows, and a grade.
    pub fn needed<'a>(
        &mut self,
        count: usize,
        order: &mut Vec<u32>,
        of: impl Fn(u32) -> (&'a [u32], Triple),
    ) {
        let alone = Link { parent: NONE, size: 1, time: NONE, reach: [f64::MIN; 3] };
        refill(&mut self.links, count + 1, alone);
        refill(&mut self.latest, (4 * order.len()).next_power_of_two(), NONE);
        self.kept.clear();
        let ground = count as u32;
        let mut time = 0;
        order.retain(|&column| {
            let (rows, grade) = of(column);
            time += 1;
            let is_implied = match *rows {
                [] => true,
                [a] => self.closes_cycle([a, ground], grade, time),
                [a, b] => self.closes_cycle([a, b], grade, time),
                _ => false,
            };
            if is_implied {
                return false;
            }
            let mut hasher = FxHasher::default();
            for &row in rows {
                hasher.write_u32(row);
            }
            let slot = hasher.finish() as usize & (self.latest.len() - 1);
            let first = self.kept.get(self.latest[slot] as usize);
            let twins = std::iter::successors(first, |twin| self.kept.get(twin.before as usize));
            let is_new = !twins
                .take(MOST_TWINS)
                .any(|twin| precedes(twin.grade, grade) && of(twin.column).0 == rows);
            if is_new {
                let before = std::mem::replace(&mut self.latest[slot], self.kept.len() as u32);
                self.kept.push(Kept { column, grade, before });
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
