use matchdist_matching::{Accuracy, Comparison, Slice, SliceType};

use crate::job::Run;
use crate::{Entry, Error, Job};

/// One of a query's nearest modules.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its index among the modules that the query is compared with.
    pub index: usize,
    /// Its distance from the query.
    pub distance: Entry,
}

/// A lower bound from three slices: the diagonal, and each parameter alone.
fn estimate(comparison: &Comparison) -> f64 {
    let mut sampler = comparison.sampler();
    let limits = [SliceType::FlatY, SliceType::SteepX].map(|kind| Slice::new(kind, 0.0, 0.0));
    limits
        .into_iter()
        .flatten()
        .chain([Slice::DIAGONAL])
        .map(|slice| sampler.evaluate(slice))
        .fold(0.0, f64::max)
}

impl Job<'_> {
    /// For each query, its `count` nearest modules by exact distance, whatever accuracy the options
    /// ask for; equal distances go by index. A query is not its own neighbour. A pair is refined
    /// only until its interval rules it out.
    ///
    /// # Errors
    /// As [`matrix`](Self::matrix).
    pub fn nearest(&self, count: usize) -> Result<Vec<Vec<Neighbour>>, Error> {
        let mut options = self.options.clone();
        options.accuracy = Accuracy::Exact;
        let rows: Vec<usize> = (0..self.queries.len()).collect();
        let candidates = self.others().len().saturating_sub(self.against.is_none().into());
        let run = Run::new(self, options, rows.len() * candidates, rows.len())?;
        run.each(&rows, |&row| self.nearest_to(row, count, &run))
    }

    fn nearest_to(&self, row: usize, count: usize, run: &Run) -> Result<Vec<Neighbour>, Error> {
        let mut candidates = Vec::new();
        for (index, other) in
            self.others().iter().enumerate().filter(|&(i, _)| self.against.is_some() || i != row)
        {
            run.report()?;
            let comparison = Comparison::scaled(&self.queries[row], other, self.options.scale)?;
            candidates.push((estimate(&comparison), index));
        }
        // The likeliest come first, so that the cutoff falls early.
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut nearest: Vec<Neighbour> = Vec::new();
        for (_, index) in candidates {
            let farthest =
                nearest.iter().map(|n| n.distance.upper + n.distance.rounding).fold(0.0, f64::max);
            let cutoff = if nearest.len() < count { f64::INFINITY } else { farthest };
            let distance = run.pair((row, index), cutoff)?;
            let place =
                nearest.partition_point(|n| (n.distance.lower, n.index) < (distance.lower, index));
            nearest.insert(place, Neighbour { index, distance });
            nearest.truncate(count);
        }
        Ok(nearest)
    }
}
