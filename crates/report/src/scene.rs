//! An input's data in the plane, with a cycle on it.

use std::collections::HashSet;

use matchdist_input::{Input, Place};
use serde_json::{Value, json};

use crate::{Plane, Point, Raster, Window};

/// Of points that share one of so many spots a side, one is kept.
const SPOTS: f64 = 200.0;

/// A mesh with more edges in view is shown by its vertices.
const MOST_EDGES: usize = 12_000;

/// A close-up is so many times as wide as the cycle, and is made if that is under half the whole.
const MARGIN: f64 = 2.5;

/// The least width of a close-up, in pixels or in typical gaps between points.
const NARROWEST: f64 = 12.0;

/// What to draw, from the back to the front.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// What to add to the input's name, such as the slice of a volume.
    pub remark: String,
    /// What the colours of the pixels mean.
    pub colours: String,
    /// The names of the two axes.
    pub axes: [String; 2],
    /// What is in view.
    pub window: Window,
    /// An image's pixels.
    pub raster: Option<Raster>,
    /// A mesh's edges.
    pub wire: Vec<[Point; 2]>,
    /// A cloud's points.
    pub points: Vec<Point>,
    /// The window of the close-up.
    pub inset: Option<Window>,
    /// The vertices of a component or a void.
    pub members: Vec<Point>,
    /// The edges of a loop, or the outline of a component in an image.
    pub outline: Vec<[Point; 2]>,
    /// The middle of the cell that gives birth to the bar, if that touches the outline.
    pub birth: Option<Point>,
    /// That of the cell that ends it.
    pub death: Option<Point>,
}

fn around(points: impl Iterator<Item = Point>) -> Window {
    let wider = |window: Window, point: Point| {
        [0, 1].map(|k| [window[k][0].min(point[k]), window[k][1].max(point[k])])
    };
    points.fold([[f64::MAX, f64::MIN]; 2], wider)
}

fn width(window: Window) -> f64 {
    window.iter().map(|[low, high]| high - low).fold(0.0, f64::max)
}

/// One scale for both axes keeps the shapes.
fn square(window: Window, side: f64) -> Window {
    window.map(|[low, high]| {
        let half = if side > 0.0 {
            (side / 2.0).max(1e-9 * high.abs())
        } else {
            0.5_f64.max(1e-3 * high.abs())
        };
        [low.midpoint(high) - half, low.midpoint(high) + half]
    })
}

fn holds(window: Window, point: Point) -> bool {
    (0..2).all(|k| (window[k][0]..=window[k][1]).contains(&point[k]))
}

fn share(window: Window, point: Point) -> Point {
    [0, 1].map(|k| (point[k] - window[k][0]) / (window[k][1] - window[k][0]))
}

fn thinned(points: &[Point], window: Window) -> Vec<Point> {
    let mut taken = HashSet::new();
    let is_new = |point: &Point| {
        holds(window, *point)
            && taken.insert(share(window, *point).map(|part| (SPOTS * part) as u32))
    };
    points.iter().copied().filter(is_new).collect()
}

/// The sides of these pixels that no two of them share.
fn outline_of(pixels: &[Point]) -> Vec<[Point; 2]> {
    let all: HashSet<[i64; 2]> =
        pixels.iter().map(|pixel| pixel.map(|coordinate| coordinate as i64)).collect();
    let mut sides = Vec::new();
    for &[x, y] in pixels {
        for [dx, dy] in [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]] {
            if !all.contains(&[(x + dx) as i64, (y + dy) as i64]) {
                sides.push(
                    [-0.5, 0.5].map(|along| [x + dx / 2.0 + along * dy, y + dy / 2.0 + along * dx]),
                );
            }
        }
    }
    sides
}

impl Scene {
    /// The whole input, and then a close-up if the cycle is small. There is none for an input
    /// without coordinates. Of a volume, the slice in which the bar ends is shown.
    pub fn of(input: &Input, place: Option<&Place>) -> Vec<Self> {
        if input.positions() == 0 {
            return Vec::new();
        }
        let place = place.filter(|place| !place.outline.is_empty());
        let plane = Plane::new(input, place);
        let flat = |index: usize| plane.point(index);
        let mut all = Self { axes: plane.names(), ..Self::default() };
        let period = input.period();
        let is_unbroken = |cell: &[usize]| {
            let wraps = |index: usize, axis: usize| {
                2.0 * (input.position(index)[axis] - input.position(cell[0])[axis]).abs()
                    > period[axis]
            };
            !cell.iter().any(|&index| (0..period.len()).any(|axis| wraps(index, axis)))
        };
        let is_volume = input.image().is_some_and(|image| image.sides.len() == 3);
        let slice_of = |index: usize| if is_volume { input.position(index)[0] as usize } else { 0 };
        let key_cell = place.map(|place| {
            place.death.as_ref().filter(|_| place.dimension > 0).unwrap_or(&place.birth)
        });
        let slice = key_cell.and_then(|cell| cell.first()).map_or(0, |&first| slice_of(first));
        if let Some(place) = place {
            let middle = |cell: &Vec<usize>| {
                let cell = if is_unbroken(cell) { cell } else { &cell[..1] };
                [0, 1].map(|k| {
                    cell.iter().map(|&vertex| flat(vertex)[k]).sum::<f64>() / cell.len() as f64
                })
            };
            // A loop is born far out, and has shrunk to its outline by the middle of its life.
            let is_on_outline = place.birth.iter().any(|vertex| place.outline.contains(vertex));
            all.birth = is_on_outline.then(|| middle(&place.birth));
            all.death = place.death.as_ref().map(middle);
            let members = place
                .outline
                .iter()
                .filter(|&&vertex| slice_of(vertex) == slice)
                .map(|&vertex| flat(vertex));
            match place.dimension {
                1 => {
                    all.outline = place
                        .outline_cells
                        .iter()
                        .filter(|edge| is_unbroken(edge))
                        .filter_map(|edge| Some(edge.first_chunk()?.map(flat)))
                        .collect()
                }
                0 if input.image().is_some() => {
                    all.outline = outline_of(&members.collect::<Vec<_>>())
                }
                _ => all.members = members.collect(),
            }
        }
        let gap = if let Some(&[height, width]) =
            input.image().and_then(|image| image.sides.last_chunk())
        {
            all.window = [width, height].map(|side| [-0.5, side as f64 - 0.5]);
            all.remark = if is_volume { format!(", slice {slice}") } else { String::new() };
            let labels = input.labels().iter().flatten().map(|label| label.trim_start_matches('−'));
            all.colours = match Vec::from_iter(labels)[..] {
                [red, green, blue] => {
                    format!("Red is {red}, green is {green}, and blue is {blue}.")
                }
                [magenta, green] => format!("Magenta is {magenta}, and green is {green}."),
                _ => String::new(),
            };
            2.0
        } else {
            all.points = (0..input.positions()).map(flat).collect();
            all.wire = input.mesh_edges().into_iter().map(|edge| edge.map(flat)).collect();
            let tight = around(all.points.iter().copied());
            all.window = square(tight, 1.06 * width(tight));
            width(tight) / (all.points.len() as f64).sqrt()
        };
        all.with_close_up(gap).into_iter().map(|scene| scene.cropped(input, slice)).collect()
    }

    fn with_close_up(self, gap: f64) -> Vec<Self> {
        let marks = self.outline.as_flattened().iter().chain(&self.members).chain(&self.death);
        let tight = around(marks.chain(&self.birth).copied());
        let side = (MARGIN * width(tight)).max(NARROWEST * gap);
        let is_marked = !self.outline.is_empty() || !self.members.is_empty();
        if !(is_marked && 0.0 < side && side < width(self.window) / 2.0) {
            return vec![self];
        }
        let mut window = square(tight, side);
        if self.points.is_empty() {
            let in_pixels = |k: usize| {
                window[k].map(|end| (end.floor() + 0.5).clamp(self.window[k][0], self.window[k][1]))
            };
            window = [0, 1].map(in_pixels);
        } else {
            for ([low, high], [least, most]) in window.iter_mut().zip(self.window) {
                let inwards = (least - *low).max(0.0) - (*high - most).max(0.0);
                *low += inwards;
                *high += inwards;
            }
        }
        let close = Self { window, remark: format!("{}, close up", self.remark), ..self.clone() };
        vec![Self { inset: Some(window), birth: None, death: None, ..self }, close]
    }

    fn cropped(mut self, input: &Input, slice: usize) -> Self {
        let window = self.window;
        self.raster = input.image().map(|image| Raster::of(input, image, slice, window));
        self.wire.retain(|ends| ends.iter().all(|&end| holds(window, end)));
        if self.wire.len() > MOST_EDGES {
            self.wire.clear();
        }
        self.points = if self.wire.is_empty() { thinned(&self.points, window) } else { Vec::new() };
        self.members = thinned(&self.members, window);
        self
    }

    /// For those who draw it in another language. Points are shares of the window, and a colour is one
    /// number of three bytes.
    pub fn json(&self) -> Value {
        let point = |at: &Point| share(self.window, *at).map(|part| (part * 1e4).round() / 1e4);
        let points = |list: &[Point]| list.iter().map(point).collect::<Vec<_>>();
        let packed = |&[r, g, b]: &[u8; 3]| u32::from_be_bytes([0, r, g, b]);
        json!({
            "remark": self.remark,
            "colours": self.colours,
            "axes": self.axes,
            "window": self.window,
            "raster": self.raster.as_ref().map(|raster| json!({"width": raster.width, "colours": raster.colours.iter().map(packed).collect::<Value>()})),
            "wire": points(self.wire.as_flattened()),
            "points": points(&self.points),
            "inset": self.inset.map(|[xs, ys]| points(&[[xs[0], ys[0]], [xs[1], ys[1]]])),
            "members": points(&self.members),
            "outline": points(self.outline.as_flattened()),
            "birth": self.birth.as_ref().map(point),
            "death": self.death.as_ref().map(point),
        })
    }
}
