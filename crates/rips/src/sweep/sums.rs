//! What each cell is as a sum of generators. It is worked out only when it is asked for.

use std::hash::Hash;

use matchdist_sparse::{Echelon, Ragged, Step, cancel_pairs};
use rustc_hash::FxHashMap;

/// The index of the empty sum.
const ZERO: u32 = 0;

/// For the cells that have been asked for, the indices of their sums.
pub(super) type Known<Cell> = FxHashMap<Cell, u32>;

/// Tells what a cell that is no generator stands for.
pub(super) trait Expansion<Cell> {
    /// Appends earlier cells, whose sum it is. Returns the value from which it is there.
    fn expand(&self, cell: Cell, known: &Known<Cell>, parts: &mut Vec<Cell>) -> u32;
}

enum Task<Cell> {
    Find(Cell),
    /// Once its parts have been found, from this position on.
    Add {
        cell: Cell,
        value: u32,
        start: usize,
    },
}

pub(super) struct Sums<Cell> {
    /// As columns on the generators.
    relations: Echelon,
    generators: u32,
    known: Known<Cell>,
    sums: Ragged<u32>,
    tasks: Vec<Task<Cell>>,
    parts: Vec<Cell>,
    found: Vec<u32>,
    sum: Vec<u32>,
    rest: Vec<u32>,
}

impl<Cell: Copy + Eq + Hash> Sums<Cell> {
    pub fn new() -> Self {
        let mut sums = Ragged::default();
        sums.push([]);
        Self {
            relations: Echelon::default(),
            generators: 0,
            known: Known::default(),
            sums,
            tasks: Vec::new(),
            parts: Vec::new(),
            found: Vec::new(),
            sum: Vec::new(),
            rest: Vec::new(),
        }
    }

    /// About the memory that it holds, in cells of 32 bytes.
    pub fn size(&self) -> usize {
        self.known.len() + self.sums.items().len() / 8
    }

    /// Generators are numbered as they come.
    pub fn generate(&mut self, cell: Cell) {
        self.known.insert(cell, self.sums.len() as u32);
        self.sums.push([self.generators]);
        self.generators += 1;
        self.relations.grow(self.generators as usize);
    }

    /// For a cell that stands for nothing, and that no cycle is known by.
    pub fn ignore(&mut self, cell: Cell) {
        self.known.insert(cell, ZERO);
    }

    /// Makes `sum` that of the sums that were found from `start` on, and forgets those.
    fn add_up(&mut self, start: usize) {
        self.sum.clear();
        for index in self.found.drain(start..) {
            self.sum.extend_from_slice(&self.sums[index as usize]);
        }
        cancel_pairs(&mut self.sum);
    }

    /// Stores a cell's sum, up to the relations at its own value.
    fn store(&mut self, value: u32, start: usize) -> u32 {
        if self.found.len() <= start + 1 {
            return self.found.drain(start..).next().unwrap_or(ZERO);
        }
        self.add_up(start);
        self.rest.clear();
        self.relations.remainder(&self.sum, value + 1, &mut self.rest);
        if self.rest.is_empty() {
            return ZERO;
        }
        self.sums.push(self.rest.iter().copied());
        self.sums.len() as u32 - 1
    }

    /// The generators whose sum is that of these cells, in increasing order.
    pub fn total(&mut self, cells: &[Cell], expansion: &impl Expansion<Cell>) -> &[u32] {
        self.tasks.extend(cells.iter().copied().map(Task::Find));
        while let Some(task) = self.tasks.pop() {
            let index = match task {
                Task::Find(cell) if let Some(&index) = self.known.get(&cell) => index,
                Task::Find(cell) => {
                    let value = expansion.expand(cell, &self.known, &mut self.parts);
                    if !self.parts.is_empty() {
                        self.tasks.push(Task::Add { cell, value, start: self.found.len() });
                        self.tasks.extend(self.parts.drain(..).map(Task::Find));
                    }
                    ZERO
                }
                Task::Add { cell, value, start } => {
                    let index = self.store(value, start);
                    self.known.insert(cell, index);
                    index
                }
            };
            if index != ZERO {
                self.found.push(index);
            }
        }
        self.add_up(0);
        &self.sum
    }

    /// The last [`total`](Self::total).
    pub fn last_total(&self) -> &[u32] {
        &self.sum
    }

    /// Sets the last total to zero from a `value` on. Returns the first value at which earlier relations
    /// imply that, if any does.
    pub fn relate(&mut self, value: u32, observe: impl FnMut(Step)) -> Option<u32> {
        self.relations.insert(&self.sum, value, observe)
    }

    /// What is left of a sum of generators by the relations at value 0, in increasing order.
    pub fn reduced(&mut self, generators: &[u32]) -> &[u32] {
        self.rest.clear();
        self.relations.remainder(generators, 1, &mut self.rest);
        self.rest.reverse();
        &self.rest
    }
}
