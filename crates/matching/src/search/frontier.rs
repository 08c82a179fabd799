use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};

use ordered_float::OrderedFloat;

use super::subdivision::Cell;
use crate::Traversal;

/// Depth-first and greedy order finish this many levels everywhere before they go deeper. A dive
/// without limit, begun while the lower bound is still poor, can take arbitrarily long.
const LEVELS_PER_STAGE: u32 = 4;

/// A cell that is still to be examined, with the upper bound that it inherits.
pub(super) struct Open<C> {
    pub cell: C,
    pub upper: f64,
    key: (OrderedFloat<f64>, OrderedFloat<f64>, i64),
}

impl<C> PartialEq for Open<C> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<C> Eq for Open<C> {}

impl<C> PartialOrd for Open<C> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C> Ord for Open<C> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key)
    }
}

/// The open cells, in the order of a traversal.
pub(super) struct Frontier<C> {
    traversal: Traversal,
    heap: BinaryHeap<Open<C>>,
    /// How many cells have each upper bound.
    uppers: BTreeMap<OrderedFloat<f64>, usize>,
    pushed: i64,
    bytes: usize,
    /// Beyond this many bytes, new cells go first, which stops the growth. The second number holds
    /// while the cells go by their upper bounds.
    comfortable_bytes: [usize; 2],
}

impl<C: Cell> Frontier<C> {
    pub fn new(traversal: Traversal, comfortable_bytes: [usize; 2]) -> Self {
        let heap = BinaryHeap::new();
        let uppers = BTreeMap::new();
        Self { traversal, heap, uppers, pushed: 0, bytes: 0, comfortable_bytes }
    }

    pub fn goes_by_upper_bound(&self) -> bool {
        self.traversal == Traversal::LargestUpperBound
    }

    pub fn go_by_upper_bound(&mut self) {
        if !self.goes_by_upper_bound() {
            self.traversal = Traversal::LargestUpperBound;
            let rekeyed = |open: Open<C>| Open {
                key: (open.upper.into(), 0.0.into(), -open.key.2.abs()),
                ..open
            };
            self.heap = std::mem::take(&mut self.heap).into_iter().map(rekeyed).collect();
        }
    }

    /// `value` is the largest bottleneck distance seen in the cell's parent.
    pub fn push(&mut self, cell: C, upper: f64, value: f64) {
        self.pushed += 1;
        let stage = -f64::from(cell.level() / LEVELS_PER_STAGE);
        let (first, second, age) = match self.traversal {
            _ if self.bytes > self.comfortable_bytes[usize::from(self.goes_by_upper_bound())] => {
                (f64::INFINITY, 0.0, self.pushed)
            }
            Traversal::BreadthFirst => (0.0, 0.0, -self.pushed),
            Traversal::DepthFirst => (stage, 0.0, self.pushed),
            Traversal::Greedy => (stage, value, -self.pushed),
            Traversal::LargestUpperBound => (upper, 0.0, -self.pushed),
        };
        self.bytes += size_of::<Open<C>>() + cell.heap_bytes();
        *self.uppers.entry(upper.into()).or_default() += 1;
        self.heap.push(Open { cell, upper, key: (first.into(), second.into(), age) });
    }

    pub fn pop(&mut self) -> Option<Open<C>> {
        let open = self.heap.pop()?;
        self.bytes -= size_of::<Open<C>>() + open.cell.heap_bytes();
        let count = self.uppers.get_mut(&open.upper.into())?;
        *count -= 1;
        if *count == 0 {
            self.uppers.remove(&open.upper.into());
        }
        Some(open)
    }

    pub fn upper(&self) -> Option<f64> {
        self.uppers.last_key_value().map(|(upper, _)| upper.0)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
