//! Textbook algorithms that share no code with the fast ones.

use std::collections::{BTreeMap, BTreeSet};

use matchdist_bifiltration::{Bifiltration, Grade};

/// A diagram's points.
pub type Bars = Vec<(f64, f64)>;

/// The bars by birth, then death.
pub fn sorted(mut bars: Bars) -> Bars {
    bars.sort_by(|p, q| p.0.total_cmp(&q.0).then(p.1.total_cmp(&q.1)));
    bars
}

/// The least height of a cell's grades.
pub fn value(grades: &[Grade], height: impl Fn(f64, f64) -> f64) -> f64 {
    grades.iter().map(|grade| height(grade.x, grade.y)).fold(f64::INFINITY, f64::min)
}

/// Each column's pivot after reduction from left to right.
pub fn pivots(columns: impl IntoIterator<Item = BTreeSet<u32>>) -> Vec<Option<u32>> {
    let mut reduced: BTreeMap<u32, BTreeSet<u32>> = BTreeMap::new();
    let reduce = |mut column: BTreeSet<u32>| {
        while let Some(earlier) = column.last().and_then(|pivot| reduced.get(pivot)) {
            column = &column ^ earlier;
        }
        let pivot = *column.last()?;
        reduced.insert(pivot, column);
        Some(pivot)
    };
    columns.into_iter().map(reduce).collect()
}

/// The sorted diagram of the filtration by `height`, from one reduction of the whole complex.
pub fn diagram(
    complex: &Bifiltration,
    dimension: usize,
    height: impl Fn(f64, f64) -> f64 + Copy,
) -> Bars {
    let mut cells: Vec<(f64, usize, u32)> = Vec::new();
    for d in dimension.saturating_sub(1)..=dimension + 1 {
        let layer = complex.cells(d);
        cells.extend((0..layer.len()).map(|i| (value(layer.grades(i), height), d, i as u32)));
    }
    cells.sort_by(|p, q| p.0.total_cmp(&q.0).then(p.1.cmp(&q.1)));
    let rank: BTreeMap<_, u32> = cells.iter().map(|&(_, d, i)| (d, i)).zip(0..).collect();
    let pivots = pivots(cells.iter().map(|&(_, d, i)| {
        let faces = complex.cells(d).faces(i as usize).iter().filter(|_| d >= dimension);
        faces.map(|&face| rank[&(d - 1, face)]).collect()
    }));
    let mut deaths = vec![f64::INFINITY; cells.len()];
    for (cell, pivot) in cells.iter().zip(&pivots) {
        if let Some(pivot) = *pivot {
            deaths[pivot as usize] = cell.0;
        }
    }
    let births = (0..cells.len()).filter(|&k| cells[k].1 == dimension && pivots[k].is_none());
    sorted(births.map(|k| (cells[k].0, deaths[k])).filter(|bar| bar.0 < bar.1).collect())
}

/// The bottleneck distance of diagrams with finite births: the least cost at which each one's
/// long bars can be placed on the other's.
pub fn bottleneck(a: &Bars, b: &Bars) -> f64 {
    let cost = |p: &(f64, f64), q: &(f64, f64)| {
        (p.0 - q.0).abs().max(if p.1 == q.1 { 0.0 } else { (p.1 - q.1).abs() })
    };
    let half = |bar: &(f64, f64)| (bar.1 - bar.0) / 2.0;
    let covers = |from: &Bars, to: &Bars, limit: f64| {
        let near = |p| (0..to.len()).filter(|&j| cost(p, &to[j]) <= limit).collect();
        let edges: Vec<Vec<usize>> = from.iter().filter(|p| half(p) > limit).map(near).collect();
        let mut mate = vec![None; to.len()];
        (0..edges.len()).all(|i| place(i, &edges, &mut mate, &mut vec![false; to.len()]))
    };
    let pairs = a.iter().flat_map(|p| b.iter().map(|q| cost(p, q)));
    let mut costs: Vec<f64> = pairs.chain(a.iter().chain(b).map(half)).chain([0.0]).collect();
    costs.sort_by(f64::total_cmp);
    costs[costs.partition_point(|&limit| !(covers(a, b, limit) && covers(b, a, limit)))]
}

fn place(i: usize, edges: &[Vec<usize>], mate: &mut [Option<usize>], seen: &mut [bool]) -> bool {
    let spot = edges[i].iter().find(|&&j| {
        !std::mem::replace(&mut seen[j], true)
            && mate[j].is_none_or(|k| place(k, edges, mate, seen))
    });
    let Some(&j) = spot else { return false };
    mate[j] = Some(i);
    true
}

/// The weighted bottleneck distance along a line whose direction's larger coordinate is 1.
pub fn along_line(
    complexes: [&Bifiltration; 2],
    dimension: usize,
    point: Grade,
    direction: Grade,
) -> f64 {
    let push = |x: f64, y: f64| (direction.y * (x - point.x)).max(direction.x * (y - point.y));
    let [a, b] = complexes.map(|complex| diagram(complex, dimension, push));
    bottleneck(&a, &b)
}
