use std::borrow::Cow;

use matchdist_bifiltration::Grade;

use crate::vector::{Vector, cross, dot, minus, norm};
use crate::{Error, Mesh};
#[cfg(feature = "gh")]
use crate::{geodesic, heat_kernel};

/// Below this share of the mesh's size, a length is rounding and has no direction.
const NEGLIGIBLE: f64 = 1e-12;

fn largest(values: &[Grade]) -> Grade {
    values.iter().copied().fold(Grade::default(), Grade::join)
}

/// Each function divided by its maximum, unless that is 0.
fn normalised(values: &[Grade]) -> Vec<Grade> {
    let most = largest(values);
    let share = |value: f64, most: f64| if most > 0.0 { value / most } else { value };
    values.iter().map(|value| Grade::new(share(value.x, most.x), share(value.y, most.y))).collect()
}

impl Mesh {
    /// Both functions ignore the mesh's size, so one whose products would underflow or overflow is
    /// scaled by a power of two.
    fn of_ordinary_size(&self) -> Cow<'_, Self> {
        let size = self.positions.as_flattened().iter().fold(0.0, |most: f64, c| most.max(c.abs()));
        if size == 0.0 || (1e-30..1e30).contains(&size) {
            return Cow::Borrowed(self);
        }
        let unit = size.log2().round().exp2();
        let mut mesh = self.clone();
        mesh.positions.as_flattened_mut().iter_mut().for_each(|c| *c /= unit);
        Cow::Owned(mesh)
    }

    /// The paper's ED: one minus the relative distance to the main axis, and to the plane across
    /// it, each scaled to a maximum of 1. Both pass through the mean of the vertices.
    ///
    /// # Errors
    /// [`Error::NoAxis`].
    pub fn ed(&self) -> Result<Vec<Grade>, Error> {
        let positions = &self.of_ordinary_size().positions;
        let count = positions.len() as f64;
        let centre = [0, 1, 2].map(|k| positions.iter().map(|p| p[k]).sum::<f64>() / count);
        let offsets: Vec<Vector> = positions.iter().map(|&p| minus(p, centre)).collect();
        let spread: f64 = offsets.iter().map(|&v| dot(v, v)).sum();
        let axis = [0, 1, 2].map(|k| offsets.iter().map(|&v| v[k] * norm(v)).sum::<f64>() / spread);
        let distances: Vec<Grade> =
            offsets.iter().map(|&v| Grade::new(norm(cross(v, axis)), dot(v, axis).abs())).collect();
        let most = largest(&distances);
        if !(norm(axis) > NEGLIGIBLE && most.x > NEGLIGIBLE * most.y) {
            return Err(Error::NoAxis);
        }
        let closeness = |d: &Grade| Grade::new(1.0 - d.x / most.x, 1.0 - d.y / most.y);
        Ok(normalised(&distances.iter().map(closeness).collect::<Vec<_>>()))
    }

    /// The paper's GH: the integral geodesic distance and the heat kernel signature, each scaled
    /// to a maximum of 1. Neither paths nor heat leave a connected piece.
    ///
    /// # Errors
    /// [`Error::NoArea`] or [`Error::HeatKernel`].
    #[cfg(feature = "gh")]
    pub fn gh(&self) -> Result<Vec<Grade>, Error> {
        let mesh = self.of_ordinary_size();
        if !mesh.triangles.iter().any(|&triangle| mesh.area(triangle) > 0.0) {
            return Err(Error::NoArea);
        }
        let mut values = vec![Grade::default(); self.positions.len()];
        for (piece, vertices) in mesh.components() {
            let (integrals, heat) =
                rayon::join(|| geodesic::integrals(&piece), || heat_kernel::signature(&piece));
            for ((vertex, integral), heat) in vertices.into_iter().zip(integrals).zip(heat?) {
                values[vertex as usize] = Grade::new(integral, heat);
            }
        }
        Ok(normalised(&values))
    }
}
