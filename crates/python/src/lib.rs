//! The native part of the `matchdist` Python package. The Python part checks shapes, wraps results
//! in arrays, and is the public interface.

mod constructors;
mod convert;
mod distances;
mod explain;
mod framed;
mod input;
mod landscapes;
mod layer;
mod module;
mod origin;
mod pickle;
mod pictures;
mod places;
mod reading;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::constructors::{
        admit_image, coordinates, files_of, from_cells, from_file, from_image, from_lower_star,
        from_points, from_presentation, from_simplices, read_mesh,
    };
    #[pymodule_export]
    use crate::convert::admit;
    #[pymodule_export]
    use crate::distances::{bottleneck, distance, matrix, nearest};
    #[pymodule_export]
    use crate::explain::explain;
    #[pymodule_export]
    use crate::framed::Framed;
    #[pymodule_export]
    use crate::input::Input;
    #[pymodule_export]
    use crate::landscapes::{
        fit_landscapes, hilbert_functions, landscape, landscape_features, landscapes_along,
    };
    #[pymodule_export]
    use crate::layer::Layer;
    #[pymodule_export]
    use crate::module::{Module, weights_along};
    #[pymodule_export]
    use crate::pictures::{page, save, sight, survey};
    #[pymodule_export]
    use crate::places::{places, prominent, scenes};
    #[pymodule_export]
    use crate::reading::compare_traits;
    #[pymodule_export]
    use crate::work::cores;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
