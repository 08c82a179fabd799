//! The work on one module that any number of partners can use.
//!
//! All that is kept depends on the module and on its key alone. So no result depends on what is
//! there already, and anything may be forgotten at any time.

use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_bottleneck::Bar;
use matchdist_presentation::Presentation;
use matchdist_slices::Slice;
use rustc_hash::FxHashMap;

use crate::Scale;
use crate::census::Census;
use crate::enclosure::Kept;
use crate::evaluator::Evaluator;
use crate::module::{FlatLine, Module, Pair};

/// Results by their keys. Two threads may compute the same one.
#[derive(Debug)]
pub(crate) struct Memo<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let known = self.0.lock().unwrap_or_else(PoisonError::into_inner).get(&key).cloned();
        known.unwrap_or_else(|| {
            let value = compute();
            self.0
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(key)
                .or_insert(value)
                .clone()
        })
    }
}

/// A module, moved and scaled.
#[derive(Debug)]
pub(crate) struct Placed {
    /// As it is, and transposed.
    pub oriented: Pair,
    /// By whether the line is steep, and the bits of its slope and intercept.
    diagrams: Memo<(bool, [u64; 2]), Arc<[Bar]>>,
    pub kept: Kept,
    census: OnceLock<Census>,
    bytes: Arc<AtomicUsize>,
}

impl Placed {
    pub fn diagram(&self, slice: Slice, evaluator: &mut Evaluator) -> Arc<[Bar]> {
        let (steep, line) = (slice.kind().is_steep(), FlatLine::of(slice));
        self.diagrams.get_or((steep, line.bits()), || {
            let bars = evaluator.diagram(&self.oriented[usize::from(steep)], line);
            self.charge(size_of_val(&*bars));
            bars
        })
    }

    /// The number of bars that are alive at this height of a line.
    pub fn alive(&self, line: (bool, FlatLine), height: f64) -> usize {
        let census = self.census.get_or_init(|| {
            let census = Census::new(&self.oriented[0]);
            self.charge(census.bytes());
            census
        });
        census.alive(&self.oriented[0], line, height)
    }

    /// Counts memory towards the module's.
    pub fn charge(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
    }
}

/// A module with the work that its searches have done on it, which later ones take up.
///
/// It makes [`matching_distance_prepared`](crate::matching_distance_prepared) faster and changes no
/// result. It only grows, so drop it to free the memory.
#[derive(Debug)]
pub struct Prepared<'a> {
    pub(crate) presentation: &'a Presentation,
    pub(crate) bounds: Option<Rectangle>,
    /// By the bits of the origin and of the scale.
    placements: Memo<[u64; 4], Arc<Placed>>,
    bytes: Arc<AtomicUsize>,
}

impl<'a> Prepared<'a> {
    /// With no work done yet.
    pub fn new(presentation: &'a Presentation) -> Self {
        let bounds = presentation.bounds();
        Self { presentation, bounds, placements: Memo::default(), bytes: Arc::default() }
    }

    /// About how much memory the work takes.
    pub fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }

    pub(crate) fn placed(&self, origin: Grade, scale: Scale) -> Arc<Placed> {
        let key = [origin.x, origin.y, scale.factors().x, scale.factors().y].map(f64::to_bits);
        self.placements.get_or(key, || {
            // Moving first keeps the rounding relative to the extent, however far out the grades lie.
            let moved =
                |grade: Grade| scale.apply(Grade::new(grade.x - origin.x, grade.y - origin.y));
            let flat = Module::new(self.presentation, moved);
            let (steep, bytes) = (flat.transposed(), Arc::clone(&self.bytes));
            bytes.fetch_add(2 * flat.bytes(), Ordering::Relaxed);
            let (diagrams, kept, census) = Default::default();
            Arc::new(Placed {
                oriented: [flat, steep].map(Arc::new),
                diagrams,
                kept,
                census,
                bytes,
            })
        })
    }
}
