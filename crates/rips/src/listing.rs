//! From a collapsed graph to its complex, within a limit on the cells.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use matchdist_bifiltration::{Bifiltration, Grade, SimplicialBuilder};
use rayon::prelude::*;

use crate::Error;
use crate::cliques::{Cliques, Visitor};
use crate::graph::Graph;
use crate::presence::{OpenGrades, Presence};

/// A cell at one step of a stepped complex is not stored, and counts as this share of a cell.
const STEPS_PER_CELL: usize = 4;

/// Up to so many grades are stored before it is known that all of them fit.
const STORED_UNCOUNTED: usize = 1 << 21;

/// What a complex lists for each cell.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Listing {
    Grades,
    Steps,
}

pub(crate) struct Lister<'a> {
    pub graph: Graph,
    pub presence: Presence,
    pub dimension: usize,
    pub listing: Listing,
    pub max_cells: usize,
    /// Takes a grade's first coordinate to the user's units.
    pub first_parameter: Box<dyn Fn(f64) -> f64 + Sync + 'a>,
}

impl Lister<'_> {
    /// A vertex, and the cells that are listed under its edges to earlier ones.
    fn list_under(&self, vertex: u32, visit: Visitor) -> ControlFlow<()> {
        let Self { graph, presence, .. } = self;
        let mut grades = OpenGrades::default();
        presence.open(&[vertex], 0.0, &mut grades);
        visit(&[vertex], 0.0, &grades)?;
        let top = self.dimension.saturating_add(2);
        Cliques { graph, presence, top, visit, grades }.list(vertex)
    }

    /// Lists the cells under every `stride`-th vertex for which `wanted` holds, given the cells so far.
    /// Returns those lists, and all cells as they count towards the limit; `None` beyond `most` of those.
    fn list(
        &self,
        stride: usize,
        most: usize,
        wanted: impl Fn(usize) -> bool + Sync,
    ) -> Option<(Vec<SimplicialBuilder>, usize)> {
        let is_stepped = self.listing == Listing::Steps;
        let total = AtomicUsize::new(0);
        let unit = if is_stepped { STEPS_PER_CELL } else { 1 };
        let steps = self.presence.steps().max(unit);
        let limit = most.saturating_mul(unit);
        let under = |vertex| {
            let mut builder = SimplicialBuilder::default();
            let mut grades = Vec::new();
            let mut listed = 0;
            let flow = self.list_under(vertex, &mut |simplex, diameter, open| {
                grades.clear();
                if is_stepped {
                    grades.push(Grade::new(0.0, diameter));
                    listed += steps;
                } else {
                    let placed =
                        |grade: Grade| Grade::new((self.first_parameter)(grade.x), grade.y);
                    grades.extend(open.grades().map(placed));
                    listed += grades.len();
                }
                let so_far = listed + total.load(Ordering::Relaxed);
                if wanted(if is_stepped { so_far / steps } else { so_far }) {
                    builder.push(simplex, &grades);
                }
                if so_far > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            let fits = total.fetch_add(listed, Ordering::Relaxed) + listed <= limit;
            (fits && flow.is_continue()).then_some(builder)
        };
        let vertices = self.graph.vertices().into_par_iter().skip(stride / 2).step_by(stride);
        let parts: Option<Vec<_>> = vertices.with_max_len(8).map(under).collect();
        Some((parts?, total.into_inner() / unit))
    }

    /// The cells under every `stride`-th vertex, unless they are more than `most`.
    pub fn count(&self, stride: usize, most: usize) -> Option<usize> {
        self.list(stride, most, |_| false).map(|(_, cells)| cells)
    }

    /// A large complex is counted to its end before it is stored.
    pub fn complex(&self) -> Result<Bifiltration, Error> {
        let too_large = || Error::TooLarge(self.max_cells);
        let is_whole = AtomicBool::new(true);
        let fits = |cells| {
            if cells > STORED_UNCOUNTED {
                is_whole.store(false, Ordering::Relaxed);
            }
            cells <= STORED_UNCOUNTED
        };
        let (mut parts, _) = self.list(1, self.max_cells, fits).ok_or_else(too_large)?;
        if !is_whole.into_inner() {
            parts.clear();
            (parts, _) = self.list(1, self.max_cells, |_| true).ok_or_else(too_large)?;
        }
        Ok(parts.into_iter().collect::<SimplicialBuilder>().build()?)
    }
}
