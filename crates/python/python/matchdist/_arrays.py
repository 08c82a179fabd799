"""Checks on the shapes of what users pass in."""

import operator
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Point = tuple[float, ...]


def _require_unmasked(values: object, name: str) -> None:
    # A list of masked rows loses its masks as silently as one masked array does.
    parts = values if isinstance(values, list | tuple) else [values]
    if any(
        isinstance(part, np.ma.MaskedArray) and np.ma.getmaskarray(part).any() for part in parts
    ):
        raise ValueError(f"there are masked entries in {name}; remove them, or fill them in")


def floats(values: ArrayLike, name: str) -> Floats:
    _require_unmasked(values, name)
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex")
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
    rows = lists.tolist() if isinstance(lists, np.ndarray) else lists
    result = [[operator.index(index) for index in row] for row in rows]
    if not all(0 <= index < 2**32 for row in result for index in row):
        raise ValueError(f"{name} must hold indices from 0 to 2**32 - 1")
    return result


def sample_types(image: object, values: object) -> dict[str, str]:
    """As a file would tell them. A list has none."""
    traits = {}
    for name, array in [("sample types", image), ("sample types in their values", values)]:
        if isinstance(array, np.ndarray):
            is_whole = array.dtype.kind in "biu"
            traits[name] = f"{8 * array.itemsize}-bit integers" if is_whole else "floats"
    return traits


def natural(value: int, name: str) -> int:
    if operator.index(value) < 0:
        raise ValueError(f"{name} must not be negative")
    return operator.index(value)
