//! A module as one or two matrices whose reductions give its bars on any line.

use matchdist_bifiltration::Triple;
use matchdist_bottleneck::Bar;
use matchdist_persistence::Reducer;
use matchdist_sparse::{Matrix, NONE, Substitution, refill};

use crate::chains::Chains;
use crate::line::Push;
use crate::{Line, Module};

/// Which bars a matrix gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// It is a presentation: a row is paired with a column, or never dies.
    All,
    /// Only the pairs count.
    Finite,
    /// Each column that is paired with a [`CLASS`] gives birth to a bar that never dies. The rows are
    /// not pushed, so their order is fixed.
    Endless,
}

/// The grades that mark the rows of [`Kind::Endless`].
pub(crate) const CLASS: Triple = [0.0; 3];
const FACE: Triple = [1.0; 3];

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub kind: Kind,
    pub rows: Vec<Triple>,
    pub columns: Vec<Triple>,
    pub matrix: Matrix,
    /// The transpose, if that is a graph and the matrix is none.
    pub dual: Option<Matrix>,
    /// Bars that have been split off: a birth, and perhaps a death.
    pub bars: Vec<(Triple, Option<Triple>)>,
}

fn dual_graph(matrix: &Matrix) -> Option<Matrix> {
    (!matrix.is_graph()).then(|| matrix.transposed()).filter(Matrix::is_graph)
}

/// For each row its column, if both come in the order of their indices.
fn pairs_in_order(matrix: &Matrix) -> Vec<u32> {
    let orders = [matrix.rows(), matrix.columns().len()].map(|len| (0..len as u32).collect());
    let mut slicer = Slicer { orders, ..Slicer::default() };
    slicer.reduce(matrix, dual_graph(matrix).as_ref());
    slicer.killers
}

impl Part {
    pub fn new(kind: Kind, rows: Vec<Triple>, columns: Vec<Triple>, matrix: Matrix) -> Self {
        Self { kind, rows, columns, dual: dual_graph(&matrix), matrix, bars: Vec::new() }
    }

    /// The finite bars of homology are those of all chains up to the relations.
    pub fn all_of(module: &Chains) -> Vec<Self> {
        let kind =
            if module.boundaries().columns().items().is_empty() { Kind::All } else { Kind::Finite };
        let main = Self::new(
            kind,
            module.generators().into(),
            module.relations().into(),
            module.sums().clone(),
        );
        [main]
            .into_iter()
            .chain((kind == Kind::Finite).then(|| Self::endless(module)).flatten())
            .collect()
    }

    /// A column for each generator: its boundary, over its coordinates in the homology that is left in
    /// the end. `None` if nothing is.
    fn endless(module: &Chains) -> Option<Self> {
        let boundaries = module.boundaries();
        let count = module.generators().len();
        let mut places: Vec<u32> = (0..count as u32).collect();
        // A cycle is known by its generators outside a largest set without cycles.
        let forest: Vec<u32> =
            pairs_in_order(boundaries).into_iter().filter(|&generator| generator != NONE).collect();
        for &generator in &forest {
            places[generator as usize] = NONE;
        }
        let relations: Vec<u32> = (0..module.relations().len() as u32).collect();
        let mut sums = module.sums().rearranged(&places, count, &relations);
        let rank = pairs_in_order(&sums).iter().filter(|&&relation| relation != NONE).count();
        let classes = count - forest.len() - rank;
        if classes == 0 {
            return None;
        }

        for &place in &places {
            sums.push((place != NONE).then_some(place));
        }
        let mut substitution = Substitution::default();
        substitution.reset(&sums);
        for column in 0..relations.len() {
            if let Some(&youngest) = substitution.expand(&sums, column).last() {
                substitution.eliminate(youngest);
            }
        }
        let left = (0..count).filter(|&row| places[row] != NONE && substitution.is_left(row));
        let left = Vec::from_iter(left);
        let mut matrix = Matrix::with_capacity(classes + boundaries.rows(), count);
        for (generator, faces) in boundaries.columns().iter().enumerate() {
            let rows = substitution.expand(&sums, relations.len() + generator).iter();
            let coordinates =
                rows.map(|&row| left.partition_point(|&other| other < row as usize) as u32);
            matrix.push(coordinates.chain(faces.iter().map(|face| classes as u32 + face)));
        }
        let rows = (0..matrix.rows()).map(|row| if row < classes { CLASS } else { FACE }).collect();
        Some(Self::new(Kind::Endless, rows, module.generators().into(), matrix))
    }

    /// `change` must keep the order.
    pub fn map_grades(mut self, change: impl Fn(Triple) -> Triple) -> Self {
        let rows = if self.kind == Kind::Endless { &mut [][..] } else { &mut self.rows };
        let ends = self.bars.iter_mut().flat_map(|(birth, death)| [birth].into_iter().chain(death));
        for grade in rows.iter_mut().chain(&mut self.columns).chain(ends) {
            *grade = change(*grade);
        }
        self
    }

    pub fn size(&self) -> usize {
        self.rows.len() + self.columns.len() + 2 * self.bars.len()
    }

    /// What pushes the rows.
    pub fn for_rows<'a>(&self, line: &'a Push) -> &'a Push {
        if self.kind == Kind::Endless { &Push::DIAGONAL } else { line }
    }
}

/// Writes the indices by increasing height.
pub(crate) fn sort_along(
    line: &Push,
    grades: impl Iterator<Item = (Triple, u32)>,
    keyed: &mut Vec<(i64, u32)>,
    order: &mut Vec<u32>,
) {
    let key = |height: f64| {
        let bits = height.to_bits() as i64;
        bits ^ ((bits >> 63) as u64 >> 1) as i64
    };
    keyed.clear();
    keyed.extend(grades.map(|(grade, index)| (key(line.height(grade)), index)));
    keyed.sort_unstable_by_key(|&(key, _)| key);
    order.clear();
    order.extend(keyed.iter().map(|&(_, index)| index));
}

/// Reduces parts along lines, and keeps its buffers.
#[derive(Debug, Default)]
pub(crate) struct Slicer {
    reducer: Reducer,
    keyed: Vec<(i64, u32)>,
    /// Of the rows and of the columns.
    pub orders: [Vec<u32>; 2],
    /// For each row its column, or `NONE`.
    pub killers: Vec<u32>,
}

impl Slicer {
    pub fn pair(&mut self, part: &Part, line: &Push) {
        let [rows, columns] = &mut self.orders;
        sort_along(part.for_rows(line), part.rows.iter().copied().zip(0..), &mut self.keyed, rows);
        sort_along(line, part.columns.iter().copied().zip(0..), &mut self.keyed, columns);
        self.reduce(&part.matrix, part.dual.as_ref());
    }

    /// The transpose has the same pairs, in the reversed orders.
    fn reduce(&mut self, matrix: &Matrix, dual: Option<&Matrix>) {
        let Self { reducer, orders, killers, .. } = self;
        let Some(dual) = dual else {
            return reducer.pair(matrix, &orders[0], &orders[1]).clone_into(killers);
        };
        refill(killers, matrix.rows(), NONE);
        for order in orders.iter_mut() {
            order.reverse();
        }
        let pairs = reducer.pair(dual, &orders[1], &orders[0]).iter().zip(0..);
        for (&row, column) in pairs.filter(|&(&row, _)| row != NONE) {
            killers[row as usize] = column;
        }
        for order in orders.iter_mut() {
            order.reverse();
        }
    }

    /// The bars of positive length, up to where the line reaches the `corner`.
    pub fn diagram(&mut self, parts: &[Part], corner: Triple, line: &Push) -> Vec<Bar> {
        let end = line.end(corner);
        let mut bars = Vec::new();
        for part in parts {
            self.pair(part, line);
            let paired = part.rows.iter().zip(&self.killers).filter_map(|(&row, &killer)| {
                match (part.kind, part.columns.get(killer as usize).copied()) {
                    (Kind::Endless, column) => {
                        column.filter(|_| row == CLASS).map(|birth| (birth, None))
                    }
                    (Kind::Finite, None) => None,
                    (_, column) => Some((row, column)),
                }
            });
            let heights = |(birth, death): (Triple, Option<Triple>)| {
                (line.height(birth), death.map_or(end, |death| line.height(death).min(end)))
            };
            bars.extend(
                paired.chain(part.bars.iter().copied()).map(heights).filter(|bar| bar.0 < bar.1),
            );
        }
        bars
    }
}

/// For each line, the `(birth, death)` pairs of positive length in increasing order. They are heights, so
/// the bottleneck distance between two such diagrams is a lower bound on the matching distance.
pub fn diagrams_along(module: &Module, lines: &[Line]) -> Vec<Vec<Bar>> {
    let origin = module.reach().unwrap_or_default().min;
    let moved = |grade: Triple| std::array::from_fn(|axis| grade[axis] - origin[axis]);
    let parts =
        Vec::from_iter(Part::all_of(&module.open).into_iter().map(|part| part.map_grades(moved)));
    let mut slicer = Slicer::default();
    let along = |&line: &Line| {
        let mut bars = slicer.diagram(&parts, moved(module.corner), &Push::of(line, origin));
        matchdist_sparse::sort_by(&mut bars, |p, q| p.0.total_cmp(&q.0).then(p.1.total_cmp(&q.1)));
        bars
    };
    lines.iter().map(along).collect()
}
