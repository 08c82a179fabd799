//! The heat kernel signature `Σ exp(−λt) φ(v)²` of the cotangent Laplacian without mass matrix.
//!
//! The smallest eigenpairs come from subspace iteration on the inverse of the shifted Laplacian,
//! which also finds the repeated eigenvalues of symmetric shapes.

use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use faer::{Mat, Side};

use crate::vector::dot;
use crate::{Error, Mesh};

const TIME: f64 = 1000.0;
const SHIFT: f64 = 1.0 / TIME;
const MOST_EIGENPAIRS: usize = 100;

/// The block grows until its last eigenvalue is this large, where `exp(−λt)` is far below rounding.
const LARGE_EIGENVALUE: f64 = 50.0 / TIME;
const FIRST_BLOCK: usize = 24;
const LARGEST_BLOCK: usize = 192;
const MOST_ITERATIONS: usize = 500;
const TOLERANCE: f64 = 1e-9;

/// A triangle with a larger cotangent is flat up to rounding, and conducts no heat.
const LARGEST_COTANGENT: f64 = 1e8;

/// The Laplacian with weights `cot α + cot β`, plus `SHIFT` on the diagonal.
fn shifted_laplacian(mesh: &Mesh) -> Result<SparseColMat<usize, f64>, Error> {
    let size = mesh.positions.len();
    let mut entries: Vec<_> = (0..size).map(|vertex| Triplet::new(vertex, vertex, SHIFT)).collect();
    for &[a, b, c] in &mesh.triangles {
        let corners = [[a, b, c], [b, c, a], [c, a, b]].map(|[apex, i, j]| {
            (
                i as usize,
                j as usize,
                dot(mesh.side(apex, i), mesh.side(apex, j)) / (2.0 * mesh.area([a, b, c])),
            )
        });
        if corners.iter().all(|(_, _, cotangent)| cotangent.abs() < LARGEST_COTANGENT) {
            let terms = corners
                .into_iter()
                .flat_map(|(i, j, w)| [(i, i, w), (j, j, w), (i, j, -w), (j, i, -w)]);
            entries.extend(terms.map(|(row, column, weight)| Triplet::new(row, column, weight)));
        }
    }
    SparseColMat::try_new_from_triplets(size, size, &entries).map_err(|_| Error::HeatKernel)
}

/// Fixed numbers without a pattern, so that the result is reproducible.
fn scattered(row: usize, column: usize) -> f64 {
    let mixed =
        ((row as u64) << 16 | column as u64).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 11) as f64 / (1_u64 << 53) as f64
        - 0.5
}

/// From eigenpairs in increasing order.
fn sum_of_modes(eigenvalues: &[f64], eigenvectors: &Mat<f64>) -> Vec<f64> {
    let weights: Vec<f64> =
        eigenvalues.iter().take(MOST_EIGENPAIRS).map(|value| (-value * TIME).exp()).collect();
    let at = |vertex| {
        weights.iter().enumerate().map(|(k, w)| w * eigenvectors[(vertex, k)].powi(2)).sum()
    };
    (0..eigenvectors.nrows()).map(at).collect()
}

pub(crate) fn signature(mesh: &Mesh) -> Result<Vec<f64>, Error> {
    let size = mesh.positions.len();
    let factors =
        shifted_laplacian(mesh)?.sp_cholesky(Side::Lower).map_err(|_| Error::HeatKernel)?;
    let mut block = Mat::from_fn(size, size.min(FIRST_BLOCK), scattered);
    let mut previous = vec![0.0; size];
    for _ in 0..MOST_ITERATIONS {
        let basis = block.qr().compute_thin_Q();
        block = factors.solve(&basis);
        // Negated, so that the smallest eigenvalues of the Laplacian come first.
        let ritz = (-(basis.transpose() * &block))
            .self_adjoint_eigen(Side::Lower)
            .map_err(|_| Error::HeatKernel)?;
        let eigenvalues: Vec<f64> =
            ritz.S().column_vector().iter().map(|v| v.abs().recip() - SHIFT).collect();
        let signature = sum_of_modes(&eigenvalues, &(&basis * ritz.U()));
        let width = block.ncols();
        let widest = size.min(LARGEST_BLOCK);
        if width < widest && eigenvalues[width - 1] < LARGE_EIGENVALUE {
            block.resize_with(size, widest.min(2 * width), scattered);
        } else if signature
            .iter()
            .zip(&previous)
            .all(|(new, old)| *new > 0.0 && (new - old).abs() <= TOLERANCE * new)
        {
            return Ok(signature);
        }
        previous = signature;
    }
    Err(Error::HeatKernel)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_dense_eigendecomposition() {
        // A long strip has many small eigenvalues, so the block has to grow.
        let positions =
            (0..300).map(|k| [f64::from(k / 2) * 9.0, f64::from(k % 2), 0.1 * f64::from(k % 7)]);
        let strip =
            Mesh::new(positions.collect(), (0..298).map(|k| [k, k + 1, k + 2]).collect()).unwrap();
        let dense =
            shifted_laplacian(&strip).unwrap().to_dense().self_adjoint_eigen(Side::Lower).unwrap();
        let eigenvalues: Vec<f64> =
            dense.S().column_vector().iter().map(|value| value - SHIFT).collect();
        assert!(eigenvalues[FIRST_BLOCK] < LARGE_EIGENVALUE);
        let expected = sum_of_modes(&eigenvalues, &dense.U().to_owned());
        assert!(
            signature(&strip)
                .unwrap()
                .iter()
                .zip(expected)
                .all(|(a, b)| (a / b - 1.0).abs() < 1e-7)
        );
    }
}
