//! Presentations laid out for the search. Only flat lines are handled: a steep one is a flat line
//! of the transposed module.

use std::sync::Arc;

use matchdist_bifiltration::Grade;
use matchdist_presentation::Presentation;
use matchdist_slices::{Slice, SliceType};
use matchdist_sparse::{Matrix, NONE, Sweep, invert};
use multiversion::multiversion;

use crate::larger;

/// The death of an infinite bar. It is finite so that two of them are at distance 0, and far
/// beyond any valid grade.
pub(crate) const NEVER: f64 = 1e200;

/// The line `y = slope · x + intercept`, with a slope in `[0, 1]`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FlatLine {
    pub slope: f64,
    pub intercept: f64,
}

impl FlatLine {
    /// The slice, transposed if it is steep.
    pub fn of(slice: Slice) -> Self {
        let on_own_y_axis = slice.kind().starts_on_x_axis() == slice.kind().is_steep();
        let intercept = if on_own_y_axis { slice.mu() } else { -slice.lambda() * slice.mu() };
        Self { slope: slice.lambda(), intercept }
    }

    pub fn bits(self) -> [u64; 2] {
        [self.slope + 0.0, self.intercept + 0.0].map(f64::to_bits)
    }

    /// The inverse of [`of`](Self::of).
    pub fn slice(self, steep: bool) -> Slice {
        let Self { slope, intercept } = self;
        let (kind, mu) = match (intercept < 0.0 && slope > 0.0, steep) {
            (false, false) => (SliceType::FlatY, intercept.max(0.0)),
            (false, true) => (SliceType::SteepX, intercept.max(0.0)),
            (true, false) => (SliceType::FlatX, -intercept / slope),
            (true, true) => (SliceType::SteepY, -intercept / slope),
        };
        Slice::new(kind, slope.clamp(0.0, 1.0), mu.min(f64::MAX)).expect("both are in range")
    }

    #[inline(always)]
    pub fn at(self, x: f64) -> f64 {
        self.slope * x + self.intercept
    }

    /// The height of the pushed point: the weighted push, up to a shift common to all grades.
    #[inline(always)]
    pub fn height(self, x: f64, y: f64) -> f64 {
        larger(y, self.at(x))
    }
}

/// Grades as two flat arrays.
#[derive(Clone, Debug, Default)]
pub(crate) struct Points {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

impl Points {
    pub fn len(&self) -> usize {
        self.x.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Grade {
        Grade { x: self.x[index], y: self.y[index] }
    }

    pub fn push_bar(&mut self, [birth, death]: [Grade; 2]) {
        self.x.extend_from_slice(&[birth.x, death.x]);
        self.y.extend_from_slice(&[birth.y, death.y]);
    }

    pub fn heights(&self, line: FlatLine, heights: &mut Vec<f64>) {
        heights.resize(self.len(), 0.0);
        push_all(line, &self.x, &self.y, heights);
    }
}

impl FromIterator<Grade> for Points {
    fn from_iter<I: IntoIterator<Item = Grade>>(grades: I) -> Self {
        let (x, y) = grades.into_iter().map(|grade| (grade.x, grade.y)).unzip();
        Self { x, y }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn push_all(line: FlatLine, xs: &[f64], ys: &[f64], heights: &mut [f64]) {
    for ((height, &x), &y) in heights.iter_mut().zip(xs).zip(ys) {
        *height = line.height(x, y);
    }
}

/// The indices by increasing key, for keys below `bound`.
fn order_by_counting(keys: impl ExactSizeIterator<Item = u32>, bound: usize) -> Vec<u32> {
    let mut by_index = Matrix::with_capacity(bound, keys.len());
    for key in keys {
        by_index.push([key]);
    }
    by_index.transposed().columns().items().into()
}

/// Grades stored by increasing `y`, with their order by `x`.
#[derive(Clone, Debug, Default)]
pub(crate) struct SortedPoints {
    pub points: Points,
    pub by_x: Vec<u32>,
}

impl SortedPoints {
    pub fn grades(&self) -> impl Iterator<Item = Grade> {
        (0..self.len()).map(|index| self.points.get(index))
    }

    /// Also returns the index that each had.
    fn new(grades: &[Grade]) -> (Self, Vec<u32>) {
        let by_y = Grade::order(grades.iter().map(|grade| grade.transposed()));
        let sorted = by_y.iter().map(|&index| grades[index as usize]);
        (Self { by_x: Grade::order(sorted.clone()), points: sorted.collect() }, by_y)
    }

    /// The join of each of these pairs of grades, sorted in linear time. Also returns the pair that
    /// each came from.
    pub fn joins(&self, pairs: &[[u32; 2]]) -> (Self, Vec<u32>) {
        let mut rank = Vec::new();
        invert(&self.by_x, &mut rank);
        let by_y = order_by_counting(pairs.iter().map(|&[a, b]| a.max(b)), self.len());
        let sorted: Vec<_> =
            by_y.iter().map(|&pair| pairs[pair as usize].map(|end| end as usize)).collect();
        let by_x = order_by_counting(sorted.iter().map(|&[a, b]| rank[a].max(rank[b])), self.len());
        let join = |&[a, b]: &[usize; 2]| self.points.get(a).join(self.points.get(b));
        (Self { points: sorted.iter().map(join).collect(), by_x }, by_y)
    }

    /// Grade `by_x[k]` becomes grade `k`.
    fn transposed(&self) -> Self {
        let mut by_x = Vec::new();
        invert(&self.by_x, &mut by_x);
        Self {
            points: self
                .by_x
                .iter()
                .map(|&index| self.points.get(index as usize).transposed())
                .collect(),
            by_x,
        }
    }

    pub fn len(&self) -> usize {
        self.by_x.len()
    }

    /// The grades at the increasing indices `kept`. Leaves their new indices in `places`.
    pub fn select(&self, kept: &[u32], places: &mut Vec<u32>) -> Self {
        matchdist_sparse::refill(places, self.len(), NONE);
        for (&index, place) in kept.iter().zip(0..) {
            places[index as usize] = place;
        }
        let mut by_x = vec![0; kept.len() + 1];
        let mut len = 0;
        for &index in &self.by_x {
            by_x[len] = places[index as usize];
            len += usize::from(by_x[len] != NONE);
        }
        by_x.truncate(len);
        let pick = |from: &[f64]| kept.iter().map(|&index| from[index as usize]).collect();
        Self { points: Points { x: pick(&self.points.x), y: pick(&self.points.y) }, by_x }
    }
}

/// Sorts pushed grades in linear time. Each key is the larger of an increasing function of `x` and
/// one of `y`, so the order is a merge of parts of the two stored orders.
#[derive(Clone, Debug, Default)]
pub(crate) struct Merger {
    from_x: Vec<(f64, u32)>,
    from_y: Vec<(f64, u32)>,
}

impl Merger {
    #[inline]
    pub fn order(
        &mut self,
        grades: &SortedPoints,
        keys: &[f64],
        set_by_y: impl Fn(usize) -> bool,
        order: &mut Vec<u32>,
    ) {
        const END: (f64, u32) = (f64::INFINITY, NONE);
        for list in [&mut self.from_x, &mut self.from_y] {
            list.resize(list.len().max(keys.len() + 1), END);
        }
        let from_x = &mut self.from_x[..];
        let from_y = &mut self.from_y[..];
        let mut i = 0;
        let mut j = 0;
        for (by_y, &by_x) in grades.by_x.iter().enumerate() {
            from_x[i] = (keys[by_x as usize], by_x);
            i += usize::from(!set_by_y(by_x as usize));
            from_y[j] = (keys[by_y], by_y as u32);
            j += usize::from(set_by_y(by_y));
        }
        from_x[i] = END;
        from_y[j] = END;
        let mut i = 0;
        let mut j = 0;
        order.clear();
        order.extend((0..keys.len()).map(|_| {
            let take_x = from_x[i].0 < from_y[j].0;
            let next = std::hint::select_unpredictable(take_x, from_x[i].1, from_y[j].1);
            i += usize::from(take_x);
            j += usize::from(!take_x);
            next
        }));
    }
}

pub(crate) type Pair = [Arc<Module>; 2];

/// The generators of both cores.
pub(crate) fn core_of(pair: &Pair) -> usize {
    pair[0].generators.len() + pair[1].generators.len()
}

/// The entries of both cores' matrices.
pub(crate) fn entries_of(pair: &Pair) -> usize {
    pair.iter().map(|module| module.matrix.columns().items().len()).sum()
}

pub(crate) fn grades_of(pair: &Pair) -> usize {
    pair.iter()
        .map(|module| module.ends.len() + module.generators.len() + module.relations.len())
        .sum()
}

/// A direct sum of single bars, whose ends are the pushes of fixed grades, and a *core* that has
/// to be reduced on every line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    /// Each bar's birth, then its death.
    pub ends: Points,
    pub generators: SortedPoints,
    pub relations: SortedPoints,
    pub matrix: Matrix,
}

impl Module {
    /// The presentation with `place`, which must keep the order, applied to its grades.
    pub fn new(presentation: &Presentation, place: impl Fn(Grade) -> Grade) -> Self {
        let sorted = |grades: &[Grade]| {
            SortedPoints::new(&grades.iter().copied().map(&place).collect::<Vec<_>>())
        };
        let (generators, rows) = sorted(presentation.generators());
        let (relations, columns) = sorted(presentation.relations());
        let mut new_row = Vec::new();
        invert(&rows, &mut new_row);
        let mut matrix = presentation.matrix().rearranged(&new_row, rows.len(), &columns);
        if !matrix.is_graph() {
            let mut priority = Vec::new();
            invert(&relations.by_x, &mut priority);
            matrix = Sweep::default().shortened(
                &matrix,
                &(0..columns.len() as u32).collect::<Vec<_>>(),
                &priority,
            );
        }
        Self { generators, relations, matrix, ..Self::default() }
    }

    /// The module with its axes swapped.
    pub fn transposed(&self) -> Self {
        let generators = self.generators.transposed();
        let relations = self.relations.transposed();
        let matrix =
            self.matrix.rearranged(&generators.by_x, generators.len(), &self.relations.by_x);
        let ends = (0..self.ends.len()).map(|end| self.ends.get(end));
        let ends = ends.map(|end| if end.y == NEVER { end } else { end.transposed() }).collect();
        Self { generators, relations, matrix, ends }
    }

    /// The largest `x`.
    pub fn width(&self) -> f64 {
        let last = |family: &SortedPoints| {
            family.by_x.last().map(|&index| family.points.x[index as usize])
        };
        self.ends
            .x
            .iter()
            .copied()
            .chain(last(&self.generators))
            .chain(last(&self.relations))
            .fold(0.0, larger)
    }

    pub fn bytes(&self) -> usize {
        let core = self.generators.len() + self.relations.len();
        let entries = self.matrix.columns();
        size_of::<Self>()
            + 16 * self.ends.len()
            + 20 * core
            + 8 * entries.len()
            + 4 * entries.items().len()
    }
}
