"""Reads multipers' objects through their methods, so that multipers need not be installed."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arrays import Point, index_lists, natural, staircase
from ._data import Data, on_cells, simplicial

Staircase = Callable[[Any], list[Point]]


def convert(source: Any, dim: int | None, minus_inf: float | None) -> Data:
    is_slicer = hasattr(source, "get_dimensions")
    if not (is_slicer or hasattr(source, "get_simplices")):
        raise TypeError(f"expected a Slicer or a SimplexTreeMulti, not {type(source).__name__}")
    if is_slicer and len(source.get_dimensions()) == 0:
        # Without a grade, a Slicer may know of no parameters.
        return Data("from_cells", ([], max(getattr(source, "num_parameters", 2), 2)), 0)
    if source.num_parameters not in (2, 3):
        raise ValueError(
            f"there are {source.num_parameters} parameters, but only 2 or 3 are supported"
        )
    grades = _grade_reader(source, minus_inf)
    if is_slicer:
        return _slicer(source, dim, grades)
    simplices = [
        ([int(vertex) for vertex in simplex], grades(at)) for simplex, at in source.get_simplices()
    ]
    return simplicial(simplices, natural(dim or 0, "dim"))


def _grade_reader(source: Any, minus_inf: float | None) -> Staircase:
    # The grades of a squeezed object are indices into its grid. Its own `unsqueeze` is not used,
    # since that leaves the degree axis of a DegreeRips as indices.
    grid = source.filtration_grid if getattr(source, "is_squeezed", False) else []
    axes = [np.append(np.array(axis.tolist(), dtype=np.float64), np.inf) for axis in grid]
    declared = getattr(source, "dtype", None)

    def read(grades: Any) -> list[Point]:
        stored = np.asarray(grades)
        values = np.array(stored, dtype=np.float64, ndmin=2)
        kind = np.dtype(stored.dtype if declared is None else declared)
        if kind.kind == "i":
            values[values >= np.iinfo(kind).max] = np.inf
            values[values <= np.iinfo(kind).min + 1] = -np.inf
        if values.shape[1] == 1 and np.isinf(values).all():
            values = np.repeat(values, source.num_parameters, axis=1)
        for column, axis in zip(values.T, axes, strict=False):
            is_index = column >= 0
            column[is_index] = axis[np.minimum(column[is_index], len(axis) - 1).astype(np.intp)]
        return staircase(values, minus_inf)

    return read


def _slicer(slicer: Any, dim: int | None, grades: Staircase) -> Data:
    dimensions = [int(dimension) for dimension in slicer.get_dimensions()]
    lowest = min(dimensions, default=0)
    if dim is not None and dim < lowest:
        raise ValueError(f"the Slicer holds nothing below dimension {lowest}")
    presented = max(getattr(slicer, name, -1) for name in ("pres_degree", "minpres_degree"))
    if dim is not None and presented >= 0 and dim != presented:
        raise ValueError(f"the Slicer is a presentation of dimension {presented} only")

    counts: Counter[int] = Counter()
    indices = []
    for dimension in dimensions:
        indices.append(counts[dimension])
        counts[dimension] += 1
    boundaries = index_lists(slicer.get_boundaries(), "the boundaries")
    cells: list[tuple[int, list[int], list[Point]]] = []
    for dimension, faces, at in zip(dimensions, boundaries, slicer.get_filtrations(), strict=True):
        if any(face >= len(indices) or dimensions[face] != dimension - 1 for face in faces):
            raise ValueError(f"cell {len(cells)} has a face that is not one dimension down")
        cells.append((dimension, [indices[face] for face in faces], grades(at)))
    default = presented if presented >= 0 else lowest
    arguments = cells, slicer.num_parameters
    return Data(
        "from_cells", arguments, default if dim is None else dim, {None: on_cells(dimensions)}
    )
