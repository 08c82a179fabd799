//! Lines on which two nearly equal modules may differ most. Their distance is mostly the move of one
//! grade, seen on a line of slope 1 that passes close by.

use matchdist_bifiltration::Grade;
use matchdist_sparse::{NONE, sort_by};

use super::pairing::{Grid, Pairing, apart};
use crate::module::{FlatLine, Module};
use crate::tuning::{MOST_SUSPECTS, OFFSETS, PROBES};

fn passing(grade: Grade, above: f64) -> FlatLine {
    FlatLine { slope: 1.0, intercept: grade.y - grade.x + above }
}

/// Past the grades that lie farthest from their nearest within `radius`, each after that length.
pub(super) fn past_largest_moves([a, b]: [&Module; 2], radius: f64) -> Vec<(f64, FlatLine)> {
    let mut moves = Vec::new();
    for (family, other) in [(&a.generators, &b.generators), (&a.relations, &b.relations)] {
        let grid = Grid::new(&other.points, radius);
        moves.extend(family.grades().filter_map(|grade| {
            let (length, index) = grid.clearly_nearest(grade)?;
            let is_along_x = (other.points.x[index as usize] - grade.x).abs() == length;
            Some((length, passing(grade, if is_along_x { 3.0 * length } else { -3.0 * length })))
        }));
    }
    sort_by(&mut moves, |p, q| q.0.total_cmp(&p.0));
    moves.dedup_by_key(|(length, _)| *length);
    moves.truncate(PROBES);
    moves
}

/// In groups: past the generators that moved farthest beyond `shift`, and past the `faults` of a map.
pub(super) fn past_faults(pairing: &Pairing, faults: &[Grade], shift: f64) -> Vec<Vec<FlatLine>> {
    let [firsts, others] = pairing.modules.map(|module| &module.generators.points);
    let pairs = pairing.partners[0].iter().enumerate().filter(|pair| *pair.1 != NONE);
    let moves = pairs.map(|(k, &partner)| (firsts.get(k), others.get(partner as usize)));
    let mut far: Vec<_> =
        moves.map(|(p, q)| (apart(p, q), p)).filter(|&(length, _)| length > shift).collect();
    sort_by(&mut far, |p, q| q.0.total_cmp(&p.0));
    let mut suspects: Vec<Grade> = Vec::new();
    for grade in far.iter().take(PROBES / 2).map(|&(_, grade)| grade).chain(faults.iter().copied())
    {
        if suspects.len() < MOST_SUSPECTS
            && suspects.iter().all(|&suspect| apart(suspect, grade) > shift)
        {
            suspects.push(grade);
        }
    }
    let group = |grades: &[Grade], away: f64| {
        grades
            .iter()
            .flat_map(|&suspect| [passing(suspect, away), passing(suspect, -away)])
            .collect()
    };
    let offsets = OFFSETS.iter().take((MOST_SUSPECTS / suspects.len().max(1)).max(2));
    offsets
        .flat_map(|offset| suspects.chunks(PROBES).map(move |some| group(some, offset * shift)))
        .collect()
}
