//! The edges so far, as a row of bits for each vertex. An edge's *lune* is what its two rows share.

use std::ops::Range;

use super::Vertex;
use super::pages::Pages;

/// The words of one vector instruction.
const WORDS: usize = 4;
const BLOCK_BITS: usize = 64 * WORDS;

pub(super) type Block = [u64; WORDS];

#[inline(always)]
fn combined(p: Block, q: Block, combine: impl Fn(u64, u64) -> u64) -> Block {
    std::array::from_fn(|word| combine(p[word], q[word]))
}

#[inline(always)]
fn common(p: Block, q: Block) -> Block {
    combined(p, q, |p, q| p & q)
}

/// The first vertex in the block with this index.
#[inline(always)]
fn first_in(block: Block, index: usize) -> Option<Vertex> {
    if block[0] | block[1] | block[2] | block[3] == 0 {
        return None;
    }
    let [low, high] =
        [0, 2].map(|word| u128::from(block[word]) | u128::from(block[word + 1]) << 64);
    let bit = if low != 0 { low.trailing_zeros() } else { 128 + high.trailing_zeros() };
    Some((index * BLOCK_BITS) as Vertex + bit as Vertex)
}

/// The block that holds a vertex.
#[inline(always)]
pub(super) fn block_of(vertex: Vertex) -> usize {
    usize::from(vertex) / BLOCK_BITS
}

#[inline(always)]
fn set(row: &mut [Block], vertex: Vertex, is_there: bool) {
    let word = &mut row.as_flattened_mut()[usize::from(vertex / 64)];
    *word = *word & !(1 << (vertex % 64)) | u64::from(is_there) << (vertex % 64);
}

/// A set of vertices. Its methods look only at a `span` of blocks.
pub(super) struct Bits(Vec<Block>);

impl Bits {
    pub fn new(vertices: usize) -> Self {
        Self(vec![[0; WORDS]; vertices.div_ceil(BLOCK_BITS)])
    }

    pub fn words(&mut self) -> &mut [u64] {
        self.0.as_flattened_mut()
    }

    #[inline(always)]
    pub fn remove(&mut self, vertex: Vertex) {
        set(&mut self.0, vertex, false);
    }

    #[inline(always)]
    pub fn remove_all(&mut self, span: Range<usize>, others: &[Block]) {
        for (block, &other) in self.0[span.clone()].iter_mut().zip(&others[span]) {
            *block = combined(*block, other, |kept, gone| kept & !gone);
        }
    }

    /// Keeps those that are in both `p` and `q`, and not in `others`.
    #[inline(always)]
    pub fn keep_common_but(
        &mut self,
        span: Range<usize>,
        p: &[Block],
        q: &[Block],
        others: &[Block],
    ) {
        let rows = p[span.clone()].iter().zip(&q[span.clone()]).zip(&others[span.clone()]);
        for (block, ((&p, &q), &other)) in self.0[span].iter_mut().zip(rows) {
            *block = combined(common(*block, common(p, q)), other, |kept, gone| kept & !gone);
        }
    }

    /// Moves the start of the `span` past the empty blocks.
    #[inline(always)]
    pub fn first(&self, span: &mut Range<usize>) -> Option<Vertex> {
        for index in span.clone() {
            if let Some(vertex) = first_in(self.0[index], index) {
                span.start = index;
                return Some(vertex);
            }
        }
        None
    }

    /// Takes the `other`'s vertices from `vertex` on, and all before it if `with_earlier`.
    #[inline(always)]
    pub fn copy_from(
        &mut self,
        other: &Self,
        span: Range<usize>,
        vertex: Vertex,
        with_earlier: bool,
    ) {
        let fill = if with_earlier { u64::MAX } else { 0 };
        let middle = block_of(vertex);
        self.0[span.start..middle].fill([fill; WORDS]);
        self.0[middle..span.end].copy_from_slice(&other.0[middle..span.end]);
        for (word, index) in self.0[middle].iter_mut().zip(middle * WORDS..) {
            let earlier = usize::from(vertex).saturating_sub(64 * index);
            let later = u64::MAX.unbounded_shl(earlier as u32);
            *word = *word & later | fill & !later;
        }
    }
}

pub(super) struct Adjacency {
    width: usize,
    blocks: Pages<Block>,
}

impl Adjacency {
    pub fn new(vertices: usize) -> Self {
        let width = vertices.div_ceil(BLOCK_BITS);
        Self { width, blocks: Pages::zeros(width * vertices) }
    }

    #[inline(always)]
    pub fn row(&self, vertex: Vertex) -> &[Block] {
        &self.blocks[usize::from(vertex) * self.width..][..self.width]
    }

    /// Reads the start of both rows, and what [`join`](Self::join) will write. The value means nothing.
    #[inline(always)]
    pub fn peek(&self, a: Vertex, b: Vertex) -> u64 {
        let [to_a, to_b] = [a, b].map(|vertex| self.row(vertex).as_flattened());
        to_a[0] ^ to_b[0] ^ to_a[usize::from(b / 64)] ^ to_b[usize::from(a / 64)]
    }

    #[inline(always)]
    pub fn join(&mut self, a: Vertex, b: Vertex) {
        for (from, to) in [(a, b), (b, a)] {
            set(&mut self.blocks[usize::from(from) * self.width..], to, true);
        }
    }

    #[inline(always)]
    pub fn first_in_lune(&self, a: Vertex, b: Vertex) -> Option<Vertex> {
        for (index, (&p, &q)) in self.row(a).iter().zip(self.row(b)).enumerate() {
            if let Some(vertex) = first_in(common(p, q), index) {
                return Some(vertex);
            }
        }
        None
    }

    /// Whether `apex` is joined to an earlier point of the lune.
    #[inline(always)]
    pub fn has_earlier_in_lune(&self, a: Vertex, b: Vertex, apex: Vertex) -> bool {
        let rows = self.row(a).iter().zip(self.row(b)).zip(&self.row(apex)[..=block_of(apex)]);
        for (index, ((&p, &q), &near)) in rows.enumerate() {
            if let Some(vertex) = first_in(common(common(p, q), near), index) {
                return vertex < apex;
            }
        }
        false
    }
}
