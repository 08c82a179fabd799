//! The ways to make an input from what Python has.

use std::path::PathBuf;

use matchdist_bifiltration::{
    Bifiltration, Builder, Error, Grade, SimplicialBuilder, Trifiltration,
};
use matchdist_input as input;
use matchdist_input::formats::{
    Array, Cloud, Data, DataType, Geometry, Parsed, Pixels, Setting, Spelling,
};
use matchdist_sparse::Room;
use pyo3::prelude::*;

use crate::convert::{Numbers, floats, grades, value_error};
use crate::input::Input;
use crate::reading::{Keywords, Reading, input_error, spell_for_arrays};
use crate::work;

/// The grade of each cell of a skeleton, whose true grades are kept apart.
pub const ZERO: &[Grade] = &[Grade::new(0.0, 0.0)];

/// A cell's grades, each with a number for each parameter.
type Staircase = Vec<Vec<f64>>;

/// `build` makes the complex from a cell's grades by its index. Each of the `cells` is its dimension and its grades.
fn of_cells(
    parameters: usize,
    cells: Vec<(usize, Vec<f64>)>,
    build: impl FnOnce(&dyn Fn(usize) -> Vec<Grade>) -> Result<Bifiltration, Error>,
) -> PyResult<Input> {
    if parameters == 2 {
        let numbers = |cell: usize| {
            let (_, numbers) = &cells[cell];
            grades(numbers)
        };
        let complex = build(&numbers).map_err(value_error)?;
        return Ok(input::Input::from_complex("complex", complex).into());
    }
    let skeleton = build(&|_| ZERO.into()).map_err(value_error)?;
    let mut layers = vec![Vec::new(); skeleton.dimensions().end];
    for (dimension, numbers) in cells {
        layers[dimension].push(numbers.as_chunks().0.to_vec());
    }
    let complex = Trifiltration::new(skeleton, |dimension, cell| {
        std::mem::take(&mut layers[dimension][cell])
    });
    Ok(input::Input::from_trifiltration("complex", complex.map_err(value_error)?).into())
}

#[pyfunction]
pub fn from_simplices(
    py: Python<'_>,
    simplices: Vec<(Vec<u32>, Staircase)>,
    parameters: usize,
) -> PyResult<Input> {
    work::run(py, None, move |_| {
        let cells =
            simplices.iter().map(|(vertices, at)| (vertices.len().saturating_sub(1), at.concat()));
        of_cells(parameters, cells.collect(), |grades| {
            let mut builder = SimplicialBuilder::default();
            for (index, (vertices, _)) in simplices.iter().enumerate() {
                builder.push(vertices, &grades(index));
            }
            builder.build()
        })
    })
}

/// Each cell has a dimension, faces as indices one dimension down, and grades.
#[pyfunction]
pub fn from_cells(
    py: Python<'_>,
    cells: Vec<(usize, Vec<u32>, Staircase)>,
    parameters: usize,
) -> PyResult<Input> {
    work::run(py, None, move |_| {
        let graded = cells.iter().map(|(dimension, _, at)| (*dimension, at.concat()));
        of_cells(parameters, graded.collect(), |grades| {
            let mut builder = Builder::default();
            for (index, (dimension, faces, _)) in cells.iter().enumerate() {
                builder.push(*dimension, &grades(index), faces);
            }
            builder.build()
        })
    })
}

#[pyfunction]
pub fn from_lower_star(
    py: Python<'_>,
    values: Numbers,
    simplices: Vec<Vec<u32>>,
) -> PyResult<Input> {
    let parameters = values.as_array().shape()[1];
    let values = floats(&values);
    let build = move || -> Result<_, Error> {
        if parameters == 2 {
            return Ok(input::Input::from_complex(
                "complex",
                Bifiltration::lower_star(&grades(&values), simplices)?,
            ));
        }
        let (triples, _) = values.as_chunks();
        let skeleton = Bifiltration::lower_star(&ZERO.repeat(triples.len()), simplices)?;
        Ok(input::Input::from_trifiltration(
            "complex",
            Trifiltration::lower_star(skeleton, triples)?,
        ))
    };
    work::run(py, None, move |_| Ok(build().map_err(value_error)?.into()))
}

#[pyfunction]
pub fn from_presentation(
    generators: Numbers,
    relations: Numbers,
    sums: Vec<Vec<u32>>,
) -> PyResult<Input> {
    let mut builder = Builder::default();
    for grade in grades(&floats(&generators)) {
        builder.push(0, &[grade], &[]);
    }
    for (grade, sum) in grades(&floats(&relations)).into_iter().zip(&sums) {
        builder.push(1, &[grade], sum);
    }
    Ok(input::Input::from_presentation("presentation", builder.build().map_err(value_error)?)
        .into())
}

fn read(
    py: Python<'_>,
    keywords: &Keywords,
    open: impl FnOnce(&input::Options) -> PyResult<input::Input> + Send + 'static,
) -> PyResult<Input> {
    let reading = Reading::new(keywords)?;
    work::run(py, None, move |_| Ok(Input::read(open(&reading.options)?, &reading)))
}

fn array(numbers: &Numbers) -> PyResult<Array> {
    Room::for_numbers(numbers.as_array().shape()).map_err(value_error)?;
    Array::new(numbers.as_array().shape().into(), floats(numbers)).map_err(value_error)
}

/// The keyword `datatype` says what the `table` holds. `values` are those of a function.
#[pyfunction]
pub fn from_points(
    py: Python<'_>,
    table: Numbers,
    values: Option<Numbers>,
    keywords: Keywords,
) -> PyResult<Input> {
    let shape = table.as_array().shape().to_vec();
    let numbers = floats(&table);
    let values = values.as_ref().map(floats);
    read(py, &keywords, move |options| {
        let mut parsed = match (options.reading.flags.datatype, &shape[..]) {
            (_, [0, ..]) => Parsed::from(Geometry::Points(1, numbers)),
            (Some(DataType::Points), &[_, width]) => Parsed::from(Geometry::Points(width, numbers)),
            _ => Array::new(shape, numbers)
                .and_then(|array| array.into_geometry(&options.reading))
                .map_err(value_error)?,
        };
        let points = parsed.data.len();
        if let Some(found) = values.as_ref().map(Vec::len).filter(|&found| found != points) {
            return Err(value_error(format!("expected {points} function values, found {found}")));
        }
        parsed.applied.push(Setting::Datatype);
        let geometry = std::mem::replace(&mut parsed.data, Geometry::Points(1, Vec::new()));
        let cloud = Cloud::new(geometry, values.unwrap_or_default(), &options.reading)
            .map_err(value_error)?;
        input::Input::from_parsed("points", parsed.map(|_| Data::Cloud(cloud)), options)
            .map_err(input_error)
    })
}

/// Columns of a table, by their indices.
#[derive(IntoPyObject)]
pub struct Choice {
    coordinates: Vec<usize>,
    function: Option<usize>,
    notes: Vec<String>,
}

/// The columns that a file would give. Each of the `texts` is the index of a column and its words.
#[pyfunction]
pub fn coordinates(
    table: Numbers,
    names: Vec<String>,
    texts: Vec<(usize, Vec<String>)>,
    keywords: Keywords,
) -> PyResult<Choice> {
    let mut options = Reading::new(&keywords)?.options.reading;
    options.spelling = Spelling(spell_for_arrays);
    let found = array(&table)?.coordinates(names, &texts, &options);
    let found = found.map_err(|error| value_error(format!("points: {error}")))?;
    let (coordinates, function) = found.data;
    let notes = found.notes.iter().map(|note| format!("points: {note}")).collect();
    Ok(Choice { coordinates, function, notes })
}

/// Refuses an image with these sides if it is over the limit, before anything is copied.
#[pyfunction]
pub fn admit_image(sides: Vec<usize>, keywords: Keywords) -> PyResult<()> {
    Reading::new(&keywords)?.options.reading.admit_image(&sides).map_err(value_error)
}

/// The channels are last. Each of the arrays' `types` is whether they were floats, and their bits.
#[pyfunction]
#[pyo3(signature = (image, second, keywords, types = [None, None]))]
pub fn from_image(
    py: Python<'_>,
    image: Numbers,
    second: Option<Numbers>,
    keywords: Keywords,
    types: [Option<(bool, usize)>; 2],
) -> PyResult<Input> {
    let typed = |numbers: &Numbers, kind: Option<(bool, usize)>| {
        let mut parsed = Parsed::from(array(numbers)?);
        parsed.pixels =
            kind.map(|(is_float, bits)| Pixels::of_type(is_float, bits)).unwrap_or_default();
        PyResult::Ok(parsed)
    };
    let image = typed(&image, types[0])?;
    let second = second.map(|second| typed(&second, types[1])).transpose()?;
    read(py, &keywords, move |options| {
        input::Input::from_image("image", &image, second.as_ref(), options).map_err(input_error)
    })
}

#[pyfunction]
pub fn from_file(py: Python<'_>, path: PathBuf, keywords: Keywords) -> PyResult<Input> {
    read(py, &keywords, |options| input::Input::open(path, options).map_err(input_error))
}

/// Every file that [`from_file`] may read.
#[pyfunction]
pub fn files_of(path: PathBuf, keywords: Keywords) -> PyResult<Vec<String>> {
    let files = input::files_of(&path, &Reading::new(&keywords)?.options);
    Ok(files.iter().map(|file| file.display().to_string()).collect())
}

#[derive(IntoPyObject)]
pub struct Mesh {
    vertices: Vec<[f64; 3]>,
    faces: Vec<[u32; 3]>,
    notes: Vec<String>,
}

#[pyfunction]
pub fn read_mesh(py: Python<'_>, path: PathBuf) -> PyResult<Mesh> {
    let reading = Reading::new(&Vec::new())?;
    work::run(py, None, move |_| {
        let mut notes = Vec::new();
        let mesh = input::read_mesh(&path, &reading.options, &mut notes).map_err(input_error)?;
        Ok(Mesh { vertices: mesh.positions, faces: mesh.triangles, notes })
    })
}
