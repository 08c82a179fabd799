"""Points and distances from arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._arrays import Floats, floats, natural
from ._data import Data
from ._labelled import in_order, index_of
from ._reading import doubt, keywords, warn


def _is_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocoo")


def as_table(points: Any, precomputed: bool) -> tuple[Floats, str]:
    """The numbers as a file would hold them, and their datatype."""
    if _is_sparse(points) and precomputed:
        return _pairs(points), "sparse"
    if _is_sparse(points) and points.shape[0] == points.shape[-1]:
        raise TypeError(
            "a square sparse matrix may hold distances or points: "
            "pass precomputed=True, or its toarray()"
        )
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


def _numbers_in(column: Any, is_asked_for: bool) -> Floats | None:
    """``None`` for text and lists, and for categories and flags that nobody asked for."""
    if str(column.dtype).lower().startswith(("cat", "enum", "bool")) and not is_asked_for:
        return None
    try:
        numbers = np.asarray(column, dtype=np.float64)
    except (TypeError, ValueError):
        is_numeric = getattr(column.dtype, "kind", "O") in "iuf"
        return floats(column.astype(np.float64), "points") if is_numeric else None
    return numbers if numbers.ndim == 1 else None


def _words_in(column: Any) -> list[str]:
    cells = np.asarray(column)
    if len(cells) and np.ndim(cells[0]):
        # A few rows tell that these are lists.
        return [str(np.asarray(cell).tolist()) for cell in cells[:4]]
    return list(map(str, cells.tolist()))


def _sheet(table: Any, asked: set[str]) -> tuple[Floats, list[tuple[int, list[str]]]]:
    """A DataFrame's numbers, and the words of the columns that have none."""
    array = np.full(table.shape, np.nan)
    texts = []
    for index, name in enumerate(table.columns):
        column = table.iloc[:, index] if hasattr(table, "iloc") else table[name]
        numbers = _numbers_in(column, not asked.isdisjoint([str(name), str(index + 1)]))
        if numbers is None:
            texts.append((index, _words_in(column)))
        else:
            array[:, index] = numbers
    return array, texts


class Settled(NamedTuple):
    coordinates: Floats
    # As ``columns`` takes them.
    names: list[str]
    function: Floats | None


def settled(points: Any, columns: Any, as_is: bool, function: Any = None) -> Settled:
    """What a file would give of a table, with the same notes and doubts."""
    in_column = function if isinstance(function, str) and function.startswith("column[") else None
    options = keywords(columns=columns, function=in_column, as_is=bool(as_is))
    given = list(getattr(points, "columns", []))
    names = [] if given == list(range(len(given))) else [str(name) for name in given]
    asked = {text.removeprefix("column[").removesuffix("]") for _, text in options}
    array, texts = _sheet(points, asked) if given else (as_table(points, False)[0], [])
    if not len(array):
        return Settled(array, [], np.zeros(0) if in_column else None)
    choice = _native.coordinates(array, names, texts, options)
    warn(choice["notes"])
    kept, at = choice["coordinates"], choice["function"]
    titles = [names[index] if names else str(index + 1) for index in kept]
    return Settled(array[:, kept], titles, None if at is None else array[:, at])


def sides_of(period: Any) -> Any:
    """A cell may be given by its vectors, if those lie along the axes."""
    if period is None or isinstance(period, str):
        return period
    sides = floats(period, "period")
    if sides.ndim == 2 and len(sides) == sides.shape[1] > 1:
        if np.any(np.diag(sides.diagonal()) != sides):
            raise ValueError("period must be the sides of a box along the axes, not a slanted cell")
        sides = sides.diagonal()
    return sides.ravel().tolist()


def copy_of_matrix(matrix: Any) -> Any:
    """Distances that can be indexed, and that the user's later changes leave alone."""
    return matrix.tocsr(copy=True) if _is_sparse(matrix) else floats(matrix, "points").copy()


def _pairs(matrix: Any) -> Floats:
    """The stored entries as ``i j d``, and the last point with itself, so that it counts."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a distance matrix must be square, not {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    last = matrix.shape[0] - 1
    entries.sum_duplicates()
    if zeros := np.count_nonzero((entries.data == 0) & (entries.row != entries.col)):
        warn([f"the matrix stores {zeros} zeros, which are taken as distances of 0"])
    stored = np.column_stack([entries.row, entries.col, floats(entries.data, "the distances")])
    return np.vstack([stored, [[last, last, 0]]]) if last >= 0 else stored


def function_values(function: Any, points: Any, as_is: bool) -> Floats:
    """One value a point. A Series beside a DataFrame goes by its index."""
    index, rows = index_of(function), index_of(points)
    if index is not None and rows is not None and index != rows:
        if set(index) >= set(rows):
            function = in_order(function, rows, "row")
        elif list(range(len(rows))) in (index, rows):
            warn(["the function's index is not that of the points, so it is taken by position"])
        else:
            finding = "the function's index is not that of the points"
            doubt(finding, "give it theirs", "its values by position", as_is)
    values = floats(function, "function")
    if sum(side != 1 for side in values.shape) > 1:
        raise ValueError(f"function must have one value a point, not the shape {values.shape}")
    return values


def points_data(
    points: Any,
    *,
    dim: int = 0,
    function: Any = None,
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
    period: Any = None,
    as_is: bool = False,
    keep_data: bool = False,
) -> Data:
    """With the arguments of `Module.from_points`."""
    if sum(given is not None for given in (function, knn, dtm)) > 1:
        raise ValueError("give function or knn or dtm, not both")
    name = function if isinstance(function, str) else None
    values = None if function is None or name else function_values(function, points, as_is)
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
        relative_degree=None if relative_degree is None else bool(relative_degree),
        max_cells=max_cells,
        period=sides_of(period),
        as_is=bool(as_is),
    )
    dim = natural(dim, "dim")
    if precomputed and (columns is not None or (name or "").startswith("column[")):
        raise ValueError("a distance matrix has no columns to pick; give any values as an array")
    if precomputed:
        table, datatype = as_table(points, True)
    else:
        table, _, in_column = settled(points, columns, as_is, name)
        datatype = "points"
        values = values if in_column is None else in_column
    options += keywords(datatype=datatype)
    matrix = copy_of_matrix(points) if precomputed and keep_data else None
    arguments = table.copy(), None if values is None else values.copy(), options
    return Data("from_points", arguments, dim, matrix=matrix)
