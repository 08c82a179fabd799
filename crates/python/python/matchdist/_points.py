"""Points and distances from arrays."""

import csv
import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _native
from ._arrays import Floats, floats, natural
from ._data import Data
from ._labelled import in_order, index_of
from ._reading import keywords, warn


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


def without_categories(points: Any, wanted: Sequence[str]) -> Any:
    """A DataFrame without its categories, flags and text, unless those are asked for by name."""
    kinds = dict(getattr(points, "dtypes", {}).items()) if hasattr(points, "columns") else {}

    def holds_labels(name: Any) -> bool:
        if str(kinds[name]) in ("category", "bool", "boolean"):
            return True
        try:
            np.asarray(points[name][:100], dtype=np.float64)
        except (TypeError, ValueError):
            return getattr(kinds[name], "kind", "O") not in "iuf"
        return False

    labels = [name for name in kinds if str(name) not in wanted and holds_labels(name)]
    if labels:
        warn([f"points: the columns {labels} are left out as text or categories"])
    return points.drop(columns=labels) if labels else points


def _doubt_samples(points: Any, names: Sequence[Any]) -> None:
    """Warns if one of these columns of a DataFrame says that its rows are several samples."""
    for name in names:
        if not _native.names_samples(str(name)):
            continue
        labels = np.asarray(points[name])
        has_fractions = labels.dtype.kind == "f" and np.any(labels % 1 > 0)
        if 1 < (count := len(set(map(str, labels)))) < len(labels) and not has_fractions:
            taken = f"the rows have {count} values of {name!r}, and are all taken as one cloud"
            warn([f"points: {taken}; split them with groupby"])
            return


def _settled(points: Any, columns: list[tuple[str, str]]) -> tuple[Floats, list[str]]:
    """The columns that a file would give as coordinates, and their names. Its notes warn."""
    given = list(getattr(points, "columns", []))
    if columns and given and all(name in map(str, given) for _, name in columns):
        by_text = {str(name): name for name in given}
        names = [by_text[name] for _, name in columns]
        _doubt_samples(points, [name for name in given if name not in names])
        return floats(points[names], "points"), list(map(str, names))

    numbers = points if columns else without_categories(points, [])
    array = as_table(numbers, False)[0]
    names = list(getattr(numbers, "columns", []))
    _doubt_samples(points, [name for name in given if name not in names])
    kept = list(range(array.shape[1]))
    if array.size and (columns or np.isfinite(array).all()):
        texts = [] if names == list(range(len(names))) else [str(name) for name in names]
        kept, notes = _native.Input.coordinates(array.shape, array.tobytes(), texts, columns)
        warn(notes)
    return array[:, kept], [str(names[place] if names else place + 1) for place in kept]


def coordinates(points: Any, columns: str | Sequence[str | int]) -> Floats:
    return _settled(points, keywords(columns=columns))[0]


def coordinate_names(points: Any, function: Any) -> list[str]:
    """The ``columns`` that give all the coordinates of a table, and so those of any of its rows."""
    if not (isinstance(function, str) and function.startswith("column[")):
        return _settled(points, [])[1]
    text, header = as_text(without_categories(points, [function[7:-1]]))
    options = keywords(datatype="points", header=header, function=function, max_distance=0)
    whole = _native.Input.from_table(text, options)
    warn(whole.notes)
    numbers = map(str, range(1, np.shape(points)[1] + 1))
    return whole.columns() or [number for number in numbers if number != function[7:-1]]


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


def function_values(function: Any, points: Any) -> Floats:
    """One value a point. A Series beside a DataFrame goes by its index."""
    index, rows = index_of(function), index_of(points)
    if index is not None and rows is not None and index != rows:
        if set(index) >= set(rows):
            function = in_order(function, rows, "row")
        else:
            warn(["the function's index is not that of the points, so it is taken by position"])
    values = floats(function, "function")
    if sum(side != 1 for side in values.shape) > 1:
        raise ValueError(f"function must have one value a point, not the shape {values.shape}")
    return values


def as_text(points: Any) -> tuple[str, bool]:
    """A DataFrame or an array as a CSV file, and whether that has a header."""
    text = io.StringIO()
    names = list(getattr(points, "columns", []))
    writer = csv.writer(text, delimiter="\t", quoting=csv.QUOTE_NONNUMERIC)

    def cell(value: Any) -> Any:
        return value if isinstance(value, int | float) else " ".join(str(value).split())

    if names:
        writer.writerow(cell(str(name)) for name in names)
        rows = zip(*(map(cell, points[name].to_list()) for name in names), strict=True)
        writer.writerows(rows)
    else:
        writer.writerows(as_table(points, False)[0].tolist())
    return text.getvalue(), bool(names)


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
    relative_degree: bool = False,
    columns: str | Sequence[str | int] | None = None,
    period: Any = None,
    keep_data: bool = False,
) -> Data:
    """With the arguments of `Module.from_points`."""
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
        period=period,
    )
    dim = natural(dim, "dim")
    picked = keywords(columns=columns)
    if name and name.startswith("column["):
        if precomputed:
            raise ValueError("a distance matrix has no column of values; give them as an array")
        text, header = as_text(points if picked else without_categories(points, [name[7:-1]]))
        options += keywords(datatype="points", header=header) + picked
        return Data("from_table", (text, options), dim)
    if precomputed and picked:
        raise ValueError("a distance matrix has no columns to pick")
    is_plain = precomputed or hasattr(points, "tocoo")
    table, datatype = as_table(points if is_plain else _settled(points, picked)[0], precomputed)
    options += keywords(datatype=datatype)
    matrix = copy_of_matrix(points) if precomputed and keep_data else None
    arguments = table.shape, table.tobytes(), values, options
    return Data("from_points", arguments, dim, matrix=matrix)
