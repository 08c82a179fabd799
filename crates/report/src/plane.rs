//! The plane in which an input is drawn.

use matchdist_input::{Input, Place};

use crate::Point;
use crate::words::coordinate_names;

/// With more coordinates, no two of them show much of a cloud.
const MOST_COORDINATES: usize = 3;
/// The points from which principal components are estimated, at most.
const SAMPLE: usize = 2000;
const ITERATIONS: usize = 60;

/// A loop is drawn in its own plane if the cloud's shows less than this share of its area.
const LEAST_SHOWN: f64 = 0.5;

/// Two unit vectors, and the point from which they start.
#[derive(Clone, Debug)]
struct Components {
    directions: [Vec<f64>; 2],
    mean: Vec<f64>,
}

#[derive(Clone, Debug)]
enum Axes {
    Coordinates([usize; 2]),
    OfCloud(Components),
    OfLoop(Components),
}

/// Two coordinates of an input, or the first two principal components of many.
#[derive(Debug)]
pub struct Plane<'a> {
    input: &'a Input,
    axes: Axes,
    period: Vec<f64>,
    /// In a periodic box, each point is taken at its image that is nearest to this.
    centre: Option<Vec<f64>>,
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

impl Components {
    fn of(mut points: Vec<Vec<f64>>) -> Self {
        let mut mean = vec![0.0; points[0].len()];
        for point in &points {
            add(&mut mean, (points.len() as f64).recip(), point);
        }
        for point in &mut points {
            add(point, -1.0, &mean);
        }
        Self { directions: [take_component(&mut points), take_component(&mut points)], mean }
    }

    fn point(&self, position: &[f64]) -> Point {
        self.directions
            .each_ref()
            .map(|direction| dot(position, direction) - dot(&self.mean, direction))
    }

    /// Twice the area within a closed walk.
    fn area(&self, walk: &[Vec<f64>]) -> f64 {
        let points = walk.iter().map(|position| self.point(position));
        let steps = points.clone().zip(points.cycle().skip(1));
        steps.map(|([x, y], [next_x, next_y])| x * next_y - y * next_x).sum::<f64>().abs()
    }
}

/// The two of three coordinates along which some points spread most.
fn widest_axes(positions: &[Vec<f64>]) -> [usize; 2] {
    let spread = |axis: usize| {
        let along = || positions.iter().map(|position| position[axis]);
        along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
    };
    let narrowest = (0..3).rev().min_by(|&p, &q| spread(p).total_cmp(&spread(q)));
    [[1, 2], [0, 2], [0, 1]][narrowest.unwrap_or(2)]
}

fn nearest_image(mut position: Vec<f64>, centre: &[f64], period: &[f64]) -> Vec<f64> {
    for ((along, centre), side) in
        position.iter_mut().zip(centre).zip(period).filter(|(_, side)| side.is_finite())
    {
        *along -= side * ((*along - centre) / side).round();
    }
    position
}

/// The middle of a loop or a void that may cross the sides of a periodic box, beside its first point in the file.
fn centre_of(input: &Input, place: &Place, period: &[f64]) -> Option<Vec<f64>> {
    let first = input.given_position(*place.outline.first()?);
    let mut last = first.clone();
    let mut ranges = Vec::from_iter(first.iter().map(|&along| [along; 2]));
    for &vertex in &place.outline {
        // Only a loop is in order.
        last = nearest_image(
            input.position(vertex),
            if place.dimension == 1 { &last } else { &first },
            period,
        );
        for ([least, most], &along) in ranges.iter_mut().zip(&last) {
            *least = least.min(along);
            *most = most.max(along);
        }
    }
    let middles = ranges.into_iter().map(|[least, most]| least.midpoint(most));
    // No pixel may be equally near to it twice.
    Some(
        middles
            .map(|middle| if input.image().is_some() { middle.floor() + 0.25 } else { middle })
            .collect(),
    )
}

impl<'a> Plane<'a> {
    /// For one input, with any feature in it.
    pub fn new(input: &'a Input, place: Option<&Place>) -> Self {
        Self::shared(&[(input, place)]).remove(0)
    }

    /// Inputs with equally many coordinates get one plane, but for a loop that it would not show.
    pub(crate) fn shared(inputs: &[(&'a Input, Option<&Place>)]) -> Vec<Self> {
        let plane = |&(input, place): &(&'a Input, Option<&Place>)| {
            let period = input.period();
            let centre = place
                .filter(|place| place.dimension > 0 && !period.is_empty())
                .and_then(|place| centre_of(input, place, &period));
            Self { input, axes: Axes::Coordinates([0, 1]), period, centre }
        };
        let mut planes = Vec::from_iter(inputs.iter().map(plane));
        let walk_in = |(plane, (_, place)): (&Self, &(_, Option<&Place>))| {
            let outline = &place.filter(|place| place.dimension == 1)?.outline;
            Some(Vec::from_iter(outline.iter().map(|&vertex| plane.position(vertex))))
        };
        let walks = Vec::from_iter(planes.iter().zip(inputs).map(walk_in));
        for index in 0..planes.len() {
            let count = planes[index].input.position(0).len();
            let alike = planes.iter().filter(|other| other.input.position(0).len() == count);
            let sample = || alike.clone().flat_map(Self::sample).collect::<Vec<_>>();
            let walk = walks[index]
                .as_ref()
                .or(walks.iter().flatten().find(|walk| walk[0].len() == count));
            planes[index].axes = match count {
                _ if planes[index].input.image().is_some() && count > 1 => {
                    Axes::Coordinates([count - 1, count - 2])
                }
                ..MOST_COORDINATES => Axes::Coordinates([0, 1]),
                MOST_COORDINATES => {
                    Axes::Coordinates(widest_axes(&walk.cloned().unwrap_or_else(sample)))
                }
                _ => {
                    let of_cloud = Components::of(sample());
                    match walk.map(|walk| (walk, Components::of(walk.clone()))) {
                        Some((walk, own)) if of_cloud.area(walk) < LEAST_SHOWN * own.area(walk) => {
                            Axes::OfLoop(own)
                        }
                        _ => Axes::OfCloud(of_cloud),
                    }
                }
            };
        }
        planes
    }

    fn sample(&self) -> impl Iterator<Item = Vec<f64>> {
        let count = self.input.positions();
        (0..count).step_by(count.div_ceil(SAMPLE).max(1)).map(|index| self.position(index))
    }

    /// Its coordinates in the box as that is drawn.
    pub(crate) fn position(&self, index: usize) -> Vec<f64> {
        let position = self.input.position(index);
        match &self.centre {
            Some(centre) => nearest_image(position, centre, &self.period),
            None => position,
        }
    }

    fn flat(&self, position: &[f64]) -> Point {
        match &self.axes {
            Axes::Coordinates(axes) => axes.map(|axis| position.get(axis).copied().unwrap_or(0.0)),
            Axes::OfCloud(components) | Axes::OfLoop(components) => components.point(position),
        }
    }

    /// Where a point, a vertex or a pixel is drawn.
    pub fn point(&self, index: usize) -> Point {
        self.flat(&self.position(index))
    }

    /// Where the middle of a periodic box has been moved to.
    pub(crate) fn centre(&self) -> Option<Point> {
        self.centre.as_ref().map(|centre| self.flat(centre))
    }

    /// The share of the cloud's variance that is drawn.
    fn kept_variance(&self) -> f64 {
        let variance = |points: Vec<Vec<f64>>| {
            let mut mean = vec![0.0; points[0].len()];
            points.iter().for_each(|point| add(&mut mean, (points.len() as f64).recip(), point));
            points
                .iter()
                .flat_map(|point| point.iter().zip(&mean))
                .map(|(along, mean)| (along - mean).powi(2))
                .sum::<f64>()
        };
        variance(self.sample().map(|position| self.flat(&position).into()).collect())
            / variance(self.sample().collect()).max(f64::MIN_POSITIVE)
    }

    /// What a reader must know of it.
    pub(crate) fn caption(&self) -> Vec<String> {
        let kept = || format!("keeps {:.0}% of the variance.", 100.0 * self.kept_variance());
        let of_axes = match self.axes {
            Axes::Coordinates(_) => None,
            Axes::OfCloud(_) => Some(format!("This plane {}", kept())),
            Axes::OfLoop(_) => Some(format!("This is the loop's own plane, which {}", kept())),
        };
        let of_box = match self.centre {
            Some(_) => Some("The box is periodic, and is centred on the feature.".into()),
            None => (!self.period.is_empty()).then(|| "The box is periodic.".into()),
        };
        of_axes.into_iter().chain(of_box).collect()
    }

    pub(crate) fn names(&self) -> [String; 2] {
        let names = coordinate_names(self.input);
        match self.axes {
            Axes::OfCloud(_) => [1, 2].map(|number| format!("principal component {number}")),
            Axes::OfLoop(_) => [1, 2].map(|number| format!("the loop's axis {number}")),
            Axes::Coordinates(axes) => axes.map(|axis| {
                names.get(axis).map_or(format!("coordinate {}", axis + 1), |&name| name.into())
            }),
        }
    }
}
