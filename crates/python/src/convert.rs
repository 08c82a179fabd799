//! Numbers and errors on their way between Rust and Python.

use matchdist_matching::Grade;
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArrayDyn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// An array of doubles from Python, with any shape and strides.
pub type Numbers<'py> = PyReadonlyArrayDyn<'py, f64>;

/// One for Python.
pub type Flat<'py, T = f64> = Bound<'py, PyArray1<T>>;

/// One with rows.
pub type Rows<'py> = Bound<'py, PyArray2<f64>>;

/// Row after row. It is a copy, which another thread can have.
pub fn floats(array: &Numbers) -> Vec<f64> {
    let view = array.as_array();
    view.as_slice().map_or_else(|| view.iter().copied().collect(), <[f64]>::to_vec)
}

/// From their coordinates, one grade after the other.
pub fn grades(numbers: &[f64]) -> Vec<Grade> {
    numbers.as_chunks().0.iter().map(|&[x, y]| Grade::new(x, y)).collect()
}

pub fn rows(py: Python<'_>, numbers: Vec<f64>, width: usize) -> PyResult<Rows<'_>> {
    let shape = (numbers.len().checked_div(width).unwrap_or(0), width);
    Ok(Array2::from_shape_vec(shape, numbers).map_err(value_error)?.into_pyarray(py))
}

/// Refuses an array with these sides if it would not fit into memory.
#[pyfunction]
pub fn admit(sides: Vec<f64>) -> PyResult<()> {
    let sides: Vec<usize> = sides.iter().map(|&side| side as usize).collect();
    let room = matchdist_sparse::Room::for_numbers(&sides).map_err(matchdist_matching::Error::from);
    room.map(drop).map_err(value_error)
}
