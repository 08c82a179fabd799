//! The native part of the `matchdist` Python package. The Python part checks shapes, wraps results
//! in arrays, and is the public interface.

mod convert;
mod distances;
mod explain;
mod framing;
mod input;
mod landscapes;
mod layer;
mod module;
mod origin;
mod pickle;
mod pictures;
mod reading;
mod three;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::convert::admit;
    #[pymodule_export]
    use crate::distances::{bottleneck, distance, matrix, nearest};
    #[pymodule_export]
    use crate::explain::{explain, explain_three, spans};
    #[pymodule_export]
    use crate::framing::{frame, grade_box};
    #[pymodule_export]
    use crate::input::{Input, read_mesh};
    #[pymodule_export]
    use crate::landscapes::{fit_landscapes, hilbert_functions, landscape, landscape_features};
    #[pymodule_export]
    use crate::layer::Layer;
    #[pymodule_export]
    use crate::module::Module;
    #[pymodule_export]
    use crate::pictures::{page, save, sight, survey};
    #[pymodule_export]
    use crate::reading::compare_traits;
    #[pymodule_export]
    use crate::three::Three;
    #[pymodule_export]
    use crate::work::cores;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
