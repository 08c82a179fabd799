//! Pairs of modules for the tests of single bounds.

use matchdist_synthetic::{Random, seeded};
use rand::RngExt;

use crate::{Grade, Presentation};

/// The draws from `shape` make the module, and those from `noise` change it.
pub fn module(count: u32, shape: &mut Random, noise: &mut Random, size: f64) -> Presentation {
    let mut grade = |shape: &mut Random, from: Grade| {
        let mut along =
            |start: f64| start + shape.random::<f64>().powi(3) + size * noise.random::<f64>();
        Grade::new(along(from.x), along(from.y))
    };
    let generators: Vec<Grade> = (0..count).map(|_| grade(shape, Grade::default())).collect();
    let relation = |index: u32| {
        let others = (0..index % count).filter(|_| shape.random_bool(0.3));
        let sum: Vec<u32> = others.chain([index % count]).collect();
        let from = sum
            .iter()
            .map(|&generator| generators[generator as usize])
            .fold(Grade::default(), Grade::join);
        (grade(shape, from), sum)
    };
    Presentation::new(&generators, (0..2 * count).map(relation).collect::<Vec<_>>()).unwrap()
}

/// Near copies, of which the second may have another sum in one relation, or one relation fewer or more.
pub fn relatives(seed: u64, count: u32, noise: f64) -> [Presentation; 2] {
    let random = &mut seeded(!seed);
    let [a, b] = [(); 2].map(|()| module(count, &mut seeded(seed), random, noise));
    let sums = b.matrix().columns().iter().map(<[u32]>::to_vec);
    let mut relations: Vec<_> = b.relations().iter().copied().zip(sums).collect();
    let chosen = random.random_range(0..relations.len());
    let (grade, mut sum) = relations[chosen].clone();
    sum.extend((0..count).filter(|&generator| {
        b.generators()[generator as usize].precedes(grade) && random.random()
    }));
    match random.random_range(0..5) {
        0 => relations[chosen].1 = sum,
        1 => relations.push((grade, sum)),
        2 => relations[chosen].0.x += random.random::<f64>(),
        _ => {}
    }
    // No bar is infinite, and so no distance.
    let b = Presentation::new(b.generators(), relations).unwrap();
    let mut pair = [a, b].map(|module| module.clipped(Grade::new(3.0, 3.0)).unwrap());
    pair.rotate_left(random.random_range(0..2));
    pair
}
