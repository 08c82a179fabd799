//! An input, and what it says of itself.

use matchdist_bifiltration::{Bifiltration, Grade, Rectangle, Trifiltration};
use matchdist_formats::{Coverage, Function, Setting, Spelling};
use matchdist_module::three::Cuboid;

use crate::cloud::OnPoints;
use crate::error::InFile;
use crate::{Bounds, Cause, Error, Image, Trait};

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Complex(Bifiltration, Coverage),
    Points(OnPoints),
    Image(Image),
    Trifiltered(Trifiltration, Coverage),
}

/// A file that has been read and checked.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) content: Content,
    pub(crate) notes: Vec<String>,
    pub(crate) applied: Vec<Setting>,
    pub(crate) overruled: Vec<Setting>,
    pub(crate) declared_dimension: Option<usize>,
    pub(crate) highest_dimension: Option<usize>,
    pub(crate) labels: [Option<String>; 3],
    pub(crate) spelling: Spelling,
    /// Each point's line in a table.
    pub(crate) lines: Vec<usize>,
    /// Each vertex's number in a mesh.
    pub(crate) vertices: Vec<u32>,
    /// Of all vertices in a mesh's file.
    pub(crate) positions: Vec<[f64; 3]>,
    /// Of points in a periodic box, before they were moved into it.
    pub(crate) given_coordinates: Vec<f64>,
    pub(crate) columns: Vec<String>,
    /// The first parameter of a cloud, unless that is the degree.
    pub(crate) function: Option<Function>,
    /// Whether the values of each parameter were negated.
    pub(crate) reversed: [bool; 3],
    pub(crate) traits: Vec<Trait>,
    /// With three parameters: an axis, and the value by which its cells count in a [`section`](Self::section).
    pub(crate) section: Option<(usize, f64)>,
}

impl Input {
    /// The name in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Sentences for the user on whatever was inferred or left out. Each starts with its file.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What it says of itself, to be compared by [`compare_traits`](crate::compare_traits).
    pub fn traits(&self) -> &[Trait] {
        &self.traits
    }

    /// Whether a setting counts for an input of this kind.
    pub fn applies(&self, setting: Setting) -> bool {
        matches!(setting, Setting::MaxBytes | Setting::MaxCells | Setting::AsIs)
            || self.applied.contains(&setting) && !self.overruled.contains(&setting)
    }

    /// What to say of a setting that [`applies`](Self::applies) to none of the inputs.
    pub fn refusal_of_idle(setting: Setting, spelling: Spelling) -> String {
        let remedy = match setting {
            Setting::Periodic => {
                format!("it is for images, and {} gives points a box", spelling.of(Setting::Period))
            }
            Setting::Period => format!(
                "it is for points, and {} joins the sides of an image",
                spelling.of(Setting::Periodic)
            ),
            _ => "leave it out".into(),
        };
        format!("{} applies to none of the inputs; {remedy}", spelling.of(setting))
    }

    /// 2 or 3.
    pub fn parameters(&self) -> usize {
        match &self.content {
            Content::Trifiltered(..) | Content::Image(Image { third: Some(_), .. }) => 3,
            _ => 2,
        }
    }

    /// What each parameter is, as far as that is known.
    pub fn labels(&self) -> &[Option<String>] {
        &self.labels[..self.parameters()]
    }

    /// The names of the points' coordinates, if they are the columns of a table with a header.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// For each parameter of a cloud or an image, whether large values come first. Its grades then
    /// hold the negated values.
    pub fn reversed(&self) -> &[bool] {
        &self.reversed[..self.parameters()]
    }

    /// The coordinates of a point, of a mesh's vertex or of a pixel; none if there are none.
    pub fn position(&self, index: usize) -> Vec<f64> {
        match &self.content {
            _ if index >= self.positions() => Vec::new(),
            Content::Points(points) => points.metric().point(index).into(),
            Content::Image(image) => image.position(index).iter().map(|&at| at as f64).collect(),
            Content::Complex(..) | Content::Trifiltered(..) => self.positions[index].into(),
        }
    }

    /// Between two [`position`](Self::position)s, the shorter way around each period.
    pub(crate) fn distance(&self, ends: [usize; 2]) -> f64 {
        if let Content::Points(points) = &self.content {
            return points.metric().distance(ends[0], ends[1]);
        }
        let [from, to] = ends.map(|end| self.position(end));
        let period = self.period();
        let along = |axis: usize| {
            let direct = (from[axis] - to[axis]).abs();
            period.get(axis).map_or(direct, |side| direct.min(side - direct))
        };
        (0..from.len()).fold(0.0, |sum, axis| along(axis).hypot(sum))
    }

    /// A position as the file has it, which may be outside a periodic box.
    pub fn given_position(&self, index: usize) -> Vec<f64> {
        let position = self.position(index);
        let given = self.given_coordinates.chunks(position.len().max(1)).nth(index);
        given.map_or(position, Vec::from)
    }

    /// Each point's line, if the points are the rows of a table.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    /// For a cloud, what is built on it, as in `function-Rips with knn[15]`.
    pub fn construction(&self) -> Option<String> {
        let Content::Points(points) = &self.content else { return None };
        let kind = match points {
            OnPoints::Rips(rips) if rips.values().is_none() => return Some("degree-Rips".into()),
            OnPoints::Core(_) => return Some("the Delaunay core".into()),
            OnPoints::Rips(_) => "function-Rips",
            OnPoints::Delaunay(_) => "function-Delaunay",
        };
        Some(match self.nearest_neighbour() {
            Some(k) => format!("{kind} with knn[{k}]"),
            None => kind.into(),
        })
    }

    /// The `k` of a cloud whose function is `knn[k]`, with the dense points first.
    pub fn nearest_neighbour(&self) -> Option<usize> {
        let Some(Function::NearestNeighbour(k)) = self.function else { return None };
        (!self.reversed[0]).then_some(k)
    }

    /// How many points, vertices or pixels have a [`position`](Self::position).
    pub fn positions(&self) -> usize {
        match &self.content {
            Content::Points(points) => {
                points.metric().dimension().map_or(0, |_| points.metric().len())
            }
            Content::Image(image) => image.values.len(),
            Content::Complex(..) | Content::Trifiltered(..) => self.positions.len(),
        }
    }

    /// For each axis of the [`position`](Self::position)s, after how much they repeat; none in open space.
    pub fn period(&self) -> Vec<f64> {
        match &self.content {
            Content::Points(points) => points.metric().period().into(),
            Content::Image(image) if image.periodic => {
                image.sides.iter().map(|&side| side as f64).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The value of each point, if this is a cloud with a function. Large values that come first are negated.
    pub fn function(&self) -> Option<&[f64]> {
        match &self.content {
            Content::Points(OnPoints::Rips(rips)) => rips.values(),
            Content::Points(OnPoints::Delaunay(delaunay)) => Some(delaunay.values()),
            _ => None,
        }
    }

    /// The edges of a mesh, by the numbers that its vertices have in the file.
    pub fn mesh_edges(&self) -> Vec<[usize; 2]> {
        let complex = match &self.content {
            Content::Complex(complex, _) => complex,
            Content::Trifiltered(complex, _) => complex.skeleton(),
            _ => return Vec::new(),
        };
        let ends = |edge: usize| {
            let end = |k: usize| self.vertices.get(*complex.cells(1).faces(edge).get(k)? as usize);
            Some([*end(0)? as usize, *end(1)? as usize])
        };
        (0..complex.cells(1).len()).map_while(ends).collect()
    }

    /// The dimension that is meant when none is asked for: that of a presentation or of RIVET's
    /// `--homology`, and else 0. `None` for a firep, which is the same module in every dimension.
    pub fn default_dimension(&self) -> Option<usize> {
        self.lowest_dimension().map(|lowest| self.declared_dimension.unwrap_or(lowest))
    }

    /// The dimension that the file asks for: that of a saved module, or of RIVET's `--homology`.
    pub fn declared_dimension(&self) -> Option<usize> {
        self.lowest_dimension().and(self.declared_dimension)
    }

    /// The highest dimension that the file says anything about, if it was cut off or is one module.
    pub fn highest_dimension(&self) -> Option<usize> {
        self.highest_dimension
    }

    /// The dimension of the first of the [`all_homologies`](Self::all_homologies).
    pub fn lowest_dimension(&self) -> Option<usize> {
        match self.coverage() {
            Coverage::Single(_) => None,
            Coverage::From { lowest, is_default: true, .. } => Some(*lowest),
            _ => Some(0),
        }
    }

    pub(crate) fn coverage(&self) -> &Coverage {
        match &self.content {
            Content::Complex(_, coverage) | Content::Trifiltered(_, coverage) => coverage,
            _ => &Coverage::Whole,
        }
    }

    /// The dimension in which the complex has the asked module as its homology.
    pub(crate) fn dimension_in_complex(&self, dimension: Option<usize>) -> Result<usize, Error> {
        let asked = dimension.or(self.default_dimension()).unwrap_or(0);
        match self.coverage() {
            Coverage::Single(only) => Ok(*only),
            Coverage::From { lowest, or_zero: true, .. } if asked == 0 => Ok(*lowest),
            Coverage::From { lowest, refusal, .. } if asked < *lowest => {
                Err(refusal.clone()).in_file(&self.name)
            }
            _ if let Some(highest) = self.highest_dimension.filter(|&highest| highest < asked) => {
                let cause = format!(
                    "the file holds no homology above dimension {highest}; ask for {highest}, or save it again in dimension {asked}"
                );
                Err(Cause::Unsupported(cause)).in_file(&self.name)
            }
            _ => Ok(asked),
        }
    }

    pub(crate) fn named<T>(&self, result: Result<T, Cause>) -> Result<T, Error> {
        result.in_file(&self.name).map_err(|error| error.advised(self.spelling))
    }

    /// The same input, whose [`atlas`](Self::atlas) has the bars of what is there by a `value` on one `axis`, along
    /// lines through the other two.
    #[must_use]
    pub fn section(&self, axis: usize, value: f64) -> Self {
        Self { section: Some((axis.min(2), value)), ..self.clone() }
    }

    /// The smallest box that holds the input's grades in all dimensions.
    pub fn bounds(&self) -> Option<Bounds> {
        match &self.content {
            Content::Complex(complex, _) => complex.bounds().map(Bounds::from),
            Content::Points(points) => points.bounds().map(Bounds::from),
            Content::Image(image) => match image.triples() {
                Some(triples) => Cuboid::around(triples).map(Bounds::from),
                None => Rectangle::around(image.values.iter().copied()).map(Bounds::from),
            },
            Content::Trifiltered(complex, _) => {
                Cuboid::around(complex.all_grades()).map(Bounds::from)
            }
        }
    }

    /// See [`Bifiltration::largest_difference`]; `None` unless both are the same whole complex, or images
    /// of one shape.
    pub fn largest_difference(&self, other: &Self) -> Option<Grade> {
        match (&self.content, &other.content) {
            (Content::Complex(a, Coverage::Whole), Content::Complex(b, Coverage::Whole)) => {
                a.largest_difference(b)
            }
            (Content::Image(a), Content::Image(b))
                if a.sides == b.sides
                    && a.periodic == b.periodic
                    && a.third.is_none()
                    && b.third.is_none() =>
            {
                Some(Grade::largest_difference(
                    a.values.iter().copied().zip(b.values.iter().copied()),
                ))
            }
            _ => None,
        }
    }
}
