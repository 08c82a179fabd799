"""Reads multipers' objects through their methods, so that multipers need not be installed."""

from collections import Counter
from typing import Any

from . import _native
from ._arrays import index_lists, natural, staircase


def convert(source: Any, dim: int | None, minus_inf: float | None) -> _native.Module:
    if not (hasattr(source, "get_dimensions") or hasattr(source, "get_simplices")):
        raise TypeError(f"expected a Slicer or a SimplexTreeMulti, not {type(source).__name__}")
    if source.num_parameters != 2:
        raise ValueError(f"there are {source.num_parameters} parameters, but only 2 are supported")
    if getattr(source, "is_squeezed", False):
        # Its grades are indices into a grid.
        source = source.unsqueeze()
    if hasattr(source, "get_dimensions"):
        return _slicer(source, dim, minus_inf)
    simplices = [
        ([int(vertex) for vertex in simplex], staircase(grades, minus_inf))
        for simplex, grades in source.get_simplices()
    ]
    return _native.Module.from_simplices(simplices, natural(dim or 0, "dim"))


def _slicer(slicer: Any, dim: int | None, minus_inf: float | None) -> _native.Module:
    dimensions = [int(dimension) for dimension in slicer.get_dimensions()]
    lowest = min(dimensions, default=0)
    if dim is not None and dim < lowest:
        raise ValueError(f"the Slicer holds nothing below dimension {lowest}")
    presented = getattr(slicer, "minpres_degree", -1)
    if dim is not None and presented >= 0 and dim != presented:
        raise ValueError(f"the Slicer is a presentation of dimension {presented} only")

    counts: Counter[int] = Counter()
    places = []
    for dimension in dimensions:
        places.append(counts[dimension])
        counts[dimension] += 1
    boundaries = index_lists(slicer.get_boundaries(), "the boundaries")
    cells: list[tuple[int, list[int], list[tuple[float, float]]]] = []
    for dimension, faces, grades in zip(
        dimensions, boundaries, slicer.get_filtrations(), strict=True
    ):
        if any(face >= len(places) or dimensions[face] != dimension - 1 for face in faces):
            raise ValueError(f"cell {len(cells)} has a face that is not one dimension down")
        cells.append((dimension, [places[face] for face in faces], staircase(grades, minus_inf)))
    return _native.Module.from_cells(cells, lowest if dim is None else dim)
