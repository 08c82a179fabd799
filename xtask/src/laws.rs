//! Random points, one at a time.

use std::f64::consts::TAU;

use matchdist_synthetic::{Random, normal};
use rand::RngExt;

pub fn blob(random: &mut Random, coordinates: usize, width: f64) -> Vec<f64> {
    (0..coordinates).map(|_| width * normal(random)).collect()
}

pub fn cube(random: &mut Random, sides: &[f64]) -> Vec<f64> {
    sides.iter().map(|side| side * random.random::<f64>()).collect()
}

/// The first coordinates of `noise` are moved by a `point`.
pub fn around(point: &[f64], mut noise: Vec<f64>) -> Vec<f64> {
    for (along, offset) in noise.iter_mut().zip(point) {
        *along += offset;
    }
    noise
}

/// Student's law with so many degrees of freedom.
pub fn heavy(random: &mut Random, coordinates: usize, freedom: usize) -> Vec<f64> {
    let squares: f64 = blob(random, freedom, 1.0).iter().map(|value| value * value).sum();
    blob(random, coordinates, (freedom as f64 / squares).sqrt())
}

/// It bends, but never back to itself. Pairs of coordinates wind as helices, which stretch it evenly. Otherwise
/// its density could have a true hole.
pub fn sheet(random: &mut Random, coordinates: usize) -> Vec<f64> {
    let [u, v] = [(); 2].map(|()| random.random_range(-1.0..1.0_f64));
    let bend = |axis: usize| {
        let helix = (axis / 2) as f64;
        let angle = u * (1.0 + helix % 3.0) + v * (helix * 0.7).cos() * 2.0;
        0.3 * if axis.is_multiple_of(2) { angle.sin() } else { angle.cos() }
    };
    [u, v].into_iter().chain((2..coordinates).map(bend)).collect()
}

pub fn circle(random: &mut Random, coordinates: usize, noise: f64) -> Vec<f64> {
    let angle = random.random_range(0.0..TAU);
    around(&[angle.cos(), angle.sin()], blob(random, coordinates, noise))
}

pub type Law = fn(&mut Random) -> Vec<f64>;
