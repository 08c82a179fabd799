//! Finds the few points of a lune whose cells may end something.
//!
//! A point is *settled* if its cell's boundary is known to be zero. So is then each neighbour of it that is
//! there only where it is, since the two cells are faces of one. Rows of settled points are struck out, and
//! a point that this never reaches is a *straggler*.

use std::ops::Range;

use super::Vertex;
use super::bits::{Block, Table, block_of, empty_row, first, set};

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
    /// Empty outside the span, and altogether between two lunes.
    left: Vec<Block>,
    span: Range<usize>,
}

impl Unsettled {
    pub fn new(vertices: usize) -> Self {
        Self { left: empty_row(vertices), span: 0..0 }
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
        let to_apex = adjacency.row(apex);
        for index in span.clone() {
            self.left[index] = points(index) & open(index) & !to_apex[index];
        }
        set(&mut self.left, apex, false);
        self.span = span;
        while let Some(lowest) = self.first_from(0) {
            self.span.start = block_of(lowest);
            if !self.settle_some(lowest, adjacency, &points, presence) {
                stragglers.push(lowest);
                self.strike([lowest; 2], adjacency, presence);
            }
        }
    }

    #[inline(always)]
    fn first_from(&self, start: usize) -> Option<Vertex> {
        let blocks = self.span.start.max(block_of(start as Vertex))..self.span.end;
        first(blocks, |index| self.left[index] & !Block::before(start, index))
    }

    /// One pass over the points that are left. Returns whether it settled any.
    #[inline(always)]
    fn settle_some(
        &mut self,
        lowest: Vertex,
        adjacency: &Table,
        points: impl Fn(usize) -> Block,
        presence: &impl Presence,
    ) -> bool {
        let mut has_settled = false;
        let mut next = Some(lowest);
        while let Some(point) = next {
            let row = adjacency.row(point);
            let settled_neighbours = |index: usize| points(index) & row[index] & !self.left[index];
            if let Some(helper) = presence.first_with(point, row.len(), settled_neighbours) {
                self.strike([point, helper], adjacency, presence);
                has_settled = true;
            }
            next = self.first_from(usize::from(point) + 1);
        }
        has_settled
    }

    /// For two points that are settled now.
    #[inline(always)]
    fn strike(
        &mut self,
        [point, helper]: [Vertex; 2],
        adjacency: &Table,
        presence: &impl Presence,
    ) {
        let [to_point, to_helper] = [point, helper].map(|vertex| adjacency.row(vertex));
        let with_point = presence.only_with(point);
        let with_helper = presence.only_with(helper);
        for index in self.span.clone() {
            let reached =
                to_point[index] & with_point(index) | to_helper[index] & with_helper(index);
            self.left[index] = self.left[index] & !reached;
        }
        set(&mut self.left, point, false);
    }
}
