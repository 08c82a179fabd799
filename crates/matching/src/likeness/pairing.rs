//! Guesses which generator of one module each generator of a nearly equal one has become.
//!
//! Grades alone do not tell where they are dense. So the guess starts from those that stand alone,
//! and spreads along the relations. A wrong guess costs only time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use matchdist_bifiltration::Grade;
use matchdist_sparse::interrupt::checkpoint_at;
use matchdist_sparse::{Matrix, NONE};
use rustc_hash::FxHashMap;

use crate::module::{Module, Points};
use crate::tuning::{CROWD, MOST_NEIGHBOURS, PAIRING_EFFORT};

pub(super) fn apart(p: Grade, q: Grade) -> f64 {
    (p.x - q.x).abs().max((p.y - q.y).abs())
}

/// Finds the grades within a radius.
pub(super) struct Grid<'a> {
    points: &'a Points,
    radius: f64,
    cells: FxHashMap<[i64; 2], Vec<u32>>,
}

impl<'a> Grid<'a> {
    pub fn new(points: &'a Points, radius: f64) -> Self {
        let mut grid = Self { points, radius, cells: FxHashMap::default() };
        for index in 0..points.len() {
            let cell = grid.cell(points.get(index), 0.0);
            grid.cells.entry(cell).or_default().push(index as u32);
        }
        grid
    }

    fn cell(&self, grade: Grade, shift: f64) -> [i64; 2] {
        [grade.x, grade.y].map(|value| (value / (2.0 * self.radius) + shift).floor() as i64)
    }

    /// Those in the cells around a grade, of which some lie beyond the radius.
    fn around(&self, grade: Grade) -> impl Iterator<Item = &[u32]> {
        let [x, y] = self.cell(grade, -0.5);
        let cells = [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]];
        cells.into_iter().filter_map(|cell| self.cells.get(&cell).map(Vec::as_slice))
    }

    pub fn within(&self, grade: Grade) -> impl Iterator<Item = (f64, u32)> {
        let all = self
            .around(grade)
            .flatten()
            .map(move |&index| (apart(grade, self.points.get(index as usize)), index));
        all.filter(|&(distance, _)| distance <= self.radius)
    }

    fn only(&self, grade: Grade) -> Option<u32> {
        let mut all = self.within(grade);
        all.next().filter(|_| all.next().is_none()).map(|(_, index)| index)
    }

    /// The nearest one, if those that do not tie with it are several times as far.
    pub fn clearly_nearest(&self, grade: Grade) -> Option<(f64, u32)> {
        if self.around(grade).map(<[u32]>::len).sum::<usize>() > CROWD {
            return None;
        }
        let mut nearest = NONE;
        let mut least = f64::INFINITY;
        let mut next = f64::INFINITY;
        for (distance, index) in self.within(grade) {
            if distance != least {
                next = next.min(distance.max(least));
            }
            if distance < least {
                least = distance;
                nearest = index;
            }
        }
        (3.0 * least < next).then_some((least, nearest))
    }
}

pub(super) struct Pairing<'a> {
    pub modules: [&'a Module; 2],
    radius: f64,
    /// For each generator, the relations that hold it.
    pub holders: [Matrix; 2],
    /// For each generator, its partner or `NONE`.
    pub partners: [Vec<u32>; 2],
    /// Pairs of generators by their evidence, the strongest first.
    proposals: BinaryHeap<(u64, Reverse<[u32; 2]>)>,
    /// The comparisons that are left. Modules that use them up are no copies.
    effort: usize,
}

impl<'a> Pairing<'a> {
    /// Partners are at most `radius` apart.
    pub fn new(modules: [&'a Module; 2], radius: f64) -> Self {
        let holders = modules.map(|module| module.matrix.transposed());
        let partners = modules.map(|module| vec![NONE; module.generators.len()]);
        let grades = modules.map(|module| module.generators.len() + module.relations.len());
        let effort = PAIRING_EFFORT * (grades[0] + grades[1]);
        let proposals = BinaryHeap::new();
        let mut pairing = Self { modules, radius, holders, partners, proposals, effort };
        let [generators, relations] = [&modules[1].generators, &modules[1].relations]
            .map(|all| Grid::new(&all.points, radius));
        pairing.pair_lonely(&generators);
        for first in 0..modules[0].generators.len() as u32 {
            match pairing.partners[0][first as usize] {
                NONE => {
                    if let Some((_, second)) =
                        generators.clearly_nearest(pairing.generator(0, first))
                    {
                        pairing.propose([first, second]);
                    }
                }
                second => pairing.propose_around([first, second]),
            }
        }
        for first in 0..modules[0].relations.len() as u32 {
            if let Some((_, second)) = relations.clearly_nearest(pairing.relation(0, first)) {
                pairing.propose_within(&[[first, second]]);
            }
        }
        pairing.spread();
        // What no relation led to goes by the best evidence nearby.
        for first in 0..modules[0].generators.len() as u32 {
            if pairing.partners[0][first as usize] == NONE {
                let free = generators
                    .within(pairing.generator(0, first))
                    .map(|(_, second)| second)
                    .filter(|&second| pairing.partners[1][second as usize] == NONE);
                let candidates: Vec<u32> = free.take(CROWD).collect();
                for second in candidates {
                    pairing.propose([first, second]);
                }
            }
        }
        pairing.spread();
        pairing
    }

    /// Pairs those that have only each other within the radius.
    fn pair_lonely(&mut self, others: &Grid) {
        let firsts = Grid::new(&self.modules[0].generators.points, self.radius);
        for first in 0..self.partners[0].len() as u32 {
            if let Some(second) = others.only(self.generator(0, first))
                && firsts.only(self.generator(1, second)) == Some(first)
            {
                self.settle([first, second]);
            }
        }
    }

    fn settle(&mut self, [first, second]: [u32; 2]) {
        self.partners[0][first as usize] = second;
        self.partners[1][second as usize] = first;
    }

    fn generator(&self, side: usize, index: u32) -> Grade {
        self.modules[side].generators.points.get(index as usize)
    }

    fn relation(&self, side: usize, index: u32) -> Grade {
        self.modules[side].relations.points.get(index as usize)
    }

    fn entries(&self, side: usize, relation: u32) -> &'a [u32] {
        let all = &self.modules[side].matrix.columns()[relation as usize];
        &all[all.len().saturating_sub(MOST_NEIGHBOURS)..]
    }

    fn holders(&self, side: usize, generator: u32) -> &[u32] {
        let all = &self.holders[side].columns()[generator as usize];
        &all[..all.len().min(MOST_NEIGHBOURS)]
    }

    /// From 1 for equal grades to 0 at the radius.
    fn likeness(&self, p: Grade, q: Grade) -> f64 {
        (1.0 - apart(p, q) / self.radius).max(0.0)
    }

    /// How alike two generators are with their relations. A relation counts more where its other
    /// generators are partners, and less where they have other ones.
    fn evidence(&self, [first, second]: [u32; 2]) -> f64 {
        let of_relations = |relation: u32, other: u32| {
            let likeness = self.likeness(self.relation(0, relation), self.relation(1, other));
            if likeness == 0.0 {
                return 0.0;
            }
            let partners =
                self.entries(0, relation).iter().map(|&entry| self.partners[0][entry as usize]);
            let agree = partners
                .filter(|&partner| partner != NONE)
                .map(|partner| self.entries(1, other).contains(&partner));
            likeness * agree.max().map_or(1.0, |agrees| if agrees { 3.0 } else { 0.5 })
        };
        let best = |&relation: &u32| {
            self.holders(1, second)
                .iter()
                .map(|&other| of_relations(relation, other))
                .fold(0.0, f64::max)
        };
        let [relations, other] = [self.holders(0, first), self.holders(1, second)];
        let shared: f64 = relations.iter().map(best).sum();
        (self.likeness(self.generator(0, first), self.generator(1, second)) + shared)
            / (2 + relations.len().max(other.len())) as f64
    }

    fn is_free(&self, pair: [u32; 2]) -> bool {
        [0, 1].iter().all(|&side| self.partners[side][pair[side] as usize] == NONE)
    }

    /// Returns whether so many comparisons were left.
    fn spend(&mut self, comparisons: usize) -> bool {
        self.effort = self.effort.saturating_sub(comparisons);
        self.effort > 0
    }

    fn propose(&mut self, pair: [u32; 2]) {
        if self.is_free(pair)
            && apart(self.generator(0, pair[0]), self.generator(1, pair[1])) <= self.radius
            && self.spend(self.holders(0, pair[0]).len() * self.holders(1, pair[1]).len())
        {
            checkpoint_at(self.proposals.len());
            self.proposals.push((self.evidence(pair).to_bits(), Reverse(pair)));
        }
    }

    /// Proposes the free generators of each pair of relations for one another.
    fn propose_within(&mut self, relations: &[[u32; 2]]) {
        if !self.spend(relations.len()) {
            return;
        }
        let free = |side: usize, relation: u32| {
            let partners = &self.partners[side];
            self.entries(side, relation)
                .iter()
                .copied()
                .filter(|&entry| partners[entry as usize] == NONE)
        };
        let pairs_in = |&[first, second]: &[u32; 2]| {
            free(0, first)
                .flat_map(move |generator| free(1, second).map(move |other| [generator, other]))
        };
        let is_near = |&[generator, other]: &[u32; 2]| {
            apart(self.generator(0, generator), self.generator(1, other)) <= self.radius
        };
        let mut pairs: Vec<_> = relations.iter().flat_map(pairs_in).filter(is_near).collect();
        pairs.sort_unstable();
        pairs.dedup();
        for pair in pairs {
            self.propose(pair);
        }
    }

    fn propose_around(&mut self, [first, second]: [u32; 2]) {
        let has_free = |&&relation: &&u32| {
            self.entries(0, relation).iter().any(|&entry| self.partners[0][entry as usize] == NONE)
        };
        let all = self.holders(0, first).iter().filter(has_free).flat_map(|&relation| {
            self.holders(1, second).iter().map(move |&other| [relation, other])
        });
        let alike = all.filter(|&[relation, other]| {
            apart(self.relation(0, relation), self.relation(1, other)) <= self.radius
        });
        self.propose_within(&alike.collect::<Vec<_>>());
    }

    fn spread(&mut self) {
        while let Some((_, Reverse(pair))) = self.proposals.pop() {
            if self.is_free(pair) {
                self.settle(pair);
                self.propose_around(pair);
            }
        }
    }
}
