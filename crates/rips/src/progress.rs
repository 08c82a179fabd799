//! How far the sweeps have come, for another thread to show.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(Debug, Default)]
struct Counts {
    swept: AtomicUsize,
    all: AtomicUsize,
}

/// Counts the edges of the sweeps that are under way. Its clones share the count.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Counts>);

/// It is no part of what is built.
impl PartialEq for Progress {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Progress {
    /// The share of those edges that have been swept, if any sweep is under way.
    pub fn swept(&self) -> Option<f64> {
        let [swept, all] = [&self.0.swept, &self.0.all].map(|count| count.load(Ordering::Relaxed));
        (all > 0).then(|| (swept as f64 / all as f64).min(1.0))
    }

    pub(crate) fn share(&self, all: usize) -> Share<'_> {
        self.0.all.fetch_add(all, Ordering::Relaxed);
        Share { counts: &self.0, swept: 0, all }
    }
}

/// One sweep's part in the counts, for as long as it runs.
pub(crate) struct Share<'a> {
    counts: &'a Counts,
    swept: usize,
    all: usize,
}

impl Share<'_> {
    pub fn advance(&mut self, edges: usize) {
        self.swept += edges;
        self.counts.swept.fetch_add(edges, Ordering::Relaxed);
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        self.counts.swept.fetch_sub(self.swept, Ordering::Relaxed);
        self.counts.all.fetch_sub(self.all, Ordering::Relaxed);
    }
}
