//! The work on each module, kept under a budget of memory.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use matchdist_matching::{Prepared, Presentation};

struct Item<'a> {
    prepared: Arc<Prepared<'a>>,
    /// As last seen.
    bytes: usize,
    last_use: u64,
}

#[derive(Default)]
struct Items<'a> {
    by_index: HashMap<usize, Item<'a>>,
    bytes: usize,
    uses: u64,
}

pub(crate) struct Shelf<'a> {
    pub modules: Vec<&'a Presentation>,
    budget: usize,
    items: Mutex<Items<'a>>,
}

impl<'a> Shelf<'a> {
    pub fn new(modules: Vec<&'a Presentation>, budget: usize) -> Self {
        Self { modules, budget, items: Mutex::default() }
    }

    /// Lends modules to `work`. Afterwards, those that have been idle longest make room.
    pub fn with<const N: usize, T>(
        &self,
        indices: [usize; N],
        work: impl FnOnce([&Prepared<'a>; N]) -> T,
    ) -> T {
        let lock = || self.items.lock().unwrap_or_else(PoisonError::into_inner);
        let lent = indices.map(|index| {
            let items = &mut *lock();
            let new = || Item {
                prepared: Prepared::new(self.modules[index]).into(),
                bytes: 0,
                last_use: 0,
            };
            let item = items.by_index.entry(index).or_insert_with(new);
            items.uses += 1;
            item.last_use = items.uses;
            Arc::clone(&item.prepared)
        });
        let result = work(lent.each_ref().map(|prepared| &**prepared));

        // They are freed after the lock.
        let mut dropped = Vec::new();
        let items = &mut *lock();
        for index in indices {
            if let Some(item) = items.by_index.get_mut(&index) {
                let bytes = item.prepared.bytes();
                items.bytes += bytes - std::mem::replace(&mut item.bytes, bytes);
            }
        }
        while items.bytes > self.budget
            && let Some((&idle, _)) = items.by_index.iter().min_by_key(|(_, item)| item.last_use)
        {
            if let Some(item) = items.by_index.remove(&idle) {
                items.bytes -= item.bytes;
                dropped.push(item);
            }
        }
        result
    }
}
