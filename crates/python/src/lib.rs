//! The native part of the `matchdist` Python package. The Python part checks shapes, wraps results
//! in arrays, and is the public interface.

mod distances;
mod explain;
mod framing;
mod input;
mod landscapes;
mod module;
mod origin;
mod pickle;
mod pictures;
mod reading;
mod three;
mod work;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The numbers of a NumPy array's `tobytes()`.
fn floats(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()
}

/// What NumPy's `frombuffer` reads.
fn float_bytes(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_ne_bytes()).collect()
}

/// Refuses an array with these sides if it would not fit into memory.
#[pyfunction]
fn admit(sides: Vec<f64>) -> PyResult<()> {
    let sides: Vec<usize> = sides.iter().map(|&side| side as usize).collect();
    let room = matchdist_sparse::Room::for_numbers(&sides).map_err(matchdist_matching::Error::from);
    room.map(drop).map_err(value_error)
}

fn pairs(bytes: &[u8]) -> Vec<(f64, f64)> {
    floats(bytes).as_chunks().0.iter().map(|&[first, second]| (first, second)).collect()
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::admit;
    #[pymodule_export]
    use crate::distances::{bottleneck, distance, matrix, nearest};
    #[pymodule_export]
    use crate::explain::{explain, spans};
    #[pymodule_export]
    use crate::framing::{frame, grade_box};
    #[pymodule_export]
    use crate::input::{Input, read_mesh};
    #[pymodule_export]
    use crate::landscapes::{fit_landscapes, hilbert_functions, landscape, landscape_features};
    #[pymodule_export]
    use crate::module::Module;
    #[pymodule_export]
    use crate::pictures::{page, sight, survey};
    #[pymodule_export]
    use crate::three::Three;
    #[pymodule_export]
    use crate::work::cores;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
