//! A matrix whose columns are added to each other, and which knows the columns that hold each row.

use std::ops::Range;

use matchdist_sparse::{Matrix, NONE, refill};

/// Nothing is freed before the next [`load`](Self::load), so that nothing is allocated either.
#[derive(Default)]
pub(crate) struct Incidence {
    /// Each column's place in `entries`.
    spans: Vec<Range<usize>>,
    entries: Vec<u32>,
    /// For each row, the newest of its `links`.
    newest: Vec<u32>,
    /// A column that holds the row or once did, and the link before.
    links: Vec<(u32, u32)>,
    /// For each row, whether some of its links may be stale.
    is_touched: Vec<bool>,
}

impl Incidence {
    pub fn load(&mut self, matrix: &Matrix) {
        let columns = matrix.columns();
        refill(&mut self.newest, matrix.rows(), NONE);
        refill(&mut self.is_touched, matrix.rows(), false);
        columns.items().clone_into(&mut self.entries);
        self.spans.clear();
        self.spans.extend((0..columns.len()).map(|column| columns.span(column)));
        self.links.clear();
        for column in 0..columns.len() {
            self.link(column as u32, columns.span(column));
        }
    }

    #[inline]
    fn link(&mut self, column: u32, span: Range<usize>) {
        for &row in &self.entries[span] {
            let before = std::mem::replace(&mut self.newest[row as usize], self.links.len() as u32);
            self.links.push((column, before));
        }
    }

    #[inline]
    pub fn rows_of(&self, column: u32) -> &[u32] {
        &self.entries[self.spans[column as usize].clone()]
    }

    /// Writes the columns that hold a row.
    pub fn holders(&self, row: u32, holders: &mut Vec<u32>) {
        holders.clear();
        let mut link = self.newest[row as usize];
        while let Some(&(column, before)) = self.links.get(link as usize) {
            holders.push(column);
            link = before;
        }
        if self.is_touched[row as usize] {
            holders.retain(|&column| self.rows_of(column).contains(&row));
            holders.sort_unstable();
            holders.dedup();
        }
    }

    fn sum(&mut self, columns: [u32; 2]) -> Range<usize> {
        let [mut a, mut b] = columns.map(|column| self.spans[column as usize].clone());
        let start = self.entries.len();
        while !a.is_empty() && !b.is_empty() {
            let (p, q) = (self.entries[a.start], self.entries[b.start]);
            if p != q {
                self.entries.push(p.min(q));
            }
            a.start += usize::from(p <= q);
            b.start += usize::from(q <= p);
        }
        a.chain(b).for_each(|k| self.entries.push(self.entries[k]));
        start..self.entries.len()
    }

    /// Appends the sum of two columns.
    pub fn push_sum(&mut self, columns: [u32; 2]) {
        let span = self.sum(columns);
        self.link(self.spans.len() as u32, span.clone());
        self.spans.push(span);
    }

    /// Adds a column to all the `holders` of one of its rows, itself last, which empties it.
    pub fn cancel(&mut self, column: u32, holders: &[u32]) {
        let span = self.spans[column as usize].clone();
        for &row in &self.entries[span.clone()] {
            self.is_touched[row as usize] = true;
        }
        for &other in holders.iter().filter(|&&holder| holder != column) {
            self.spans[other as usize] = self.sum([other, column]);
            self.link(other, span.clone());
        }
        self.spans[column as usize] = 0..0;
    }

    /// The `columns` in that order, with row `r` at `places[r]` of `rows`, or gone if that is `NONE`.
    pub fn matrix(&self, places: &[u32], rows: usize, columns: &[u32]) -> Matrix {
        Matrix::rearranging(places, rows, columns.iter().map(|&column| self.rows_of(column)))
    }
}
