use crate::interrupt::checkpoint_at;
use crate::{Forest, Matrix, NONE, refill};

/// Where a row's replacement lies in the common array; `len` is `NONE` while the row is left.
#[derive(Clone, Copy, Debug)]
struct Replacement {
    start: u32,
    len: u32,
}

/// Gaussian elimination, one column at a time: a column is used to replace one of its rows by
/// the sum of the others, in every column that is expanded later. On a graph this is edge
/// contraction, and in general replacements are brought up to date as paths are in union–find.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    graph: bool,
    forest: Forest,
    replacements: Vec<Replacement>,
    entries: Vec<u32>,
    /// The length of `entries` at which those out of use are dropped.
    room: usize,
    /// Rows whose replacements are being updated, each with the entry that it waits for.
    pending: Vec<(u32, usize)>,
    expanded: Vec<u32>,
    /// By row, false between two sums.
    is_odd: Vec<bool>,
    /// In a graph, the expanded column with the ground for a missing end.
    ends: [u32; 2],
}

impl Replacement {
    #[inline]
    fn span(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

/// Adds the up-to-date replacement of each row, or the row itself, to an empty `sum`.
#[inline]
fn gather(rows: &[u32], replacements: &[Replacement], entries: &[u32], sum: &mut Vec<u32>) {
    for &row in rows {
        match replacements[row as usize] {
            Replacement { len: NONE, .. } => sum.push(row),
            replacement => entries[replacement.span()].iter().for_each(|&row| sum.push(row)),
        }
    }
}

/// Keeps one of each row that occurs an odd number of times. Long sums are too dear to sort.
#[inline]
fn keep_odd(sum: &mut Vec<u32>, is_odd: &mut [bool]) {
    for &row in sum.iter() {
        is_odd[row as usize] ^= true;
    }
    let mut kept = 0;
    for index in 0..sum.len() {
        sum[kept] = sum[index];
        kept += usize::from(std::mem::take(&mut is_odd[sum[index] as usize]));
    }
    sum.truncate(kept);
}

impl Substitution {
    /// Starts on `matrix`, with no row eliminated.
    pub fn reset(&mut self, matrix: &Matrix) {
        self.graph = matrix.is_graph();
        refill(&mut self.replacements, matrix.rows(), Replacement { start: 0, len: NONE });
        self.entries.clear();
        self.room = 4 * (matrix.columns().items().len() + matrix.rows());
        if self.graph {
            self.forest.reset(matrix.rows() + 1);
        } else {
            self.is_odd.resize(matrix.rows(), false);
        }
    }

    /// A column in terms of the rows that are left, in increasing order.
    #[inline]
    pub fn expand(&mut self, matrix: &Matrix, column: usize) -> &[u32] {
        if self.graph {
            return self.expand_in_any_order(matrix, column);
        }
        self.expand_in_any_order(matrix, column);
        self.expanded.sort_unstable();
        &self.expanded
    }

    /// As [`expand`](Self::expand), without sorting.
    #[inline]
    pub fn expand_in_any_order(&mut self, matrix: &Matrix, column: usize) -> &[u32] {
        checkpoint_at(column);
        if self.graph {
            let [a, b] = matrix.edge(column);
            let (a, b) = (self.forest.root(a), self.forest.root(b));
            self.ends = [a.min(b), a.max(b)];
            let grounded = a.max(b) as usize == matrix.rows();
            return &self.ends[..if a == b { 0 } else { 2 - usize::from(grounded) }];
        }
        self.expanded.clear();
        self.expand_general(&matrix.columns()[column]);
        &self.expanded
    }

    fn expand_general(&mut self, column: &[u32]) {
        let mut is_changed = false;
        for &row in column {
            if !self.is_left(row as usize) {
                is_changed = true;
                self.update(row);
            }
        }
        if is_changed {
            gather(column, &self.replacements, &self.entries, &mut self.expanded);
            keep_odd(&mut self.expanded, &mut self.is_odd);
        } else {
            self.expanded.extend_from_slice(column);
        }
    }

    /// Makes a row's replacement name only rows that are left. It names none that went before it,
    /// so there is no cycle.
    #[inline]
    fn update(&mut self, mut row: u32) {
        let mut from = 0;
        loop {
            let replacement = &self.entries[self.replacements[row as usize].span()];
            if let Some(skipped) =
                replacement[from..].iter().position(|&other| !self.is_left(other as usize))
            {
                self.pending.push((row, from + skipped + 1));
                row = replacement[from + skipped];
                from = 0;
                continue;
            }
            if from > 0 {
                gather(replacement, &self.replacements, &self.entries, &mut self.expanded);
                keep_odd(&mut self.expanded, &mut self.is_odd);
                self.store(row, NONE);
                self.expanded.clear();
            }
            let Some(waiting) = self.pending.pop() else { return };
            (row, from) = waiting;
        }
    }

    /// Makes the expanded column, without `skipped`, the replacement of `row`.
    #[inline]
    fn store(&mut self, row: u32, skipped: u32) {
        if self.entries.len() > self.room {
            self.compact();
        }
        let start = self.entries.len();
        self.entries.extend(self.expanded.iter().copied().filter(|&other| other != skipped));
        let end = u32::try_from(self.entries.len()).expect("replacements have under 2³² entries");
        self.replacements[row as usize] =
            Replacement { start: start as u32, len: end - start as u32 };
    }

    #[cold]
    fn compact(&mut self) {
        let mut entries = Vec::with_capacity(self.entries.len());
        for replacement in
            self.replacements.iter_mut().filter(|replacement| replacement.len != NONE)
        {
            let span = replacement.span();
            replacement.start = entries.len() as u32;
            entries.extend_from_slice(&self.entries[span]);
        }
        self.room = self.room.max(2 * entries.len());
        self.entries = entries;
    }

    /// Eliminates `row`, which must be in the column that was expanded last.
    #[inline]
    pub fn eliminate(&mut self, row: u32) {
        if self.graph {
            self.forest.attach(row, self.ends[0] ^ self.ends[1] ^ row);
            self.replacements[row as usize].len = 0;
        } else {
            self.store(row, row);
        }
    }

    /// Whether `row` is still there.
    #[inline]
    pub fn is_left(&self, row: usize) -> bool {
        self.replacements[row].len == NONE
    }
}
