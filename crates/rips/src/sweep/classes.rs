//! The homology of function-Rips in one dimension, at each value, as far as the sweep has come.

use std::hash::Hash;
use std::ops::Range;

use multiversion::multiversion;

use super::Vertex;
use super::bits::{Block, block_of, blocks_for, empty_row, has, words};
use super::sums::{Expansion, Sums};

pub(super) struct Classes<Cell> {
    pub sums: Sums<Cell>,
    /// The number of classes among the vertices up to each.
    counts: Vec<i32>,
    positive: Vec<Block>,
    /// One past the last vertex with a class.
    pub end: usize,
    /// How many boundaries were worked out, for the tests to see that this happens.
    pub tried: usize,
}

/// Keeps the bits of the `positive` ones up to date.
#[multiversion(targets("x86_64+avx2"))]
fn change_counts(counts: &mut [i32], positive: &mut [u64], span: Range<usize>, change: i32) {
    for count in &mut counts[span.clone()] {
        *count += change;
    }
    let changed = positive.iter_mut().zip(counts.chunks(64)).take(span.end.div_ceil(64));
    for (word, counts) in changed.skip(span.start / 64) {
        let bit = |(index, &count): (usize, &i32)| u64::from(count > 0) << index;
        *word = counts.iter().enumerate().map(bit).fold(0, |word, bit| word | bit);
    }
}

impl<Cell: Copy + Eq + Hash> Classes<Cell> {
    pub fn new(vertices: usize) -> Self {
        Self {
            sums: Sums::new(),
            counts: vec![0; vertices],
            positive: empty_row(vertices),
            end: 0,
            tried: 0,
        }
    }

    fn count(&mut self, span: Range<usize>, change: i32) {
        let words = words(&mut self.positive);
        change_counts(&mut self.counts, words, span, change);
        let last = words.iter().rposition(|&word| word != 0);
        self.end = last.map_or(0, |index| 64 * index + words[index].ilog2() as usize + 1);
    }

    #[inline(always)]
    pub fn has_any_from(&self, vertex: Vertex) -> bool {
        usize::from(vertex) < self.end
    }

    /// The points that make, with a cell whose last vertex is `last`, one at a value that has a class. They
    /// lie in the blocks that come with them.
    #[inline(always)]
    pub fn open_points(&self, last: Vertex) -> (Range<usize>, impl Fn(usize) -> Block) {
        let is_open_before = has(&self.positive, last);
        let earlier = if is_open_before { !Block::EMPTY } else { Block::EMPTY };
        let start = if is_open_before { 0 } else { block_of(last) };
        let points = move |index: usize| {
            let before = Block::before(last.into(), index);
            before & earlier | !before & self.positive[index]
        };
        (start..blocks_for(self.end), points)
    }

    /// For a cell that cancels against none, and `closes` a cycle from some value on, or never.
    pub fn generate(&mut self, cell: Cell, closes: Option<u32>) {
        // A cycle is known by its cells outside a spanning forest, so the others need no generator.
        let Some(closes) = closes else { return self.sums.ignore(cell) };
        self.sums.generate(cell);
        self.count(closes as usize..self.counts.len(), 1);
    }

    /// Fills a cell with these `faces` at a `value`. Returns the first value at which that ends no class.
    pub fn relate(
        &mut self,
        faces: &[Cell],
        value: Vertex,
        expansion: &impl Expansion<Cell>,
    ) -> Option<u32> {
        if self.counts[usize::from(value)] == 0 {
            return Some(value.into());
        }
        self.tried += 1;
        self.sums.total(faces, expansion);
        let implied_from = self.sums.relate(value.into(), |_| {});
        if implied_from != Some(value.into()) {
            self.count(
                value.into()..implied_from.map_or(self.counts.len(), |from| from as usize),
                -1,
            );
        }
        implied_from
    }
}
