//! The shortcuts for large modules, on small ones, against the search without them.

use matchdist_matching::{
    Accuracy, Comparison, Grade, Options, Presentation, Slice, SliceType, Traversal, diagram_along,
    matching_distance,
};
use matchdist_synthetic::{Random, seeded, seeded_cases};
use proptest::prelude::*;
use rand::RngExt;

use crate::{SLACK, exact};

/// Generators, and relations with the generators that they hold.
#[derive(Clone)]
struct Tangle(Vec<Grade>, Vec<(Grade, Vec<u32>)>);

impl Tangle {
    /// Grades are multiples of `step`. Every generator dies, most of them soon.
    fn new(random: &mut Random, count: u32, step: f64) -> Self {
        let up_to =
            |random: &mut Random, most: f64| (random.random::<f64>() * most / step).round() * step;
        let generators: Vec<Grade> =
            (0..count).map(|_| Grade::new(up_to(random, 4.0), up_to(random, 4.0))).collect();
        let relation = |index: u32| {
            let sum: Vec<u32> = (0..count)
                .filter(|&g| {
                    g == index % count
                        || g < index % count && random.random_bool(1.2 / f64::from(count + 1))
                })
                .collect();
            let (least, delay) = (
                sum.iter().map(|&g| generators[g as usize]).fold(Grade::default(), Grade::join),
                5.0 * random.random::<f64>().powi(3),
            );
            (Grade::new(least.x + up_to(random, delay), least.y + up_to(random, delay)), sum)
        };
        let relations = (0..2 * count).map(relation).collect();
        Self(generators, relations)
    }

    fn module(&self) -> Presentation {
        Presentation::new(&self.0, self.1.clone()).unwrap().minimal()
    }

    /// The same module in another basis.
    fn rebased(mut self, random: &mut Random) -> Self {
        for _ in 0..8 * self.0.len() {
            let [from, to] = [(); 2].map(|()| random.random_range(0..self.0.len()));
            if from != to && self.0[from].precedes(self.0[to]) {
                for (_, sum) in &mut self.1 {
                    let times = sum.iter().filter(|&&g| g == to as u32).count();
                    sum.extend((times % 2 == 1).then_some(from as u32));
                }
            }
            let [from, to] = [(); 2].map(|()| random.random_range(0..self.1.len()));
            if from != to && self.1[from].0.precedes(self.1[to].0) && self.1[from].1.len() < 50 {
                let added = self.1[from].1.clone();
                self.1[to].1.extend(added);
            }
        }
        self
    }
}

fn steps() -> impl Strategy<Value = f64> {
    prop_oneof![Just(1.0), Just(0.25), Just(1e-6)]
}

proptest! {
    #![proptest_config(seeded_cases(400))]

    #[test]
    fn the_shortcuts_change_no_distance(
        seed: u64,
        count in 1..24u32,
        step in steps(),
        core in 0..12usize,
        cuts in prop_oneof![Just(64), 3..12u32],
        budget in prop::option::weighted(0.2, 5..200u64),
    ) {
        let random = &mut seeded(seed);
        let [a, b] = [(); 2].map(|()| Tangle::new(random, count, step).module());
        let [mut options, mut plain] = [(); 2].map(|()| Options::new(Accuracy::Exact));
        plain.forgo_shortcuts();
        let truth = matching_distance(&a, &b, &plain)?.lower;
        (options.parallel, options.max_evaluations) = (false, budget.or(Some(300_000)));
        options.traversal = budget.is_none().then_some(Traversal::BreadthFirst);
        options.lower_thresholds(core, cuts);
        let found = matching_distance(&a, &b, &options)?;
        prop_assert!(found.lower - SLACK <= truth && truth <= found.upper + SLACK, "{truth} {found:?}");
        // Enclosures from the centre line must be halved down to the distance, so small cores do
        // without them at the real thresholds.
        let may_stop = budget.is_some() || (SLACK..0.01).contains(&truth);
        prop_assert!(may_stop || found.converged() && found.upper <= found.lower + SLACK, "{found:?}");
    }

    #[test]
    fn one_module_in_two_bases_ends_at_once(seed: u64, count in 1..30u32, step in steps(), noise in prop_oneof![Just(0.0), Just(2e-16)]) {
        let random = &mut seeded(seed);
        let tangle = Tangle::new(random, count, step);
        let other = tangle.clone().rebased(random).module().map_grades(|p| Grade::new(p.x * (1.0 + noise), p.y))?;
        let found = exact(&tangle.module(), &other);
        prop_assert_eq!(found.evaluations, 1);
        // Where the grades are close together, the noise is more than the rounding.
        prop_assert!(found.upper <= found.rounding + 20.0 * noise);
    }

    /// Equal grades with other relations are what the test for equal modules must tell apart.
    #[test]
    fn equal_grades_alone_give_no_distance_zero(seed: u64, count in 2..9u32, step in steps()) {
        let random = &mut seeded(seed);
        let tangle = Tangle::new(random, count, step);
        let mut changed = tangle.clone();
        let (grade, sum) = &mut changed.1[random.random_range(count as usize..2 * count as usize)];
        sum.extend((0..count).filter(|&g| tangle.0[g as usize].precedes(*grade) && random.random()));
        let [a, b] = [tangle, changed].map(|tangle| Presentation::new(&tangle.0, tangle.1).unwrap());
        let found = exact(&a, &b);
        let comparison = Comparison::new(&a, &b);
        for _ in 0..30 {
            let kind = SliceType::ALL[random.random_range(0..4)];
            let line = comparison.line(Slice::new(kind, random.random(), 4.0 * random.random::<f64>())?);
            let along = matchdist_bottleneck::distance(&diagram_along(&a, line), &diagram_along(&b, line))?;
            prop_assert!(along <= found.upper + SLACK);
        }
    }
}

#[test]
fn a_large_module_with_other_relations_is_recognised() {
    let random = &mut seeded(1);
    let tangle = Tangle::new(random, 1500, 1e-6);
    let mut other = tangle.clone();
    for index in 1..other.1.len() {
        let (grade, sum) = tangle.1[index - 1].clone();
        if grade.precedes(other.1[index].0) {
            other.1[index].1.extend(sum);
        }
    }
    assert_eq!(exact(&tangle.module(), &other.module()).evaluations, 1);
}
