use crate::error::{Error, Result};
use crate::samples::fills;

/// Numbers in a box of any dimension. The last index changes fastest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Array {
    pub(crate) shape: Vec<usize>,
    pub(crate) numbers: Vec<f64>,
}

impl Array {
    /// # Errors
    /// Numbers that do not fill the shape.
    pub fn new(shape: Vec<usize>, numbers: Vec<f64>) -> Result<Self> {
        if !fills(numbers.len(), shape.iter().copied()) {
            return Err(Error::malformed(
                None,
                format!("{} numbers do not fill the shape {shape:?}", numbers.len()),
            ));
        }
        Ok(Self { shape, numbers })
    }

    /// The length along each axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// All numbers.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }
}
