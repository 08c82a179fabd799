//! The graph so far, with the points of each level.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashSet;

use super::forests::Forests;
use crate::sweep::bits::{Block, Table, first, has, members};
use crate::sweep::lune::Presence;
use crate::sweep::pages::Pairs;
use crate::sweep::sums::{Expansion, Known};
use crate::sweep::{Vertex, pair};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(2))]
pub(super) struct Arrival {
    pub time: u32,
    /// The point of its lune that was in most levels. It means nothing in the others.
    pub apex: Vertex,
}

pub(super) struct Levels {
    pub adjacency: Table,
    /// For each level, the points of at least that degree.
    pub members: Table,
    pub forests: Forests,
    /// Of each edge. Components need none.
    pub arrivals: Pairs<Arrival>,
}

/// The triangles on an edge that is in the levels up to `top`.
pub(super) struct UpTo<'a> {
    pub levels: &'a Levels,
    pub top: Vertex,
}

impl Presence for UpTo<'_> {
    #[inline(always)]
    fn first_with(
        &self,
        point: Vertex,
        width: usize,
        points: impl Fn(usize) -> Block,
    ) -> Option<Vertex> {
        let level = self.levels.members.row(self.levels.forests.degree(point).min(self.top));
        first(
            0..width,
            #[inline(always)]
            |index| points(index) & level[index],
        )
    }

    #[inline(always)]
    fn only_with(&self, point: Vertex) -> impl Fn(usize) -> Block {
        let degree = self.levels.forests.degree(point);
        let higher = self.levels.members.row(if degree < self.top {
            degree + 1
        } else {
            self.levels.forests.none()
        });
        move |index| !higher[index]
    }
}

/// The edges of one level, which had no loop before a time.
pub(super) struct Since<'a> {
    pub levels: &'a Levels,
    pub level: Vertex,
    pub start: u32,
}

impl Since<'_> {
    /// For an edge that came when `late` entered at `time`: a way through the link as it was then, to a point
    /// whose edge is known.
    fn walk(
        &self,
        late: Vertex,
        from: Vertex,
        time: u32,
        known: &Known<[Vertex; 2]>,
        parts: &mut Vec<[Vertex; 2]>,
    ) {
        let Levels { adjacency, members: in_level, forests, arrivals } = self.levels;
        let [to_late, in_level] = [adjacency.row(late), in_level.row(self.level)];
        let were_joined = |u: Vertex, v: Vertex| {
            u != v && has(adjacency.row(u), v) && { arrivals[[u, v]].time } <= time
        };
        let was_in_link =
            |point: Vertex| were_joined(late, point) && forests.time(self.level, point) < time;
        let centre = Some(forests.parent(self.level, late)).filter(|&centre| was_in_link(centre));
        // Each with the index of the one that it was reached from.
        let mut reached = vec![(from, 0)];
        let mut seen = FxHashSet::default();
        let mut next = 0;
        let is_known = |point: Vertex| {
            forests.has_edge(self.level, [late, point]) || known.contains_key(&pair(late, point))
        };
        let is_by_centre = |point: Vertex| centre.is_some_and(|centre| were_joined(point, centre));
        let mut is_done = is_by_centre(from);
        while !is_done {
            let (point, _) = reached[next];
            let row = adjacency.row(point);
            for near in members(row.len(), |index| row[index] & to_late[index] & in_level[index]) {
                if near != from
                    && !seen.contains(&near)
                    && were_joined(point, near)
                    && was_in_link(near)
                {
                    seen.insert(near);
                    reached.push((near, next));
                    is_done = is_by_centre(near) || is_known(near);
                    if is_done {
                        break;
                    }
                }
            }
            next += 1;
        }
        let (mut point, mut before) = reached[reached.len() - 1];
        // The edge to the centre is in the forest, and stands for nothing.
        parts.push(pair(point, centre.filter(|_| is_by_centre(point)).unwrap_or(late)));
        while point != from {
            let (earlier, before_that) = reached[before];
            parts.push(pair(point, earlier));
            point = earlier;
            before = before_that;
        }
    }
}

impl Expansion<[Vertex; 2]> for Since<'_> {
    fn expand(
        &self,
        edge @ [u, v]: [Vertex; 2],
        known: &Known<[Vertex; 2]>,
        parts: &mut Vec<[Vertex; 2]>,
    ) -> u32 {
        let forests = &self.levels.forests;
        let Arrival { time, apex } = self.levels.arrivals[edge];
        let (entered, late, other) =
            (forests.time(self.level, u), u, v).max((forests.time(self.level, v), v, u));
        if time.max(entered) < self.start || forests.has_edge(self.level, edge) {
            return 0;
        }
        if entered < time {
            parts.extend([pair(u, apex), pair(v, apex)]);
        } else {
            self.walk(late, other, entered, known, parts);
        }
        0
    }
}
