//! Numbers and errors on their way between Rust and Python.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The numbers of a NumPy array's `tobytes()`.
pub fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()
}

/// What NumPy's `frombuffer` reads.
pub fn float_bytes(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_ne_bytes()).collect()
}

/// Refuses an array with these sides if it would not fit into memory.
#[pyfunction]
pub fn admit(sides: Vec<f64>) -> PyResult<()> {
    let sides: Vec<usize> = sides.iter().map(|&side| side as usize).collect();
    let room = matchdist_sparse::Room::for_numbers(&sides).map_err(matchdist_matching::Error::from);
    room.map(drop).map_err(value_error)
}

pub fn pairs(bytes: &[u8]) -> Vec<(f64, f64)> {
    floats(bytes).as_chunks().0.iter().map(|&[first, second]| (first, second)).collect()
}
