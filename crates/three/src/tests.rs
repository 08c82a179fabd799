//! The search and its enclosures, against a plain reduction of whole complexes.

use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

use matchdist_bifiltration::{Builder, Grade, SimplicialBuilder};
use matchdist_matching::{self as matching, Accuracy, Options, Presentation, Stop};
use matchdist_synthetic::{Random, plain, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

use matchdist_matching::search::Subdivision;

use crate::bound::Bound;
use crate::certificate::Certifier;
use crate::enclosure::{Enclosed, Encloser, End};
use crate::line::Push;
use crate::part::{Part, Slicer};
use crate::region::{Gap, Region};
use crate::restriction::Restrictor;
use crate::triple::join;
use crate::{
    Cuboid, Distance, Error, Line, Module, Trifiltration, Triple, diagrams_along, matching_distance,
};

type Bars = Vec<(f64, f64)>;

const TINY: f64 = 1e-7;

/// Two complexes on the same simplices, so at a finite distance. Grades may tie, and cells have several.
fn pair(random: &mut Random) -> ([Trifiltration; 2], usize) {
    let (dimension, has_ties) = (random.random_range(0..3), random.random_bool(0.6));
    let (vertices, criticality) =
        (random.random_range(dimension + 2..7), random.random_range(1..3));
    let (mut sets, density) = (BTreeSet::<u32>::new(), random.random_range(0.2..1.3));
    let faces = |set: u32| {
        (0..8).map(move |vertex| set & !(1 << vertex)).filter(move |&face| face != set && face != 0)
    };
    for set in (1..1_u32 << vertices).filter(|set| set.count_ones() as usize <= dimension + 2) {
        let chance = if set.count_ones() as usize == dimension + 2 { density } else { 0.97 };
        if faces(set).all(|face| sets.contains(&face)) && random.random::<f64>() < chance {
            sets.insert(set);
        }
    }
    let complex = |_| {
        let (mut builder, mut layers) = (SimplicialBuilder::default(), vec![Vec::new(); 4]);
        let mut staircases = BTreeMap::<u32, Vec<Triple>>::new();
        for &set in &sets {
            let grade = |_| {
                let picks =
                    faces(set).map(|face| staircases[&face][random.random_range(0..criticality)]);
                let least = picks.fold([0.0; 3], join);
                let delay = |delay: f64| if has_ties { delay.floor() } else { delay }.max(0.0);
                least.map(|value| value + delay(random.random_range(-1.0..4.0)))
            };
            let grades: Vec<Triple> = (0..criticality).map(grade).collect();
            builder.push(
                &Vec::from_iter((0..8).filter(|vertex| set >> vertex & 1 == 1)),
                &[Grade::default()],
            );
            layers[set.count_ones() as usize - 1].push(grades.clone());
            staircases.insert(set, grades);
        }
        Trifiltration::new(builder.build().unwrap(), |dimension, cell| {
            layers[dimension][cell].clone()
        })
        .unwrap()
    };
    ([0, 1].map(complex), dimension)
}

fn flattened(
    complex: &Trifiltration,
    flat: impl Fn(Triple) -> Option<Grade>,
) -> matching::Bifiltration {
    let mut builder = Builder::default();
    for dimension in complex.skeleton().dimensions() {
        let cells = complex.skeleton().cells(dimension);
        for cell in 0..cells.len() {
            let grades = complex.grades(dimension, cell).iter().filter_map(|&grade| flat(grade));
            builder.push(dimension, &Vec::from_iter(grades), cells.faces(cell));
        }
    }
    builder.build().unwrap()
}

fn mapped(complex: &Trifiltration, change: impl Fn(Triple) -> Triple) -> Trifiltration {
    let grades =
        |dimension, cell| complex.grades(dimension, cell).iter().map(|&grade| change(grade));
    Trifiltration::new(complex.skeleton().clone(), grades).unwrap()
}

fn bars(complex: &Trifiltration, dimension: usize, line: &Push) -> Bars {
    plain::diagram(
        &flattened(complex, |grade| Some(Grade::new(line.height(grade), 0.0))),
        dimension,
        |x, _| x,
    )
}

fn cost((complexes, dimension): &([Trifiltration; 2], usize), line: Line) -> f64 {
    let [a, b] =
        complexes.each_ref().map(|complex| bars(complex, *dimension, &Push::of(line, [0.0; 3])));
    plain::bottleneck(&a, &b)
}

fn random_line(random: &mut Random) -> Line {
    let mut weights: Triple = from_fn(|_| random.random_range(-0.1..1.3_f64).clamp(0.0, 1.0));
    weights[random.random_range(0..3)] = 1.0;
    Line::new(from_fn(|_| random.random_range(0.0..10.0)), weights).unwrap()
}

fn distance_with(complexes: &[Trifiltration; 2], dimension: usize, options: &Options) -> Distance {
    let [a, b] = complexes.each_ref().map(|complex| Module::of_homology(complex, dimension));
    matching_distance(&a, &b, [1.0; 3], options).unwrap()
}

/// A few pairs are slow to close, and their intervals must hold all the same.
fn budgeted() -> Options {
    let mut options = Options::new(Accuracy::Relative(0.001));
    options.parallel = false;
    options.max_evaluations = Some(5000);
    options.traversal = Some(matching::Traversal::BreadthFirst);
    options
}

fn distance(complexes: &[Trifiltration; 2], dimension: usize) -> Distance {
    distance_with(complexes, dimension, &budgeted())
}

fn random_region(random: &mut Random, extent: Triple) -> Region {
    let mut region = Region::chart(random.random_range(0..3), extent);
    for _ in 0..random.random_range(0..40) {
        let mut end = || {
            let axis = random.random_range(0..3);
            (axis, random.random::<f64>() * extent[axis])
        };
        let gap = Gap { upper: end(), lower: end() };
        let [least, most] = region.range(gap);
        if let Some(parts) =
            region.split(gap, least + random.random_range(0.2..0.8) * (most - least))
        {
            region = parts[random.random_range(0..2)].clone();
        }
    }
    region
}

/// Often a corner, or on an edge.
fn line_in(random: &mut Random, region: &Region) -> Push {
    let count = random.random_range(1..5);
    let picks = Vec::from_iter((0..count).map(|_| {
        (
            region.corners[random.random_range(0..region.corners.len())],
            random.random_range(0.01..1.0),
        )
    }));
    let total: f64 = picks.iter().map(|pick| pick.1).sum();
    let mean = |of: fn(&Push) -> Triple| {
        from_fn(|axis| picks.iter().map(|pick| pick.1 * of(&pick.0)[axis]).sum::<f64>() / total)
    };
    Push { slopes: mean(|line| line.slopes), offsets: mean(|line| line.offsets) }
}

/// Whether each bar can have an enclosure of its own, where those that are left allow an empty bar.
fn lie_in(bars: &Bars, enclosed: &Enclosed, line: &Push) -> bool {
    let range =
        |end: &End| (end.floor(line).max(line.height(end.low)) - TINY, line.height(end.up) + TINY);
    let boxes = Vec::from_iter(enclosed.bars.iter().map(|(birth, death)| {
        [range(birth), death.as_ref().map_or((f64::INFINITY, f64::INFINITY), range)]
    }));
    let fits = |row: usize, [birth, death]: [(f64, f64); 2]| match bars.get(row) {
        Some(bar) => (birth.0..=birth.1).contains(&bar.0) && (death.0..=death.1).contains(&bar.1),
        None => death.0 <= birth.1,
    };
    fn place(
        row: usize,
        fits: &dyn Fn(usize, usize) -> bool,
        owners: &mut [Option<usize>],
        seen: &mut [bool],
    ) -> bool {
        (0..owners.len()).any(|enclosure| {
            let is_free = fits(row, enclosure)
                && !std::mem::replace(&mut seen[enclosure], true)
                && owners[enclosure].is_none_or(|other| place(other, fits, owners, seen));
            is_free.then(|| owners[enclosure] = Some(row)).is_some()
        })
    }
    let mut owners = vec![None; boxes.len()];
    bars.len() <= boxes.len()
        && (0..boxes.len()).all(|row| {
            place(
                row,
                &|row, enclosure| fits(row, boxes[enclosure]),
                &mut owners,
                &mut vec![false; boxes.len()],
            )
        })
}

fn enclosed(module: &Module, region: &Region, short: f64) -> (Vec<Part>, Enclosed) {
    let (mut restrictor, mut found) = (Restrictor::default(), Enclosed::default());
    restrictor.enter(region, 1e-11, short);
    let parts =
        Vec::from_iter(Part::all_of(&module.open).iter().map(|part| restrictor.restrict(part)));
    Encloser::default().enclose(
        &parts,
        &region.centre(),
        restrictor.clamp(),
        &mut Slicer::default(),
        &mut found,
    );
    (parts, found)
}

fn extent(complexes: &[Trifiltration]) -> Triple {
    Cuboid::around(complexes.iter().flat_map(Trifiltration::all_grades)).unwrap_or_default().max
}

proptest! {
    #![proptest_config(seeded_cases(200))]

    #[test]
    fn the_witness_attains_the_lower_end_and_no_climb_beats_the_upper(seed: u64) {
        let (random, case) = (&mut seeded(seed ^ 1), pair(&mut seeded(seed)));
        let found = distance(&case.0, case.1);
        prop_assert!((cost(&case, found.witness) - found.lower).abs() <= TINY, "{found:?}");
        prop_assert!(!found.converged() || found.upper <= 1.001 * found.lower + found.rounding);
        let starts = (0..30).map(|_| random_line(random)).map(|line| (cost(&case, line), line));
        let mut best = starts.max_by(|p, q| p.0.total_cmp(&q.0)).unwrap();
        for step in 0..60 {
            let mut near = |value: f64, most: f64| (value + most * 0.93_f64.powi(step) * random.random_range(-0.3..0.3)).clamp(0.0, most);
            let point = best.1.point().map(|value| near(value, 10.0));
            let line = Line::new(point, best.1.weights().map(|weight| near(weight, 1.0))).unwrap();
            best = Some((cost(&case, line), line)).filter(|step| step.0 >= best.0).unwrap_or(best);
        }
        prop_assert!(best.0 <= found.upper + found.rounding, "{best:?} beats {found:?}");
    }

    #[test]
    fn cutting_bars_at_the_corner_gives_the_distance_of_the_coned_chains(seed: u64, open_axis in 0..6_usize) {
        let (random, (complexes, dimension)) = (&mut seeded(seed ^ 1), pair(&mut seeded(seed)));
        let corner = from_fn(|axis| if axis == open_axis { f64::INFINITY } else { f64::from(random.random_range(2..14)) });
        let cut = complexes.each_ref().map(|complex| Module::of_homology(complex, dimension).clipped(corner).unwrap());
        let coned = cut.each_ref().map(Module::without_corner);
        let [fast, plain] = [&cut, &coned].map(|[a, b]| matching_distance(a, b, [1.0; 3], &budgeted()).unwrap());
        prop_assert!(fast.lower.max(plain.lower) <= fast.upper.min(plain.upper) + TINY, "{fast:?} {plain:?}");
        let [a, b] = coned.each_ref().map(|module| diagrams_along(module, &[fast.witness]).remove(0));
        prop_assert!((plain::bottleneck(&a, &b) - fast.lower).abs() <= TINY, "{fast:?}");
    }

    #[test]
    fn simplifying_keeps_the_diagram_on_every_line(seed: u64) {
        let (random, ([complex, _], dimension)) = (&mut seeded(seed ^ 1), pair(&mut seeded(seed)));
        let module = Module::of_homology(&complex, dimension);
        let prepared = crate::Prepared::new(&module);
        let parts = prepared.parts();
        for line in (0..8).map(|_| Push::of(random_line(random), [0.0; 3])) {
            let found = Slicer::default().diagram(prepared.simplified(&parts), module.corner, &line);
            prop_assert!(plain::bottleneck(&found, &bars(&complex, dimension, &line)) <= TINY, "{line:?}");
        }
    }

    #[test]
    fn a_constant_third_parameter_gives_the_distance_of_the_other_two(seed: u64, axis in 0..3_usize) {
        let (complexes, dimension) = pair(&mut seeded(seed));
        let flat = |grade: Triple| Some(crate::triple::without(axis, grade));
        let [a, b] = complexes.each_ref().map(|complex| Presentation::of_homology(&flattened(complex, flat), dimension));
        let exact = matching::matching_distance(&a, &b, &Options::new(Accuracy::Exact)).unwrap().lower;
        let constant = |grade: Triple| from_fn(|k| if k == axis { 2.5 } else { grade[k] });
        let found = distance(&complexes.each_ref().map(|complex| mapped(complex, constant)), dimension);
        prop_assert!((found.lower - exact).abs() <= TINY && exact <= found.upper + TINY, "{exact} {found:?}");
    }

    #[test]
    fn permuting_the_axes_changes_nothing(seed: u64, turn in 1..6_usize) {
        let (complexes, dimension) = pair(&mut seeded(seed));
        let permuted = |grade: Triple| from_fn(|k| grade[(turn + k * (1 + turn / 3)) % 3]);
        let [p, q] = [complexes.each_ref().map(|complex| mapped(complex, permuted)), complexes].map(|complexes| distance(&complexes, dimension));
        prop_assert!(p.lower.max(q.lower) <= p.upper.min(q.upper) + TINY, "{p:?} {q:?}");
    }

    #[test]
    fn each_bar_lies_in_its_enclosure(seed: u64) {
        let (random, ([complex, _], dimension)) = (&mut seeded(seed ^ 1), pair(&mut seeded(seed)));
        let region = random_region(random, extent(std::slice::from_ref(&complex)));
        let (_, found) = enclosed(&Module::of_homology(&complex, dimension), &region, 0.0);
        for line in (0..8).map(|_| line_in(random, &region)) {
            let mut diagram = bars(&complex, dimension, &line);
            diagram.retain(|bar| bar.1 - bar.0 > TINY / 10.0);
            prop_assert!(lie_in(&diagram, &found, &line), "{diagram:?} on {line:?}");
        }
    }

    /// Also with short bars left out, which must hide no line that costs more than those can.
    #[test]
    fn no_line_of_a_region_beats_a_certificate(seed: u64, share in 0.0..1.0) {
        let (random, (complexes, dimension)) = (&mut seeded(seed ^ 1), pair(&mut seeded(seed)));
        let region = random_region(random, extent(&complexes));
        let cost = |line: Push| plain::bottleneck(&bars(&complexes[0], dimension, &line), &bars(&complexes[1], dimension, &line));
        let most = (0..12).map(|_| cost(line_in(random, &region))).fold(0.0, f64::max);
        let sides = complexes.each_ref().map(|complex| enclosed(&Module::of_homology(complex, dimension), &region, share * most / 2.0).1);
        let certifier = Certifier { region: &region, steepest: region.steepest(), sides: &sides, limits: &[] };
        prop_assert!(most < 1e-3 || certifier.certify(most - 1e-5, &mut Default::default()).is_err());
    }

    #[test]
    fn diagrams_sections_and_clipping_are_those_of_the_complex(seed: u64, axis in 0..3_usize, value in 0..12) {
        let (random, ([complex, _], dimension)) = (&mut seeded(seed ^ 1), pair(&mut seeded(seed)));
        let (module, line, value) = (Module::of_homology(&complex, dimension), random_line(random), f64::from(value));
        let push = Push::of(line, [0.0; 3]);
        let plain = bars(&complex, dimension, &push);
        prop_assert!(plain::bottleneck(&diagrams_along(&module, &[line])[0], &plain) <= TINY);

        let corner = from_fn(|k| if k == axis && value < 4.0 { f64::INFINITY } else { f64::from(random.random_range(2..14)) });
        let end = (0..3).filter(|&k| corner[k].is_finite()).map(|k| push.at(k, corner[k])).fold(f64::INFINITY, f64::min);
        let cut = plain.iter().map(|bar| (bar.0, bar.1.min(end))).filter(|bar| bar.0 < bar.1);
        prop_assert!(plain::bottleneck(&diagrams_along(&module.clipped(corner).unwrap(), &[line])[0], &cut.collect()) <= TINY);

        let there = flattened(&complex, |grade| (grade[axis] <= value).then(|| crate::triple::without(axis, grade)));
        let [a, b] = [module.section(axis, value).unwrap(), Presentation::of_homology(&there, dimension)];
        prop_assert!(matching::matching_distance(&a, &b, &Options::default()).unwrap().upper <= TINY);
    }
}

#[test]
fn the_cases_take_every_path() {
    let (mut cut, mut shrunk, mut pruned, mut endless, mut closed) = (0, 0, 0, 0, 0);
    let size = |parts: &[Part]| parts.iter().map(Part::size).sum::<usize>();
    let mut simplified = 0;
    for seed in 0..100 {
        let (complexes, dimension) = pair(&mut seeded(seed));
        let (found, module) =
            (distance(&complexes, dimension), Module::of_homology(&complexes[0], dimension));
        let region = random_region(&mut seeded(seed), extent(&complexes));
        let [all, long] = [0.0, 1.0].map(|short| size(&enclosed(&module, &region, short).0));
        cut += usize::from(found.depth > 1);
        closed += usize::from(found.converged());
        shrunk += usize::from(all < size(&Part::all_of(&module.open)));
        pruned += usize::from(long < all);
        let prepared = crate::Prepared::new(&module);
        let parts = prepared.parts();
        simplified += usize::from(size(prepared.simplified(&parts)) < size(&parts));
        endless += usize::from(dimension > 0 && found.infinite_bars[0] > 0);
    }
    assert!(simplified > 50, "{simplified}");
    assert!(
        cut > 20 && shrunk > 50 && pruned > 20 && endless > 5 && closed > 95,
        "{:?}",
        [cut, shrunk, pruned, endless, closed]
    );
}

#[test]
fn equal_inputs_end_at_once_and_budgets_and_refusals_hold() {
    let (complexes, dimension) = (0..)
        .map(|seed| pair(&mut seeded(seed)))
        .find(|case| distance(&case.0, case.1).evaluations > 200)
        .unwrap();
    let same = distance(&[complexes[0].clone(), complexes[0].clone()], dimension);
    assert_eq!((same.upper, same.stop), (0.0, Stop::Converged));

    let tetrahedron =
        matching::Bifiltration::lower_star(&[Grade::default(); 4], [[0, 1, 2, 3]]).unwrap();
    let solid =
        |values: [Triple; 4]| Trifiltration::lower_star(tetrahedron.clone(), &values).unwrap();
    let full = solid([[0.0, 1.0, 2.0], [2.0, 0.0, 1.0], [1.0, 2.0, 0.0], [1.0; 3]]);
    let void = distance(&[full, Trifiltration::default()], 2);
    assert_eq!((void.upper, void.stop), (0.0, Stop::Converged));

    let (mut options, known) = (Options::default(), distance(&complexes, dimension));
    options.max_evaluations = Some(20);
    // As with two parameters, the last region is finished.
    let early = distance_with(&complexes, dimension, &options);
    assert!(
        !early.converged()
            && early.evaluations < 20 + Bound::EVALUATIONS
            && early.upper >= known.lower,
        "{early:?}"
    );

    let module = Module::default();
    assert_eq!(
        matching_distance(&module, &module, [1.0; 3], &Options::new(Accuracy::Exact)),
        Err(Error::Exact)
    );
    assert_eq!(
        matching_distance(&module, &module, [1.0, 0.0, 1.0], &options),
        Err(Error::InvalidScale)
    );
}

#[test]
fn a_search_whose_cuts_meet_in_corners_ends() {
    let (complexes, dimension) = pair(&mut seeded(3749));
    let found = distance(&complexes, dimension);
    assert!(found.converged() && found.upper <= TINY, "{found:?}");
}
