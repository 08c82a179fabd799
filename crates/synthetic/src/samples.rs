//! Point clouds and images.

use rand::RngExt;

use crate::Random;

/// A number of the standard normal law.
pub fn normal(random: &mut Random) -> f64 {
    let [length, angle]: [f64; 2] = random.random();
    (-2.0 * (1.0 - length).ln()).sqrt() * (std::f64::consts::TAU * angle).cos()
}

/// The unit sphere with Gaussian noise of 0.1, and a fifth of the points anywhere in `[−1.5, 1.5]ᵈ`.
pub fn noisy_sphere(random: &mut Random, points: usize, dimension: usize) -> Vec<Vec<f64>> {
    let point = |index: usize| {
        if index.is_multiple_of(5) {
            return (0..dimension).map(|_| random.random_range(-1.5..1.5)).collect();
        }
        let direction: Vec<f64> = (0..dimension).map(|_| normal(random)).collect();
        let length = direction.iter().map(|c| c * c).sum::<f64>().sqrt();
        direction.iter().map(|c| c / length + 0.1 * normal(random)).collect()
    };
    (0..points).map(point).collect()
}

/// An orbit of the linked twist map from a random start, as in the benchmark Orbit5k (Adams and
/// others, JMLR 18, 2017). It has five classes.
pub fn orbit(random: &mut Random, class: usize, points: usize) -> Vec<Vec<f64>> {
    let rate = [2.5, 3.5, 4.0, 4.1, 4.3][class % 5];
    let [mut x, mut y]: [f64; 2] = random.random();
    let next = |_| {
        x = (x + rate * y * (1.0 - y)).fract();
        y = (y + rate * x * (1.0 - x)).fract();
        vec![x, y]
    };
    (0..points).map(next).collect()
}

/// Noise on a torus, blurred by a Gaussian of `σ = 4` pixels and stretched to 8 bits; row by row.
pub fn smooth_image(random: &mut Random, side: usize) -> Vec<u8> {
    let mut pixels: Vec<f64> = (0..side * side).map(|_| normal(random)).collect();
    let weights: Vec<f64> = (-12..=12).map(|step| (-f64::from(step * step) / 32.0).exp()).collect();
    // Each pass blurs the rows and turns them into columns.
    for _ in 0..2 {
        let blurred = |place: usize| {
            let row = &pixels[place % side * side..][..side];
            weights
                .iter()
                .zip(place / side..)
                .map(|(weight, column)| weight * row[column % side])
                .sum()
        };
        pixels = (0..side * side).map(blurred).collect();
    }
    let (least, most) = pixels.iter().fold((f64::MAX, f64::MIN), |(l, m), &v| (l.min(v), m.max(v)));
    pixels.iter().map(|value| (255.0 * (value - least) / (most - least)).round() as u8).collect()
}
