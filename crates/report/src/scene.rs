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
    /// Sentences on the plane, the box and the colours.
    pub caption: String,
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
    /// Those that are not there yet where the feature is.
    pub pale: Vec<Point>,
    /// The window of the close-up.
    pub inset: Option<Window>,
    /// The vertices of a component or a void.
    pub members: Vec<Point>,
    /// The edges of a loop, or the outline of a component in an image.
    pub outline: Vec<[Point; 2]>,
    /// The middle of the cell that gives birth to the bar, if that lies on the outline.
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

/// What the colours of an image's pixels mean.
fn colours(input: &Input) -> Option<String> {
    let labels = input.labels().iter().flatten().map(|label| label.trim_start_matches('−'));
    match Vec::from_iter(labels)[..] {
        [red, green, blue] => Some(format!("Red is {red}, green is {green}, and blue is {blue}.")),
        [magenta, green] => Some(format!("Magenta is {magenta}, and green is {green}.")),
        _ => None,
    }
}

impl Scene {
    /// The whole input, and then a close-up if the cycle is small. There is none for an input
    /// without coordinates. Of a volume, the slice in which the bar ends is shown.
    pub fn of(input: &Input, place: Option<&Place>) -> Vec<Self> {
        Self::by_value(input, place, f64::INFINITY)
    }

    /// The same, where only the points with a function up to `limit` are there.
    pub fn by_value(input: &Input, place: Option<&Place>, limit: f64) -> Vec<Self> {
        let place = place.filter(|place| !place.outline.is_empty());
        Self::in_plane(input, place, &Plane::new(input, place), limit)
    }

    /// Those of several inputs, in one plane as far as that shows their loops.
    pub fn of_each(inputs: &[(&Input, Option<&Place>)]) -> Vec<Vec<Self>> {
        let inputs = Vec::from_iter(
            inputs
                .iter()
                .map(|&(input, place)| (input, place.filter(|place| !place.outline.is_empty()))),
        );
        let planes = Plane::shared(&inputs);
        inputs
            .iter()
            .zip(&planes)
            .map(|(&(input, place), plane)| Self::in_plane(input, place, plane, f64::INFINITY))
            .collect()
    }

    fn in_plane(input: &Input, place: Option<&Place>, plane: &Plane, limit: f64) -> Vec<Self> {
        if input.positions() == 0 {
            return Vec::new();
        }
        let mut all = Self { axes: plane.names(), ..Self::default() };
        let mut caption = plane.caption();
        let is_volume = input.image().is_some_and(|image| image.sides.len() == 3);
        let slice_of = |index: usize| if is_volume { input.position(index)[0] as usize } else { 0 };
        let key_cell = place.map(|place| {
            place.death.as_ref().filter(|_| place.dimension > 0).unwrap_or(&place.birth)
        });
        let slice = key_cell.and_then(|cell| cell.first()).map_or(0, |&first| slice_of(first));
        if let Some(place) = place {
            all.mark(input, place, plane, |vertex| slice_of(vertex) == slice);
            let slices = place.outline.iter().map(|&vertex| slice_of(vertex));
            if let (1, Some(first), Some(last)) =
                (place.dimension, slices.clone().min(), slices.max())
                && (first, last) != (slice, slice)
            {
                caption.push(format!("The loop runs through slices {first} to {last}, and is flattened onto this one."));
            }
        }
        let gap = if let Some(&[height, width]) =
            input.image().and_then(|image| image.sides.last_chunk())
        {
            let sides = [width, height].map(|side| side as f64);
            let starts = plane
                .centre()
                .map_or([0.0; 2], |centre| [0, 1].map(|k| (centre[k] - sides[k] / 2.0).ceil()));
            all.window = [0, 1].map(|k| [starts[k] - 0.5, starts[k] + sides[k] - 0.5]);
            all.remark = if is_volume { format!(", slice {slice}") } else { String::new() };
            caption.extend(colours(input));
            2.0
        } else {
            let is_there =
                |&index: &usize| input.function().is_none_or(|values| values[index] <= limit);
            let (there, later): (Vec<_>, Vec<_>) = (0..input.positions()).partition(is_there);
            [all.points, all.pale] = [there, later]
                .map(|some| some.into_iter().map(|index| plane.point(index)).collect());
            all.wire = input
                .mesh_edges()
                .into_iter()
                .map(|edge| edge.map(|end| plane.point(end)))
                .collect();
            if !all.pale.is_empty() {
                caption.push("Pale points come later.".into());
            }
            let tight = around(all.points.iter().chain(&all.pale).copied());
            all.window = square(tight, 1.06 * width(tight));
            width(tight) / (input.positions() as f64).sqrt()
        };
        all.caption = caption.join(" ");
        all.with_close_up(gap).into_iter().map(|scene| scene.cropped(input, slice)).collect()
    }

    /// Adds the feature. Of a component or a void, only the vertices that are `in_slice` are drawn.
    fn mark(
        &mut self,
        input: &Input,
        place: &Place,
        plane: &Plane,
        in_slice: impl Fn(usize) -> bool,
    ) {
        let period = input.period();
        let is_unbroken = |cell: &[usize]| {
            let wraps = |index: usize, axis: usize| {
                2.0 * (plane.position(index)[axis] - plane.position(cell[0])[axis]).abs()
                    > period[axis]
            };
            !cell.iter().any(|&index| (0..period.len()).any(|axis| wraps(index, axis)))
        };
        let middle = |cell: &Vec<usize>| {
            let cell = if is_unbroken(cell) { cell } else { &cell[..1] };
            [0, 1].map(|k| {
                cell.iter().map(|&vertex| plane.point(vertex)[k]).sum::<f64>() / cell.len() as f64
            })
        };
        // A loop is born far out, and has shrunk to its outline by the middle of its life.
        self.birth = place.outline_cells.contains(&place.birth).then(|| middle(&place.birth));
        self.death = place.death.as_ref().map(middle);
        let members = place
            .outline
            .iter()
            .copied()
            .filter(|&vertex| in_slice(vertex))
            .map(|vertex| plane.point(vertex));
        match place.dimension {
            1 => {
                let edges = place.outline_cells.iter().filter(|edge| is_unbroken(edge));
                self.outline = edges
                    .filter_map(|edge| Some(edge.first_chunk()?.map(|end| plane.point(end))))
                    .collect();
            }
            0 if input.image().is_some() => self.outline = outline_of(&members.collect::<Vec<_>>()),
            _ => self.members = members.collect(),
        }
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
        self.pale = thinned(&self.pale, window);
        self.birth = self.birth.filter(|&mark| holds(window, mark));
        self.death = self.death.filter(|&mark| holds(window, mark));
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
            "caption": self.caption,
            "axes": self.axes,
            "window": self.window,
            "raster": self.raster.as_ref().map(|raster| json!({"width": raster.width, "colours": raster.colours.iter().map(packed).collect::<Value>()})),
            "wire": points(self.wire.as_flattened()),
            "points": points(&self.points),
            "pale": points(&self.pale),
            "inset": self.inset.map(|[xs, ys]| points(&[[xs[0], ys[0]], [xs[1], ys[1]]])),
            "members": points(&self.members),
            "outline": points(self.outline.as_flattened()),
            "birth": self.birth.as_ref().map(point),
            "death": self.death.as_ref().map(point),
        })
    }
}
