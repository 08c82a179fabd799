//! From an input to its complex and its modules.

use std::borrow::Cow;

use matchdist_bifiltration::{Bifiltration, Trifiltration};
use matchdist_module::three;
use matchdist_presentation::Presentation;

use crate::cloud::OnPoints;
use crate::input::Content;
use crate::{AsModule, Cause, Error, Input, Module};

impl Input {
    fn require_two(&self) -> Result<(), Error> {
        if self.parameters() == 2 {
            return Ok(());
        }
        let cause = "this needs two parameters, but the input has three; give it two of them";
        self.named(Err(Cause::Unsupported(cause.into())))
    }

    /// A complex that has the asked module as its homology, and the dimension in which it does.
    ///
    /// # Errors
    /// As [`module`](Self::module).
    pub fn complex(
        &self,
        dimension: Option<usize>,
    ) -> Result<(Cow<'_, Bifiltration>, usize), Error> {
        self.require_two()?;
        let dimension = self.dimension_in_complex(dimension)?;
        let complex = match &self.content {
            Content::Points(points) => points.complex(dimension).map(Cow::Owned),
            Content::Image(image) => image.complex(dimension).map(Cow::Owned),
            Content::Complex(complex, _) => Ok(Cow::Borrowed(complex)),
            Content::Trifiltered(complex, _) => Ok(Cow::Borrowed(complex.skeleton())),
        };
        Ok((self.named(complex)?, dimension))
    }

    /// As [`complex`](Self::complex), for three parameters. An input with two has none.
    ///
    /// # Errors
    /// As [`homology`](Self::homology).
    pub fn trifiltration(
        &self,
        dimension: Option<usize>,
    ) -> Result<Option<(Cow<'_, Trifiltration>, usize)>, Error> {
        let dimension = self.dimension_in_complex(dimension)?;
        let complex =
            match &self.content {
                Content::Trifiltered(complex, _) => Cow::Borrowed(complex),
                Content::Image(image) if let Some(values) = image.triples() => {
                    let complex =
                        Trifiltration::lower_star(self.named(image.complex(dimension))?, &values);
                    Cow::Owned(self.named(
                        complex.map_err(|error| Cause::Unsupported(error.fault.to_string())),
                    )?)
                }
                _ => return Ok(None),
            };
        Ok(Some((complex, dimension)))
    }

    /// `None` if there is no cell of that dimension.
    fn homology_with_cells(&self, asked: Option<usize>) -> Result<Option<Module>, Error> {
        let dimension = self.dimension_in_complex(asked)?;
        if let Content::Points(points) = &self.content {
            return Ok(self.named(points.module(dimension))?.map(Module::from));
        }
        let _room = self.named(self.image().map(|image| image.room(dimension)).transpose())?;
        let has_cells = |complex: &Bifiltration| complex.dimensions().contains(&dimension);
        if let Some((complex, _)) = self.trifiltration(asked)? {
            let module = || three::Module::of_homology(&complex, dimension).into();
            return Ok(has_cells(complex.skeleton()).then(module));
        }
        let (complex, _) = self.complex(asked)?;
        Ok(has_cells(&complex).then(|| Presentation::of_homology(&complex, dimension).into()))
    }

    /// The homology in a dimension, or in the default one.
    ///
    /// # Errors
    /// A dimension that the file says nothing about, or a complex that is too large.
    pub fn homology(&self, dimension: Option<usize>) -> Result<Module, Error> {
        Ok(self.homology_with_cells(dimension)?.unwrap_or_else(|| Module::zero(self.parameters())))
    }

    /// The [`homology`](Self::homology) of an input with two parameters, as its minimal presentation.
    ///
    /// # Errors
    /// As there, or three parameters.
    pub fn module(&self, dimension: Option<usize>) -> Result<Presentation, Error> {
        self.require_two()?;
        Ok(self.homology(dimension)?.of_two().cloned().unwrap_or_default())
    }

    /// The [`homology`](Self::homology) in each of some dimensions. Function-Delaunay is built only once.
    ///
    /// # Errors
    /// As there.
    pub fn homologies(&self, dimensions: &[usize]) -> Result<Vec<Module>, Error> {
        let (Content::Points(OnPoints::Delaunay(_)), Some(&top)) =
            (&self.content, dimensions.iter().max())
        else {
            return dimensions.iter().map(|&dimension| self.homology(Some(dimension))).collect();
        };
        let (complex, _) = self.complex(Some(top))?;
        let module = |&dimension: &usize| Presentation::of_homology(&complex, dimension).into();
        Ok(dimensions.iter().map(module).collect())
    }

    /// The same from the lowest dimension on, as far as there may be any.
    ///
    /// # Errors
    /// A complex that is too large in one of those dimensions.
    pub fn all_homologies(&self) -> Result<Vec<Module>, Error> {
        let mut modules = vec![self.homology(self.lowest_dimension())?];
        while let Some(lowest) = self.lowest_dimension()
            && self.highest_dimension.is_none_or(|highest| lowest + modules.len() <= highest)
            && let Some(module) = self.homology_with_cells(Some(lowest + modules.len()))?
        {
            modules.push(module);
        }
        Ok(modules)
    }
}
