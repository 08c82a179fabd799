//! Restrictions and certificates against plain evaluations of the complexes.

use matchdist_bifiltration::Grade;
use matchdist_bottleneck::Bar;
use matchdist_synthetic::{Random, plain, random_complex, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::evaluator::Slicer;
use crate::module::{FlatLine, Module};
use crate::restriction::region::Affine;
use crate::samples::relatives;
use crate::{Accuracy, Presentation, SliceType};

const SLACK: f64 = 1e-10;

fn line_inside(region: &Region, random: &mut Random) -> FlatLine {
    // Cubed weights come close to the edges and corners too.
    let weights: Vec<f64> = region.lines().map(|_| random.random::<f64>().powi(3) + 1e-9).collect();
    let mean = |of: fn(FlatLine) -> f64| {
        region.lines().zip(&weights).map(|(line, w)| w * of(line)).sum::<f64>()
            / weights.iter().sum::<f64>()
    };
    FlatLine { slope: mean(|line| line.slope), intercept: mean(|line| line.intercept) }
}

/// One side of a cut that often runs through a grade.
fn random_part(region: Region, size: f64, margin: f64, random: &mut Random) -> Region {
    let x = random.random_range(0.0..=size).round();
    let y = (2.0 * line_inside(&region, random).at(x)).round() / 2.0;
    let cut = Affine::above(Grade::new(x, y));
    if region.depth(cut) <= margin {
        return region;
    }
    region.split(cut, margin / 8.0)[random.random_range(0..2)].clone()
}

fn longest_first(module: &Module, line: FlatLine) -> Vec<Bar> {
    let mut bars = Vec::new();
    Slicer::default().diagram(module, line, &mut bars);
    bars.retain(|bar| bar.1 - bar.0 > SLACK);
    bars.sort_by(|p, q| (q.1 - q.0).total_cmp(&(p.1 - p.0)));
    bars
}

proptest! {
    #![proptest_config(seeded_cases(300))]

    /// Follows a random branch, and at each region asks for the best certificate there is.
    #[test]
    fn no_slice_of_a_discarded_region_exceeds_the_threshold(
        seed: u64,
        vertices in 2..7u32,
        criticality in 1..4usize,
        dimension in 0..3usize,
    ) {
        let random = &mut seeded(seed);
        let [a, b] = [(); 2].map(|()| random_complex(random, vertices, dimension + 1, criticality));
        let [first, second] = [&a, &b].map(|complex| Presentation::of_homology(complex, dimension));
        let comparison = Comparison::new(&first, &second);
        let margin = Goal::new(Accuracy::Exact, comparison.frame.size()).floor / 16.0;
        let mut region = Region::of(&comparison.frame.boxes(0)[random.random_range(0..4)]);
        let mut modules = comparison.modules(region.steep).clone();
        let Scratch { restrictor, certifier, evaluator } = &mut Scratch::default();
        for _ in 0..7 {
            let band = Band::new(&region, margin);
            modules = modules.each_ref().map(|module| restrictor.restrict(module, &band, 0.0, 0).into());
            if random.random() {
                certifier.enclose(&modules, &band, usize::MAX);
            } else {
                certifier.enclose_around(&modules, &band, region.centre(), random.random_range(-2.0..4.0_f64).max(0.0), usize::MAX);
            }
            let mut upper = certifier.certify(&modules, 2.0 * comparison.frame.size()).unwrap();
            while let Some(better) = certifier.certify(&modules, upper - SLACK).filter(|&cost| upper > SLACK && cost < upper) {
                upper = better;
            }
            for line in [region.corners[0].line, line_inside(&region, random), line_inside(&region, random)] {
                let witness = comparison.line(line.slice(region.steep));
                let truth = plain::along_line([&a, &b], dimension, witness.point(), witness.direction());
                prop_assert!(truth <= upper + SLACK, "{truth} exceeds the certified {upper}");
                prop_assert!((evaluator.at_least(&modules, line, 0.0) - truth).abs() <= SLACK);
            }
            region = random_part(region, comparison.frame.size(), margin, random);
        }
    }

    /// Follows a random branch of the search from any lower bound, and checks each of its upper bounds.
    #[test]
    fn no_line_of_a_region_exceeds_its_upper_bound(
        seed: u64,
        count in 1..9u32,
        noise in prop_oneof![0.0..0.02, 0.0..1.0],
        core in 0..12usize,
        [cancels, sharpen]: [bool; 2],
        share in 0.2..1.5,
        error in prop_oneof![Just(0.0), 0.0..2.0],
    ) {
        let ([a, b], random) = (relatives(seed, count, noise), &mut seeded(seed));
        let (comparison, mut options) = (&Comparison::new(&a, &b), Options::new(Accuracy::Relative(error)));
        options.lower_thresholds(core, 64);
        let (tight, scratch) = (comparison.frame, &mut Scratch::default());
        let goal = Goal::new(options.accuracy, tight.size());
        let enclosure = Enclosure { comparison, tight, options: &options, goal, cancels, pruned: Vec::new() };
        let value = |region: &Region, line| Evaluator::default().at_least(comparison.modules(region.steep), line, 0.0);
        for root in enclosure.roots() {
            let (mut lower, mut pieces) = (share * value(&root.region, root.region.centre()), vec![root]);
            for _ in 0..24 {
                let Some(piece) = pieces.pop() else { break };
                let (region, task) = (piece.region.clone(), Task { lower, upper: tight.size(), sharpen });
                let (finding, children) = enclosure.examine(piece, task, scratch);
                if let Some((best, slice)) = finding.best {
                    prop_assert!((best - value(&region, FlatLine::of(slice))).abs() <= SLACK);
                    lower = best;
                }
                for line in region.lines().chain([(); 6].map(|()| line_inside(&region, random))) {
                    prop_assert!(value(&region, line) <= finding.upper.max(lower) + SLACK);
                }
                children.into_iter().for_each(|child| pieces.insert(random.random_range(0..=pieces.len()), child));
            }
        }
    }

    /// Whatever pruning and cancelling leave, in any order, bounds the pair.
    #[test]
    fn the_rest_bounds_the_whole(seed: u64, count in 1..7u32, noise in 0.0..0.1, reach in 0.0..0.15) {
        let ([a, b], random) = (relatives(seed, count, noise), &mut seeded(seed));
        let (comparison, evaluator) = (Comparison::new(&a, &b), &mut Evaluator::default());
        let margin = Goal::new(Accuracy::Exact, comparison.frame.size()).floor / 16.0;
        let mut region = Region::of(&comparison.frame.boxes(0)[random.random_range(0..4)]);
        let whole = comparison.modules(region.steep);
        let mut rest = whole.clone();
        for _ in 0..5 {
            let (band, short) = (Band::new(&region, margin), reach * random.random::<f64>());
            rest = rest.map(|module| Restrictor::default().restrict(&module, &band, short, 0).into());
            rest = twins::without_twins(&rest, reach);
            for line in [(); 8].map(|()| line_inside(&region, random)) {
                prop_assert!(evaluator.at_least(whole, line, 0.0) <= evaluator.at_least(&rest, line, reach) + SLACK);
            }
            region = random_part(region, comparison.frame.size(), margin, random);
        }
    }

    /// Long bars stay as they are, and short ones keep their death and are born no earlier.
    #[test]
    fn pruning_changes_only_short_bars(
        seed: u64,
        vertices in 4..10u32,
        criticality in 1..4usize,
        dimension in 0..3usize,
    ) {
        let random = &mut seeded(seed);
        let complex = random_complex(random, vertices, dimension + 1, criticality);
        let presentation = Presentation::of_homology(&complex, dimension);
        let comparison = Comparison::new(&presentation, &presentation);
        let margin = Goal::new(Accuracy::Exact, comparison.frame.size()).floor / 16.0;
        let mut region = Region::of(&comparison.frame.boxes(0)[random.random_range(0..4)]);
        let whole = &comparison.modules(region.steep)[0];
        let (mut module, mut short) = (Module::clone(whole), 0.0);
        for step in 0..5 {
            short += 0.1 * comparison.frame.size() * random.random::<f64>();
            let band = if step == 0 && random.random() { Band::everything() } else { Band::new(&region, margin) };
            module = Restrictor::default().restrict(&module, &band, short, 0);
            let line = line_inside(&region, random);
            let mut missing = longest_first(whole, line);
            for (birth, death) in longest_first(&module, line) {
                let same = |a: f64, b: f64| a == b || (a - b).abs() <= SLACK;
                let fits = |bar: &Bar| {
                    let is_short = bar.1 - bar.0 <= 2.0 * short + SLACK;
                    same(bar.1, death) && (same(bar.0, birth) || is_short && bar.0 < birth)
                };
                let found = missing.iter().position(fits);
                missing.remove(found.expect("each bar is one of the whole module's"));
            }
            prop_assert!(missing.iter().all(|bar| bar.1 - bar.0 <= 2.0 * short + SLACK));
            region = random_part(region, comparison.frame.size(), margin, random);
        }
    }
}

/// A long bar stands still, and has a partner at the ends and the middle of a range of intercepts only.
/// The partners are short bars of the other module, or twins, or bars that are kept.
#[test]
fn corners_that_are_clear_leave_room_for_the_lines_between() {
    let bars = |ends: &[[Grade; 2]]| {
        let births = Vec::from_iter(ends.iter().map(|bar| bar[0]));
        Presentation::new(&births, ends.iter().zip(0..).map(|(bar, k)| (bar[1], [k]))).unwrap()
    };
    // These two fail first, by a little and only at one end, so that nothing looks at the centre line.
    let decoys = [Grade::new(0.0, 38.0), Grade::new(31.1, 38.95)]
        .map(|death| [Grade::new(0.0, 20.0), death]);
    for (length, cancels, cuts, decoy) in [
        (1.0, false, 65, 0),
        (1.8, false, 65, 0),
        (1.8, true, 0, 0),
        (1.8, true, 65, 0),
        (1.8, true, 0, 1),
    ] {
        let long = [Grade::new(0.0, 10.0), Grade::new(0.0, 11.8 + length)];
        let partners = [2.9, 6.9, 10.9].map(|x| [Grade::new(x, 0.0), Grade::new(x + length, 0.0)]);
        let a =
            bars(&[&[long], &partners[..if cancels { 3 } else { 0 }], &decoys[..decoy]].concat());
        let b = bars(&[&partners, &decoys[1..=decoy]].concat());
        let (comparison, options) = (&Comparison::new(&a, &b), &Options::new(Accuracy::Exact));
        let (tight, goal) = (comparison.frame, Goal::new(Accuracy::Exact, comparison.frame.size()));
        let enclosure = Enclosure { comparison, tight, options, goal, cancels, pruned: Vec::new() };
        let slice = |mu| Slice::new(SliceType::FlatY, 1.0, mu).unwrap();
        let [first, middle, last] =
            [0.0, 2.0, 8.0].map(|mu| comparison.sampler().evaluate(slice(mu)));
        assert!(first.max(last) < 1.0 + 0.2 * decoy as f64 && middle > 1.3);

        let mut piece = enclosure.roots().into_iter().find(|piece| !piece.region.steep).unwrap();
        (piece.region, piece.cuts) = (Region::between([0.0, 0.0, 8.0, 8.0].map(slice)), cuts);
        piece.region.corners.iter_mut().for_each(|corner| corner.cleared = 0);
        let task = Task { lower: 1.01, upper: 20.0, sharpen: false };
        let (finding, _) = enclosure.examine(piece, task, &mut Scratch::default());
        assert!(
            middle <= finding.upper.max(finding.best.map_or(0.0, |best| best.0)) + SLACK,
            "{length} {cancels} {cuts} {decoy}"
        );
    }
}
