//! Looks for a map that bounds the distance, starting from a pairing.

use matchdist_bifiltration::Grade;

use super::condition::shifted;
use super::delay::FaultyMaps;
use super::mending::mend;
use super::morphism::Map;
use super::pairing::{Pairing, apart};

/// How often partners are chosen anew where a map loses one generator and misses another.
const RETRIES: usize = 3;

/// With more faults than this, the shift is too small or the pairing beyond repair.
const FEW_FAULTS: usize = 64;

/// A map with more faults than this leaves few lines clear.
const MOST_DELAYS: usize = 256;

/// A map, and the grades at which it fails. There is at least one.
pub(super) struct Failure<'a> {
    map: Map<'a>,
    pub faults: Vec<Grade>,
}

impl Failure<'_> {
    /// Keeps the map for the lines on which it holds all the same. No grade is beyond `size`.
    pub fn salvage(&self, maps: &FaultyMaps, size: f64) {
        let mut delays = Vec::new();
        for condition in [Map::respects_relations, Map::misses_nothing, Map::loses_nothing] {
            let condition = condition(&self.map);
            let unmet = condition.unmet();
            if delays.len() + unmet.len() > MOST_DELAYS {
                return;
            }
            delays.extend(condition.delays(&unmet, size));
        }
        maps.add(self.map.shift, delays);
    }
}

/// Whether a map in either direction shows that the distance is at most `shift`. Of the two that
/// fail, the one with fewer faults comes first.
pub(super) fn certify<'a>(pairing: &Pairing<'a>, shift: f64) -> Result<(), Vec<Failure<'a>>> {
    let Some(forth) = failure_from(0, pairing, shift) else { return Ok(()) };
    let Some(back) = failure_from(1, pairing, shift) else { return Ok(()) };
    Err(if forth.faults.len() <= back.faults.len() { vec![forth, back] } else { vec![back, forth] })
}

fn failure_from<'a>(side: usize, pairing: &Pairing<'a>, shift: f64) -> Option<Failure<'a>> {
    let modules @ [source, target] = [side, 1 - side].map(|own| pairing.modules[own]);
    let holders = [side, 1 - side].map(|own| &pairing.holders[own]);
    let (mut partners, mut failures) = (pairing.partners[side].clone(), Vec::new());
    for _ in 0..=RETRIES {
        let mut map = Map::new(modules, &partners, shift);
        let broken = mend(&mut map, holders, &partners);
        if !broken.is_empty() {
            let faults = broken.iter().map(|&own| source.relations.points.get(own as usize));
            failures.push(Failure { map, faults: faults.collect() });
            break;
        }
        let missed = Vec::from_iter(map.misses_nothing().unmet().iter().map(|own| own.0 as u32));
        let kernel = map.loses_nothing();
        // The youngest entry stands for what is left.
        let named = |(index, rest): (usize, Vec<u32>)| {
            Some((shifted(kernel.demands[index].0, -shift), rest.into_iter().max()?))
        };
        let lost = Vec::from_iter(kernel.unmet().into_iter().filter_map(named));
        let of_missed = missed.iter().map(|&own| target.generators.points.get(own as usize));
        let faults: Vec<Grade> = of_missed.chain(lost.iter().map(|own| own.0)).collect();
        if faults.is_empty() {
            return None;
        }
        let is_best = failures.iter().all(|own| faults.len() <= own.faults.len());
        let retries =
            is_best && faults.len() <= FEW_FAULTS && pair_anew(&map, &lost, missed, &mut partners);
        failures.push(Failure { map, faults });
        if !retries {
            break;
        }
    }
    failures.into_iter().min_by_key(|own| own.faults.len())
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
    use std::sync::Arc;

    use matchdist_synthetic::{Random, seeded, seeded_cases};
    use proptest::prelude::*;
    use rand::RngExt;

    use super::*;
    use crate::evaluator::Evaluator;
    use crate::module::{FlatLine, Module};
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

    /// For the small regions that faulty maps bound: that bound, and the value on a line inside.
    fn bounds_and_values(seed: u64, count: u32, size: f64, share: f64) -> Vec<[f64; 2]> {
        let (random, maps) = (&mut seeded(!seed), FaultyMaps::default());
        let modules = [(); 2].map(|()| module(count, &mut seeded(seed), random, size));
        let shift = share * distance(&modules);
        let flat = modules.each_ref().map(|own| Arc::new(Module::new(own, |grade| grade)));
        let pairing = Pairing::new([&flat[0], &flat[1]], 2.0 * size);
        let mut failures = certify(&pairing, shift).err().unwrap_or_default();
        // In modules this small, mending leaves no relation broken.
        let map = Map::new(pairing.modules, &pairing.partners[0], shift);
        failures.push(Failure { map, faults: Vec::new() });
        failures.iter().for_each(|own| own.salvage(&maps, 3.0));
        let oriented = [flat.clone(), flat.map(|own| Arc::new(own.transposed()))];
        let region = |_| {
            let steep: bool = random.random();
            let [slope, intercept] = [0.0..0.9, -1.0..1.0].map(|range| random.random_range(range));
            let line = |(s, t): (f64, f64)| FlatLine {
                slope: slope + 0.1 * s,
                intercept: intercept + 0.1 * t,
            };
            let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].into_iter().map(line);
            let bound = maps.bound(steep, corners, 1e-14)?;
            let pair = &oriented[usize::from(steep)];
            Some([bound, Evaluator::default().at_least(pair, line(random.random()), 0.0)])
        };
        (0..100).filter_map(region).collect()
    }

    #[test]
    fn a_faulty_map_bounds_many_lines() {
        let bounded: usize = (0..20).map(|seed| bounds_and_values(seed, 4, 0.05, 0.9).len()).sum();
        assert!(bounded > 500, "{bounded}");
    }

    proptest! {
        #![proptest_config(seeded_cases(400))]

        #[test]
        fn a_faulty_map_bounds_only_the_lines_that_it_may(seed: u64, count in 1..7u32, size in 0.0..0.3, share in 0.3..1.0) {
            for [bound, value] in bounds_and_values(seed, count, size, share) {
                prop_assert!(value <= bound, "{value} {bound}");
            }
        }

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
