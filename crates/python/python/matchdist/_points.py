"""Points and distances from arrays."""

from typing import Any

import numpy as np

from ._arrays import Floats, floats


def _is_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocoo")


def as_table(points: Any, precomputed: bool) -> tuple[Floats, str]:
    """The numbers as a file would hold them, and their datatype."""
    if _is_sparse(points):
        if not precomputed:
            raise TypeError("a sparse matrix can only hold distances: pass precomputed=True")
        return _pairs(points), "sparse"
    array = floats(points, "points")
    if not precomputed:
        if array.ndim != 2 or (len(array) > 0 and array.size == 0):
            raise ValueError(f"points must have shape (n, d), not {array.shape}")
        return array, "points"
    if array.ndim != 1 and (array.ndim != 2 or array.shape[0] != array.shape[1]):
        raise ValueError(
            f"a distance matrix must be square and symmetric, or condensed, not {array.shape}"
        )
    if array.shape in ((0,), (1,)):
        # The condensed lists of one point and of two would pass for other things.
        return np.sum(array) * (1 - np.eye(len(array) + 1)), "metric"
    return array, "metric"


def _pairs(matrix: Any) -> Floats:
    """The stored entries as ``i j d``, and the last point with itself, so that it counts."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a distance matrix must be square, not {matrix.shape}")
    entries, last = matrix.tocoo(copy=True), matrix.shape[0] - 1
    entries.sum_duplicates()
    stored = np.column_stack([entries.row, entries.col, floats(entries.data, "the distances")])
    return np.vstack([stored, [[last, last, 0]]]) if last >= 0 else stored
