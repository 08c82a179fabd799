//! Sorts edges by length: into buckets as they are listed, and each bucket by counting.

use std::ops::Range;

use super::edges::Edge;
use super::pages::{HUGE_PAGE, Pages};

/// A bucket grows by so many edges at a time.
const CHUNK: usize = 64;
const CHUNKS_IN_SLAB: usize = HUGE_PAGE / size_of::<[Edge; CHUNK]>();

/// With no more in any slot, few edges of a bucket are out of order once they are in their slots.
const FULLEST_SLOT: u32 = 24;

/// Splits some keys evenly.
#[derive(Clone, Copy)]
pub(super) struct Split {
    least: u64,
    shift: u32,
    pub count: usize,
}

impl Split {
    /// From half as many parts as are `wanted` to that many. The first and the last take all keys beyond.
    pub fn new(least: u64, most: u64, wanted: usize) -> Self {
        let span = most.saturating_sub(least);
        let shift = (span / wanted.max(1) as u64).checked_ilog2().map_or(0, |bits| bits + 1);
        Self { least, shift, count: (span >> shift) as usize + 1 }
    }

    #[inline]
    fn of(&self, edge: &Edge) -> usize {
        ((edge.key.saturating_sub(self.least) >> self.shift) as usize).min(self.count - 1)
    }
}

/// Edges by bucket, in the order in which they came.
pub(super) struct Buckets {
    split: Split,
    /// The full chunks of all buckets, and for each bucket the indices of its own.
    slabs: Vec<Pages<Edge>>,
    stored: usize,
    chunks: Vec<Vec<u32>>,
    /// The rest of each bucket.
    rests: Vec<Vec<Edge>>,
    /// Few edges are not worth a huge page.
    chunks_in_slab: usize,
}

impl Buckets {
    /// For about so many `edges`.
    pub fn new(split: Split, edges: usize) -> Self {
        Self {
            split,
            slabs: Vec::new(),
            stored: 0,
            chunks: vec![Vec::new(); split.count],
            rests: (0..split.count).map(|_| Vec::with_capacity(CHUNK)).collect(),
            chunks_in_slab: (edges / CHUNK + 16).min(CHUNKS_IN_SLAB),
        }
    }

    #[inline]
    pub fn push(&mut self, edge: Edge) {
        let bucket = self.split.of(&edge);
        self.rests[bucket].push(edge);
        if self.rests[bucket].len() == CHUNK {
            self.store(bucket);
        }
    }

    fn store(&mut self, bucket: usize) {
        if self.stored.is_multiple_of(self.chunks_in_slab) {
            self.slabs.push(Pages::zeros(self.chunks_in_slab * CHUNK));
        }
        let slab = &mut self.slabs[self.stored / self.chunks_in_slab];
        slab[self.stored % self.chunks_in_slab * CHUNK..][..CHUNK]
            .copy_from_slice(&self.rests[bucket]);
        self.rests[bucket].clear();
        self.chunks[bucket].push(self.stored as u32);
        self.stored += 1;
    }

    fn append_to(&self, bucket: usize, edges: &mut Vec<Edge>) {
        for &chunk in &self.chunks[bucket] {
            let slab = &self.slabs[chunk as usize / self.chunks_in_slab];
            edges.extend_from_slice(&slab[chunk as usize % self.chunks_in_slab * CHUNK..][..CHUNK]);
        }
        edges.extend_from_slice(&self.rests[bucket]);
    }
}

/// Makes `sorted` the edges of some `buckets` of all `shares`. Those of one length keep their order.
pub(super) fn sort(shares: &[Buckets], buckets: Range<usize>, sorted: &mut Vec<Edge>) {
    sorted.clear();
    let mut unsorted = Vec::new();
    let mut starts: Vec<u32> = Vec::new();
    for bucket in buckets {
        let start = sorted.len();
        for share in shares {
            share.append_to(bucket, sorted);
        }
        let edges = &mut sorted[start..];
        let keys = edges.iter().map(|edge| edge.key);
        let [least, most] =
            keys.fold([u64::MAX, 0], |[least, most], key| [least.min(key), most.max(key)]);
        if least >= most {
            continue;
        }
        let slots = Split::new(least, most, 2 * edges.len());
        starts.clear();
        starts.resize(slots.count + 1, 0);
        for edge in edges.iter() {
            starts[slots.of(edge) + 1] += 1;
        }
        let fullest = starts.iter().copied().max();
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        unsorted.clear();
        unsorted.extend_from_slice(edges);
        for edge in &unsorted {
            let next = &mut starts[slots.of(edge)];
            edges[*next as usize] = *edge;
            *next += 1;
        }
        if fullest > Some(FULLEST_SLOT) {
            edges.sort_by_key(|edge| edge.key);
        } else {
            insertion_sort(edges);
        }
    }
}

/// For edges that are nearly in order.
fn insertion_sort(edges: &mut [Edge]) {
    for end in 1..edges.len() {
        let mut index = end;
        while index > 0 && edges[index - 1].key > edges[index].key {
            edges.swap(index - 1, index);
            index -= 1;
        }
    }
}
