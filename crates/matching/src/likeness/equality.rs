//! Recognises one module in two bases, which the search could only do by visiting every line.
//!
//! The diagrams on all lines follow from `dim(G_p ∩ R_q)`, where `G_p` is spanned by the generators
//! up to `p` and `R_q` by the relations up to `q`. One sweep over the relations gives that number
//! for every `q`, and for every `p` whose generators come first in the order of the rows.

use std::borrow::Cow;

use matchdist_bifiltration::Grade;
use matchdist_presentation::Presentation;
use matchdist_sparse::{Echelon, NONE, invert};
use rayon::prelude::*;

use crate::tuning::ENTRIES_PER_STEP;

fn have_equal_grades(a: &Presentation, b: &Presentation) -> bool {
    a.generators() == b.generators() && a.relations() == b.relations()
}

/// Both modules with each run of close coordinates made equal, and the widest run.
///
/// Only the diagrams of the merged modules are compared, and those modules need not be isomorphic. So
/// each may have moved by half a run, however near the other's coordinates lie to its own.
fn snapped(modules: [&Presentation; 2], gap: Grade) -> Option<([Presentation; 2], Grade)> {
    let runs = |of: fn(Grade) -> f64| {
        let mut values: Vec<f64> =
            modules.iter().flat_map(|module| module.grades().map(of)).collect();
        values.sort_unstable_by(f64::total_cmp);
        let runs = values.chunk_by(|a, b| b - a <= of(gap));
        let width = |run: &[f64]| run[run.len() - 1] - run[0];
        (runs.clone().map(|run| run[0]).collect::<Vec<_>>(), runs.map(width).fold(0.0, f64::max))
    };
    let (xs, width) = runs(|grade| grade.x);
    let (ys, height) = runs(|grade| grade.y);
    let down =
        |starts: &[f64], value: f64| starts[starts.partition_point(|&start| start <= value) - 1];
    let [a, b] =
        modules.map(|module| module.map_grades(|p| Grade::new(down(&xs, p.x), down(&ys, p.y))));
    Some(([a.ok()?.minimal(), b.ok()?.minimal()], Grade::new(width, height)))
}

/// Whether each one's relations follow from the other's, with the generators as they are.
fn have_equal_relations(a: &Presentation, b: &Presentation) -> bool {
    let both = [a, b].into_iter().flat_map(|module| {
        module.relations().iter().copied().zip(module.matrix().columns().iter())
    });
    // Two minimal sets of relations with equal grades add up to no more only if they are equivalent.
    let [a, b] = [a, b].map(Presentation::minimal);
    have_equal_grades(&a, &b)
        && Presentation::new(a.generators(), both)
            .is_ok_and(|all| have_equal_grades(&all.minimal(), &a))
}

/// The `x` of each sweep. Rows are sorted by `y`, so one sweep also serves the smaller `x` until
/// it leaves out a generator that is lower than one it keeps.
fn sweeps(generators: &[Grade]) -> Vec<f64> {
    let by_x: Vec<Grade> = Grade::order(generators.iter().copied())
        .iter()
        .map(|&index| generators[index as usize])
        .collect();
    let mut limits = Vec::new();
    let mut highest = f64::NEG_INFINITY;
    for pair in by_x.windows(2) {
        highest = highest.max(pair[0].y);
        if pair[0].x < pair[1].x && pair[1].y < highest {
            limits.push(pair[0].x);
        }
    }
    limits.into_iter().chain(by_x.last().map(|last| last.x)).collect()
}

/// Whether the numbers agree for all `p` with `p.x = limit`.
fn agree_up_to(modules: [&Presentation; 2], priority: &[u32], by_x: &[u32], limit: f64) -> bool {
    let generators = modules[0].generators();
    let relations = modules[0].relations();
    let (early, late): (Vec<u32>, Vec<u32>) =
        (0..generators.len() as u32).partition(|&row| generators[row as usize].x <= limit);
    let mut rank = Vec::new();
    invert(&[&early[..], &late].concat(), &mut rank);
    // Only the rows up to some `p` can be compared, so those between two such ends count as one.
    let mut group = vec![0_u32; early.len()];
    let mut rightmost = f64::NEG_INFINITY;
    for (place, pair) in early.windows(2).enumerate() {
        let [grade, next] = [0, 1].map(|k| generators[pair[k] as usize]);
        rightmost = rightmost.max(grade.x);
        group[place + 1] = group[place] + u32::from(next.y > grade.y || next.x > rightmost);
    }
    let mut states = [(); 2].map(|()| (Echelon::default(), vec![NONE; early.len()]));
    for (echelon, _) in &mut states {
        echelon.reset(generators.len());
    }
    // What one module gains at this `y`, or the other loses.
    let mut changes = [Vec::new(), Vec::new()];
    let mut column = Vec::new();
    (0..relations.len()).all(|index| {
        for (side, (echelon, holders)) in states.iter_mut().enumerate() {
            column.clear();
            column.extend(modules[side].relation(index).iter().map(|&row| rank[row as usize]));
            column.sort_unstable();
            echelon.insert(&column, priority[index], |step| {
                let Some(holder) =
                    holders.get_mut(step.pivot as usize).filter(|holder| **holder != step.smaller)
                else {
                    return;
                };
                let pair = |priority: u32| {
                    let relation = relations[*by_x.get(priority as usize)? as usize];
                    Some((group[step.pivot as usize], (relation.x + 0.0).to_bits()))
                };
                changes[1 - side].extend(pair(std::mem::replace(holder, step.smaller)));
                changes[side].extend(pair(step.smaller));
            });
        }
        if relations.get(index + 1).is_some_and(|next| next.y == relations[index].y) {
            return true;
        }
        for list in &mut changes {
            list.sort_unstable();
        }
        let [first, second] = &mut changes;
        first.drain(..).eq(second.drain(..))
    })
}

/// The test whether two modules have the same diagrams on every line, in steps.
pub(super) struct Equality<'a> {
    modules: [Cow<'a, Presentation>; 2],
    /// If the test succeeds, the modules are at most this far apart.
    pub difference: Grade,
    /// The sweeps that are left.
    limits: Vec<f64>,
    by_x: Vec<u32>,
    priority: Vec<u32>,
}

impl<'a> Equality<'a> {
    /// Coordinates that are `gap` apart count as one. `None` if the grades differ even so.
    pub fn new(modules: [&'a Presentation; 2], gap: Grade) -> Option<Self> {
        let (modules, difference) = if have_equal_grades(modules[0], modules[1]) {
            (modules.map(Cow::Borrowed), Grade::default())
        } else {
            snapped(modules, gap).map(|(both, most)| (both.map(Cow::Owned), most))?
        };
        let [a, b] = &modules;
        if !have_equal_grades(a, b) {
            return None;
        }
        let limits = sweeps(a.generators());
        let by_x = Grade::order(a.relations().iter().copied());
        let mut priority = Vec::new();
        invert(&by_x, &mut priority);
        let is_settled = limits.len() > Self::batch(a) && have_equal_relations(a, b);
        let limits = if is_settled { Vec::new() } else { limits };
        Some(Self { modules, difference, limits, by_x, priority })
    }

    fn batch(module: &Presentation) -> usize {
        2 + ENTRIES_PER_STEP / (1 + module.matrix().columns().items().len())
    }

    /// The answer, once it is known.
    pub fn step(&mut self, parallel: bool) -> Option<bool> {
        let modules = self.modules.each_ref().map(|module| &**module);
        let limits =
            self.limits.split_off(self.limits.len().saturating_sub(Self::batch(modules[0])));
        let agrees = |&limit: &f64| agree_up_to(modules, &self.priority, &self.by_x, limit);
        let agree =
            if parallel { limits.par_iter().all(agrees) } else { limits.iter().all(agrees) };
        (!agree || self.limits.is_empty()).then_some(agree)
    }
}
