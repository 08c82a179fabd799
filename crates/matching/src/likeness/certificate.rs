//! Looks for a map that bounds the distance, starting from a pairing.

use matchdist_bifiltration::Grade;

use super::mending::mend;
use super::morphism::Map;
use super::pairing::{Pairing, apart};

/// How often partners are chosen anew where a map loses one generator and misses another.
const RETRIES: usize = 3;

/// With more faults than this, the shift is too small or the pairing beyond repair.
const FEW_FAULTS: usize = 64;

/// Whether a map in either direction shows that the distance is at most `shift`. An error has the
/// grades at which they fail, and is not empty.
pub(super) fn certify(pairing: &Pairing, shift: f64) -> Result<(), Vec<Grade>> {
    let Err(forth) = certify_from(0, pairing, shift) else { return Ok(()) };
    let Err(back) = certify_from(1, pairing, shift) else { return Ok(()) };
    Err(if forth.len() <= back.len() { [forth, back] } else { [back, forth] }.concat())
}

fn certify_from(side: usize, pairing: &Pairing, shift: f64) -> Result<(), Vec<Grade>> {
    let modules @ [source, target] = [side, 1 - side].map(|own| pairing.modules[own]);
    let holders = [side, 1 - side].map(|own| &pairing.holders[own]);
    let (mut partners, mut retries) = (pairing.partners[side].clone(), 0..RETRIES);
    loop {
        let mut map = Map::new(modules, &partners, shift);
        let broken = mend(&mut map, holders, &partners);
        if !broken.is_empty() {
            return Err(broken
                .iter()
                .map(|&own| source.relations.points.get(own as usize))
                .collect());
        }
        let (missed, lost) = (map.missed(), map.lost());
        let of_missed = missed.iter().map(|&own| target.generators.points.get(own as usize));
        let faults: Vec<Grade> = of_missed.chain(lost.iter().map(|own| own.0)).collect();
        if faults.is_empty() {
            return Ok(());
        }
        let may_retry = faults.len() <= FEW_FAULTS && retries.next().is_some();
        if !(may_retry && pair_anew(&map, &lost, missed, &mut partners)) {
            return Err(faults);
        }
    }
}

/// Gives each lost generator the nearest missed one within a shift. Returns whether any got one.
fn pair_anew(map: &Map, lost: &[(Grade, u32)], mut missed: Vec<u32>, partners: &mut [u32]) -> bool {
    let mut lost: Vec<u32> = lost.iter().map(|own| own.1).collect();
    lost.sort_unstable();
    lost.dedup();
    let count = missed.len();
    for own in lost.into_iter().map(|own| own as usize) {
        let grade = map.source.generators.points.get(own);
        let length = |other: u32| apart(grade, map.target.generators.points.get(other as usize));
        let near =
            missed.iter().filter(|&&other| other != partners[own] && length(other) <= map.shift);
        if let Some(&nearest) = near.min_by_key(|&&other| length(other).to_bits()) {
            partners[own] = nearest;
            missed.retain(|&other| other != nearest);
        }
    }
    missed.len() < count
}

#[cfg(test)]
mod tests {
    use matchdist_synthetic::{Random, seeded, seeded_cases};
    use proptest::prelude::*;
    use rand::RngExt;

    use super::*;
    use crate::module::Module;
    use crate::{Accuracy, Options, Presentation, matching_distance};

    /// The draws from `shape` make the module, and those from `noise` change it.
    fn module(count: u32, shape: &mut Random, noise: &mut Random, size: f64) -> Presentation {
        let mut grade = |shape: &mut Random, from: Grade| {
            let mut along =
                |own: f64| own + shape.random::<f64>().powi(3) + size * noise.random::<f64>();
            Grade::new(along(from.x), along(from.y))
        };
        let generators: Vec<Grade> = (0..count).map(|_| grade(shape, Grade::default())).collect();
        let relation = |index: u32| {
            let others = (0..index % count).filter(|_| shape.random_bool(0.3));
            let sum: Vec<u32> = others.chain([index % count]).collect();
            let from =
                sum.iter().map(|&own| generators[own as usize]).fold(Grade::default(), Grade::join);
            (grade(shape, from), sum)
        };
        Presentation::new(&generators, (0..2 * count).map(relation).collect::<Vec<_>>()).unwrap()
    }

    fn distance(modules: &[Presentation; 2]) -> f64 {
        let mut plain = Options::new(Accuracy::Exact);
        plain.forgo_shortcuts();
        matching_distance(&modules[0], &modules[1], &plain).unwrap().lower
    }

    fn holds(modules: &[Presentation; 2], shift: f64) -> bool {
        let placed = modules.each_ref().map(|own| Module::new(own, |grade| grade));
        certify(&Pairing::new(placed.each_ref(), 2.0 * shift), shift).is_ok()
    }

    proptest! {
        #![proptest_config(seeded_cases(400))]

        #[test]
        fn no_map_holds_below_the_distance(seed: u64, count in 1..7u32, size in 0.0..0.3, related: bool) {
            let noise = &mut seeded(!seed);
            let shapes = [seed, if related { seed } else { seed / 2 }];
            let modules = shapes.map(|own| module(count, &mut seeded(own), noise, size));
            prop_assert!(!holds(&modules, 0.999 * distance(&modules)));
        }
    }

    #[test]
    fn a_map_mostly_holds_just_above_the_distance() {
        let is_certified = |&seed: &u64| {
            let noise = &mut seeded(!seed);
            let modules = [(); 2].map(|()| module(6, &mut seeded(seed), noise, 0.01).minimal());
            holds(&modules, 1.001 * distance(&modules))
        };
        let certified = (0..100).filter(is_certified).count();
        assert!(certified > 80, "{certified}");
    }
}
