//! Large tables that are read at random.

use std::alloc::{Layout, handle_alloc_error};
use std::hint::select_unpredictable;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use bytemuck::Pod;
use memmap2::MmapMut;
use rayon::prelude::*;

use super::Vertex;

pub(super) const HUGE_PAGE: usize = 1 << 21;

/// Zeros on huge pages, where the system has those. On small ones, finding the page of each row takes
/// a third of the sweep.
pub(super) struct Pages<T> {
    map: MmapMut,
    bytes: usize,
    items: PhantomData<T>,
}

impl<T: Pod> Pages<T> {
    pub fn zeros(count: usize) -> Self {
        // Only whole huge pages are given, and one costs no more than a tenth of its small ones.
        let bytes = count.max(1) * size_of::<T>();
        let unit = if bytes < HUGE_PAGE / 8 { 1 } else { HUGE_PAGE };
        let map = MmapMut::map_anon(bytes.next_multiple_of(unit))
            .unwrap_or_else(|_| handle_alloc_error(Layout::new::<T>()));
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Self { map, bytes, items: PhantomData }
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.map[..self.bytes])
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.map[..self.bytes])
    }
}

/// An item for each pair of different vertices, which may be given in either order.
pub(super) struct Pairs<T>(Pages<T>);

impl<T: Pod> Pairs<T> {
    pub fn zeros(vertices: usize) -> Self {
        Self(Pages::zeros(vertices * vertices / 2))
    }

    /// Each of the `threads` goes through all entries, and writes those in its part of the table.
    pub fn set_all(
        &mut self,
        entries: impl Iterator<Item = ([Vertex; 2], T)> + Clone + Sync,
        threads: usize,
    ) where
        T: Send,
    {
        let size = self.0.len().div_ceil(threads);
        self.0.par_chunks_mut(size).enumerate().for_each(|(number, part)| {
            // The others go to a spare place, since a branch would be guessed wrong half of the time.
            let mut spare = T::zeroed();
            for (pair, item) in entries.clone() {
                let index = index_of(pair).wrapping_sub(number * size);
                let is_inside = index < part.len();
                let nearest = &mut part[index.min(part.len() - 1)];
                *select_unpredictable(is_inside, nearest, &mut spare) = item;
            }
        });
    }
}

#[inline(always)]
fn index_of([u, v]: [Vertex; 2]) -> usize {
    let later = usize::from(u.max(v));
    later * (later - 1) / 2 + usize::from(u.min(v))
}

impl<T: Pod> Index<[Vertex; 2]> for Pairs<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, pair: [Vertex; 2]) -> &T {
        &self.0[index_of(pair)]
    }
}

impl<T: Pod> IndexMut<[Vertex; 2]> for Pairs<T> {
    #[inline(always)]
    fn index_mut(&mut self, pair: [Vertex; 2]) -> &mut T {
        &mut self.0[index_of(pair)]
    }
}
