//! Columns with distinct pivots, to which further ones are added one at a time (Lesnick and Wright,
//! "Computing minimal presentations and bigraded Betti numbers of 2-parameter persistent homology").
//!
//! Columns arrive in the order of one grade and carry their rank in the other as a *priority*.
//! When two want the same pivot, the smaller priority keeps it and their sum goes on with the
//! larger. So for each `p`, the stored columns of priority up to `p` span the same space as all
//! columns of priority up to `p` that have arrived.

use crate::interrupt::checkpoint_at;
use crate::{BitTree, NONE, refill};

/// A column that grows longer than this goes on as a set of bits, to which short ones add quickly.
const LONGEST_LIST: usize = 24;

/// A long column is stored as bits if it has more than one in so many rows.
const SPARSEST_BITS: usize = 128;

/// Writes the sum of two increasing lists to the start of `total`, and returns its length.
#[inline]
pub(crate) fn sum(a: &[u32], b: &[u32], total: &mut Vec<u32>) -> usize {
    if total.len() < a.len() + b.len() {
        total.resize(2 * (a.len() + b.len()), 0);
    }
    let mut i = 0;
    let mut j = 0;
    let mut len = 0;
    while i < a.len() && j < b.len() {
        let (left, right) = (a[i], b[j]);
        total[len] = left.min(right);
        len += usize::from(left != right);
        i += usize::from(left <= right);
        j += usize::from(right <= left);
    }
    let rest = if i < a.len() { &a[i..] } else { &b[j..] };
    total[len..len + rest.len()].copy_from_slice(rest);
    len + rest.len()
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    priority: u32,
    /// Its rows, or with [`Slot::AS_BITS`] the halves of its words.
    len: u32,
    /// Up to two rows themselves, which saves a cache miss; else the halves of their start.
    words: [u32; 2],
}

impl Slot {
    const FREE: Self = Self { priority: NONE, len: 0, words: [0; 2] };
    const AS_BITS: u32 = 1 << 31;

    #[inline]
    fn new(priority: u32, rows: &[u32], entries: &mut Vec<u32>) -> Self {
        let start = entries.len();
        let mut len = rows.len() as u32;
        let words = match *rows {
            [] => [0; 2],
            [row] => [row; 2],
            [first, second] => [first, second],
            [.., last]
                if rows.len() > 2 * LONGEST_LIST && rows.len() * SPARSEST_BITS > last as usize =>
            {
                let halves = 2 * (last / 64 + 1);
                entries.resize(start + halves as usize, 0);
                for &row in rows {
                    entries[start + row as usize / 32] |= 1 << (row % 32);
                }
                len = halves | Self::AS_BITS;
                halves_of(start)
            }
            _ => {
                entries.extend_from_slice(rows);
                halves_of(start)
            }
        };
        Self { priority, len, words }
    }

    #[inline]
    fn is_bits(self) -> bool {
        self.len & Self::AS_BITS != 0
    }

    #[inline]
    fn size(self) -> usize {
        (self.len & !Self::AS_BITS) as usize
    }

    #[inline]
    fn stored<'a>(&'a self, entries: &'a [u32]) -> &'a [u32] {
        let len = self.size();
        let [low, high] = self.words.map(u64::from);
        self.words.get(..len).unwrap_or_else(|| &entries[(high << 32 | low) as usize..][..len])
    }

    #[inline]
    fn add_to(self, sum: &mut BitTree, entries: &[u32]) {
        if self.is_bits() {
            return sum.flip_bits(self.stored(entries));
        }
        for &row in self.stored(entries) {
            sum.flip(row);
        }
    }
}

#[inline]
fn halves_of(start: usize) -> [u32; 2] {
    [start as u32, (start as u64 >> 32) as u32]
}

/// One step of an insertion: the column with the `larger` priority takes the other one in.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The pivot that both wanted.
    pub pivot: u32,
    /// The priority that keeps the pivot.
    pub smaller: u32,
    /// The one that goes on; `u32::MAX` if the pivot was free.
    pub larger: u32,
}

impl Step {
    #[inline]
    fn new(pivot: u32, a: u32, b: u32) -> Self {
        Self { pivot, smaller: a.min(b), larger: a.max(b) }
    }
}

/// The stored columns lie in one array, without their pivots.
#[derive(Clone, Debug, Default)]
pub struct Echelon {
    by_pivot: Vec<Slot>,
    entries: Vec<u32>,
    live: usize,
    moving: [Vec<u32>; 2],
    long: BitTree,
    /// The rows before this one are no pivots: a column that has no others leaves.
    floor: u32,
}

impl Echelon {
    /// Starts again, with no column.
    pub fn reset(&mut self, rows: usize) {
        refill(&mut self.by_pivot, rows, Slot::FREE);
        self.entries.clear();
        self.live = 0;
        self.floor = 0;
        self.long.reset(rows);
    }

    /// Makes room for so many rows, and keeps the columns.
    pub fn grow(&mut self, rows: usize) {
        if rows > self.by_pivot.len() {
            self.by_pivot.resize(2 * rows, Slot::FREE);
            self.long.reset(2 * rows);
        }
    }

    /// Adds a column as far as its rows from `floor` on decide. Returns the priority and the rows
    /// of the column that is left without any of those, if there is one.
    pub(crate) fn insert_down_to(
        &mut self,
        floor: u32,
        column: &[u32],
        priority: u32,
    ) -> Option<(u32, &[u32])> {
        self.floor = floor;
        let (priority, len) = self.insert_while_short(column, priority, |_| {})?;
        if self.moving[0][..len].last().is_none_or(|&pivot| pivot < floor) {
            return Some((priority, &self.moving[0][..len]));
        }
        let priority = self.insert_long(len, priority, |_| {})?;
        let rest = &mut self.moving[0];
        rest.clear();
        self.long.list(rest);
        for &row in rest.iter() {
            self.long.flip(row);
        }
        Some((priority, rest))
    }

    /// Appends what is left of a column by those so far with a smaller priority, in falling order.
    pub fn remainder(&mut self, column: &[u32], priority: u32, rest: &mut Vec<u32>) {
        checkpoint_at(priority as usize);
        for &row in column {
            self.long.flip(row);
        }
        while let Some(pivot) = self.long.pop() {
            match self.by_pivot[pivot as usize] {
                held if held.priority < priority => held.add_to(&mut self.long, &self.entries),
                _ => rest.push(pivot),
            }
        }
    }

    /// That of the stored column with this pivot, or `NONE`.
    pub fn priority(&self, pivot: u32) -> u32 {
        self.by_pivot[pivot as usize].priority
    }

    /// The stored column with this pivot, or else that row alone. Together these are a basis.
    pub fn basis_vector(&mut self, pivot: u32) -> Vec<u32> {
        self.by_pivot[pivot as usize].add_to(&mut self.long, &self.entries);
        std::iter::once(pivot).chain(std::iter::from_fn(|| self.long.pop())).collect()
    }

    /// The pivots of the [basis vectors](Self::basis_vector) whose sum a column is.
    pub fn coordinates(&mut self, column: &[u32]) -> Vec<u32> {
        for &row in column {
            self.long.flip(row);
        }
        let mut pivots = Vec::new();
        while let Some(pivot) = self.long.pop() {
            self.by_pivot[pivot as usize].add_to(&mut self.long, &self.entries);
            pivots.push(pivot);
        }
        pivots
    }

    /// Adds a column of increasing rows. Returns the priority of the one that vanishes, if any.
    #[inline]
    pub fn insert(
        &mut self,
        column: &[u32],
        priority: u32,
        mut observe: impl FnMut(Step),
    ) -> Option<u32> {
        let (priority, len) = self.insert_while_short(column, priority, &mut observe)?;
        if len == 0 { Some(priority) } else { self.insert_long(len, priority, observe) }
    }

    /// Returns the priority that is still on its way and the length of its column, which is 0 if it
    /// vanished. If the caller does not go on, that column is lost.
    #[inline]
    pub(crate) fn insert_while_short(
        &mut self,
        column: &[u32],
        mut priority: u32,
        mut observe: impl FnMut(Step),
    ) -> Option<(u32, usize)> {
        checkpoint_at(priority as usize);
        if self.entries.len() > 4 * (self.live + self.by_pivot.len()) {
            self.compact();
        }
        let [moving, next] = &mut self.moving;
        let mut len = sum(column, &[], moving);
        while let Some((&pivot, rest)) = moving[..len].split_last()
            && len <= LONGEST_LIST
            && pivot >= self.floor
            && !self.by_pivot[pivot as usize].is_bits()
        {
            let held = self.by_pivot[pivot as usize];
            observe(Step::new(pivot, priority, held.priority));
            if priority < held.priority {
                self.by_pivot[pivot as usize] = Slot::new(priority, rest, &mut self.entries);
                self.live = self.live + self.by_pivot[pivot as usize].size() - held.size();
                if held.priority == NONE {
                    return None;
                }
                priority = held.priority;
            }
            len = sum(rest, held.stored(&self.entries), next);
            std::mem::swap(moving, next);
        }
        Some((priority, len))
    }

    fn insert_long(
        &mut self,
        len: usize,
        mut priority: u32,
        mut observe: impl FnMut(Step),
    ) -> Option<u32> {
        for &row in &self.moving[0][..len] {
            self.long.flip(row);
        }
        while let Some(pivot) = self.long.pop() {
            if pivot < self.floor {
                self.long.flip(pivot);
                break;
            }
            let held = self.by_pivot[pivot as usize];
            observe(Step::new(pivot, priority, held.priority));
            if priority < held.priority {
                let rest = &mut self.moving[0];
                rest.clear();
                self.long.list(rest);
                self.by_pivot[pivot as usize] = Slot::new(priority, rest, &mut self.entries);
                self.live = self.live + self.by_pivot[pivot as usize].size() - held.size();
                priority = held.priority;
                if priority == NONE {
                    for &row in rest.iter() {
                        self.long.flip(row);
                    }
                    return None;
                }
            }
            held.add_to(&mut self.long, &self.entries);
        }
        Some(priority)
    }

    #[cold]
    fn compact(&mut self) {
        let mut entries = Vec::with_capacity(self.entries.len());
        for slot in self.by_pivot.iter_mut().filter(|slot| slot.size() > 2) {
            let start = entries.len();
            entries.extend_from_slice(slot.stored(&self.entries));
            slot.words = halves_of(start);
        }
        self.entries = entries;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Any column of over 48 rows below 5,000 is stored as bits.
    #[test]
    fn columns_as_bits_span_what_plain_elimination_does() {
        const ROWS: usize = 5000;
        let mut state = 1_u64;
        let mut random = |below: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % below
        };
        let mut echelon = Echelon::default();
        echelon.reset(ROWS);
        let mut plain: Vec<Option<(u32, Vec<bool>)>> = vec![None; ROWS];
        for _ in 0..900 {
            let stride = [1, 25][random(2)];
            let mut column = vec![false; ROWS];
            for _ in 0..[3, 30, 200][random(3)] {
                column[stride * random(200)] = true;
            }
            let mut priority = random(20) as u32;
            let rows = Vec::from_iter((0..ROWS as u32).filter(|&row| column[row as usize]));
            let found = echelon.insert(&rows, priority, |_| {});
            let expected = loop {
                let Some(pivot) = column.iter().rposition(|&bit| bit) else { break Some(priority) };
                let Some((held_priority, held)) = &mut plain[pivot] else {
                    plain[pivot] = Some((priority, column));
                    break None;
                };
                if priority < *held_priority {
                    std::mem::swap(held_priority, &mut priority);
                    std::mem::swap(held, &mut column);
                }
                column.iter_mut().zip(held).for_each(|(bit, other)| *bit ^= *other);
            };
            assert_eq!(found, expected);
        }
        assert!(echelon.by_pivot.iter().any(|slot| slot.is_bits()));
    }
}
