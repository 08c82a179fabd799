use crate::diagram::{Diagram, half_length, separation};
use crate::solver::Side;
use crate::{Bar, Error, Solver};

/// Two matched bars, or a bar and the diagonal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The index in the first diagram; `None` is the diagonal.
    pub a: Option<usize>,
    /// The index in the second diagram; `None` is the diagonal.
    pub b: Option<usize>,
    /// Their distance in the maximum norm.
    pub cost: f64,
}

/// An optimal matching. Every bar off the diagonal is in exactly one pair.
#[derive(Clone, Debug, PartialEq)]
pub struct Matching {
    pairs: Vec<Pair>,
}

impl Matching {
    /// All pairs.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// A pair whose cost is the distance; `None` if both diagrams are empty.
    pub fn longest(&self) -> Option<&Pair> {
        self.pairs.iter().max_by(|p, q| p.cost.total_cmp(&q.cost))
    }
}

/// An optimal matching between two diagrams.
///
/// # Errors
/// A NaN in a diagram.
pub fn matching(a: &[Bar], b: &[Bar]) -> Result<Matching, Error> {
    let mut solver = Solver::default();
    let radius = solver.distance(a, b)?;
    let Solver { a, b, mut side } = solver;
    let mut pairs = finite_pairs(&a, &b, radius, &mut side);
    pair_unbounded(&a, &b, &mut pairs);
    Ok(Matching { pairs })
}

fn finite_pairs(a: &Diagram, b: &Diagram, radius: f64, side: &mut Side) -> Vec<Pair> {
    let mut cover = |sources: &[Bar], targets: &[Bar]| -> Vec<Option<usize>> {
        side.within(sources, targets, radius);
        (0..sources.len()).map(|i| side.cover.target(i as u32).map(|j| j as usize)).collect()
    };
    let mut forward = cover(&a.finite, &b.finite);
    let backward = cover(&b.finite, &a.finite);
    let mut used = vec![false; b.finite.len()];
    forward.iter().flatten().for_each(|&j| used[j] = true);

    // Mendelsohn–Dulmage: a long bar that is left over claims its partner from the backward
    // cover, and the bar that it displaces does the same.
    for start in 0..used.len() {
        let mut left_over = Some(start).filter(|&j| !used[j]);
        while let Some((j, i)) = left_over.and_then(|j| Some((j, backward[j]?))) {
            used[j] = true;
            left_over = forward[i].replace(j);
            if let Some(displaced) = left_over {
                used[displaced] = false;
            }
        }
    }

    let from_a = forward.iter().enumerate().map(|(i, &j)| Pair {
        a: Some(a.indices[i]),
        b: j.map(|j| b.indices[j]),
        cost: j.map_or(half_length(a.finite[i]), |j| separation(a.finite[i], b.finite[j])),
    });
    let alone = |j: usize| Pair { a: None, b: Some(b.indices[j]), cost: half_length(b.finite[j]) };
    from_a.chain((0..used.len()).filter(|&j| !used[j]).map(alone)).collect()
}

fn pair_unbounded(a: &Diagram, b: &Diagram, pairs: &mut Vec<Pair>) {
    let mut left = a.unbounded.iter().peekable();
    let mut right = b.unbounded.iter().peekable();
    while let Some(kind) = left.peek().into_iter().chain(right.peek()).map(|bar| bar.kind).min() {
        let p = left.next_if(|bar| bar.kind == kind);
        let q = right.next_if(|bar| bar.kind == kind);
        let cost = p.zip(q).map_or(f64::INFINITY, |(p, q)| (p.position - q.position).abs());
        pairs.push(Pair { a: p.map(|bar| bar.index), b: q.map(|bar| bar.index), cost });
    }
}
