use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::{Mutex, OnceLock, PoisonError};

use matchdist_matching::Accuracy;

use crate::engine::Engine;
use crate::index::{Index, Look};
use crate::run::Run;
use crate::{Entry, Error, Factors, Job};

/// One of a query's nearest modules.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its index among the modules that the query is compared with.
    pub index: usize,
    /// Its distance from the query.
    pub distance: Entry,
}

impl Job<'_> {
    /// For each query, its `count` nearest modules by exact distance, whatever accuracy the options
    /// ask for; equal distances go by index. A query is not its own neighbour.
    ///
    /// Most pairs are ruled out by their landscapes, and a search stops once it rules its pair out.
    ///
    /// # Errors
    /// As [`matrix`](Self::matrix).
    pub fn nearest(&self, count: usize) -> Result<Vec<Vec<Neighbour>>, Error> {
        self.nearest_within(count, f64::INFINITY)
    }

    /// As [`nearest`](Self::nearest), without those that are farther than `radius`.
    ///
    /// # Errors
    /// As there.
    pub fn nearest_within(&self, count: usize, radius: f64) -> Result<Vec<Vec<Neighbour>>, Error> {
        if matches!(self.framed.factors(), Factors::Three(_)) {
            return Err(Error::NeedsTwo);
        }
        let [rows, columns] = self.shape();
        let mut options = self.options.clone();
        options.accuracy = Accuracy::Exact;
        let candidates = columns.saturating_sub(self.queries.is_none().into());
        let run = Run::new(self, options, rows * candidates, rows)?;
        let Engine::Two(shelf) = &run.engine else { return Err(Error::NeedsTwo) };
        let index = |part: usize| {
            let members = (part..shelf.modules.len()).step_by(self.framed.group()).collect();
            Index::new(&run, shelf, members, &run.options)
        };
        let indices = (0..self.framed.group()).map(index).collect::<Result<_, _>>()?;
        let finder = Finder {
            run: &run,
            indices,
            columns,
            is_square: self.queries.is_none(),
            known: Mutex::default(),
        };
        let lists: Vec<OnceLock<_>> = (0..rows).map(|_| OnceLock::new()).collect();
        run.each(0..rows, |row| {
            finder.nearest_to(row, count, radius).map(|list| _ = lists[row].set(list))
        })?;
        Ok(lists.into_iter().filter_map(OnceLock::into_inner).collect())
    }
}

struct Finder<'a, 'm> {
    run: &'a Run<'m>,
    indices: Vec<Index<'a, 'm>>,
    columns: usize,
    is_square: bool,
    /// The entries of neighbours, since a query is often a neighbour's neighbour.
    known: Mutex<HashMap<(usize, usize), Entry>>,
}

impl Finder<'_, '_> {
    /// Always takes a closer look at the candidate with the least bound.
    fn nearest_to(&self, row: usize, count: usize, radius: f64) -> Result<Vec<Neighbour>, Error> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        // Numbers that are not negative order as their bits do.
        let candidate = |column: usize, look: Look| {
            let samples = self.run.samples((row, column));
            let bounds = self.indices.iter().map(|index| index.bound(samples, look));
            Reverse((bounds.fold(0.0, f64::max).to_bits(), column, look))
        };
        let columns = (0..self.columns).filter(|&column| !self.is_square || column != row);
        let mut open: BinaryHeap<_> =
            columns.map(|column| candidate(column, Look::Glance)).collect();
        let mut nearest: Vec<Neighbour> = Vec::new();
        while let Some(&Reverse((bound, index, look))) = open.peek() {
            let farthest =
                nearest.iter().map(|n| n.distance.upper + n.distance.rounding).fold(-1.0, f64::max);
            let cutoff = if nearest.len() < count { radius } else { farthest };
            // Nothing is nearer than 0, and the candidates with that bound come by index.
            let loses_tie = |last: &Neighbour| last.distance.upper == 0.0 && last.index < index;
            let is_full_of_copies = nearest.len() == count && nearest.last().is_none_or(loses_tie);
            if f64::from_bits(bound) > cutoff || is_full_of_copies {
                break;
            }
            open.pop();
            match look {
                Look::Glance => open.push(candidate(index, Look::Features)),
                // Where no feature differs, the search is quicker than a look at many lines.
                Look::Features if bound > 0 => open.push(candidate(index, Look::Diagrams)),
                Look::Features | Look::Diagrams => {
                    let mirrored = known().remove(&(index, row));
                    let distance = match mirrored {
                        Some(entry) => self.run.report(1).map(|()| entry)?,
                        None => self.run.pair((row, index), cutoff)?,
                    };
                    let rank = nearest
                        .partition_point(|n| (n.distance.lower, n.index) < (distance.lower, index));
                    if distance.lower <= radius {
                        nearest.insert(rank, Neighbour { index, distance });
                    }
                    nearest.truncate(count);
                }
            }
        }
        let finished = nearest.iter().filter(|n| self.is_square && n.distance.converged);
        known().extend(finished.map(|n| ((row, n.index), n.distance)));
        self.run.report(open.len()).map(|()| nearest)
    }
}
