//! Where two grades have changed their order, the bases of two near copies differ, and sending each
//! generator to its partner breaks some relations. The change of basis solves a linear system on
//! the generators nearby. It is a guess, like the pairing, and is checked with it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use matchdist_sparse::interrupt::checkpoint;
use matchdist_sparse::{Matrix, Sweep, cancel_pairs, sort_by};
use rustc_hash::{FxHashMap, FxHashSet};

use super::morphism::Map;
use super::sums::Sum;
use crate::tuning::{HOPELESS, MENDING_EFFORT, MOST_RELATIONS, ROUNDS, SMALL_PATCH};

/// How widely one round looks around each broken relation.
#[derive(Clone, Copy)]
struct Reach {
    generators: usize,
    entries: usize,
    may_drop: bool,
}

/// Changes the images so that fewer relations are broken. Returns whether any was, or `None` if there
/// is no hope.
pub(super) fn mend(map: &mut Map, holders: [&Matrix; 2], partners: &[u32]) -> Option<bool> {
    let [source_holders, target_holders] = holders;
    let mut mender = Mender { errors: map.errors(), map, source_holders, target_holders, partners };
    let broken = mender.broken().count();
    if broken * HOPELESS > mender.errors.len() + MOST_RELATIONS {
        return None;
    }
    for (generators, entries, may_drop) in ROUNDS {
        mender.round(Reach { generators, entries, may_drop });
    }
    Some(broken > 0)
}

struct Mender<'a, 'b> {
    map: &'a mut Map<'b>,
    /// For each generator, the relations that hold it.
    source_holders: &'a Matrix,
    target_holders: &'a Matrix,
    partners: &'a [u32],
    /// For each relation, what is left of its image. It is broken unless that is empty.
    errors: Vec<Sum>,
}

/// The ways to mend one relation.
struct Patch {
    broken: u32,
    /// A generator, and one of the target that could be added to its image.
    changes: Vec<(u32, u32)>,
}

/// Spreads from the `seeds` along the relations to `size` generators, the cheapest first.
fn nearby(
    seeds: &[u32],
    size: usize,
    matrix: &Matrix,
    holders: &Matrix,
    cost: &dyn Fn(u32) -> usize,
) -> Vec<u32> {
    let relations = |generator: u32| &holders.columns()[generator as usize];
    let mut seen: FxHashSet<u32> = seeds.iter().copied().collect();
    let mut open: BinaryHeap<_> = seeds.iter().map(|&seed| Reverse((cost(seed), seed))).collect();
    let mut found = Vec::new();
    while let Some(Reverse((so_far, generator))) = open.pop().filter(|_| found.len() < size) {
        found.push(generator);
        let near = relations(generator).iter().take(MOST_RELATIONS);
        let next = near.flat_map(|&relation| &matrix.columns()[relation as usize]);
        for &neighbour in next {
            if seen.insert(neighbour) {
                open.push(Reverse((so_far + cost(neighbour), neighbour)));
            }
        }
    }
    found
}

/// Which of some columns add up to a last one. A column has a remainder for each of some relations.
struct System {
    unknowns: u32,
    columns: Vec<Sum>,
    /// Row `k` tells whether a sum has column `k`. Each later row is an entry of a relation's remainder.
    rows: FxHashMap<(u32, u32), u32>,
}

impl System {
    fn new(unknowns: usize) -> Self {
        Self { unknowns: unknowns as u32, columns: Vec::new(), rows: FxHashMap::default() }
    }

    fn push<'a>(&mut self, remainders: impl IntoIterator<Item = (u32, &'a Sum)>) {
        let mut column = Sum::new();
        for (relation, remainder) in remainders {
            for &entry in remainder {
                let next = self.unknowns + 1 + self.rows.len() as u32;
                column.push(*self.rows.entry((relation, entry)).or_insert(next));
            }
        }
        column.push(self.columns.len() as u32);
        self.columns.push(column);
    }

    /// In increasing order.
    fn solution(&self) -> Option<Vec<u32>> {
        let matrix =
            Matrix::from_columns(self.columns.len() + self.rows.len(), &self.columns).ok()?;
        let order = Vec::from_iter(0..=self.unknowns);
        let mut solution = None;
        Sweep::default().eliminate(&matrix, self.unknowns + 1, &order, &order, |_, _, sum| {
            solution = sum.strip_suffix(&[self.unknowns]).map(<[u32]>::to_vec);
        });
        solution
    }
}

impl Mender<'_, '_> {
    fn is_broken(&self, relation: u32) -> bool {
        !self.errors[relation as usize].is_empty()
    }

    fn broken(&self) -> impl Iterator<Item = u32> {
        (0..self.errors.len() as u32).filter(|&relation| self.is_broken(relation))
    }

    fn relations_of(&self, generator: u32) -> &[u32] {
        &self.source_holders.columns()[generator as usize]
    }

    /// The broken relations that hold one of these generators, in increasing order.
    fn broken_among(&self, generators: impl Iterator<Item = u32>) -> Vec<u32> {
        let all = generators.flat_map(|generator| self.relations_of(generator)).copied();
        let mut broken: Vec<u32> = all.filter(|&relation| self.is_broken(relation)).collect();
        broken.sort_unstable();
        broken.dedup();
        broken
    }

    /// One sweep tells all patches what is left of an entry by the time that a relation is due.
    fn round(&mut self, reach: Reach) {
        let mut patches = Vec::new();
        let mut questions = Vec::new();
        let mut asked = FxHashMap::default();
        let mut touched = FxHashSet::default();
        let mut effort = MENDING_EFFORT * (self.errors.len() + MOST_RELATIONS);
        for broken in self.broken() {
            if reach.generators > SMALL_PATCH && touched.contains(&broken) {
                continue;
            }
            checkpoint();
            let patch = self.patch(broken, reach);
            let size = patch
                .changes
                .iter()
                .map(|&(generator, _)| self.relations_of(generator).len())
                .sum();
            let Some(left) = effort.checked_sub(size) else { break };
            for &(generator, entry) in &patch.changes {
                for &relation in self.relations_of(generator) {
                    touched.insert(relation);
                    if let Entry::Vacant(slot) = asked.entry((relation, entry)) {
                        slot.insert(questions.len());
                        questions.push((relation, vec![entry]));
                    }
                }
            }
            patches.push(patch);
            effort = left;
        }
        if !patches.is_empty() {
            let answers = self.map.remainders(questions.into_iter());
            for patch in &patches {
                self.solve(patch, &|relation, entry| &answers[asked[&(relation, entry)]]);
            }
        }
    }

    /// The image of a relation, made shorter by the relations of the target that are there in time.
    /// Unlike its remainder, that lies nearby.
    fn misfit(&self, relation: u32) -> Sum {
        let mut sum = self.map.image_of_relation(relation);
        let target = self.map.target;
        let due = self.map.due(relation);
        let columns = target.matrix.columns();
        loop {
            let gain = |relation: u32| {
                let column = &columns[relation as usize];
                let shared = column.iter().filter(|entry| sum.binary_search(entry).is_ok()).count();
                (2 * shared).saturating_sub(column.len())
            };
            let holders = sum.iter().map(|&entry| &self.target_holders.columns()[entry as usize]);
            let in_time = holders
                .flat_map(|all| all.iter().copied().take(MOST_RELATIONS))
                .take(4 * MOST_RELATIONS)
                .filter(|&relation| target.relations.points.get(relation as usize).precedes(due));
            let Some((1.., best)) = in_time.map(|relation| (gain(relation), relation)).max() else {
                return sum;
            };
            sum.extend_from_slice(&columns[best as usize]);
            cancel_pairs(&mut sum);
        }
    }

    fn patch(&self, broken: u32, reach: Reach) -> Patch {
        let Map { source, target, .. } = *self.map;
        // A generator in many relations that hold is the least likely to have a wrong image.
        let innocence = |generator: u32| {
            let all = self.relations_of(generator);
            let broken =
                all.iter().take(MOST_RELATIONS).filter(|&&relation| self.is_broken(relation));
            16 * (all.len() + 1) / (1 + 4 * broken.count())
        };
        let suspects = &source.matrix.columns()[broken as usize];
        let mut generators =
            nearby(suspects, reach.generators, &source.matrix, self.source_holders, &innocence);
        generators.retain(|&generator| self.relations_of(generator).len() <= MOST_RELATIONS);

        let mut seeds = self.errors[broken as usize].clone();
        seeds.truncate(4);
        let most = seeds.len() + reach.entries / 2;
        for relation in [broken].into_iter().chain(self.broken_among(generators.iter().copied())) {
            if seeds.len() < most {
                seeds.extend(self.misfit(relation).into_iter().rev().take(32));
                sort_by(&mut seeds, Ord::cmp);
                seeds.dedup();
            }
        }
        let size = seeds.len() + reach.entries;
        let step = |generator| usize::from(!seeds.contains(&generator));
        let entries = nearby(&seeds, size, &target.matrix, self.target_holders, &step);

        let all = entries
            .iter()
            .flat_map(|&entry| generators.iter().map(move |&generator| (generator, entry)));
        let is_allowed = |&(generator, entry): &(u32, u32)| {
            self.map.may_send(generator, entry)
                && (reach.may_drop || self.partners[generator as usize] != entry)
        };
        Patch { broken, changes: all.filter(is_allowed).collect() }
    }

    /// Makes changes that mend the patch's relation, and leave each other one whole or as it is.
    fn solve<'a>(&mut self, patch: &Patch, remainder: &dyn Fn(u32, u32) -> &'a Sum) {
        if !self.is_broken(patch.broken) {
            return;
        }
        checkpoint();
        let mut others = self.broken_among(patch.changes.iter().map(|&(generator, _)| generator));
        others.retain(|&relation| relation != patch.broken);
        others.reverse();
        let error = |&relation: &u32| (relation, &self.errors[relation as usize]);
        let mut system = System::new(patch.changes.len() + others.len());
        for &(generator, entry) in &patch.changes {
            let relations = self.relations_of(generator).iter();
            system.push(relations.map(|&relation| (relation, remainder(relation, entry))));
        }
        // Each other error may have to stay.
        for relation in &others {
            system.push([error(relation)]);
        }
        system.push(others.iter().chain([&patch.broken]).map(error));
        let Some(solution) = system.solution() else { return };
        for &(generator, entry) in
            solution.iter().filter_map(|&index| patch.changes.get(index as usize))
        {
            self.map.add(generator, entry);
        }
        let errors = others.into_iter().chain([patch.broken]).zip(patch.changes.len() as u32..);
        for (relation, _) in errors.filter(|(_, column)| solution.binary_search(column).is_err()) {
            self.errors[relation as usize].clear();
        }
    }
}
