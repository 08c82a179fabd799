//! Cancels summands that both modules have, up to a small move of their grades.
//!
//! The distance of two direct sums is at most the largest distance of their summands. So what is
//! left bounds the pair from above, unless it is closer than that move.

use matchdist_bifiltration::Grade;
use matchdist_sparse::{Forest, Matrix, NONE};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::larger;
use crate::module::{Module, Pair, Points};
use crate::tuning::WINDOW;

fn apart<const N: usize>(item: &[Grade; N], other: &[Grade; N]) -> f64 {
    item.iter()
        .zip(other)
        .map(|(p, q)| larger((p.x - q.x).abs(), (p.y - q.y).abs()))
        .fold(0.0, larger)
}

/// `N` grades that follow each other in a list.
struct Item<const N: usize> {
    grades: [Grade; N],
    index: usize,
}

impl<const N: usize> Item<N> {
    fn height(&self) -> f64 {
        self.grades[0].y
    }
}

/// Takes the grades `N` at a time, and gives each such item of the first list a twin within
/// `reach` in the second, or `NONE`. The closest choose first.
fn twins<const N: usize>(lists: [&Points; 2], reach: f64) -> Vec<u32> {
    let [firsts, others] = lists.map(|points| {
        let item = |at: usize| Item::<N> {
            grades: std::array::from_fn(|k| points.get(N * at + k)),
            index: at,
        };
        let mut items: Vec<_> = (0..points.len() / N).map(item).collect();
        items.sort_by(|p, q| p.height().total_cmp(&q.height()));
        items
    });
    let mut middle = 0;
    let mut candidates = Vec::new();
    for Item { grades, index } in &firsts {
        let y = grades[0].y;
        middle += others[middle..].iter().take_while(|other| other.height() < y).count();
        let below = others[..middle]
            .iter()
            .rev()
            .take(WINDOW)
            .take_while(|other| other.height() >= y - reach);
        let above =
            others[middle..].iter().take(WINDOW).take_while(|other| other.height() <= y + reach);
        let all = below.chain(above).map(|other| (apart(grades, &other.grades), other.index));
        let mut least = reach;
        let start = candidates.len();
        for (length, at) in all {
            if length < least {
                candidates.truncate(start);
                least = length;
            }
            if length <= least {
                candidates.push((length.to_bits(), *index, at));
            }
        }
    }
    candidates.sort_unstable();
    let mut twins = vec![NONE; firsts.len()];
    let mut is_taken = vec![false; others.len()];
    for (_, index, at) in candidates {
        if twins[index] == NONE && !is_taken[at] {
            twins[index] = at as u32;
            is_taken[at] = true;
        }
    }
    twins
}

/// The generators of both cores are joined by relations and as twins. Those that stay are joined to this.
const STAYS: u32 = 0;

/// Whether each generator of each core stays: all but the components that have one matrix in both.
fn staying_rows([a, b]: [&Module; 2], reach: f64) -> [Vec<bool>; 2] {
    let twins = twins::<1>([&a.generators.points, &b.generators.points], reach);
    let counts = [a, b].map(|module| module.generators.len() as u32);
    let starts = [1, 1 + twins.len() as u32];
    let mut groups = Forest::default();
    groups.reset((starts[1] + counts[1]) as usize);
    for (row, &twin) in twins.iter().enumerate() {
        groups.merge(starts[0] + row as u32, if twin == NONE { STAYS } else { starts[1] + twin });
    }
    for row in 0..counts[1] {
        if groups.root(starts[1] + row) == starts[1] + row {
            groups.merge(starts[1] + row, STAYS);
        }
    }
    let mut waiting = FxHashMap::<&[u32], SmallVec<[Grade; 2]>>::default();
    for (column, rows) in b.matrix.columns().iter().enumerate() {
        for two in rows.windows(2) {
            groups.merge(starts[1] + two[0], starts[1] + two[1]);
        }
        waiting.entry(rows).or_default().push(b.relations.points.get(column));
    }
    for (column, rows) in a.matrix.columns().iter().enumerate() {
        for two in rows.windows(2) {
            groups.merge(starts[0] + two[0], starts[0] + two[1]);
        }
        let mut image: SmallVec<[u32; 8]> = rows.iter().map(|&row| twins[row as usize]).collect();
        image.sort_unstable();
        let is_twin = |&other: &Grade| apart(&[a.relations.points.get(column)], &[other]) <= reach;
        let key = waiting.get_key_value(&image[..]).map(|(&key, _)| key);
        let twin = key
            .and_then(|key| waiting.get_mut(key))
            .and_then(|all| Some(all.remove(all.iter().position(is_twin)?)));
        if let (None, Some(row)) = (twin, rows.first()) {
            groups.merge(starts[0] + row, STAYS);
        }
    }
    for row in waiting
        .iter()
        .filter(|(_, unpaired)| !unpaired.is_empty())
        .filter_map(|(rows, _)| rows.first())
    {
        groups.merge(starts[1] + row, STAYS);
    }
    [0, 1]
        .map(|side| (0..counts[side]).map(|row| groups.root(starts[side] + row) == STAYS).collect())
}

/// The module with only some of its single bars, and some whole components of its core.
fn part(module: &Module, keeps_bar: &[bool], keeps_row: &[bool]) -> Module {
    let ends = (0..module.ends.len()).filter(|end| keeps_bar[end / 2]);
    let all = module.matrix.columns();
    let mut places = Vec::new();
    let rows: Vec<u32> =
        (0..keeps_row.len() as u32).filter(|&row| keeps_row[row as usize]).collect();
    let is_kept =
        |&column: &u32| all[column as usize].first().is_some_and(|&row| keeps_row[row as usize]);
    let columns: Vec<u32> = (0..all.len() as u32).filter(is_kept).collect();
    let relations = module.relations.select(&columns, &mut places);
    let generators = module.generators.select(&rows, &mut places);
    let mut matrix = Matrix::with_capacity(rows.len(), columns.len());
    for &column in &columns {
        matrix.push(all[column as usize].iter().map(|&row| places[row as usize]));
    }
    Module { ends: ends.map(|end| module.ends.get(end)).collect(), generators, relations, matrix }
}

/// The pair without summands that are at most `reach` apart.
pub(super) fn without_twins([a, b]: &Pair, reach: f64) -> Pair {
    let twins = twins::<2>([&a.ends, &b.ends], reach);
    let mut others = vec![true; b.ends.len() / 2];
    for &twin in twins.iter().filter(|&&twin| twin != NONE) {
        others[twin as usize] = false;
    }
    let unpaired: Vec<bool> = twins.iter().map(|&twin| twin == NONE).collect();
    let rows = staying_rows([a, b], reach);
    [part(a, &unpaired, &rows[0]).into(), part(b, &others, &rows[1]).into()]
}
