//! Where two grades have changed places, the bases of two near copies differ. This finds the change
//! of basis by trial. It is a guess, like the pairing, and is checked with it.

use matchdist_bifiltration::Grade;

use super::interleaving::{Sum, added, image, shifted};
use super::pairing::Grid;
use crate::module::Module;

/// The relations that are compared: near one grade, and of one generator.
const MOST_RELATIONS: usize = 24;

/// For each relation at a fault, adds to the image of one of its generators what brings the images
/// of that one's relations closest to those of the `target`. Returns whether any did.
pub(super) fn mend(
    [own, target]: [&Module; 2],
    images: &mut [Sum],
    faults: &[Grade],
    shift: f64,
) -> bool {
    let [relations, targets] =
        [own, target].map(|module| Grid::new(&module.relations.points, shift));
    let holders = own.matrix.transposed();
    let misfits = |images: &[Sum], relation: u32| -> Vec<Sum> {
        let sum = image(images, &own.matrix.columns()[relation as usize]);
        let near = targets.within(own.relations.points.get(relation as usize)).take(MOST_RELATIONS);
        near.map(|(_, twin)| added(&sum, &target.matrix.columns()[twin as usize])).collect()
    };
    let cost = |images: &[Sum], generator: usize| -> usize {
        let least = |&relation: &u32| misfits(images, relation).iter().map(Vec::len).min();
        holders.columns()[generator].iter().take(MOST_RELATIONS).filter_map(least).sum()
    };
    let at =
        |&grade: &Grade| relations.within(grade).filter(|near| near.0 == 0.0).take(MOST_RELATIONS);
    let mut is_changed = false;
    for (_, relation) in faults.iter().flat_map(at) {
        let mut best = (0, None);
        for misfit in misfits(images, relation) {
            let joined = misfit
                .iter()
                .map(|&entry| target.generators.points.get(entry as usize))
                .reduce(Grade::join);
            let may_take = |&generator: &usize| {
                joined.is_some_and(|all| {
                    all.precedes(shifted(own.generators.points.get(generator), shift))
                })
            };
            for generator in own.matrix.columns()[relation as usize]
                .iter()
                .map(|&own| own as usize)
                .filter(may_take)
            {
                let (before, mut changed) =
                    (cost(images, generator), added(&images[generator], &misfit));
                std::mem::swap(&mut images[generator], &mut changed);
                let gain = before.saturating_sub(cost(images, generator));
                std::mem::swap(&mut images[generator], &mut changed);
                best = if gain > best.0 { (gain, Some((generator, changed))) } else { best };
            }
        }
        if let Some((generator, changed)) = best.1 {
            (images[generator], is_changed) = (changed, true);
        }
    }
    is_changed
}
