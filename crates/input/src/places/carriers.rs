//! The parts of a bar's own cell that carry one of its coordinates.

use matchdist_bifiltration::Grade;
use matchdist_sparse::sort_by;

use super::{Bar, Barcode};
use crate::cloud::OnPoints;
use crate::input::Content;
use crate::{Error, Image, Source};

/// Scaling a module and undoing that moves a coordinate by less than this share.
const SCALED: f64 = 1e-15;

/// A radius that is computed from distances differs from the complex's by less than this share.
const RECOMPUTED: f64 = 1e-9;

fn is_near(found: f64, value: f64, share: f64) -> bool {
    (found - value).abs() <= share * value.abs()
}

impl OnPoints {
    /// Among the `vertices` of a cell, the points that give it a coordinate.
    fn spans_within(&self, vertices: &[usize], (axis, value): (usize, f64)) -> Vec<Vec<usize>> {
        let metric = self.metric();
        if axis == 0 {
            let values = match self {
                Self::Rips(rips) => rips.values().unwrap_or_default(),
                Self::Delaunay(delaunay) => delaunay.values(),
                Self::Core(_) => &[],
            };
            let has = |point: &&usize| {
                values.get(**point).is_some_and(|&found| is_near(found, value, SCALED))
            };
            return vertices.iter().filter(has).map(|&point| vec![point]).collect();
        }
        // With a degree, a vertex may wait for a neighbour outside the cell.
        let neighbours = |radius: &dyn Fn(f64) -> f64| {
            let at = |&i: &usize| {
                let j =
                    metric.row(i).position(|distance| is_near(radius(distance), value, SCALED))?;
                Some(vec![i.min(j), i.max(j)])
            };
            let mut spans: Vec<Vec<usize>> = vertices.iter().filter_map(at).collect();
            sort_by(&mut spans, Ord::cmp);
            spans.dedup();
            spans
        };
        // A diameter is twice the radius of the smallest sphere through a pair.
        let spheres = |size: usize, factor: f64| -> Vec<Vec<usize>> {
            let share = if size == 2 { 4.0 * SCALED } else { RECOMPUTED };
            let has = |points: &Vec<usize>| {
                let sphere = metric.sphere_through(points);
                sphere.is_some_and(|sphere| is_near(factor * sphere.radius, value, share))
            };
            subsets(vertices, size).into_iter().filter(has).collect()
        };
        let smallest = || (2..=4).map(|size| spheres(size, 1.0)).find(|spans| !spans.is_empty());
        let any = |spans: Vec<Vec<usize>>| Some(spans).filter(|spans| !spans.is_empty());
        match self {
            Self::Rips(_) => any(spheres(2, 2.0)).or_else(|| any(neighbours(&|distance| distance))),
            Self::Delaunay(_) => smallest(),
            Self::Core(core) => {
                any(neighbours(&|distance| core.radius_for(distance))).or_else(smallest)
            }
        }
        .unwrap_or_default()
    }
}

fn subsets(items: &[usize], size: usize) -> Vec<Vec<usize>> {
    let Some(rest) = size.checked_sub(1) else { return vec![Vec::new()] };
    let ending_at = |last: usize| {
        subsets(&items[..last], rest)
            .into_iter()
            .map(move |subset| [subset, vec![items[last]]].concat())
    };
    (0..items.len()).flat_map(ending_at).collect()
}

impl Barcode<'_> {
    /// What gives the birth or the death of a bar its coordinate `(axis, value)`. Nothing gives a
    /// degree, the scale 0 at which points appear, or the value where a bar is cut off.
    ///
    /// Unlike [`Input::sources`](crate::Input::sources), this looks at the bar's own cell, and not at
    /// others that happen to have the value.
    ///
    /// # Errors
    /// As [`Input::module`](crate::Input::module).
    pub fn sources(
        &self,
        bar: Bar,
        is_death: bool,
        coordinate @ (axis, value): (usize, f64),
    ) -> Result<Vec<Source>, Error> {
        let (input, Some(cell)) = (self.atlas.input, self.end(bar, is_death)) else {
            return Ok(Vec::new());
        };
        let has = |grade: &Grade| is_near(if axis == 0 { grade.x } else { grade.y }, value, SCALED);
        let sources: Vec<Source> = match &input.content {
            Content::Trifiltered(..) | Content::Image(Image { third: Some(_), .. }) => Vec::new(),
            Content::Points(_) if axis == 1 && value == 0.0 => Vec::new(),
            Content::Points(points) => {
                let spans = points.spans_within(&self.vertices(cell), coordinate);
                spans.into_iter().map(|span| input.source_of(span)).collect()
            }
            Content::Image(image) => {
                let pixels =
                    self.vertices(cell).into_iter().filter(|&pixel| has(&image.values[pixel]));
                pixels.map(|pixel| Source::Pixel(image.position(pixel))).collect()
            }
            Content::Complex(complex, _) => {
                let source = |dimension: usize, index: usize| match input.vertices.get(index) {
                    Some(&vertex) if dimension == 0 => Source::Vertex(vertex as usize),
                    _ => Source::Cell { dimension, index },
                };
                let carriers = |(dimension, faces): (usize, &Vec<u32>)| -> Vec<Source> {
                    let all = faces.iter().map(|&face| face as usize);
                    let with_value =
                        all.filter(|&face| complex.cells(dimension).grades(face).iter().any(has));
                    with_value.map(|index| source(dimension, index)).collect()
                };
                let layers = self.closure(cell);
                let lowest = layers
                    .iter()
                    .rev()
                    .enumerate()
                    .map(carriers)
                    .find(|sources| !sources.is_empty());
                lowest.unwrap_or_default()
            }
        };
        if sources.is_empty() {
            // In the core a cell can take its radius from a coface.
            return Ok(input.sources(Some(self.atlas.dimension), &[coordinate])?.concat());
        }
        Ok(sources)
    }
}
