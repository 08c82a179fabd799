from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _multipers, _native
from ._arrays import Floats, floats, index_lists, natural, pair, pairs, staircase
from ._points import as_table
from ._reading import Where, keywords, warn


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
    def _noted(cls, inner: _native.Module, notes: list[str]) -> Module:
        warn(notes)
        return cls._wrap(inner)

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
        points: Any,
        *,
        dim: int = 0,
        function: ArrayLike | str | None = None,
        knn: int | None = None,
        max_distance: float = np.inf,
        precomputed: bool = False,
        max_cells: int | None = None,
        bifil: str | None = None,
        dtm: float | None = None,
        beta: float | None = None,
        max_degree: int | None = None,
        relative_degree: bool = False,
    ) -> Module:
        """From a bifiltration of points, shape ``(n, d)``.

        ``bifil`` is ``"delaunay"``, ``"core"``, or for Rips ``"function"`` or ``"degree"``. The
        default is function-Rips if there is a function, and else degree-Rips. The function is one
        value a point (small ones come first) or a name such as ``"gaussian[0.2]"``; or the distance
        to the ``knn``-th neighbour; or the distance to measure over the share ``dtm``.

        With ``precomputed``, ``points`` is a distance matrix: square, condensed, or SciPy sparse,
        where a pair that is not stored is no edge.
        """
        if sum(given is not None for given in (function, knn, dtm)) > 1:
            raise ValueError("give function or knn or dtm, not both")
        table, datatype = as_table(points, precomputed)
        name = function if isinstance(function, str) else None
        values = None if function is None or name else floats(function, "function").tobytes()
        if values is not None:
            name = "user"
        if knn is not None:
            name = f"knn[{natural(knn, 'knn')}]"
        if dtm is not None:
            name = f"dtm[{dtm}]"
        options = keywords(
            datatype=datatype,
            function=name,
            bifil=bifil,
            max_distance=None if max_distance == np.inf else max_distance,
            beta=beta,
            max_degree=max_degree,
            relative_degree=bool(relative_degree),
            max_cells=max_cells,
        )
        dim = natural(dim, "dim")
        return cls._noted(*_native.Module.from_points(table.shape, table.tobytes(), values, dim, options))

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
        columns: str | Sequence[str | int] | None = None,
        where: Where | None = None,
        header: bool | None = None,
        beta: float | None = None,
        max_degree: int | None = None,
        relative_degree: bool = False,
    ) -> Module:
        """From any file that ``md-cli`` reads, with its options. Its notes are `InputWarning`s.

        ``where`` is ``"NAME=VALUE"``, a list of those, or a mapping from names to values.
        """
        options = dict(locals())
        del options["cls"], options["path"], options["dim"]
        if function is not None and values is not None:
            raise ValueError("give function or values, not both")
        dim = dim and natural(dim, "dim")
        return cls._noted(*_native.Module.from_file(path, dim, keywords(**options)))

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
