//! Random presentations, and changed copies of them.

use matchdist_matching::{Grade, Presentation};
use matchdist_synthetic::{Random, seeded};
use proptest::prelude::*;
use rand::RngExt;

/// Generators, and relations with the generators that they hold.
#[derive(Clone)]
pub struct Tangle(pub Vec<Grade>, pub Vec<(Grade, Vec<u32>)>);

impl Tangle {
    /// Grades are multiples of `step`. Every generator dies, most of them soon.
    pub fn new(random: &mut Random, count: u32, step: f64) -> Self {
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

    pub fn module(&self) -> Presentation {
        Presentation::new(&self.0, self.1.clone()).unwrap().minimal()
    }

    /// Each generator and relation moved by up to `noise`. Equal coordinates stay so if `keeps_ties`.
    pub fn jittered(mut self, random: &mut Random, noise: f64, keeps_ties: bool) -> Self {
        let salt: u64 = random.random();
        let mut moved = |value: f64| {
            let key = if keeps_ties { value.to_bits() ^ salt } else { random.random() };
            value + noise * seeded(key).random_range(-1.0..1.0)
        };
        self.0.iter_mut().for_each(|grade| *grade = Grade::new(moved(grade.x), moved(grade.y)));
        for (grade, sum) in &mut self.1 {
            let held = sum.iter().map(|&generator| self.0[generator as usize]);
            *grade = held.fold(Grade::new(moved(grade.x), moved(grade.y)), Grade::join);
        }
        self
    }

    /// The same module in another basis.
    pub fn rebased(mut self, random: &mut Random) -> Self {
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

pub fn steps() -> impl Strategy<Value = f64> {
    prop_oneof![Just(1.0), Just(0.25), Just(1e-6)]
}
