//! The work on one module that any number of partners can use.
//!
//! All that is kept depends on the module and on its key alone. So no result depends on what is
//! there already, and anything may be forgotten at any time.

use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use matchdist_bifiltration::{Grade, Rectangle};
use matchdist_bottleneck::Bar;
use matchdist_presentation::Presentation;
use matchdist_slices::Slice;
use rustc_hash::FxHashMap;

use crate::Scale;
use crate::evaluator::Evaluator;
use crate::module::{FlatLine, Module, Pair};
use crate::restriction::Restrictor;
use crate::restriction::band::Band;

/// Results by their keys. Two threads may compute the same one.
#[derive(Debug)]
struct Memo<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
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
    /// By the bits of the half-length up to which bars are short.
    pruned: Memo<u64, Pair>,
    bytes: Arc<AtomicUsize>,
}

impl Placed {
    pub fn diagram(&self, slice: Slice, evaluator: &mut Evaluator) -> Arc<[Bar]> {
        let steep = slice.kind().is_steep();
        let line = FlatLine::of(slice);
        self.diagrams.get_or((steep, line.bits()), || {
            let bars = evaluator.diagram(&self.oriented[usize::from(steep)], line);
            self.charge(size_of_val(&*bars));
            bars
        })
    }

    /// Without its short bars on any line, as it is and transposed.
    pub fn pruned(&self, short: f64) -> Pair {
        self.pruned.get_or(short.to_bits(), || {
            let flat =
                Restrictor::default().restrict(&self.oriented[0], &Band::everything(), short, 0);
            self.charge(2 * flat.bytes());
            let steep = flat.transposed();
            [flat, steep].map(Arc::new)
        })
    }

    /// Counts memory towards the module's.
    fn charge(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Ordering::Relaxed);
    }
}

/// A module with the work that its searches have done on it, which later ones take up.
///
/// It makes [`matching_distance_with`](crate::matching_distance_with) faster and changes no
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
            let steep = flat.transposed();
            let bytes = Arc::clone(&self.bytes);
            bytes.fetch_add(2 * flat.bytes(), Ordering::Relaxed);
            let (diagrams, pruned) = Default::default();
            Arc::new(Placed { oriented: [flat, steep].map(Arc::new), diagrams, pruned, bytes })
        })
    }
}
