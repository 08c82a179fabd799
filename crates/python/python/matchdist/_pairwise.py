"""Distances within a collection, on this machine's threads or in blocks on an executor."""

import itertools
import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, natural
from ._blocks import spread
from ._constructors import Inner
from ._framing import Clip, frame
from ._module import Module, light, searchable
from ._progress import Report, reporter
from ._reading import warn_once
from ._samples import grouped
from ._search import Bound, Search


def _job(rows: list[Module], columns: list[Module] | None) -> tuple[list[Inner], int | None]:
    """All modules, and how many of them are rows if there are columns too."""
    modules = [searchable(module) for module in rows + (columns or [])]
    return modules, None if columns is None else len(rows)


class _Sides(NamedTuple):
    rows: list[Module]
    columns: list[Module] | None
    search: Search


def _sides(
    modules: Iterable[Module],
    against: Iterable[Module] | None,
    search: Search,
    scale: ArrayLike,
    normalize: bool = False,
    clip: Clip = None,
) -> _Sides:
    """The modules of both sides, and the search with their scale and the size of their samples."""
    rows, group = grouped(modules)
    columns, other = grouped([] if against is None else against)
    if rows and columns and group != other:
        raise ValueError(f"the samples have {group} modules on one side and {other} on the other")
    group = group if rows else other
    framed = frame(rows + columns, scale, normalize, clip, group=group)
    return _Sides(
        framed.modules[: len(rows)],
        None if against is None else framed.modules[len(rows) :],
        replace(search, scale=framed.scale, group=group),
    )


def _block(
    rows: list[Module], columns: list[Module] | None, search: Search, report: Report | None = None
) -> Floats:
    """For each pair its lower end, its upper end, 1 if it converged, and any notable rounding."""
    entries = _native.matrix(*_job(rows, columns), search, report)
    shape = [len(side) // search.group for side in (rows, rows if columns is None else columns)]
    return np.array(entries, dtype=np.float64).reshape(*shape, 4)


def _cut(modules: list[Module], size: int, search: Search) -> list[list[Module]]:
    if size < 1:
        raise ValueError("block_size must be positive")
    # Bad options should fail here, not on every worker.
    _block([], None, search)
    step = size * search.group
    modules = [light(module) for module in modules]
    return [modules[start : start + step] for start in range(0, len(modules), step)]


def _spread(
    rows: list[Module],
    columns: list[Module] | None,
    search: Search,
    executor: Executor,
    size: int,
    report: Report | None,
) -> Floats:
    others = rows if columns is None else columns
    tops, lefts = _cut(rows, size, search), _cut(others, size, search)
    places = itertools.product(range(len(tops)), range(len(lefts)))
    corners = [(i, j) for i, j in places if columns is not None or i <= j]
    blocks = [(tops[i], None if columns is None and i == j else lefts[j]) for i, j in corners]
    result = np.zeros((len(rows) // search.group, len(others) // search.group, 4))
    found = spread(executor, _block, blocks, search, report)
    for (i, j), block in zip(corners, found, strict=True):
        down, across = slice(i * size, (i + 1) * size), slice(j * size, (j + 1) * size)
        result[down, across] = block
        if columns is None:
            result[across, down] = block.transpose(1, 0, 2)
    return result


def _intervals(
    sides: _Sides, executor: Executor | None, block_size: int, progress: bool | Report
) -> tuple[Floats, Floats]:
    rows, columns, search = sides
    with reporter(progress, "pair" if executor is None else "block") as report:
        if executor is None:
            entries = _block(rows, columns, search, report)
        else:
            entries = _spread(rows, columns, search, executor, block_size, report)
    _warn_of_loose(entries, stacklevel=4)
    return entries[..., 0].copy(), entries[..., 1].copy()


def _warn_of_loose(entries: Floats, stacklevel: int) -> None:
    converged, rounding = entries[..., 2], entries[..., 3]
    if count := np.count_nonzero(converged == 0):
        message = f"the accuracy was not reached in {count} entries"
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)
    if count := np.count_nonzero(np.isinf(entries[..., 0])):
        message = f'{count} entries are infinite; clip="wide" or Module.clipped makes them finite'
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)
    if count := np.count_nonzero(rounding):
        message = f"{count} entries hold only up to a rounding of {rounding.max():.1e}"
        warn_once(message, kind=round(np.log10(rounding.max()) / 3))


def pairwise_distances(
    modules: Iterable[Module],
    against: Iterable[Module] | None = None,
    *,
    exact: bool = False,
    rel_error: float | None = None,
    abs_error: float | None = None,
    bound: Bound = "enclosure",
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    threads: int | None = None,
    scale: ArrayLike = (1.0, 1.0),
    executor: Executor | None = None,
    block_size: int = 16,
    normalize: bool = False,
    progress: bool | Report = False,
    clip: Clip = None,
) -> Floats:
    """The distances of all pairs, as scikit-learn's ``metric="precomputed"`` takes them.

    Each is the lower end of its interval. A `RuntimeWarning` counts the entries that reach a limit,
    or whose rounding is over a millionth of them.

    Args:
        modules: The rows. A sample may be a list of modules, such as one for each dimension; the
            largest distance then counts.
        against: The columns; by default the rows again.
        exact, rel_error, abs_error, bound, threads, scale: As in `matching_distance`.
        time_limit, max_evaluations: As there, for each pair.
        executor: One of ``concurrent.futures`` or Dask, to spread the work over.
        block_size: Each of its tasks is a block of this many rows and columns, on one thread.
        normalize: Whether to make the box around all modules of this call a unit square.
        progress: ``True`` for a bar with tqdm, or a function of the finished and of all pairs.
        clip: As in `matching_distance`, with one corner for all modules of this call.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5, 7)]
        >>> md.pairwise_distances(bars, exact=True)[0].tolist()
        [0.0, 1.0, 3.0]
    """
    search = Search(exact, rel_error, abs_error, bound, time_limit, max_evaluations, threads)
    sides = _sides(modules, against, search, scale, normalize, clip)
    return _intervals(sides, executor, block_size, progress)[0]


def pairwise_intervals(
    modules: Iterable[Module],
    against: Iterable[Module] | None = None,
    *,
    exact: bool = False,
    rel_error: float | None = None,
    abs_error: float | None = None,
    bound: Bound = "enclosure",
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    threads: int | None = None,
    scale: ArrayLike = (1.0, 1.0),
    executor: Executor | None = None,
    block_size: int = 16,
    normalize: bool = False,
    progress: bool | Report = False,
    clip: Clip = None,
) -> tuple[Floats, Floats]:
    """As `pairwise_distances`, but two matrices: the lower ends and the upper ends.

    Args:
        modules, against, exact, rel_error, abs_error, bound, time_limit: As there.
        max_evaluations, threads, scale, executor, block_size, normalize, progress, clip: As there.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5, 7)]
        >>> lower, upper = md.pairwise_intervals(bars, rel_error=0.1)
        >>> bool(np.all(upper <= 1.1 * lower))
        True
    """
    search = Search(exact, rel_error, abs_error, bound, time_limit, max_evaluations, threads)
    sides = _sides(modules, against, search, scale, normalize, clip)
    return _intervals(sides, executor, block_size, progress)


def _nearest(
    rows: list[Module],
    columns: list[Module] | None,
    k: int,
    search: Search,
    report: Report | None = None,
) -> Floats:
    """For each neighbour what `_block` gives, and then its index."""
    found = _native.nearest(*_job(rows, columns), k, np.inf, search, report)
    entries = np.array([(*entry, index) for row in found for index, entry in row], dtype=np.float64)
    return entries.reshape(len(rows) // search.group, k, 5)


def within_radius(
    modules: Iterable[Module],
    against: Iterable[Module] | None,
    radius: float,
    search: Search,
    progress: bool,
) -> list[list[tuple[int, float]]]:
    """For each query, the index and distance of all within the radius, the nearest first."""
    rows, columns, search = _sides(modules, against, search, search.scale)
    with reporter(progress, "pair") as report:
        found = _native.nearest(*_job(rows, columns), len(columns or rows), radius, search, report)
    _warn_of_loose(np.reshape([entry for row in found for _, entry in row], (-1, 4)), stacklevel=3)
    return [[(index, entry[0]) for index, entry in row] for row in found]


def _without_own(entries: Floats) -> Floats:
    """Leaves out each query itself. Behind enough copies it is missing, and the last one goes."""
    is_own = entries[..., 4] == np.arange(len(entries))[:, None]
    is_own[~is_own.any(axis=1), -1] = True
    return np.asarray(entries[~is_own].reshape(len(entries), -1, 5))


def nearest_neighbors(
    modules: Iterable[Module],
    against: Iterable[Module] | None = None,
    *,
    k: int = 1,
    threads: int | None = None,
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
    progress: bool | Report = False,
    executor: Executor | None = None,
    block_size: int = 256,
    clip: Clip = None,
) -> tuple[Floats, NDArray[np.intp]]:
    """The exact distances and the indices of each module's ``k`` nearest, shape ``(n, k)``.

    Args:
        modules: The queries.
        against: The candidates; by default the other queries.
        k: How many neighbours each query gets.
        threads, scale, normalize, progress, executor, clip: As in `pairwise_distances`.
        block_size: The queries in each task of the executor. A task indexes all candidates anew,
            so there should be few.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5, 7)]
        >>> distances, indices = md.nearest_neighbors(bars)
        >>> indices.ravel().tolist()
        [1, 0, 1]
    """
    search = Search(exact=True, threads=threads)
    rows, columns, search = _sides(modules, against, search, scale, normalize, clip)
    # Three parameters should be refused here, not on every worker.
    _nearest([], None, 0, search)
    others = rows if columns is None else columns
    is_square = columns is None
    available = len(others) // search.group - is_square
    if natural(k, "k") > available and rows:
        raise ValueError(f"k is {k}, but each module has only {available} candidates")
    with reporter(progress, "pair" if executor is None else "block") as report:
        if executor is None or not rows:
            entries = _nearest(rows, columns, k, search, report)
        else:
            others = [light(module) for module in others]
            blocks = [(block, others, k + is_square) for block in _cut(rows, block_size, search)]
            entries = np.concatenate(spread(executor, _nearest, blocks, search, report))
            entries = _without_own(entries) if is_square else entries
    _warn_of_loose(entries, stacklevel=3)
    return entries[..., 0].copy(), entries[..., 4].astype(np.intp)
