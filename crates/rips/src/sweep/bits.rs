//! Sets of vertices as rows of bits, in blocks that fill one vector instruction.

use std::ops::{BitAnd, BitOr, Not};

use bytemuck::{Pod, Zeroable};

use super::Vertex;
use super::pages::Pages;

const WORDS: usize = 4;
const BLOCK_BITS: usize = 64 * WORDS;

/// A table with rows of up to so many blocks stays in the cache.
const CACHED_WIDTH: usize = 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
pub(super) struct Block([u64; WORDS]);

impl BitAnd for Block {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Block {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl Not for Block {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// For each count, the block with so many first bits.
static PREFIXES: [Block; BLOCK_BITS + 1] = {
    let mut blocks = [Block::EMPTY; BLOCK_BITS + 1];
    let mut bit = 0;
    while bit < BLOCK_BITS {
        blocks[bit + 1] = blocks[bit];
        blocks[bit + 1].0[bit / 64] |= 1 << (bit % 64);
        bit += 1;
    }
    blocks
};

impl Block {
    pub const EMPTY: Self = Self([0; WORDS]);

    /// The block with this index of the vertices before `end`.
    #[inline(always)]
    pub fn before(end: usize, index: usize) -> Self {
        PREFIXES[end.saturating_sub(index * BLOCK_BITS).min(BLOCK_BITS)]
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0[0] | self.0[1] | self.0[2] | self.0[3] == 0
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    /// The first vertex, if this is the block with that index and is not empty.
    #[inline(always)]
    fn first(self, index: usize) -> Vertex {
        let low = u128::from(self.0[0]) | u128::from(self.0[1]) << 64;
        let high = u128::from(self.0[2]) | u128::from(self.0[3]) << 64;
        let bit = if low != 0 { low.trailing_zeros() } else { 128 + high.trailing_zeros() };
        (index * BLOCK_BITS) as Vertex + bit as Vertex
    }
}

/// The block that holds a vertex.
#[inline(always)]
pub(super) fn block_of(vertex: Vertex) -> usize {
    usize::from(vertex) / BLOCK_BITS
}

/// The number of blocks that hold so many vertices.
#[inline(always)]
pub(super) fn blocks_for(vertices: usize) -> usize {
    vertices.div_ceil(BLOCK_BITS)
}

/// The first vertex in some blocks of a `set`, which gives a block for an index.
#[inline(always)]
pub(super) fn first(
    blocks: std::ops::Range<usize>,
    set: impl Fn(usize) -> Block,
) -> Option<Vertex> {
    for index in blocks {
        let block = set(index);
        if !block.is_empty() {
            return Some(block.first(index));
        }
    }
    None
}

/// The vertices in the first so many blocks of a `set`, in order.
#[inline(always)]
pub(super) fn members(blocks: usize, set: impl Fn(usize) -> Block) -> impl Iterator<Item = Vertex> {
    let words = (0..blocks).flat_map(move |index| set(index).0);
    words.enumerate().flat_map(|(index, mut word)| {
        std::iter::from_fn(move || {
            let lowest =
                (word != 0).then(|| (64 * index) as Vertex + word.trailing_zeros() as Vertex);
            word &= word.wrapping_sub(1);
            lowest
        })
    })
}

#[inline(always)]
pub(super) fn has(row: &[Block], vertex: Vertex) -> bool {
    row[block_of(vertex)].0[usize::from(vertex) / 64 % WORDS] >> (vertex % 64) & 1 == 1
}

#[inline(always)]
pub(super) fn set(row: &mut [Block], vertex: Vertex, is_there: bool) {
    let word = &mut row[block_of(vertex)].0[usize::from(vertex) / 64 % WORDS];
    *word = *word & !(1 << (vertex % 64)) | u64::from(is_there) << (vertex % 64);
}

pub(super) fn words(row: &mut [Block]) -> &mut [u64] {
    bytemuck::cast_slice_mut(row)
}

pub(super) fn empty_row(vertices: usize) -> Vec<Block> {
    vec![Block::EMPTY; blocks_for(vertices)]
}

/// A set of vertices for each vertex, or for each degree. In an *adjacency*, that is its neighbours and itself.
pub(super) struct Table {
    pub width: usize,
    blocks: Pages<Block>,
}

impl Table {
    /// There is one more row than vertices.
    pub fn new(vertices: usize) -> Self {
        let width = blocks_for(vertices);
        Self { width, blocks: Pages::zeros(width * (vertices + 1)) }
    }

    /// Without any edge.
    pub fn adjacency(vertices: usize) -> Self {
        let mut table = Self::new(vertices);
        for vertex in 0..vertices as Vertex {
            table.insert(vertex, vertex);
        }
        table
    }

    #[inline(always)]
    pub fn row(&self, index: Vertex) -> &[Block] {
        &self.blocks[usize::from(index) * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn insert(&mut self, index: Vertex, vertex: Vertex) {
        set(&mut self.blocks[usize::from(index) * self.width..], vertex, true);
    }

    /// Puts each of two vertices into the other's row, or takes it out again.
    #[inline(always)]
    pub fn toggle(&mut self, a: Vertex, b: Vertex) {
        let words = words(&mut self.blocks);
        for [from, to] in [[a, b], [b, a]] {
            words[usize::from(from) * self.width * WORDS + usize::from(to / 64)] ^= 1 << (to % 64);
        }
    }

    /// Reads the start of both rows, and what [`toggle`](Self::toggle) will write. The value means nothing.
    #[inline(always)]
    pub fn peek(&self, a: Vertex, b: Vertex) -> u64 {
        if self.width <= CACHED_WIDTH {
            return 0;
        }
        let to_a = self.row(a);
        let to_b = self.row(b);
        to_a[0].0[0] ^ to_b[0].0[0] ^ u64::from(has(to_a, b) ^ has(to_b, a))
    }
}
