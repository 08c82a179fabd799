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
    len: u32,
    /// Up to two rows themselves, which saves a cache miss; else the halves of their start.
    words: [u32; 2],
}

impl Slot {
    const FREE: Self = Self { priority: NONE, len: 0, words: [0; 2] };

    #[inline]
    fn new(priority: u32, rows: &[u32], entries: &mut Vec<u32>) -> Self {
        let words = match *rows {
            [] => [0; 2],
            [row] => [row; 2],
            [first, second] => [first, second],
            _ => {
                let start = entries.len() as u64;
                entries.extend_from_slice(rows);
                [start as u32, (start >> 32) as u32]
            }
        };
        Self { priority, len: rows.len() as u32, words }
    }

    #[inline]
    fn rows<'a>(&'a self, entries: &'a [u32]) -> &'a [u32] {
        let len = self.len as usize;
        let [low, high] = self.words.map(u64::from);
        self.words.get(..len).unwrap_or_else(|| &entries[(high << 32 | low) as usize..][..len])
    }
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
                held if held.priority < priority => {
                    held.rows(&self.entries).iter().for_each(|&row| self.long.flip(row))
                }
                _ => rest.push(pivot),
            }
        }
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
        {
            let held = self.by_pivot[pivot as usize];
            observe(Step::new(pivot, priority, held.priority));
            if priority < held.priority {
                self.by_pivot[pivot as usize] = Slot::new(priority, rest, &mut self.entries);
                self.live = self.live + rest.len() - held.len as usize;
                if held.priority == NONE {
                    return None;
                }
                priority = held.priority;
            }
            len = sum(rest, held.rows(&self.entries), next);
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
                self.live = self.live + rest.len() - held.len as usize;
                priority = held.priority;
                if priority == NONE {
                    for &row in rest.iter() {
                        self.long.flip(row);
                    }
                    return None;
                }
            }
            for &row in held.rows(&self.entries) {
                self.long.flip(row);
            }
        }
        Some(priority)
    }

    #[cold]
    fn compact(&mut self) {
        let mut entries = Vec::with_capacity(self.entries.len());
        for slot in &mut self.by_pivot {
            *slot = Slot::new(slot.priority, slot.rows(&self.entries), &mut entries);
        }
        self.entries = entries;
    }
}
