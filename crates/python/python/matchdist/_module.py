from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _multipers, _native
from ._arrays import Floats, floats, index_lists, natural, pair, pairs, staircase
from ._graphs import graph_module, gudhi_module
from ._points import as_table, as_text, function_values
from ._reading import Where, keywords, warn

Labels = tuple[str | None, str | None]


class Module:
    """A 2-parameter persistence module over Z/2, kept as its minimal presentation.

    Make one with a ``from_*`` method, in which ``dim`` is the homological dimension. Modules are
    immutable and pickle compactly.
    """

    __slots__ = ("_inner", "_labels")
    _inner: _native.Module
    _labels: Labels

    def __init__(self) -> None:
        raise TypeError("make a Module with one of its from_* methods")

    @classmethod
    def _wrap(cls, inner: _native.Module, labels: Labels = (None, None)) -> Module:
        module = cls.__new__(cls)
        module._inner, module._labels = inner, labels
        return module

    @classmethod
    def _noted(cls, inner: _native.Module, notes: list[str], labels: Labels) -> Module:
        warn(notes)
        return cls._wrap(inner, labels)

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
        name = function if isinstance(function, str) else None
        values = None if function is None or name else function_values(function, points).tobytes()
        if values is not None:
            name = "user"
        if knn is not None:
            name = f"knn[{natural(knn, 'knn')}]"
        if dtm is not None:
            name = f"dtm[{dtm}]"
        options = keywords(
            function=name,
            bifil=bifil,
            max_distance=None if max_distance == np.inf else max_distance,
            beta=beta,
            max_degree=max_degree,
            relative_degree=bool(relative_degree),
            max_cells=max_cells,
        )
        dim = natural(dim, "dim")
        if name and name.startswith("column["):
            if precomputed:
                raise ValueError("a distance matrix has no column of values; give them as an array")
            text, header = as_text(points)
            options += keywords(datatype="points", header=header)
            return cls._noted(*_native.Module.from_table(text, dim, options))
        table, datatype = as_table(points, precomputed)
        options += keywords(datatype=datatype)
        return cls._noted(
            *_native.Module.from_points(table.shape, table.tobytes(), values, dim, options)
        )

    @classmethod
    def from_image(
        cls,
        image: ArrayLike,
        *,
        dim: int = 0,
        channels: Sequence[int] | None = None,
        values: ArrayLike | None = None,
        xreverse: bool = False,
        yreverse: bool = False,
        channels_first: bool = False,
        max_cells: int | None = None,
    ) -> Module:
        """From the cubical bifiltration of an image ``(h, w, 2)`` or a volume ``(d, h, w, 2)``.

        ``channels`` picks two of more, counted from 1. ``values`` is the second parameter of a grey
        image. Small values come first, unless their axis is reversed. With ``channels_first`` the
        shape is ``(2, h, w)`` or ``(2, d, h, w)``.
        """
        options = keywords(
            channels=channels,
            xreverse=bool(xreverse),
            yreverse=bool(yreverse),
            channels_first=bool(channels_first),
            max_cells=max_cells,
        )
        shape = np.shape(image)
        is_grey = len(shape) == 2 or (
            values is not None and shape == np.shape(values) and 1 not in shape[-1:]
        )
        is_moved = channels_first and not is_grey and len(shape) > 2
        _native.Module.admit_image(
            shape if is_grey else shape[1:] if is_moved else shape[:-1], options
        )
        array = floats(image, "image")
        array = array[..., None] if is_grey else np.moveaxis(array, 0, -1) if is_moved else array
        second = None if values is None else floats(values, "values")
        other = None if second is None else (second.shape, second.tobytes())
        return cls._noted(
            *_native.Module.from_image(
                (array.shape, array.tobytes()), other, natural(dim, "dim"), options
            )
        )

    @classmethod
    def from_graph(
        cls, graph: Any, values: Any, *, dim: int = 0, edge_values: Any = None, floor: float = 0.0
    ) -> Module:
        """From a networkx graph, a SciPy sparse matrix, or a list of edges between indices.

        ``values`` has two numbers for each vertex, and an edge appears with its last vertex. Or it
        has one, and the second parameter is each edge's own: ``edge_values``, the matrix' entries,
        or the list's third column. Vertices then appear at ``floor``. Dicts, Series, DataFrames and
        networkx's views go by their labels, and attributes by name. A bare array is in the order of
        the graph's nodes or edges.

        Directions and loops are ignored, and of parallel edges the earliest counts.
        """
        named = [values, edge_values] if isinstance(values, str) else values
        has_names = isinstance(named, list | tuple) and len(named) == 2
        x, y = (
            own if isinstance(own, str) else None
            for own in (named if has_names else [0, edge_values])
        )
        return cls._wrap(
            graph_module(graph, values, edge_values, floor, natural(dim, "dim")), (x, y)
        )

    @classmethod
    def from_gudhi(cls, tree: Any, values: Any, *, dim: int = 0) -> Module:
        """From a GUDHI ``SimplexTree`` and one value for each vertex, by its number.

        A simplex appears at its largest value and its own filtration value.
        """
        return cls._wrap(
            gudhi_module(tree, values, natural(dim, "dim")), ("function", "filtration")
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
        columns: str | Sequence[str | int] | None = None,
        where: Where | None = None,
        header: bool | None = None,
        beta: float | None = None,
        max_degree: int | None = None,
        relative_degree: bool = False,
        channels: Sequence[int] | None = None,
        channels_first: bool = False,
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
        return self._wrap(self._inner.scaled(x, y), self._labels)

    def clipped(self, x: float, y: float) -> Module:
        """The module that is zero wherever the first parameter reaches ``x`` or the second ``y``.

        No bar of it is infinite, and so no distance between two such modules.
        """
        return self._wrap(self._inner.clipped(x, y), self._labels)

    @property
    def labels(self) -> tuple[str, str]:
        """What the two parameters are, for the axes of pictures."""
        return self._labels[0] or "first parameter", self._labels[1] or "second parameter"

    def hilbert_function(self, xs: ArrayLike, ys: ArrayLike) -> NDArray[np.intp]:
        """The dimension at each point of a grid of increasing values, with a row for each ``y``."""
        axes = [floats(axis, "a grid's axis").ravel() for axis in (xs, ys)]
        if not all(np.all(np.diff(axis) >= 0) for axis in axes):
            raise ValueError("xs and ys must increase")
        dimensions = self._inner.hilbert_function(axes[0].tobytes(), axes[1].tobytes())
        return np.array(dimensions, dtype=np.intp).reshape(len(axes[1]), len(axes[0]))

    def landscape(self, xs: ArrayLike, ys: ArrayLike, levels: int = 1) -> Floats:
        """Vipond's landscape on a grid, of shape ``(levels, len(ys), len(xs))``.

        Level ``k`` at a point ``p`` is the ``k``-th largest ``r`` such that a bar on the line of
        slope 1 through ``p`` covers ``p - (r, r)`` to ``p + (r, r)``.
        """
        across, up = (floats(axis, "a grid's axis").ravel() for axis in (xs, ys))
        shape = natural(levels, "levels"), len(up), len(across)
        found = _native.landscape(self._inner, across.tobytes(), up.tobytes(), levels)
        return np.frombuffer(found).reshape(shape).copy()

    def diagram(self, point: ArrayLike, direction: ArrayLike) -> Floats:
        """The weighted persistence diagram along a line, measured from ``point``."""
        return pairs(
            self._inner.diagram(pair(point, "point"), pair(direction, "direction")), "bars"
        )

    def __getstate__(self) -> bytes | tuple[bytes, Labels]:
        return (
            (self._inner.to_bytes(), self._labels) if any(self._labels) else self._inner.to_bytes()
        )

    def __setstate__(self, state: bytes | tuple[bytes, Labels]) -> None:
        stored, self._labels = (state, (None, None)) if isinstance(state, bytes) else state
        self._inner = _native.Module.from_bytes(stored)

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


def grade_box(modules: Iterable[Module]) -> tuple[Floats, Floats]:
    """The lower and the upper corner of the box around all generators and relations."""
    corners = [corner for module in modules for corner in unwrap(module).bounds()] or [(0.0, 0.0)]
    return np.min(corners, axis=0), np.max(corners, axis=0)


def chosen_scale(
    modules: Iterable[Module], scale: ArrayLike, normalize: bool
) -> tuple[float, float]:
    """``scale``, or with ``normalize`` the one that makes the modules' box a unit square."""
    factors = pair(scale, "scale")
    if not normalize:
        return factors
    if factors != (1, 1):
        raise ValueError("give scale or normalize, not both")
    low, high = grade_box(modules)
    return pair(1 / np.where(high - low > 1e-300, high - low, 1), "scale")


def normalizing_scale(modules: Iterable[Module]) -> tuple[float, float]:
    """The ``scale`` that ``normalize=True`` applies to these modules.

    Pass it as ``scale=`` to compare further modules in the same units.
    """
    return chosen_scale(grouped(modules)[0], (1.0, 1.0), True)


def grouped(samples: Iterable[Any]) -> tuple[list[Module], int]:
    """All modules of samples that are one module or a row of several, and how many each has."""
    table = hasattr(samples, "columns")
    rows = [
        [own] if isinstance(own, Module) else own
        for own in (np.asarray(samples) if table else samples)
    ]
    for index, row in enumerate(rows):
        is_row = isinstance(row, list | tuple | np.ndarray) and len(row) > 0
        if not (is_row and all(isinstance(own, Module) for own in row)):
            kind = type(row).__name__
            raise TypeError(f"sample {index}: expected a Module, not {kind}; see Module.from_*")
        if len(row) != len(rows[0]):
            raise ValueError(
                f"sample {index} has {len(row)} modules, but sample 0 has {len(rows[0])}"
            )
    return [module for row in rows for module in row], len(rows[0]) if rows else 1
