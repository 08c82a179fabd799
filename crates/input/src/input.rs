use std::borrow::Cow;

use matchdist_bifiltration::{Bifiltration, Grade, Rectangle, Trifiltration};
use matchdist_formats::{Coverage, Function, Setting, Spelling};
use matchdist_presentation::Presentation;

use crate::cloud::OnPoints;
use crate::error::InFile;
use crate::image::Third;
use crate::{Cause, Error, Image, Trait};

/// With more edges, degree-Rips takes seconds above dimension 0.
const QUICK_DEGREE_EDGES: usize = 60_000;
/// With more edges, recognising a module of function-Rips takes longer than most jobs.
const RECOGNISED_EDGES: usize = 2_000_000;

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Complex(Bifiltration, Coverage),
    Points(OnPoints),
    Image(Image),
    Three(Three),
}

#[derive(Clone, Debug)]
pub(crate) enum Three {
    Complex(Trifiltration, Coverage),
    Image(Image, Third),
}

pub(crate) fn needs_two() -> Cause {
    Cause::Unsupported(
        "this needs two parameters, but the input has three; give it two of them".into(),
    )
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
    pub(crate) labels: [Option<String>; 2],
    pub(crate) spelling: Spelling,
    /// Each point's line in a table.
    pub(crate) lines: Vec<usize>,
    /// Each vertex's number in a mesh.
    pub(crate) vertices: Vec<u32>,
    /// Of all vertices in a mesh's file.
    pub(crate) positions: Vec<[f64; 3]>,
    pub(crate) columns: Vec<String>,
    /// The first parameter of a cloud, unless that is the degree.
    pub(crate) function: Option<Function>,
    /// Whether the values of each parameter were negated.
    pub(crate) reversed: [bool; 2],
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

    /// What the two parameters are, as far as that is known.
    pub fn labels(&self) -> &[Option<String>; 2] {
        &self.labels
    }

    /// The names of the points' coordinates, if they are the columns of a table with a header.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// For each parameter of a cloud or an image, whether large values come first. Its grades then
    /// hold the negated values.
    pub fn reversed(&self) -> [bool; 2] {
        self.reversed
    }

    /// The coordinates of a point, of a mesh's vertex or of a pixel; none if there are none.
    pub fn position(&self, index: usize) -> Vec<f64> {
        match &self.content {
            _ if index >= self.positions() => Vec::new(),
            Content::Points(points) => points.metric().point(index).into(),
            Content::Image(image) | Content::Three(Three::Image(image, _)) => {
                image.position(index).iter().map(|&at| at as f64).collect()
            }
            Content::Complex(..) | Content::Three(_) => self.positions[index].into(),
        }
    }

    /// How many points, vertices or pixels have a [`position`](Self::position).
    pub fn positions(&self) -> usize {
        match &self.content {
            Content::Points(points) => {
                points.metric().dimension().map_or(0, |_| points.metric().len())
            }
            Content::Image(image) | Content::Three(Three::Image(image, _)) => image.values.len(),
            Content::Complex(..) | Content::Three(_) => self.positions.len(),
        }
    }

    /// For each axis of the [`position`](Self::position)s, after how much they repeat; none in open space.
    pub fn period(&self) -> Vec<f64> {
        match &self.content {
            Content::Points(points) => points.metric().period().into(),
            Content::Image(image) | Content::Three(Three::Image(image, _)) if image.periodic => {
                image.sides.iter().map(|&side| side as f64).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A note to give before the [`module`](Self::module) of a dimension is built, if that is slow and need not be.
    pub fn slowness(&self, dimension: usize) -> Option<String> {
        let Content::Points(OnPoints::Rips(rips)) = &self.content else { return None };
        if dimension == 0
            || rips.values().is_some()
            || !rips.has_more_edges_than(QUICK_DEGREE_EDGES)
        {
            return None;
        }
        Some(format!(
            "{}: degree-Rips on {} points is slow; {} with {} finds loops far faster",
            self.name,
            rips.metric().len(),
            self.spelling.with(Setting::Bifil, "function"),
            self.spelling.with(Setting::Function, "knn[15]"),
        ))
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
            Content::Three(Three::Complex(complex, _)) => complex.skeleton(),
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

    /// The dimension of the first of the [`modules`](Self::modules).
    pub fn lowest_dimension(&self) -> Option<usize> {
        match self.coverage() {
            Coverage::Single(_) => None,
            Coverage::From { lowest, is_default: true, .. } => Some(*lowest),
            _ => Some(0),
        }
    }

    pub(crate) fn coverage(&self) -> &Coverage {
        match &self.content {
            Content::Complex(_, coverage) | Content::Three(Three::Complex(_, coverage)) => coverage,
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

    /// A complex that has the asked module as its homology, and the dimension in which it does.
    ///
    /// # Errors
    /// As [`module`](Self::module).
    pub fn complex(
        &self,
        dimension: Option<usize>,
    ) -> Result<(Cow<'_, Bifiltration>, usize), Error> {
        let dimension = self.dimension_in_complex(dimension)?;
        let complex = match &self.content {
            Content::Points(points) => points.complex(dimension).map(Cow::Owned),
            Content::Image(image) => image.complex(dimension).map(Cow::Owned),
            Content::Complex(complex, _) => Ok(Cow::Borrowed(complex)),
            Content::Three(_) => Err(needs_two()),
        };
        Ok((self.named(complex)?, dimension))
    }

    /// `None` if there is no cell of that dimension.
    fn homology(&self, dimension: Option<usize>) -> Result<Option<Presentation>, Error> {
        if let Content::Points(points) = &self.content {
            return self.named(points.module(dimension.or(self.default_dimension()).unwrap_or(0)));
        }
        let _room =
            self.named(self.image().map(|image| image.room(dimension.unwrap_or(0))).transpose())?;
        let (complex, dimension) = self.complex(dimension)?;
        Ok(complex
            .dimensions()
            .contains(&dimension)
            .then(|| Presentation::of_homology(&complex, dimension)))
    }

    /// The minimal presentation of the homology in a dimension, or in the default one.
    ///
    /// # Errors
    /// A dimension that the file says nothing about, or a complex that is too large.
    pub fn module(&self, dimension: Option<usize>) -> Result<Presentation, Error> {
        self.homology(dimension).map(Option::unwrap_or_default)
    }

    /// The [`module`](Self::module) in each of some dimensions. Function-Delaunay is built only once.
    ///
    /// # Errors
    /// As there.
    pub fn modules_in(&self, dimensions: &[usize]) -> Result<Vec<Presentation>, Error> {
        let (Content::Points(OnPoints::Delaunay(_)), Some(&top)) =
            (&self.content, dimensions.iter().max())
        else {
            return dimensions.iter().map(|&dimension| self.module(Some(dimension))).collect();
        };
        let (complex, _) = self.complex(Some(top))?;
        Ok(dimensions
            .iter()
            .map(|&dimension| Presentation::of_homology(&complex, dimension))
            .collect())
    }

    /// The same module in the presentation that comes of its collapsed complex, by which older journals know it.
    /// `None` where that is the one [`module`](Self::module) gives, or would take too long.
    pub fn module_of_whole_complex(&self, dimension: Option<usize>) -> Option<Presentation> {
        let Content::Points(OnPoints::Rips(rips)) = &self.content else { return None };
        let dimension = self.dimension_in_complex(dimension).ok()?;
        if rips.values().is_some() && (dimension != 1 || rips.has_more_edges_than(RECOGNISED_EDGES))
        {
            return None;
        }
        Some(Presentation::of_homology(&rips.build_by_collapse(dimension).ok()?, dimension))
    }

    /// The minimal presentations from the lowest dimension on, as far as there may be homology.
    ///
    /// # Errors
    /// A complex that is too large in one of those dimensions.
    pub fn modules(&self) -> Result<Vec<Presentation>, Error> {
        let mut modules = vec![self.module(self.lowest_dimension())?];
        while let Some(lowest) = self.lowest_dimension()
            && self.highest_dimension.is_none_or(|highest| lowest + modules.len() <= highest)
            && let Some(module) = self.homology(Some(lowest + modules.len()))?
        {
            modules.push(module);
        }
        Ok(modules)
    }

    /// The smallest rectangle that holds the input's grades in all dimensions, if it has two parameters.
    pub fn bounds(&self) -> Option<Rectangle> {
        match &self.content {
            Content::Complex(complex, _) => complex.bounds(),
            Content::Points(points) => points.bounds(),
            Content::Image(image) => Rectangle::around(image.values.iter().copied()),
            Content::Three(_) => None,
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
                if a.sides == b.sides && a.periodic == b.periodic =>
            {
                Some(Grade::largest_difference(
                    a.values.iter().copied().zip(b.values.iter().copied()),
                ))
            }
            _ => None,
        }
    }
}
