from __future__ import annotations

import warnings
from collections.abc import Iterable
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _multipers, _native
from ._arrays import Floats, index_lists, natural, pair, pairs, staircase


class InputWarning(UserWarning):
    """A reader inferred something about a file, or left a part of it out."""


class Module:
    """A 2-parameter persistence module over Z/2, kept as its minimal presentation.

    Make one with a ``from_*`` method, in which ``dim`` is the homological dimension. Modules are
    immutable and pickle compactly.
    """

    __slots__ = ("_inner",)
    _inner: _native.Module

    def __init__(self) -> None:
        raise TypeError("make a Module with one of its from_* methods")

    @classmethod
    def _wrap(cls, inner: _native.Module) -> Module:
        module = cls.__new__(cls)
        module._inner = inner
        return module

    @classmethod
    def from_simplices(
        cls, simplices: Iterable[Iterable[int]], grades: Iterable[ArrayLike], *, dim: int = 0
    ) -> Module:
        """From every simplex, as its vertices, and its grade ``(x, y)`` or a list of grades."""
        vertices, staircases = index_lists(simplices, "simplices"), [staircase(at) for at in grades]
        if len(vertices) != len(staircases):
            raise ValueError(f"there are {len(vertices)} simplices but {len(staircases)} grades")
        cells = list(zip(vertices, staircases, strict=True))
        return cls._wrap(_native.Module.from_simplices(cells, natural(dim, "dim")))

    @classmethod
    def from_lower_star(
        cls, values: ArrayLike, simplices: Iterable[Iterable[int]], *, dim: int = 0
    ) -> Module:
        """From two values a vertex, shape ``(n, 2)``, and the top simplices, such as triangles."""
        data, tops = pairs(values, "values").tobytes(), index_lists(simplices, "simplices")
        return cls._wrap(_native.Module.from_lower_star(data, tops, natural(dim, "dim")))

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        *,
        dim: int = 0,
        function: ArrayLike | None = None,
        knn: int | None = None,
        max_distance: float = np.inf,
        precomputed: bool = False,
        max_cells: int | None = None,
    ) -> Module:
        """From a Rips bifiltration of points, shape ``(n, d)``.

        It is function-Rips with one value a point in ``function`` (small values come first), or
        with the distance to the ``knn``-th neighbour; without either it is degree-Rips. With
        ``precomputed``, ``points`` is a distance matrix.
        """
        array = np.asarray(points, dtype=np.float64)
        if array.ndim != 2 or (len(array) > 0 and array.size == 0):
            raise ValueError(f"points must have shape (n, d), not {array.shape}")
        if function is not None and knn is not None:
            raise ValueError("give function or knn, not both")
        shape = (len(array), None if precomputed else array.shape[1])
        if precomputed:
            symmetric = array.shape == array.T.shape and np.allclose(
                array, array.T, rtol=1e-12, atol=0
            )
            if not symmetric or array.diagonal().any():
                raise ValueError("a distance matrix must be symmetric, with a zero diagonal")
            array = array[np.triu_indices(len(array), 1)]
        codensity: int | list[float] | None = None if knn is None else natural(knn, "knn")
        if function is not None:
            codensity = np.asarray(function, dtype=np.float64).ravel().tolist()
        limits = (max_distance, max_cells)
        return cls._wrap(
            _native.Module.from_rips(array.tobytes(), shape, codensity, limits, natural(dim, "dim"))
        )

    @classmethod
    def from_presentation(
        cls, generators: ArrayLike, relations: ArrayLike, columns: Iterable[Iterable[int]]
    ) -> Module:
        """From the grades of generators and relations, and each relation's generators by index."""
        rows, grades = pairs(generators, "generators"), pairs(relations, "relations")
        sums = index_lists(columns, "columns")
        if len(sums) != len(grades):
            raise ValueError(f"there are {len(grades)} relations but {len(sums)} columns")
        return cls._wrap(_native.Module.from_presentation(rows.tobytes(), grades.tobytes(), sums))

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        *,
        dim: int | None = None,
        function: str | None = None,
        values: str | PathLike[str] | None = None,
        largest_component: bool = False,
        datatype: str | None = None,
        bifil: str | None = None,
        max_distance: float | None = None,
        xreverse: bool = False,
        yreverse: bool = False,
        decimal_comma: bool = False,
        minus_inf: float | None = None,
        max_cells: int | None = None,
        max_bytes: int | None = None,
    ) -> Module:
        """From any file that ``md-cli`` reads, with its options. Its notes are `InputWarning`s."""
        if function is not None and values is not None:
            raise ValueError("give function or values, not both")
        reading = {
            "function": function,
            "values": values,
            "largest_component": largest_component,
            "datatype": datatype,
            "bifil": bifil,
            "max_distance": max_distance,
            "xreverse": xreverse,
            "yreverse": yreverse,
            "decimal_comma": decimal_comma,
            "minus_inf": minus_inf,
            "max_cells": max_cells,
            "max_bytes": max_bytes,
        }
        inner, notes = _native.Module.from_file(path, dim and natural(dim, "dim"), reading)
        for note in notes:
            warnings.warn(note, InputWarning, stacklevel=2)
        return cls._wrap(inner)

    @classmethod
    def from_multipers(
        cls, source: Any, *, dim: int | None = None, minus_inf: float | None = None
    ) -> Module:
        """From a ``Slicer`` or a ``SimplexTreeMulti``, by default in its lowest dimension.

        Grades must be finite; ``minus_inf`` stands in for those at minus infinity.
        """
        return cls._wrap(_multipers.convert(source, dim, minus_inf))

    @property
    def generators(self) -> Floats:
        """The grades of the generators, shape ``(n, 2)``."""
        return pairs(self._inner.generators(), "generators")

    @property
    def relations(self) -> Floats:
        """The grades of the relations, shape ``(m, 2)``."""
        return pairs(self._inner.relations(), "relations")

    @property
    def columns(self) -> list[list[int]]:
        """For each relation, the generators whose sum it sets to zero."""
        return self._inner.sums()

    def scaled(self, x: float, y: float) -> Module:
        """The module with its two parameters multiplied by positive factors.

        Each product is rounded. Where grades lie far from the origin, as timestamps do, the
        ``scale`` of a distance is more precise.
        """
        return self._wrap(self._inner.scaled(x, y))

    def diagram(self, point: ArrayLike, direction: ArrayLike) -> Floats:
        """The weighted persistence diagram along a line, measured from ``point``."""
        return pairs(
            self._inner.diagram(pair(point, "point"), pair(direction, "direction")), "bars"
        )

    def __getstate__(self) -> bytes:
        return self._inner.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._inner = _native.Module.from_bytes(state)

    def __eq__(self, other: object) -> bool:
        """Whether the presentations are the same, which is more than being at distance 0."""
        return isinstance(other, Module) and self._inner == other._inner

    def __hash__(self) -> int:
        return hash(tuple(self._inner.generators()))

    def __repr__(self) -> str:
        return (
            f"<Module with {len(self.generators)} generators and {len(self.relations)} relations>"
        )


def unwrap(module: Module) -> _native.Module:
    if not isinstance(module, Module):
        raise TypeError(f"expected a Module, not {type(module).__name__}; see Module.from_*")
    return module._inner
