"""What a `Module` holds, and the ways to make one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike, fspath
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _multipers, _native
from ._arrays import (
    Point,
    as_array,
    floats,
    grades_of,
    index_lists,
    natural,
    sample_type,
    simplex_lists,
    staircase,
)
from ._data import Data, Target, on_vertices, simplicial, whole
from ._graphs import graph_data, gudhi_data
from ._points import points_data, sides_of
from ._reading import Where, keywords, warn

Self = TypeVar("Self", bound="Constructors")

Labels = tuple[str | None, ...]

# The data, and what its parameters were multiplied by to give the module's.
Kept = tuple[Data, Point]

# What was done to a module since it was made from points: clipping if true, and else scaling.
# `None` where the data cannot bound a distance, or where an earlier release did not record this.
Steps = tuple[tuple[bool, float, float], ...] | None


def _admitted(data: Data) -> _native.Input:
    source = data.input
    warn(source.notes())
    if source.idle:
        raise ValueError(source.idle)
    return source


class Constructors:
    __slots__ = (
        "_dim",
        "_inner",
        "_kept",
        "_labels",
        "_points",
        "_scan",
        "_steps",
        "_targets",
        "_traits",
    )
    # The homological dimension, where that is known.
    _dim: int | None
    _inner: _native.Module
    _kept: Kept | None
    _labels: Labels
    # How many there were, if it was made from a cloud, an image or a mesh.
    _points: int | None
    # The quantiles of a cloud's function, and whether its loops get p-values.
    _scan: tuple[list[float], bool] | None
    _steps: Steps
    # How many points its function measures the distance to.
    _targets: int | None
    # What its data said of itself, such as its type of sample.
    _traits: dict[str, str]

    def __init__(self) -> None:
        raise TypeError("make a Module with one of its from_* methods")

    @classmethod
    def _wrap(
        cls: type[Self],
        inner: _native.Module,
        labels: Labels = (None, None),
        kept: Kept | None = None,
    ) -> Self:
        module = cls.__new__(cls)
        module._inner = inner
        module._labels = labels
        module._kept = kept
        module._steps = None
        module._dim = None
        module._points = None
        module._scan = None
        module._targets = None
        module._traits = {}
        return module

    @classmethod
    def _of(cls: type[Self], data: Data, keep: bool, labels: Labels | None = None) -> Self:
        return cls._around(_admitted(data).module(data.dim), data, data.dim, keep, labels)

    @classmethod
    def _several(cls: type[Self], data: Data, dims: Sequence[int]) -> list[Self]:
        """One complex serves all dimensions."""
        dims = [natural(dim, "dim") for dim in dims]
        inner = _admitted(data).modules(dims)
        return [
            cls._around(module, data, dim, False, None)
            for module, dim in zip(inner, dims, strict=True)
        ]

    @classmethod
    def _around(
        cls: type[Self],
        inner: _native.Module,
        data: Data,
        dim: int | None,
        keep: bool,
        labels: Labels | None,
    ) -> Self:
        kept = (data, (1.0,) * data.input.parameters()) if keep else None
        module = cls._wrap(inner, labels or tuple(data.input.labels()), kept)
        module._steps = () if keep and data.input.has_footprint() else None
        module._dim = data.input.default_dimension() if dim is None else dim
        module._points = data.input.points()
        module._scan = data.input.scan(module._dim or 0)
        module._traits = dict(data.input.traits())
        return module

    @classmethod
    def from_simplices(
        cls: type[Self],
        simplices: Iterable[Iterable[int]],
        grades: Iterable[ArrayLike],
        *,
        dim: int = 0,
        keep_data: bool = False,
    ) -> Self:
        """From a simplicial complex in which every simplex has its grade.

        Args:
            simplices: All simplices, each as its vertices.
            grades: For each, the ``(x, y)`` or ``(x, y, z)`` where it appears, or a list of those.
            dim: The homological dimension: 0 for components, 1 for loops, 2 for voids.
            keep_data: Whether to keep the data, for `Explanation.places` and `data_gradient`.

        Example:
            >>> edge = md.Module.from_simplices([[0], [1], [0, 1]], [(0, 1), (1, 0), (2, 2)])
            >>> edge.relations.tolist()
            [[2.0, 2.0]]
        """
        vertices = index_lists(simplices, "simplices")
        staircases = [staircase(at) for at in grades]
        if len(vertices) != len(staircases):
            raise ValueError(f"there are {len(vertices)} simplices but {len(staircases)} grades")
        cells = list(zip(vertices, staircases, strict=True))
        return cls._of(simplicial(cells, natural(dim, "dim")), keep_data)

    @classmethod
    def from_lower_star(
        cls: type[Self],
        values: ArrayLike,
        simplices: Iterable[Iterable[int]],
        *,
        dim: int = 0,
        as_is: bool = False,
        keep_data: bool = False,
    ) -> Self:
        """From a mesh or another complex, in which a simplex appears with its last vertex.

        Args:
            values: Two or three values for each vertex, shape ``(n, 2)`` or ``(n, 3)``.
            simplices: The top simplices, such as triangles. Their faces are added.
            dim: The homological dimension: 0 for components, 1 for loops, 2 for voids.
            as_is: Whether to take a doubtful input as it is, with a warning in place of a refusal.
            keep_data: Whether to keep the data, for `Explanation.places` and `data_gradient`.

        Example:
            >>> md.Module.from_lower_star([(0, 0), (5, 5), (1, 1)], [[0, 1], [1, 2]])
            <Module with 2 generators and 1 relations>
        """
        array = grades_of(values, "values")
        # As in a mesh's file, a triangle that names a vertex twice is an edge.
        tops = [
            list(dict.fromkeys(top)) if len(top) == 3 else top
            for top in simplex_lists(simplices, as_is)
        ]
        target = on_vertices(array.shape, {0: 0, 1: 1})
        data = Data("from_lower_star", (array.copy(), tops), natural(dim, "dim"), {None: target})
        return cls._of(data, keep_data)

    @classmethod
    def from_points(
        cls: type[Self],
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
        relative_degree: bool | None = None,
        columns: str | Sequence[str | int] | None = None,
        period: ArrayLike | None = None,
        as_is: bool = False,
        keep_data: bool = False,
    ) -> Self:
        """From a point cloud. The second parameter is the scale, at which points are joined.

        The first is a function on the points, of which small values come first, or else the number
        of neighbours that a point must have. Give at most one of ``function``, ``knn`` and ``dtm``.

        Args:
            points: An array of shape ``(n, d)``, or a DataFrame.
            dim: The homological dimension: 0 for components, 1 for loops, 2 for voids.
            function: One value a point, or a name such as ``"gaussian[0.2]"`` or ``"column[age]"``.
            knn: Makes the function the distance to a point's ``knn``-th nearest neighbour.
            max_distance: For Rips, the longest edge.
            precomputed: Whether ``points`` is a distance matrix: square, condensed, or SciPy
                sparse, where a pair that is not stored is no edge.
            max_cells: A larger complex is refused; by default 50 million.
            bifil: ``"delaunay"`` or ``"core"``, which are fast up to three coordinates; or for Rips
                ``"function"`` or ``"degree"``. The default is Rips.
            dtm: Makes the function the distance to measure: the root mean square of the distances
                to this share of the points.
            beta: For the core, the weight of the distance to the neighbours; by default 1.
            max_degree: For the core, the largest number of neighbours; by default 100.
            relative_degree: Whether the number of neighbours is a share of all points. By default
                it is for Rips, and is not for the core.
            columns: Those that are the coordinates, by name or from 1. By default a DataFrame's
                ``x``, ``y`` and ``z``, or else, as with ``"*"``, all but ids, categories and text.
            period: For Rips, the sides of a periodic box. One number serves all axes, and infinity
                leaves one open.
            as_is: Whether to take a doubtful input as it is, with a warning in place of a refusal.
            keep_data: Whether to keep the data, for `Explanation.places` and `data_gradient`.

        Example:
            >>> cloud = np.random.default_rng(0).random((200, 2))
            >>> md.Module.from_points(cloud, bifil="delaunay", knn=10, dim=1).labels
            ('codensity', 'radius')
        """
        options = dict(locals())
        del options["cls"]
        return cls._of(points_data(**options), keep_data)

    @classmethod
    def from_image(
        cls: type[Self],
        image: ArrayLike,
        *,
        dim: int = 0,
        channels: Sequence[int] | None = None,
        values: ArrayLike | None = None,
        xreverse: bool = False,
        yreverse: bool = False,
        zreverse: bool = False,
        channels_first: bool = False,
        max_cells: int | None = None,
        periodic: bool = False,
        as_is: bool = False,
        keep_data: bool = False,
    ) -> Self:
        """From an image or a volume with two or three values a pixel. Small values come first.

        Args:
            image: Shape ``(h, w, channels)`` or ``(d, h, w, channels)``; or a grey image.
            dim: The homological dimension: 0 for components, 1 for loops, 2 for voids.
            channels: The two or three that are the parameters, counted from 1, if there are more.
            values: The second parameter of a grey image, in the same shape.
            xreverse: Whether large values of the first parameter come first.
            yreverse, zreverse: The same for the second and the third.
            channels_first: Whether the channels are the first axis, not the last.
            periodic: Whether the opposite sides are joined.
            max_cells: A larger complex is refused; by default 50 million.
            as_is: Whether to take a doubtful input as it is, with a warning in place of a refusal.
            keep_data: Whether to keep the data, for `Explanation.places` and `data_gradient`.

        Example:
            >>> spot = np.pad([[9]], 1)
            >>> md.Module.from_image(spot, values=2 * spot, dim=1).relations.tolist()
            [[9.0, 18.0]]
        """
        options = keywords(
            channels=channels,
            xreverse=bool(xreverse),
            yreverse=bool(yreverse),
            zreverse=bool(zreverse),
            channels_first=bool(channels_first),
            periodic=bool(periodic),
            max_cells=max_cells,
            as_is=bool(as_is),
        )
        image = as_array(image, "image")
        values = None if values is None else as_array(values, "values")
        shape = image.shape
        is_grey = len(shape) == 2 or (
            values is not None and shape == np.shape(values) and 1 not in shape[-1:]
        )
        is_moved = channels_first and not is_grey and len(shape) > 2
        _native.admit_image(shape if is_grey else shape[1:] if is_moved else shape[:-1], options)
        array = floats(image, "image")
        array = array[..., None] if is_grey else np.moveaxis(array, 0, -1) if is_moved else array
        second = None if values is None else floats(values, "values")
        picked = [
            int(text) - 1 for key, text in options if key == "channels" and text.strip().isdigit()
        ]
        parameters = dict(enumerate(picked or ([0, 1] if second is None else [0])))
        main = whole(shape, 0) if is_grey else on_vertices(shape or (1,), parameters, is_moved)
        targets = {None: main} | ({} if second is None else {"values": whole(second.shape, 1)})
        types = sample_type(image), sample_type(values)
        arguments = array.copy(), None if second is None else second.copy(), options, types
        return cls._of(Data("from_image", arguments, natural(dim, "dim"), targets), keep_data)

    @classmethod
    def from_graph(
        cls: type[Self],
        graph: Any,
        values: Any,
        *,
        dim: int = 0,
        edge_values: Any = None,
        floor: float = 0.0,
        as_is: bool = False,
        keep_data: bool = False,
    ) -> Self:
        """From a graph. Directions and loops are ignored, and of parallel edges the first counts.

        Dicts, Series, DataFrames and networkx's views go by their labels, and attributes by name. A
        bare array is in the order of the graph's nodes or edges.

        Args:
            graph: A networkx graph, a SciPy sparse matrix, or a list of edges between indices.
            values: Two or three numbers a vertex; an edge then appears with its last vertex. Or
                one number, and the second parameter is each edge's own.
            dim: The homological dimension: 0 for components, 1 for loops, 2 for voids.
            edge_values: Those own values, unless they are the matrix' entries or the list's third
                column. Of parallel edges, the first is that with the least.
            floor: The second parameter of the vertices, where edges have their own.
            as_is: Whether to take a doubtful input as it is, with a warning in place of a refusal.
            keep_data: Whether to keep the data, for `Explanation.places` and `data_gradient`.

        Example:
            >>> triangle = [(0, 1, 0.5), (1, 2, 0.25), (0, 2, 4.0)]
            >>> md.Module.from_graph(triangle, [1, 2, 3], dim=1).generators.tolist()
            [[3.0, 4.0]]
        """
        named = [values, edge_values] if isinstance(values, str) else values
        has_names = isinstance(named, list | tuple) and len(named) == 2
        x, y = (
            given if isinstance(given, str) else None
            for given in (named if has_names else [0, edge_values])
        )
        data = graph_data(graph, values, edge_values, floor, natural(dim, "dim"), as_is)
        return cls._of(data, keep_data, (x, y))

    @classmethod
    def from_gudhi(
        cls: type[Self], tree: Any, values: Any, *, dim: int = 0, keep_data: bool = False
    ) -> Self:
        """From a filtered complex of GUDHI, with a function on the vertices as first parameter.

        Args:
            tree: A ``SimplexTree``. Its filtration is the second parameter.
            values: One for each vertex, by its number. A simplex has the largest of its vertices'.
            dim: The homological dimension: 0 for components, 1 for loops, 2 for voids.
            keep_data: Whether to keep the data, for `Explanation.places` and `data_gradient`.

        Example:
            >>> import gudhi
            >>> tree = gudhi.RipsComplex(points=[[0], [3]]).create_simplex_tree(1)
            >>> md.Module.from_gudhi(tree, [1, 2]).relations.tolist()
            [[2.0, 3.0]]
        """
        data = gudhi_data(tree, values, natural(dim, "dim"))
        return cls._of(data, keep_data, ("function", "filtration"))

    @classmethod
    def from_presentation(
        cls: type[Self],
        generators: ArrayLike,
        relations: ArrayLike,
        columns: Iterable[Iterable[int]],
        *,
        keep_data: bool = False,
    ) -> Self:
        """From generators, at which features appear, and relations, at which sums of them vanish.

        Args:
            generators: Their grades, shape ``(n, 2)`` or ``(n, 3)``.
            relations: Their grades, in the same form.
            columns: For each relation, the indices of the generators whose sum it sets to zero.
            keep_data: Whether to keep them as given, for `Explanation.data_gradient`.

        Example:
            >>> md.Module.from_presentation([(0, 0)], [(3, 1)], [[0]]).diagram((0, 0), (1, 1))
            array([[0., 3.]])
        """
        rows = grades_of(generators, "generators")
        grades = grades_of(relations, "relations", rows.shape[1])
        sums = index_lists(columns, "columns")
        if len(sums) != len(grades):
            raise ValueError(f"there are {len(grades)} relations but {len(sums)} columns")
        inner = _native.Module(rows, grades, sums)
        if not keep_data or inner.parameters() == 3:
            return cls._wrap(inner)
        slots = {(1, axis): range(axis, grades.size, 2) for axis in (0, 1)}
        targets = {
            None: on_vertices(rows.shape, {0: 0, 1: 1}),
            "relations": Target(grades.shape, slots),
        }
        data = Data("from_presentation", (rows.copy(), grades.copy(), sums), None, targets)
        return cls._wrap(inner, kept=(data, (1.0, 1.0)))

    @classmethod
    def from_file(
        cls: type[Self],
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
        zreverse: bool = False,
        decimal_comma: bool = False,
        minus_inf: float | None = None,
        max_cells: int | None = None,
        max_bytes: int | None = None,
        columns: str | Sequence[str | int] | None = None,
        where: Where | None = None,
        header: bool | None = None,
        beta: float | None = None,
        max_degree: int | None = None,
        relative_degree: bool | None = None,
        channels: Sequence[int | str] | None = None,
        channels_first: bool = False,
        period: ArrayLike | None = None,
        periodic: bool = False,
        as_is: bool = False,
        keep_data: bool = False,
    ) -> Self:
        """From any file that ``md-cli`` reads, with its options. Its notes are `InputWarning`s.

        Args:
            path: A table, a mesh, an image, a complex or a presentation.
            dim: The homological dimension; by default the file's own, or 0.
            function: For a cloud as in `from_points`; for a mesh ``"ed"`` or ``"gh"``.
            values: A file with two or three values a vertex of a mesh, or a second grey image.
            largest_component: Whether to keep only the largest piece of a mesh.
            datatype: What a table holds, such as ``"points"`` or ``"metric"``, if that is unclear.
            bifil, max_distance, beta, max_degree, relative_degree, period: As in `from_points`.
            periodic: Whether the opposite sides of an image are joined.
            xreverse, yreverse, zreverse, channels, channels_first: As in `from_image`. A channel
                may also be given by the name that the file has for it.
            decimal_comma: Whether a comma in a number is its decimal mark.
            minus_inf: A number that stands in for grades at minus infinity.
            max_cells: A larger complex is refused; by default 50 million.
            max_bytes: A larger file is refused; by default 4 GiB.
            columns: The columns of a table that are the coordinates, by name or from 1.
            where: The rows to take: ``"NAME=VALUE"``, a list of those, or a mapping.
            header: Whether a table's first row holds names; by default that is inferred.
            as_is: Whether to take a doubtful input as it is, with a warning in place of a refusal.
            keep_data: Whether to keep the data, for `Explanation.places` and `data_gradient`.

        Example:
            >>> from pathlib import Path
            >>> _ = Path("cells.csv").write_text("x,y,type\\n0,0,T\\n3,4,T\\n9,9,B\\n")
            >>> cells = md.Module.from_file("cells.csv", columns="x,y", where="type=T")
            >>> float(cells.relations[:, 1].max())
            5.0
        """
        options = dict(locals())
        del options["cls"], options["path"], options["dim"], options["keep_data"]
        if function is not None and values is not None:
            raise ValueError("give function or values, not both")
        options["period"] = sides_of(period)
        dim = dim and natural(dim, "dim")
        data = Data("from_file", (fspath(path), keywords(**options)), dim)
        module = cls._of(data, keep_data)
        if keep_data and fspath(path) != "-":
            data.keep_files()
        return module

    @classmethod
    def from_multipers(
        cls: type[Self],
        source: Any,
        *,
        dim: int | None = None,
        minus_inf: float | None = None,
        keep_data: bool = False,
    ) -> Self:
        """From an object of multipers. Only its methods are used, so multipers is not imported.

        Args:
            source: A ``Slicer`` or a ``SimplexTreeMulti`` with two or three parameters.
            dim: The homological dimension; by default the lowest that it holds.
            minus_inf: A number that stands in for grades at minus infinity.
            keep_data: Whether to keep the data, for `Explanation.places` and `data_gradient`.

        Example:
            >>> class Tree:  # in place of multipers.SimplexTreeMulti
            ...     num_parameters = 2
            ...     def get_simplices(self):
            ...         return [([0], [0.0, 1.0])]
            >>> md.Module.from_multipers(Tree()).generators.tolist()
            [[0.0, 1.0]]
        """
        return cls._of(_multipers.convert(source, dim, minus_inf), keep_data)
