//! The components and the loops of degree-Rips. *Level* `k` is the flag complex on the points of degree at
//! least `k`, and one sweep follows all levels.

mod classes;
mod forests;
mod levels;
mod link;

use rustc_hash::FxHashMap;

use self::classes::Classes;
use self::forests::Forests;
use self::levels::{Arrival, Levels, UpTo};
use self::link::LinkCycles;
use super::bits::{Block, Table, first, has, members, set};
use super::edges::Edge;
use super::lune::{Alike, Unsettled};
use super::pages::Pairs;
use super::{Step, Sweep, Vertex, each_step, pair};

#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub level: Vertex,
    pub length: f64,
}

/// A presentation as it grows.
#[derive(Default)]
pub(super) struct Chart {
    /// That of the edge that is arriving.
    length: f64,
    pub generators: Vec<Moment>,
    pub relations: Vec<(Moment, Vec<u32>)>,
}

impl Chart {
    /// One level down, the new generator is the sum of the `image`.
    fn generate(&mut self, level: Vertex, mut image: Vec<u32>) -> u32 {
        let name = self.generators.len() as u32;
        self.generators.push(Moment { level, length: self.length });
        if let Some(below) = level.checked_sub(1) {
            image.push(name);
            self.relate(below, image);
        }
        name
    }

    fn relate(&mut self, level: Vertex, sum: Vec<u32>) {
        self.relations.push((Moment { level, length: self.length }, sum));
    }
}

pub(super) struct Degrees {
    /// Whether it charts the loops, and not the components.
    has_loops: bool,
    levels: Levels,
    /// An edge arrives and its first end enters at an even time, and its other end at the next.
    time: u32,
    pub chart: Chart,
    /// For each level its number of trees, and for each level and root its generator.
    trees: Vec<u32>,
    names: FxHashMap<[Vertex; 2], u32>,
    classes: Classes,
    /// For each vertex, two points that have helped to settle its link.
    guides: Vec<[Vertex; 2]>,
    link_cycles: LinkCycles,
    unsettled: Unsettled,
    stragglers: Vec<Vertex>,
    cycle: Vec<[Vertex; 2]>,
}

impl Degrees {
    pub fn new(vertices: usize, has_loops: bool) -> Self {
        let mut sweep = Self {
            has_loops,
            levels: Levels {
                adjacency: Table::adjacency(vertices),
                members: Table::new(vertices),
                forests: Forests::new(vertices),
                arrivals: Pairs::zeros(if has_loops { vertices } else { 0 }),
            },
            time: 2,
            chart: Chart::default(),
            trees: vec![0; vertices],
            names: FxHashMap::default(),
            classes: Classes::new(vertices),
            guides: vec![[0; 2]; vertices],
            link_cycles: LinkCycles::new(vertices),
            unsettled: Unsettled::new(vertices),
            stragglers: Vec::new(),
            cycle: Vec::new(),
        };
        for vertex in 0..vertices as Vertex {
            sweep.levels.members.insert(0, vertex);
            sweep.plant(0, vertex);
        }
        sweep
    }

    /// How many cycles were worked out, and how many links were passed over.
    #[cfg(test)]
    pub fn counts(&self) -> [usize; 2] {
        [self.classes.tried, self.classes.spared]
    }

    /// For a vertex that has no neighbour in a level.
    fn plant(&mut self, level: Vertex, vertex: Vertex) {
        self.trees[usize::from(level)] += 1;
        if !self.has_loops {
            let image = level
                .checked_sub(1)
                .map(|below| self.names[&[below, self.levels.forests.root(below, vertex)]]);
            self.names
                .insert([level, vertex], self.chart.generate(level, image.into_iter().collect()));
        }
    }

    /// An edge that does not cancel in a level joins two trees, or closes a loop.
    fn add_critical(&mut self, level: Vertex, u: Vertex, v: Vertex) {
        let roots = [u, v].map(|end| self.levels.forests.root(level, end));
        if roots[0] != roots[1] {
            self.levels.forests.attach(level, u, v);
            self.trees[usize::from(level)] -= 1;
            if !self.has_loops {
                self.chart.relate(level, roots.map(|root| self.names[&[level, root]]).into());
            }
        } else if self.has_loops {
            let [mut from_u, mut from_v] =
                [u, v].map(|end| Vec::from_iter(self.levels.forests.path(level, end)));
            let shared =
                from_u.iter().rev().zip(from_v.iter().rev()).take_while(|(p, q)| p == q).count();
            from_u.truncate(from_u.len() + 1 - shared);
            from_v.truncate(from_v.len() + 1 - shared);
            self.cycle.clear();
            self.cycle.push(pair(u, v));
            self.cycle.extend(
                from_u.windows(2).chain(from_v.windows(2)).map(|ends| pair(ends[0], ends[1])),
            );
            self.classes.generate(&self.levels, level, &self.cycle, self.time, &mut self.chart);
        }
    }

    /// The edge joins the levels up to `top`. Returns the point of its lune that is in most of them.
    #[inline(always)]
    fn join_levels(&mut self, a: Vertex, b: Vertex, top: Vertex) -> Option<Vertex> {
        let Levels { adjacency, members: in_level, forests, .. } = &self.levels;
        let [to_a, to_b, in_top] = [adjacency.row(a), adjacency.row(b), in_level.row(top)];
        let lune = |index: usize| to_a[index] & to_b[index];
        let in_all = first(0..to_a.len(), |index| lune(index) & in_top[index]);
        let apex =
            in_all.or_else(|| members(to_a.len(), lune).max_by_key(|&point| forests.degree(point)));
        if self.has_loops {
            self.levels.arrivals[[a, b]] = Arrival { time: self.time, apex: apex.unwrap_or(0) };
        }
        if in_all.is_none() {
            for level in apex.map_or(0, |apex| self.levels.forests.degree(apex) + 1)..=top {
                self.add_critical(level, a, b);
            }
        }
        apex
    }

    /// Tries each straggler's triangle in its own level, and goes down while that ends a loop.
    #[inline(always)]
    fn fill_lune(&mut self, a: Vertex, b: Vertex, apex: Vertex, top: Vertex) {
        let levels = &self.levels;
        let [to_a, to_b, in_top] =
            [levels.adjacency.row(a), levels.adjacency.row(b), levels.members.row(top)];
        let lune = |index: usize| to_a[index] & to_b[index];
        let at_top = if self.classes.has_loop(top) { !Block::EMPTY } else { Block::EMPTY };
        let open = |index: usize| {
            in_top[index] & at_top | !in_top[index] & self.classes.open_points[index]
        };
        self.unsettled.find(
            &levels.adjacency,
            lune,
            apex,
            0..to_a.len(),
            open,
            &UpTo { levels, top },
            &mut self.stragglers,
        );
        for point in self.stragglers.drain(..) {
            let triangle = [[a, b], pair(a, point), pair(b, point)];
            for level in (0..=levels.forests.degree(point).min(top)).rev() {
                if !self.classes.relate(levels, level, &triangle, &mut self.chart) {
                    break;
                }
            }
        }
    }

    /// A vertex that enters a level fills each cycle of its link.
    #[inline(always)]
    fn fill_link(&mut self, vertex: Vertex, level: Vertex) {
        let [row, in_level] = [self.levels.adjacency.row(vertex), self.levels.members.row(level)];
        self.link_cycles.find(&self.levels.adjacency, |index| row[index] & in_level[index]);
        for &chord in &self.link_cycles.chords {
            self.link_cycles.cycle(chord, &mut self.cycle);
            let has_ended = self.classes.relate(&self.levels, level, &self.cycle, &mut self.chart);
            if has_ended && !self.classes.may_have_kernel(level) {
                return;
            }
        }
    }

    /// Into one more level. Each component of its link but the first gets a critical edge.
    #[inline(always)]
    fn enter(&mut self, vertex: Vertex) {
        let level = self.levels.forests.degree(vertex) + 1;
        if self.classes.may_have_kernel(level) {
            self.fill_link(vertex, level);
        }
        let adjacency = &self.levels.adjacency;
        let [row, in_level] = [adjacency.row(vertex), self.levels.members.row(level)];
        let link = |index: usize| row[index] & in_level[index];
        let centre = first(0..row.len(), link);
        if let Some(centre) = centre
            && (self.has_loops || self.trees[usize::from(level)] > 1)
        {
            // The link is much as it was a level below, so the points that reached far there are tried first.
            let guides = &mut self.guides[usize::from(vertex)];
            let to_centre = adjacency.row(centre);
            let is_settled =
                |guide: Vertex| has(row, guide) & has(in_level, guide) & has(to_centre, guide);
            let [newer, older] = *guides;
            let to_newer = adjacency.row(if is_settled(newer) { newer } else { centre });
            let to_older = adjacency.row(if is_settled(older) { older } else { centre });
            let open = |index: usize| !(to_newer[index] | to_older[index]);
            self.unsettled.find(
                adjacency,
                link,
                centre,
                0..row.len(),
                open,
                &Alike,
                &mut self.stragglers,
            );
            if let Some(guide) = self.unsettled.first_helper {
                *guides = [guide, if is_settled(newer) { newer } else { older }];
            }
        }
        self.levels.forests.enter(vertex, self.time, centre.unwrap_or(vertex));
        self.levels.members.insert(level, vertex);
        let is_open = self.classes.has_loop(level);
        set(&mut self.classes.open_points, vertex, is_open);
        if centre.is_none() {
            self.plant(level, vertex);
        }
        while let Some(point) = self.stragglers.pop() {
            self.add_critical(level, point, vertex);
        }
        self.time += 1;
    }
}

impl Step for Degrees {
    #[inline(always)]
    fn peek(&self, a: Vertex, b: Vertex) -> u64 {
        let arrival = if self.has_loops { self.levels.arrivals[[a, b]].time } else { 0 };
        self.levels.adjacency.peek(a, b) ^ u64::from(arrival)
    }

    #[inline(always)]
    fn add(&mut self, edge @ Edge { a, b, .. }: Edge) {
        self.chart.length = edge.length();
        let top = self.levels.forests.degree(a).min(self.levels.forests.degree(b));
        if let Some(apex) = self.join_levels(a, b, top)
            && self.classes.lowest.is_some_and(|lowest| lowest <= top)
        {
            self.fill_lune(a, b, apex, top);
        }
        self.levels.adjacency.toggle(a, b);
        for end in [a, b] {
            self.enter(end);
        }
    }
}

impl Sweep for Degrees {
    fn add_all(&mut self, edges: &[Edge]) {
        each_step(self, edges);
    }

    fn size(&self) -> usize {
        self.chart.generators.len() + self.chart.relations.len() + self.classes.size()
    }
}
