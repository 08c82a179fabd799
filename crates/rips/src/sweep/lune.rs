//! Finds the few points of a lune whose cells may end something.
//!
//! A point is *settled* if its cell's boundary is known to be zero. So is then each neighbour of it that is
//! there only where it is, since the two cells are faces of one. Rows of settled points are struck out, and
//! a point that this never reaches is a *straggler*.

use std::ops::Range;

use super::Vertex;
use super::bits::{Block, Table, block_of, empty_row, first};

/// For an edge that has not been joined yet.
#[inline(always)]
pub(super) fn first_in_lune(adjacency: &Table, a: Vertex, b: Vertex) -> Option<Vertex> {
    let to_a = adjacency.row(a);
    let to_b = adjacency.row(b);
    first(0..to_a.len(), |index| to_a[index] & to_b[index])
}

/// Where the cell on each point is present.
pub(super) trait Presence {
    /// The first of some `points` that is there wherever `point` is.
    fn first_with(
        &self,
        point: Vertex,
        width: usize,
        points: impl Fn(usize) -> Block,
    ) -> Option<Vertex>;

    /// The points that are there only where `point` is.
    fn only_with(&self, point: Vertex) -> impl Fn(usize) -> Block;
}

/// The cell on a point is there from that point's value on, but not before that of this vertex.
#[derive(Clone, Copy)]
pub(super) struct NotBefore(pub Vertex);

/// All cells are there alike.
pub(super) struct Alike;

impl Presence for NotBefore {
    #[inline(always)]
    fn first_with(
        &self,
        point: Vertex,
        _: usize,
        points: impl Fn(usize) -> Block,
    ) -> Option<Vertex> {
        let last = point.max(self.0);
        first(0..block_of(last) + 1, points).filter(|&found| found <= last)
    }

    #[inline(always)]
    fn only_with(&self, point: Vertex) -> impl Fn(usize) -> Block {
        let start = if point <= self.0 { 0 } else { usize::from(point) };
        move |index| !Block::before(start, index)
    }
}

impl Presence for Alike {
    #[inline(always)]
    fn first_with(
        &self,
        _: Vertex,
        width: usize,
        points: impl Fn(usize) -> Block,
    ) -> Option<Vertex> {
        first(0..width, points)
    }

    #[inline(always)]
    fn only_with(&self, _: Vertex) -> impl Fn(usize) -> Block {
        |_| !Block::EMPTY
    }
}

/// The points of a lune that are not settled yet.
pub(super) struct Unsettled {
    /// Empty between two lunes.
    left: Vec<Block>,
    /// The neighbour through which the last search settled its first point, if it had to.
    pub first_helper: Option<Vertex>,
}

impl Unsettled {
    pub fn new(vertices: usize) -> Self {
        Self { left: empty_row(vertices), first_helper: None }
    }

    /// Appends the stragglers of the lune `points`. Its `apex` is settled and is there wherever any point is.
    /// So are all points but the `open` ones within a `span` of blocks. A straggler counts as settled
    /// for those after it.
    #[inline(always)]
    #[expect(clippy::too_many_arguments)]
    pub fn find(
        &mut self,
        adjacency: &Table,
        points: impl Fn(usize) -> Block,
        apex: Vertex,
        span: Range<usize>,
        open: impl Fn(usize) -> Block,
        presence: &impl Presence,
        stragglers: &mut Vec<Vertex>,
    ) {
        self.first_helper = None;
        let left = &mut self.left[..adjacency.width];
        let to_apex = adjacency.row(apex);
        let mut any = Block::EMPTY;
        for index in span.clone() {
            left[index] = points(index) & open(index) & !to_apex[index];
            any = any | left[index];
        }
        if any.is_empty() {
            return;
        }
        // The points from `start` on have not been looked at since the last pass began.
        let mut start = 0;
        let mut has_settled = false;
        loop {
            let blocks = span.start.max(block_of(start as Vertex))..span.end;
            let next = first(
                blocks,
                #[inline(always)]
                |index| left[index] & !Block::before(start, index),
            );
            let settled = if let Some(point) = next {
                start = usize::from(point) + 1;
                let row = adjacency.row(point);
                let helper = presence.first_with(
                    point,
                    row.len(),
                    #[inline(always)]
                    |index| points(index) & row[index] & !left[index],
                );
                let Some(helper) = helper else { continue };
                has_settled = true;
                self.first_helper.get_or_insert(helper);
                [point, helper]
            } else {
                start = 0;
                if std::mem::take(&mut has_settled) {
                    continue;
                }
                let Some(straggler) = first(span.clone(), |index| left[index]) else { return };
                stragglers.push(straggler);
                [straggler; 2]
            };
            if strike(left, span.clone(), settled, adjacency, presence).is_empty() {
                return;
            }
        }
    }
}

/// For two points that are settled now. Returns the union of the blocks that are left.
#[inline(always)]
fn strike(
    left: &mut [Block],
    span: Range<usize>,
    [point, helper]: [Vertex; 2],
    adjacency: &Table,
    presence: &impl Presence,
) -> Block {
    let to_point = adjacency.row(point);
    let to_helper = adjacency.row(helper);
    let with_point = presence.only_with(point);
    let with_helper = presence.only_with(helper);
    let mut any = Block::EMPTY;
    for index in span {
        let reached = to_point[index] & with_point(index) | to_helper[index] & with_helper(index);
        left[index] = left[index] & !reached;
        any = any | left[index];
    }
    any
}
