//! The data that modules are made from.

use std::path::PathBuf;
use std::sync::Arc;

use matchdist_bifiltration::{Builder, SimplicialBuilder, Trifiltration, Triple};
use matchdist_input::formats::{Array, Parsed, Pixels, Spelling};
use matchdist_input::{self as input, Place};
use matchdist_matching::{Bifiltration, Grade};
use matchdist_report::{Plane, Scene};
use matchdist_sparse::Room;
use pyo3::prelude::*;

use crate::convert::{float_bytes, floats, pairs, value_error};
use crate::module::{Module, Point, grades};
use crate::origin::{Built, Origin, Step};
use crate::reading::{Keywords, Reading, input_error, points_input, spell_for_arrays};
use crate::three::{Three, ZERO, graded};
use crate::work;

/// The dimension, the birth and death cells, and the vertices and the cells of the cycle and the outline.
pub type PlaceParts = (
    usize,
    Vec<usize>,
    Option<Vec<usize>>,
    Vec<usize>,
    Vec<Vec<usize>>,
    Vec<usize>,
    Vec<Vec<usize>>,
);

pub fn place_parts(place: Place) -> PlaceParts {
    (
        place.dimension,
        place.birth,
        place.death,
        place.cycle,
        place.cells,
        place.outline,
        place.outline_cells,
    )
}

/// The vertices, the triangles, and the notes.
type MeshParts = (Vec<[f64; 3]>, Vec<[u32; 3]>, Vec<String>);

#[pyfunction]
pub fn read_mesh(py: Python<'_>, path: PathBuf) -> PyResult<MeshParts> {
    let reading = Reading::new(&Vec::new())?;
    work::run(py, None, move |_| {
        let mut notes = Vec::new();
        let mesh = input::read_mesh(&path, &reading.options, &mut notes).map_err(input_error)?;
        Ok((mesh.positions, mesh.triangles, notes))
    })
}

#[pyclass(frozen, module = "matchdist._native")]
pub struct Input {
    pub inner: Arc<input::Input>,
    #[pyo3(get)]
    notes: Vec<String>,
    /// The refusal of a keyword that does not apply. A pickle's data are read again all the same.
    #[pyo3(get)]
    idle: Option<String>,
    as_is: bool,
    /// What `module` gave. Python asks each input for one dimension.
    built: Built,
}

impl Input {
    fn new(inner: input::Input, idle: Option<String>) -> Self {
        Self {
            notes: inner.notes().into(),
            inner: inner.into(),
            idle,
            as_is: false,
            built: Built::default(),
        }
    }

    fn of_complex<E: ToString>(
        py: Python<'_>,
        build: impl FnOnce() -> Result<Bifiltration, E> + Send + 'static,
    ) -> PyResult<Self> {
        work::run(py, None, move |_| {
            let inner = input::Input::from_complex("complex", build().map_err(value_error)?);
            Ok(Self::new(inner, None))
        })
    }

    fn of_three<E: ToString>(
        py: Python<'_>,
        build: impl FnOnce() -> Result<Trifiltration, E> + Send + 'static,
    ) -> PyResult<Self> {
        work::run(py, None, move |_| {
            let inner = input::Input::from_trifiltration("complex", build().map_err(value_error)?);
            Ok(Self::new(inner, None))
        })
    }

    fn read(
        py: Python<'_>,
        keywords: &Keywords,
        open: impl FnOnce(&Reading) -> PyResult<input::Input> + Send + 'static,
    ) -> PyResult<Self> {
        let reading = Reading::new(keywords)?;
        work::run(py, None, move |_| {
            let inner = open(&reading)?;
            let idle = reading.idle(&inner);
            Ok(Self { as_is: reading.options.reading.as_is, ..Self::new(inner, idle) })
        })
    }
}

#[pymethods]
impl Input {
    #[staticmethod]
    fn from_simplices(py: Python<'_>, simplices: Vec<(Vec<u32>, Vec<Point>)>) -> PyResult<Self> {
        Self::of_complex(py, move || {
            let mut builder = SimplicialBuilder::default();
            for (vertices, at) in &simplices {
                builder.push(vertices, &grades(at));
            }
            builder.build()
        })
    }

    /// Each cell has a dimension, faces as indices one dimension down, and grades.
    #[staticmethod]
    fn from_cells(py: Python<'_>, cells: Vec<(usize, Vec<u32>, Vec<Point>)>) -> PyResult<Self> {
        Self::of_complex(py, move || {
            let mut builder = Builder::default();
            cells.iter().for_each(|(dimension, faces, at)| {
                _ = builder.push(*dimension, &grades(at), faces)
            });
            builder.build()
        })
    }

    #[staticmethod]
    fn from_lower_star(py: Python<'_>, values: &[u8], simplices: Vec<Vec<u32>>) -> PyResult<Self> {
        let values = grades(&pairs(values));
        Self::of_complex(py, move || Bifiltration::lower_star(&values, simplices))
    }

    #[staticmethod]
    fn from_simplices_of_three(
        py: Python<'_>,
        simplices: Vec<(Vec<u32>, Vec<Triple>)>,
    ) -> PyResult<Self> {
        Self::of_three(py, move || {
            let mut builder = SimplicialBuilder::default();
            for (vertices, _) in &simplices {
                builder.push(vertices, ZERO);
            }
            graded(
                builder.build(),
                simplices.into_iter().map(|(vertices, at)| (vertices.len() - 1, at)),
            )
        })
    }

    #[staticmethod]
    fn from_cells_of_three(
        py: Python<'_>,
        cells: Vec<(usize, Vec<u32>, Vec<Triple>)>,
    ) -> PyResult<Self> {
        Self::of_three(py, move || {
            let mut builder = Builder::default();
            for (dimension, faces, _) in &cells {
                builder.push(*dimension, ZERO, faces);
            }
            graded(builder.build(), cells.into_iter().map(|(dimension, _, at)| (dimension, at)))
        })
    }

    #[staticmethod]
    fn from_lower_star_of_three(
        py: Python<'_>,
        values: &[u8],
        simplices: Vec<Vec<u32>>,
    ) -> PyResult<Self> {
        let values: Vec<Triple> = floats(values).as_chunks().0.into();
        Self::of_three(py, move || {
            Trifiltration::lower_star(
                Bifiltration::lower_star(&ZERO.repeat(values.len()), simplices)?,
                &values,
            )
        })
    }

    /// The keyword `datatype` says what the array holds. `values` are those of a function.
    #[staticmethod]
    fn from_points(
        py: Python<'_>,
        shape: Vec<usize>,
        numbers: &[u8],
        values: Option<&[u8]>,
        keywords: Keywords,
    ) -> PyResult<Self> {
        let numbers = floats(numbers);
        let values = values.map(floats);
        Self::read(py, &keywords, |reading| points_input(shape, numbers, values, &reading.options))
    }

    /// The columns of a table that a file would give as coordinates, any that is the function, and the
    /// notes on that. Each of the `texts` is the index of a column and its words.
    #[staticmethod]
    fn coordinates(
        shape: Vec<usize>,
        numbers: &[u8],
        names: Vec<String>,
        texts: Vec<(usize, Vec<String>)>,
        keywords: Keywords,
    ) -> PyResult<(Vec<usize>, Option<usize>, Vec<String>)> {
        let mut options = Reading::new(&keywords)?.options.reading;
        options.spelling = Spelling(spell_for_arrays);
        let found = Array::new(shape, floats(numbers))
            .and_then(|array| array.coordinates(names, &texts, &options));
        let found = found.map_err(|error| value_error(format!("points: {error}")))?;
        let (coordinates, function) = found.data;
        Ok((
            coordinates,
            function,
            found.notes.iter().map(|note| format!("points: {note}")).collect(),
        ))
    }

    /// From the text of a table, as older pickles hold it.
    #[staticmethod]
    fn from_table(py: Python<'_>, text: String, keywords: Keywords) -> PyResult<Self> {
        Self::read(py, &keywords, move |reading| {
            input::Input::from_bytes("points", text.as_bytes(), &reading.options)
                .map_err(input_error)
        })
    }

    /// Refuses an image with these sides if it is over the limit, before anything is copied.
    #[staticmethod]
    fn admit_image(sides: Vec<usize>, keywords: Keywords) -> PyResult<()> {
        Reading::new(&keywords)?.options.reading.admit_image(&sides).map_err(value_error)
    }

    /// Each array is a shape and its numbers, with the channels last. Each of their `types` is whether
    /// they were floats, and their bits.
    #[staticmethod]
    #[pyo3(signature = (image, second, keywords, types = [None, None]))]
    fn from_image(
        py: Python<'_>,
        image: (Vec<usize>, &[u8]),
        second: Option<(Vec<usize>, &[u8])>,
        keywords: Keywords,
        types: [Option<(bool, usize)>; 2],
    ) -> PyResult<Self> {
        let array = |(shape, numbers): (Vec<usize>, &[u8]), kind: Option<(bool, usize)>| {
            Room::claim(numbers.len()).map_err(value_error)?;
            let mut parsed = Parsed::from(Array::new(shape, floats(numbers)).map_err(value_error)?);
            parsed.pixels =
                kind.map(|(is_float, bits)| Pixels::of_type(is_float, bits)).unwrap_or_default();
            PyResult::Ok(parsed)
        };
        let image = array(image, types[0])?;
        let second = second.map(|second| array(second, types[1])).transpose()?;
        Self::read(py, &keywords, move |reading| {
            input::Input::from_image("image", &image, second.as_ref(), &reading.options)
                .map_err(input_error)
        })
    }

    #[staticmethod]
    fn from_file(py: Python<'_>, path: PathBuf, keywords: Keywords) -> PyResult<Self> {
        Self::read(py, &keywords, |reading| {
            input::Input::open(path, &reading.options).map_err(input_error)
        })
    }

    fn module(&self, py: Python<'_>, dimension: Option<usize>) -> PyResult<Module> {
        let inner = Arc::clone(&self.inner);
        let module = work::run(py, None, move |_| inner.module(dimension).map_err(input_error))?;
        let module = Module::from(module);
        _ = self.built.set(Arc::clone(&module.0));
        Ok(module)
    }

    fn modules(&self, py: Python<'_>, dimensions: Vec<usize>) -> PyResult<Vec<Module>> {
        let inner = Arc::clone(&self.inner);
        work::run(py, None, move |_| {
            Ok(inner
                .modules_in(&dimensions)
                .map_err(input_error)?
                .into_iter()
                .map(Module::from)
                .collect())
        })
    }

    fn default_dimension(&self) -> Option<usize> {
        self.inner.default_dimension()
    }

    fn parameters(&self) -> usize {
        self.inner.parameters()
    }

    fn module_of_three(&self, py: Python<'_>, dimension: Option<usize>) -> PyResult<Three> {
        let inner = Arc::clone(&self.inner);
        work::run(py, None, move |_| {
            let module = inner.with_trifiltration(dimension, matchdist_three::Module::of_homology);
            Ok(Three(module.map_err(input_error)?.into()))
        })
    }

    fn points(&self) -> Option<usize> {
        let with_positions = Some(self.inner.positions()).filter(|&count| count > 0);
        self.inner.points().map(|metric| metric.len()).or(with_positions)
    }

    /// Each point's first parameter, if that is a function.
    fn function(&self) -> Vec<u8> {
        float_bytes(self.inner.function().unwrap_or_default())
    }

    fn has_footprint(&self) -> bool {
        self.inner.footprint().is_some()
    }

    /// The `module` with this input as its origin, from which these `steps` led to it.
    fn vouch(
        &self,
        module: &Module,
        dimension: Option<usize>,
        steps: Vec<(bool, f64, f64)>,
    ) -> Module {
        let dimension = dimension.or(self.inner.default_dimension()).unwrap_or(0);
        let step = |&(is_clipping, x, y): &(bool, f64, f64)| {
            if is_clipping {
                Step::Clipped(Grade::new(x, y))
            } else {
                Step::Scaled(Grade::new(x, y))
            }
        };
        let origin = Origin {
            input: Arc::clone(&self.inner),
            dimension,
            built: Arc::clone(&self.built),
            steps: steps.iter().map(step).collect(),
        };
        Module(Arc::clone(&module.0), Some(origin))
    }

    fn labels(&self) -> (Option<String>, Option<String>) {
        self.inner.labels().clone().into()
    }

    fn third_label(&self) -> Option<&str> {
        self.inner.third_label()
    }

    fn section(&self, axis: usize, value: f64) -> Self {
        Self::new(self.inner.section(axis, value), None)
    }

    fn period(&self) -> Vec<f64> {
        self.inner.period()
    }

    fn slowness(&self, dimension: Option<usize>) -> Option<String> {
        self.inner.slowness(dimension.or(self.inner.default_dimension())?)
    }

    /// Where a picture of the whole input has each point.
    fn flat_positions(&self) -> Vec<u8> {
        let plane = Plane::new(&self.inner, None);
        float_bytes(&Vec::from_iter(
            (0..self.inner.positions()).flat_map(|index| plane.point(index)),
        ))
    }

    fn columns(&self) -> Vec<String> {
        self.inner.columns().into()
    }

    fn traits(&self) -> Vec<input::Trait> {
        let as_is = self.as_is.then(|| ("as is".into(), String::new()));
        self.inner.traits().iter().cloned().chain(as_is).collect()
    }

    fn reversed(&self) -> [bool; 2] {
        self.inner.reversed()
    }

    fn has_cells(&self) -> bool {
        self.inner.has_cells()
    }

    /// What kind of data it is, with an image's sides, the number of points or of a mesh's vertices,
    /// or a complex's numbers of cells.
    fn outline(&self) -> PyResult<(&'static str, Vec<usize>)> {
        Ok(match (self.inner.image(), self.inner.points(), self.inner.positions()) {
            (Some(image), ..) => ("image", image.sides.clone()),
            (_, Some(metric), _) => ("cloud", vec![metric.len()]),
            (.., vertices @ 1..) => ("mesh", vec![vertices]),
            _ if self.inner.parameters() == 3 => ("complex", Vec::new()),
            _ => {
                let (complex, _) = self.inner.complex(None).map_err(input_error)?;
                (
                    "complex",
                    complex.dimensions().map(|dimension| complex.cells(dimension).len()).collect(),
                )
            }
        })
    }

    /// The coordinates, point after point.
    fn positions(&self) -> Vec<u8> {
        let all = (0..self.inner.positions()).flat_map(|index| self.inner.position(index));
        float_bytes(&all.collect::<Vec<_>>())
    }

    /// By the point's own value, and by distances as rows of two points and a weight.
    fn derivative(
        &self,
        py: Python<'_>,
        value: f64,
        points: Vec<usize>,
    ) -> PyResult<(f64, Vec<u8>)> {
        let inner = Arc::clone(&self.inner);
        work::run(py, None, move |_| {
            let found = inner.derivative(value, &points);
            let rows = found
                .by_distances
                .iter()
                .flat_map(|&([i, j], weight)| [i as f64, j as f64, weight]);
            Ok((found.by_value, float_bytes(&rows.collect::<Vec<_>>())))
        })
    }

    /// Where some `bars` of a module are, whose grades are this input's times `factors`. A grade's height is
    /// the largest of `weight · (value − origin)` on the `axes`. An infinite weight is a limit on its axis.
    fn places(
        &self,
        py: Python<'_>,
        dimension: Option<usize>,
        factors: Vec<f64>,
        axes: Vec<Point>,
        bars: Vec<Point>,
    ) -> PyResult<Vec<Option<PlaceParts>>> {
        let inner = Arc::clone(&self.inner);
        work::run(py, None, move |_| {
            let Some(atlas) = inner.atlas(dimension).map_err(input_error)? else {
                return Ok(vec![None; bars.len()]);
            };
            let ends = bars
                .iter()
                .flat_map(|bar| [bar.0.abs(), bar.1.abs()])
                .filter(|end| end.is_finite());
            let unit = ends.reduce(f64::max).filter(|&largest| largest > 0.0).unwrap_or(1.0);
            let term = |(weight, origin): Point, value: f64| {
                if weight.is_infinite() && value <= origin {
                    f64::MIN
                } else {
                    weight * (value - origin) / unit
                }
            };
            let height = |grade: &[f64]| {
                let scaled = grade.iter().zip(&factors).map(|(value, factor)| value * factor);
                let terms = axes.iter().zip(scaled).map(|(&axis, value)| term(axis, value));
                terms.fold(f64::NEG_INFINITY, f64::max)
            };
            let barcode = match axes.len() {
                3 => atlas.along_three(|grade| height(&grade)),
                _ => atlas.along(|grade| height(&[grade.x, grade.y])),
            };
            let mut taken = Vec::new();
            let place = |&(birth, death): &Point| {
                let bar = barcode.find_other(birth / unit, death / unit, &taken)?;
                taken.push(bar);
                Some(place_parts(barcode.place(bar)))
            };
            Ok(bars.iter().map(place).collect())
        })
    }

    /// Each as JSON.
    fn scenes(&self, py: Python<'_>, place: Option<PlaceParts>) -> PyResult<Vec<String>> {
        let inner = Arc::clone(&self.inner);
        work::run(py, None, move |_| {
            let place = place.map(|parts| {
                let mut place = Place::default();
                (
                    place.dimension,
                    place.birth,
                    place.death,
                    place.cycle,
                    place.cells,
                    place.outline,
                    place.outline_cells,
                ) = parts;
                place
            });
            Ok(Scene::of(&inner, place.as_ref())
                .iter()
                .map(|scene| scene.json().to_string())
                .collect())
        })
    }
}
