//! Maps both ways between two modules, and the test that they interleave them.
//!
//! This is Lemma 7 of `docs/method.md`.

use matchdist_bifiltration::Grade;
use matchdist_sparse::{NONE, Sweep, cancel_pairs, invert, sort_by};

use super::mending::mend;
use super::pairing::apart;
use crate::module::Module;

/// A sum of generators, in increasing order.
pub(super) type Sum = Vec<u32>;

/// For each module, the image of each generator in the other.
pub(super) struct Maps<'a> {
    modules: [&'a Module; 2],
    images: [Vec<Sum>; 2],
}

/// A sum in one module that must vanish from `grade` on, moved by so many shifts.
struct Demand {
    grade: Grade,
    shifts: f64,
    sum: Sum,
}

pub(super) fn image(images: &[Sum], sum: &[u32]) -> Sum {
    let mut all: Sum = sum.iter().flat_map(|&own| &images[own as usize]).copied().collect();
    cancel_pairs(&mut all);
    all
}

/// A generator without a partner goes where its earliest relation says: to the images of the others.
fn completed(module: &Module, partners: &[u32]) -> Vec<Sum> {
    let mut images: Vec<Sum> =
        partners.iter().map(|&own| Vec::from_iter((own != NONE).then_some(own))).collect();
    let mut is_known: Vec<bool> = partners.iter().map(|&own| own != NONE).collect();
    let mut options = Vec::new();
    for (relation, sum) in module.matrix.columns().iter().enumerate() {
        let delay = |own: u32| {
            apart(module.relations.points.get(relation), module.generators.points.get(own as usize))
        };
        options.extend(
            sum.iter()
                .filter(|&&own| !is_known[own as usize])
                .map(|&own| (delay(own).to_bits(), own, relation)),
        );
    }
    sort_by(&mut options, Ord::cmp);
    let mut is_first = vec![true; partners.len()];
    options.retain(|option| std::mem::take(&mut is_first[option.1 as usize]));
    // One may wait for another.
    for _ in 0..4 {
        for &(_, own, relation) in &options {
            let sum = &module.matrix.columns()[relation];
            if !is_known[own as usize]
                && sum.iter().all(|&other| other == own || is_known[other as usize])
            {
                (images[own as usize], is_known[own as usize]) = (image(&images, sum), true);
            }
        }
    }
    images
}

impl<'a> Maps<'a> {
    pub fn new(modules: [&'a Module; 2], partners: &[Vec<u32>; 2]) -> Self {
        Self { modules, images: [0, 1].map(|side| completed(modules[side], &partners[side])) }
    }

    /// Tries to remove the `faults`. Returns whether an image changed.
    pub fn mend(&mut self, faults: &[Grade], shift: f64) -> bool {
        let [a, b] = self.modules;
        mend([a, b], &mut self.images[0], faults, shift)
            | mend([b, a], &mut self.images[1], faults, shift)
    }

    /// The grades at which the maps fail to be an interleaving with this shift.
    pub fn faults(&self, shift: f64) -> Vec<Grade> {
        let mut faults = Vec::new();
        for (side, other) in [(0, 1), (1, 0)] {
            let (own, target) = (self.modules[side], self.modules[other]);
            let mut demands = Vec::new();
            for (index, sum) in self.images[side].iter().enumerate() {
                let grade = own.generators.points.get(index);
                let is_there = |&entry: &u32| {
                    target.generators.points.get(entry as usize).precedes(shifted(grade, shift))
                };
                if !sum.iter().all(is_there) {
                    faults.push(grade);
                }
                let back = added(&image(&self.images[other], sum), &[index as u32]);
                demands.extend((!back.is_empty()).then_some(Demand {
                    grade,
                    shifts: 2.0,
                    sum: back,
                }));
            }
            demands.extend(target.matrix.columns().iter().enumerate().map(|(index, sum)| Demand {
                grade: target.relations.points.get(index),
                shifts: 1.0,
                sum: image(&self.images[other], sum),
            }));
            faults.extend(unmet(own, &demands, shift).map(|demand| demand.grade));
        }
        faults
    }
}

pub(super) fn added(a: &[u32], b: &[u32]) -> Sum {
    let mut all = [a, b].concat();
    cancel_pairs(&mut all);
    all
}

pub(super) fn shifted(grade: Grade, shift: f64) -> Grade {
    Grade::new(grade.x + shift, grade.y + shift)
}

/// Those that do not follow from the module's relations and the demands before them.
fn unmet<'a>(
    module: &Module,
    demands: &'a [Demand],
    shift: f64,
) -> impl Iterator<Item = &'a Demand> + use<'a> {
    let (mut matrix, relations) = (module.matrix.clone(), &module.relations.points);
    demands.iter().for_each(|demand| matrix.push(demand.sum.iter().copied()));
    let due = demands.iter().map(|demand| shifted(demand.grade, demand.shifts * shift));
    let grades: Vec<Grade> =
        (0..relations.len()).map(|index| relations.get(index)).chain(due).collect();
    let (mut priority, mut needed, count) = (Vec::new(), Vec::new(), relations.len());
    invert(&Grade::order(grades.iter().copied()), &mut priority);
    let order = Grade::order(grades.iter().map(|grade| grade.transposed()));
    Sweep::default().independent(&matrix, &order, &priority, &mut needed);
    demands.iter().zip(count..).filter(move |(_, column)| needed[*column]).map(|(demand, _)| demand)
}
