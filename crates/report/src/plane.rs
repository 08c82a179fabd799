//! The plane in which an input is drawn.

use matchdist_input::{Input, Place};

use crate::Point;
use crate::words::coordinate_names;

/// With more coordinates, no two of them show much of a cloud.
const MOST_COORDINATES: usize = 3;
/// The points from which principal components are estimated, at most.
const SAMPLE: usize = 2000;
const ITERATIONS: usize = 60;

#[derive(Debug)]
enum Axes {
    Coordinates([usize; 2]),
    /// Unit vectors, and the point from which they start.
    Principal([Vec<f64>; 2], Vec<f64>),
}

/// Two coordinates of an input, or the first two principal components of many.
#[derive(Debug)]
pub struct Plane<'a> {
    input: &'a Input,
    axes: Axes,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (total, along) in sum.iter_mut().zip(vector) {
        *total += factor * along;
    }
}

/// By power iteration. Its share is then taken out of the centred `points`.
fn take_component(points: &mut [Vec<f64>]) -> Vec<f64> {
    let farthest = points.iter().max_by(|p, q| dot(p, p).total_cmp(&dot(q, q)));
    let mut direction = farthest.cloned().unwrap_or_default();
    for _ in 0..ITERATIONS {
        let mut next = vec![0.0; direction.len()];
        for point in points.iter() {
            add(&mut next, dot(point, &direction), point);
        }
        let length = next.iter().fold(f64::MIN_POSITIVE, |sum: f64, &along| sum.hypot(along));
        direction = next.iter().map(|along| along / length).collect();
    }
    for point in points {
        let share = dot(point, &direction);
        add(point, -share, &direction);
    }
    direction
}

fn principal_axes(input: &Input) -> Axes {
    let sample = (0..input.positions()).step_by(input.positions().div_ceil(SAMPLE));
    let mut points: Vec<Vec<f64>> = sample.map(|index| input.position(index)).collect();
    let mut mean = vec![0.0; points[0].len()];
    for point in &points {
        add(&mut mean, (points.len() as f64).recip(), point);
    }
    for point in &mut points {
        add(point, -1.0, &mean);
    }
    Axes::Principal([take_component(&mut points), take_component(&mut points)], mean)
}

/// The two coordinates along which a loop, or else the whole input, spreads most.
fn widest_axes(input: &Input, place: Option<&Place>) -> [usize; 2] {
    let positions: Vec<Vec<f64>> = match place.filter(|place| place.dimension == 1) {
        Some(place) => place.outline.iter().map(|&index| input.position(index)).collect(),
        None => (0..input.positions()).map(|index| input.position(index)).collect(),
    };
    let spread = |axis: usize| {
        let along = || positions.iter().map(|position| position[axis]);
        along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
    };
    let narrowest = (0..3).rev().min_by(|&p, &q| spread(p).total_cmp(&spread(q)));
    [[1, 2], [0, 2], [0, 1]][narrowest.unwrap_or(2)]
}

impl<'a> Plane<'a> {
    /// Of three coordinates, those are taken that show the loop at `place` best.
    pub fn new(input: &'a Input, place: Option<&Place>) -> Self {
        let count = input.position(0).len();
        let axes = match count {
            _ if input.image().is_some() && count > 1 => Axes::Coordinates([count - 1, count - 2]),
            ..MOST_COORDINATES => Axes::Coordinates([0, 1]),
            MOST_COORDINATES => Axes::Coordinates(widest_axes(input, place)),
            _ => principal_axes(input),
        };
        Self { input, axes }
    }

    /// Where a point, a vertex or a pixel is drawn.
    pub fn point(&self, index: usize) -> Point {
        let mut position = self.input.position(index);
        match &self.axes {
            Axes::Coordinates(axes) => axes.map(|axis| position.get(axis).copied().unwrap_or(0.0)),
            Axes::Principal(directions, mean) => {
                add(&mut position, -1.0, mean);
                directions.each_ref().map(|direction| dot(&position, direction))
            }
        }
    }

    pub(crate) fn names(&self) -> [String; 2] {
        let Axes::Coordinates(axes) = self.axes else {
            return [1, 2].map(|number| format!("principal component {number}"));
        };
        let names = coordinate_names(self.input);
        axes.map(|axis| {
            names.get(axis).map_or(format!("coordinate {}", axis + 1), |&name| name.into())
        })
    }
}
