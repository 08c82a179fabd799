"""Checks on the shapes of what users pass in."""

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._reading import doubt

Floats = NDArray[np.float64]
Point = tuple[float, ...]


def _require_unmasked(values: object, name: str) -> None:
    # A list of masked rows loses its masks as silently as one masked array does.
    parts = values if isinstance(values, list | tuple) else [values]
    if any(
        isinstance(part, np.ma.MaskedArray) and np.ma.getmaskarray(part).any() for part in parts
    ):
        raise ValueError(f"there are masked entries in {name}; remove them, or fill them in")


# By library, what to pass in place of an object that holds more than one array.
_REMEDIES = {
    "anndata": 'one of its arrays, such as adata.obsm["spatial"] or adata.obsm["X_pca"]',
    "ase": "atoms.positions, and for a periodic cell with right angles period=atoms.cell.lengths()",
}


def as_array(values: Any, name: str) -> NDArray[Any]:
    """The one step from other libraries' objects to NumPy's."""
    _require_unmasked(values, name)
    kind = type(values)
    if remedy := _REMEDIES.get(kind.__module__.partition(".")[0]):
        raise TypeError(f"{name} is an {kind.__name__}; pass {remedy}")
    if hasattr(values, "toarray"):
        _native.admit(values.shape)
        return np.asarray(values.toarray())
    if hasattr(values, "detach"):
        # NumPy has no bfloat16.
        tensor = values.detach().cpu().to_dense()
        return np.asarray(tensor.double() if tensor.is_floating_point() else tensor)
    array = np.asarray(values)
    if array.dtype == object and array.ndim == 1 and array.size and np.ndim(array[0]):
        return np.stack([as_array(row, name) for row in array])
    return array


def floats(values: ArrayLike, name: str) -> Floats:
    array = as_array(values, name)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex")
    if array.dtype.kind in "mM":
        return np.where(np.isnat(array), np.nan, array.astype(np.float64))
    return np.asarray(array, dtype=np.float64)


def pairs(values: ArrayLike, name: str) -> Floats:
    array = floats(values, name)
    if array.size == 0:
        return array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"{name} must have shape (n, 2), not {array.shape}")
    return array


def pair(values: ArrayLike, name: str) -> tuple[float, float]:
    array = floats(values, name)
    if array.shape != (2,):
        raise ValueError(f"{name} must be two numbers, not an array of shape {array.shape}")
    return float(array[0]), float(array[1])


def grades_of(values: ArrayLike, name: str, parameters: int | None = None) -> Floats:
    """Rows of two or three numbers, or of just so many."""
    array = floats(values, name)
    if array.size == 0:
        return array.reshape(0, parameters or (3 if array.shape[1:] == (3,) else 2))
    if array.ndim != 2 or array.shape[1] not in ((parameters,) if parameters else (2, 3)):
        wanted = f"(n, {parameters})" if parameters else "(n, 2) or (n, 3)"
        raise ValueError(f"{name} must have shape {wanted}, not {array.shape}")
    return array


def one_each(values: ArrayLike, name: str, parameters: int) -> Point:
    """A number for each parameter."""
    if parameters == 2:
        return pair(values, name)
    if (array := floats(values, name)).shape != (3,):
        raise ValueError(f"with three parameters, {name} must be three numbers")
    return tuple(array.tolist())


def staircase(grades: ArrayLike, minus_inf: float | None = None) -> list[Point]:
    """One cell's grade or grades, without those at infinity, where it never appears."""
    rows = grades_of(np.atleast_2d(floats(grades, "a cell's grades")), "a cell's grades").tolist()
    if minus_inf is not None:
        rows = [[minus_inf if value == -np.inf else value for value in row] for row in rows]
    return [tuple(row) for row in rows if np.inf not in row]


def index_lists(lists: Iterable[Iterable[int]], name: str) -> list[list[int]]:
    _require_unmasked(lists, name)
    rows = lists.tolist() if hasattr(lists, "tolist") else lists
    result = [[operator.index(index) for index in row] for row in rows]
    if not all(0 <= index < 2**32 for row in result for index in row):
        raise ValueError(f"{name} must hold indices from 0 to 2**32 - 1")
    return result


def simplex_lists(simplices: Iterable[Iterable[int]], as_is: bool) -> list[list[int]]:
    """Two or three long rows are the edges or the faces as PyTorch Geometric has them."""
    rows = index_lists(simplices, "simplices")
    if len(rows) in (2, 3) and len(widths := set(map(len, rows))) == 1:
        repeats = len(rows) == 2 and any(len(set(row)) < len(row) for row in rows)
        if (width := widths.pop()) > 4 or (width > 2 and repeats):
            finding = f"simplices has {len(rows)} rows of {width} vertices"
            remedy = "if each column is a simplex, as in edge_index, transpose it"
            doubt(finding, remedy, "each row as a simplex", as_is)
    return rows


def sample_type(image: NDArray[Any] | None) -> tuple[bool, int] | None:
    """Whether it holds floats, and their bits."""
    return None if image is None else (image.dtype.kind not in "biu", 8 * image.itemsize)


def natural(value: int, name: str) -> int:
    if operator.index(value) < 0:
        raise ValueError(f"{name} must not be negative")
    return operator.index(value)
