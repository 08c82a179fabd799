//! The distance along a whole grid of lines. Neighbouring lines share their restricted modules.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use matchdist_slices::{Slice, SliceType};
use matchdist_sparse::Room;
use matchdist_sparse::interrupt::until;
use rayon::prelude::*;

use super::census::{Census, lack_no_partner};
use crate::evaluator::Evaluator;
use crate::module::FlatLine;
use crate::restriction::band::Band;
use crate::restriction::region::Region;
use crate::restriction::{Restriction, Restrictor};
use crate::search::Goal;
use crate::{Accuracy, Comparison, Error};

/// For each tier, the half-length up to which bars are short, as a share of the matching distance.
const SHARES: [f64; 4] = [0.25, 0.08, 0.02, 0.0];

/// Up to so many lines a side share one restriction.
const SMALLEST_BLOCK: usize = 4;

/// The generators of a core that is not worth pruning.
const UNPRUNED: usize = 20;

/// Each long bar may take a count of all grades. With more of them, the next tier is cheaper.
const MOST_COUNTS: usize = 200;

/// The bars that an affordable survey looks at in any case.
const AFFORDABLE_BARS: usize = 1_500_000;
/// And so many more for each generator.
const BARS_PER_GENERATOR: usize = 100;

/// The resolution from which the work of a finer one is estimated.
const COARSE: usize = 4;

/// The weighted bottleneck distance over the square of [`Comparison::slice_at`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// The cells along each side.
    pub side: usize,
    /// At the centre of each cell, row after row from the bottom.
    pub values: Vec<f64>,
}

impl Survey {
    /// Whether a resolution that comes from a user can be surveyed.
    ///
    /// # Errors
    /// [`Error::TooLarge`].
    pub fn check(resolution: usize) -> Result<(), Error> {
        Ok(Room::for_numbers(&[4, resolution, resolution]).map(drop)?)
    }
}

/// The modules for the lines of one block, in each tier.
type Block = [Restriction; SHARES.len()];

struct Surveyor<'a> {
    comparison: &'a Comparison,
    censuses: [Census; 2],
    side: usize,
    distance: f64,
    floor: f64,
    deadline: Option<Instant>,
    /// In all diagrams so far.
    bars: AtomicUsize,
}

/// Columns and rows, within one type of slices.
type Cells = [Range<usize>; 2];

impl<'c> Surveyor<'c> {
    fn new(comparison: &'c Comparison, resolution: usize, distance: f64) -> Self {
        let floor = Goal::new(Accuracy::Exact, comparison.frame.size()).floor;
        let distance = if distance.is_finite() { distance.max(0.0) } else { 0.0 };
        let side = 2 * resolution.max(1);
        let bars = AtomicUsize::new(0);
        let censuses = comparison.modules(false).each_ref().map(|module| Census::new(module));
        Self { comparison, censuses, side, distance, floor, deadline: None, bars }
    }

    fn run(&self) -> Option<Survey> {
        let side = self.side;
        let mut values = vec![0.0; self.side * self.side];
        let found = self.cover_quarters(None, [0..side, 0..side])?;
        for (index, value) in found {
            values[index] = value;
        }
        Some(Survey { side, values })
    }

    fn slice(&self, column: usize, row: usize) -> Slice {
        let centre = |cell: usize| (2 * cell + 1) as f64 / self.side as f64 - 1.0;
        self.comparison.slice_at([centre(column), centre(row)])
    }

    fn evaluate(&self, block: &Block, slice: Slice, evaluator: &mut Evaluator) -> f64 {
        let line = FlatLine::of(slice);
        let mut upper = 0.0;
        let on_tier = |tier: usize| {
            let pair = block[tier].get(&mut Restrictor::default());
            let [a, b] = pair.each_ref().map(|module| evaluator.diagram(module, line));
            self.bars.fetch_add(a.len() + b.len(), Ordering::Relaxed);
            // A coarser tier's value is mostly right, and far quicker to confirm than to find.
            let short = SHARES[tier] * self.distance;
            let just_below = upper - self.floor;
            let confirmed = (just_below > short).then(|| evaluator.between(&a, &b, just_below));
            let value = confirmed
                .filter(|&value| value > just_below)
                .unwrap_or_else(|| evaluator.between(&a, &b, short));
            upper = if value > short { value } else { 0.0 };
            let is_true = || {
                let wholes =
                    [0, 1].map(|k| (&*self.comparison.modules(false)[k], &self.censuses[k]));
                lack_no_partner(wholes, slice, short, [&a, &b], value, self.floor)
            };
            let is_long = |bar: &&(f64, f64)| bar.1 - bar.0 >= 2.0 * value;
            let are_few = || a.iter().chain(&*b).filter(is_long).count() <= MOST_COUNTS;
            (short == 0.0 || value > short && are_few() && is_true()).then_some(value)
        };
        (0..SHARES.len()).find_map(on_tier).expect("the last tier is complete")
    }

    /// Each cell's index and value; `None` if the time runs out.
    fn cover(&self, parent: Option<&Block>, [columns, rows]: Cells) -> Option<Vec<(usize, f64)>> {
        let [(left, right), (low, high)] =
            [&columns, &rows].map(|range| (range.start, range.end - 1));
        let corners = [(left, low), (right, low), (right, high), (left, high)];
        let region = Region::between(corners.map(|(column, row)| self.slice(column, row)));
        let band = Band::new(&region, self.floor / 16.0);
        let whole = Restriction::Done(self.comparison.modules(region.steep).clone());
        let block: Block = std::array::from_fn(|tier| {
            parent.map_or(&whole, |block| &block[tier]).within(
                &band,
                SHARES[tier] * self.distance,
                UNPRUNED,
            )
        });
        if columns.len() > SMALLEST_BLOCK {
            return self.cover_quarters(Some(&block), [columns, rows]);
        }
        let mut evaluator = Evaluator::default();
        let cells = rows.flat_map(|row| columns.clone().map(move |column| (column, row)));
        let value = |(column, row)| {
            if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return None;
            }
            let value = until(self.deadline, || {
                self.evaluate(&block, self.slice(column, row), &mut evaluator)
            });
            Some((row * self.side + column, value?))
        };
        cells.map(value).collect()
    }

    fn cover_quarters(&self, parent: Option<&Block>, cells: Cells) -> Option<Vec<(usize, f64)>> {
        let [columns, rows] = cells
            .map(|Range { start, end }| [start..start.midpoint(end), start.midpoint(end)..end]);
        let quarter = |k: usize| self.cover(parent, [columns[k % 2].clone(), rows[k / 2].clone()]);
        Some((0..4).into_par_iter().map(quarter).collect::<Option<Vec<_>>>()?.concat())
    }
}

impl Comparison {
    /// All lines, laid out on the square `[−1, 1]²` with `y = x` at its centre. Slopes grow from left
    /// to right. Lines enter on the y-axis in the upper half, and on the x-axis in the lower one.
    /// Their distance from the corner grows with the square of `up`, which leaves outliers less room.
    pub fn slice_at(&self, [across, up]: [f64; 2]) -> Slice {
        let (kind, reach) = match (across > 0.0, up > 0.0) {
            (false, false) => (SliceType::FlatX, self.extent().x),
            (false, true) => (SliceType::FlatY, self.extent().y),
            (true, false) => (SliceType::SteepX, self.extent().x),
            (true, true) => (SliceType::SteepY, self.extent().y),
        };
        Slice::new(kind, (1.0 - across.abs()).max(0.0), up * up * reach).unwrap_or(Slice::DIAGONAL)
    }

    /// The inverse of [`slice_at`](Self::slice_at).
    pub fn place_of(&self, slice: Slice) -> [f64; 2] {
        let (kind, extent) = (slice.kind(), self.extent());
        let up = |reach: f64| if reach > 0.0 { (slice.mu() / reach).min(1.0).sqrt() } else { 0.0 };
        [
            if kind.is_steep() { 1.0 - slice.lambda() } else { slice.lambda() - 1.0 },
            if kind.starts_on_x_axis() { -up(extent.x) } else { up(extent.y) },
        ]
    }

    /// Evaluates `resolution²` slices of each type, on the current rayon pool.
    ///
    /// The values are exact up to rounding. `distance` changes only the time, and is best the matching
    /// distance. With a `deadline` the resolution is halved as often as it takes.
    pub fn survey(&self, resolution: usize, distance: f64, deadline: Option<Instant>) -> Survey {
        let at = |resolution, deadline| {
            Surveyor { deadline, ..Surveyor::new(self, resolution, distance) }.run()
        };
        let halvings = if deadline.is_some() { resolution.max(1).ilog2() } else { 0 };
        let coarsest = at(resolution >> halvings, None);
        let finer = (0..halvings).rev().map_while(|left| at(resolution >> left, deadline));
        finer.last().or(coarsest).expect("without a deadline all cells get a value")
    }

    /// A [`survey`](Self::survey) with a resolution up to `finest`, which takes about a second or a few
    /// times as long as the matching `distance`. It counts work, so only a `deadline` makes it depend
    /// on the machine.
    pub fn affordable_survey(
        &self,
        finest: usize,
        distance: f64,
        deadline: Option<Instant>,
    ) -> Survey {
        let trial = Surveyor { deadline, ..Surveyor::new(self, COARSE.min(finest), distance) };
        let Some(coarse) = trial.run() else { return self.survey(1, distance, None) };
        let generators: usize =
            self.modules(false).iter().map(|module| module.generators.len()).sum();
        let allowed = AFFORDABLE_BARS + BARS_PER_GENERATOR * generators;
        let resolution =
            (COARSE.pow(2) * allowed / trial.bars.into_inner().max(1)).isqrt().min(finest);
        let finer = (resolution > COARSE).then(|| self.survey(resolution, distance, deadline));
        finer.filter(|survey| survey.side > coarse.side).unwrap_or(coarse)
    }
}
