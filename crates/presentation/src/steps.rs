//! The homology of a [`Stepped`] bifiltration, from one ordinary persistence computation a step.
//!
//! Each bar of each step is a generator. One relation ends it at its death, and another says what
//! it becomes at the next step. Memory follows the bars, not the cells' grades.

use matchdist_bifiltration::{Cells, Grade, Stepped};
use matchdist_sparse::interrupt::checkpoint_at;
use matchdist_sparse::{BitTree, Forest, KernelBasis, Matrix, NONE, Ragged, Sweep};
use rayon::prelude::*;

use crate::graded::Graded;
use crate::tree::Tree;

/// The steps that are held in memory at once, for each thread.
const STEPS_PER_THREAD: usize = 2;

struct Bar {
    birth: f64,
    death: f64,
    /// The cell that gives birth to it.
    cell: u32,
    /// In dimension 0, the bar that it merges into.
    elder: Option<u32>,
}

/// The persistence of one step. Cells are named by their rank in its order.
#[derive(Default)]
struct Level {
    bars: Vec<Bar>,
    order: Vec<u32>,
    rank: Vec<u32>,
    /// For each rank, its bar; `NONE` if that has no length. In dimension 0 it is then the bar of
    /// the component that the vertex joins.
    bar_of: Vec<u32>,
    /// A basis of the cycles, in which each one has another last cell.
    cycles: Ragged<u32>,
    cycle_of: Vec<u32>,
    /// In dimension 1 its edges are left out of the cycles, which keeps them short.
    tree: Tree,
}

impl Level {
    #[inline]
    fn flip(&self, cell: u32, working: &mut BitTree) {
        let rank = self.rank[cell as usize];
        if !self.tree.holds(rank) {
            working.flip(rank);
        }
    }
}

/// The cells that are present, by height. Ties go by their own values, as in `by_value`.
fn order(by_value: &[u32], heights: &[f64]) -> Vec<u32> {
    let present = by_value.iter().filter(|&&cell| heights[cell as usize].is_finite());
    let key = |cell: u32| (Grade::new(0.0, heights[cell as usize]).sort_key() as u64, cell);
    let mut keyed: Vec<_> = present.map(|&cell| key(cell)).collect();
    keyed.sort_by_key(|&(height, _)| height);
    keyed.into_iter().map(|(_, cell)| cell).collect()
}

struct Homology<'a> {
    complex: &'a Stepped,
    dimension: usize,
    /// The cells of that dimension and of the next, by their own values.
    by_value: [Vec<u32>; 2],
}

impl Homology<'_> {
    fn cells(&self, dimension: usize) -> &Cells {
        self.complex.complex().cells(dimension)
    }

    fn level(&self, step: usize) -> Level {
        let heights = self.complex.heights(step, self.dimension + 1);
        let of_cells = &heights[self.dimension][..];
        let above = &heights[self.dimension + 1][..];
        let mut level = Level {
            order: order(&self.by_value[0], of_cells),
            rank: vec![NONE; of_cells.len()],
            ..Level::default()
        };
        for (&cell, rank) in level.order.iter().zip(0..) {
            level.rank[cell as usize] = rank;
        }
        let killers = order(&self.by_value[1], above);
        let mut deaths = vec![f64::INFINITY; level.order.len()];
        let mut elders = Vec::new();
        if self.dimension == 0 {
            elders = self.merge_components(&level, &killers, |rank, edge| {
                deaths[rank as usize] = above[edge as usize]
            });
        } else {
            self.reduce(&mut level, &killers, |rank, cell| {
                deaths[rank as usize] = above[cell as usize]
            });
            self.add_lasting_cycles(&mut level);
        }
        for (rank, (&cell, death)) in level.order.iter().zip(deaths).enumerate() {
            let birth = of_cells[cell as usize];
            let elder =
                elders.get(rank).and_then(|&elder| level.bar_of.get(elder as usize)).copied();
            if birth < death && level.cycle_of.get(rank) != Some(&NONE) {
                level.bar_of.push(level.bars.len() as u32);
                level.bars.push(Bar { birth, death, cell, elder });
            } else {
                level.bar_of.push(elder.unwrap_or(NONE));
            }
        }
        level
    }

    /// Returns for each vertex the elder one that it merges into.
    fn merge_components(
        &self,
        level: &Level,
        edges: &[u32],
        mut dies: impl FnMut(u32, u32),
    ) -> Vec<u32> {
        let mut forest = Forest::default();
        let mut elders = vec![NONE; level.order.len()];
        forest.reset(level.order.len());
        for &edge in edges {
            checkpoint_at(edge as usize);
            let ends = self.cells(1).faces(edge as usize);
            let [a, b] = [0, 1].map(|end| forest.root(level.rank[ends[end] as usize]));
            if a != b {
                forest.attach(a.max(b), a.min(b));
                elders[a.max(b) as usize] = a.min(b);
                dies(a.max(b), edge);
            }
        }
        elders
    }

    fn reduce(&self, level: &mut Level, killers: &[u32], mut dies: impl FnMut(u32, u32)) {
        let mut working = BitTree::default();
        let above = self.cells(self.dimension + 1);
        working.reset(level.order.len());
        level.cycle_of = vec![NONE; level.order.len()];
        if self.dimension == 1 {
            level.tree = Tree::new(self.cells(0).len(), self.cells(1), &level.order);
        }
        let mut left = Vec::new();
        for &cell in killers {
            checkpoint_at(cell as usize);
            for &face in above.faces(cell as usize) {
                level.flip(face, &mut working);
            }
            while let Some(rank) = working.pop() {
                match level.cycle_of[rank as usize] {
                    NONE => left.push(rank),
                    // Without a tree, going on below the pivot would only make the cycle longer.
                    _ if self.dimension > 1 && !left.is_empty() => left.push(rank),
                    cycle => level.cycles[cycle as usize][1..]
                        .iter()
                        .for_each(|&rank| working.flip(rank)),
                }
            }
            if let Some(&pivot) = left.first() {
                level.cycle_of[pivot as usize] = level.cycles.len() as u32;
                level.cycles.push(left.drain(..));
                dies(pivot, cell);
            }
        }
    }

    /// The cycles that are never filled lie among the cells that no boundary ends on.
    fn add_lasting_cycles(&self, level: &mut Level) {
        let open: Vec<u32> = (0..level.order.len() as u32)
            .filter(|&rank| level.cycle_of[rank as usize] == NONE)
            .collect();
        if self.dimension == 1 {
            for rank in open.into_iter().filter(|&rank| !level.tree.holds(rank)) {
                level.cycle_of[rank as usize] = level.cycles.len() as u32;
                level.cycles.push([rank]);
            }
            return;
        }
        let faces = open
            .iter()
            .map(|&rank| self.cells(self.dimension).faces(level.order[rank as usize] as usize));
        let matrix = Matrix::from_columns(self.cells(self.dimension - 1).len(), faces)
            .expect("the faces were validated");
        let all = (0..open.len() as u32).collect::<Vec<_>>();
        let mut independent = Vec::new();
        Sweep::default().independent(&matrix, &all, &all, &mut independent);
        if independent.contains(&false) {
            for vector in KernelBasis::new(&matrix, &all, &all).vectors().iter() {
                level.cycle_of[open[vector[vector.len() - 1] as usize] as usize] =
                    level.cycles.len() as u32;
                level.cycles.push(vector.iter().map(|&place| open[place as usize]));
            }
        }
    }

    /// For each bar of `from`, the bars of `to` that it becomes at its birth.
    fn images(&self, from: &Level, to: &Level) -> Ragged<u32> {
        let mut working = BitTree::default();
        working.reset(to.order.len());
        let image = |bar: &Bar| {
            if self.dimension == 0 {
                return vec![to.bar_of[to.rank[bar.cell as usize] as usize]];
            }
            let cycle = &from.cycles[from.cycle_of[from.rank[bar.cell as usize] as usize] as usize];
            for cell in cycle.iter().map(|&rank| from.order[rank as usize]) {
                to.flip(cell, &mut working);
                from.tree.complete(self.cells(1), cell, |edge| to.flip(edge, &mut working));
            }
            let mut image = Vec::new();
            while let Some(pivot) = working.max() {
                for &rank in &to.cycles[to.cycle_of[pivot as usize] as usize] {
                    working.flip(rank);
                }
                let other = to.bar_of[pivot as usize];
                if to.bars.get(other as usize).is_some_and(|other| other.death > bar.birth) {
                    image.push(other);
                }
            }
            image.reverse();
            image
        };
        from.bars.iter().map(image).collect()
    }
}

/// Whether every edge has two vertices, as the shortcuts for components and loops need.
pub(crate) fn is_supported(complex: &Stepped, dimension: usize) -> bool {
    let edges = complex.complex().cells(1);
    dimension > 1 || (0..edges.len()).all(|edge| edges.faces(edge).len() == 2)
}

pub(crate) fn relations(complex: &Stepped, dimension: usize) -> Graded {
    let by_value = [0, 1].map(|up| {
        Grade::order(
            complex
                .complex()
                .cells(dimension + up)
                .all_grades()
                .iter()
                .map(|grade| grade.transposed()),
        )
    });
    let homology = Homology { complex, dimension, by_value };
    let steps = complex.steps();
    let mut rows = Vec::new();
    let mut columns = Vec::new();
    let mut sums = Ragged::default();
    let mut levels = vec![Level::default()];
    let at_once = STEPS_PER_THREAD * rayon::current_num_threads();
    for start in (0..steps.len()).step_by(at_once) {
        let batch = start..steps.len().min(start + at_once);
        levels.drain(..levels.len() - 1);
        levels.par_extend(batch.clone().into_par_iter().map(|step| homology.level(step)));
        let images: Vec<_> =
            levels.par_windows(2).map(|pair| homology.images(&pair[0], &pair[1])).collect();
        for ((pair, images), &x) in levels.windows(2).zip(images).zip(&steps[batch]) {
            let first = rows.len() as u32;
            for ((bar, image), generator) in
                pair[0].bars.iter().zip(images.iter()).zip(first - pair[0].bars.len() as u32..)
            {
                columns.push(Grade::new(x, bar.birth));
                sums.push([generator].into_iter().chain(image.iter().map(|&other| first + other)));
            }
            for (bar, generator) in pair[1].bars.iter().zip(first..) {
                rows.push(Grade::new(x, bar.birth));
                if bar.death.is_finite() {
                    columns.push(Grade::new(x, bar.death));
                    sums.push(bar.elder.map(|elder| first + elder).into_iter().chain([generator]));
                }
            }
        }
    }
    let mut matrix = Matrix::with_capacity(rows.len(), sums.len());
    for sum in sums.iter() {
        matrix.push(sum.iter().copied());
    }
    Graded { rows, columns, matrix }
}
