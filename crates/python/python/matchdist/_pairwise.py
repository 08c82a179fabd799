"""Distances within a collection, on this machine's threads or in blocks on an executor."""

import itertools
import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, Point, natural
from ._blocks import spread
from ._framing import Clip, frame
from ._module import Module, light, searchable
from ._progress import Report, reporter
from ._reading import warn_once
from ._samples import grouped
from ._search import Bound, Search

# A pair's rounding is 0 unless it matters.
_ENTRY = np.dtype(
    [
        ("row", np.intp),
        ("column", np.intp),
        ("lower", float),
        ("upper", float),
        ("converged", bool),
        ("rounding", float),
    ]
)
Entries = NDArray[np.void]


def _entries(fields: dict[str, Any]) -> Entries:
    entries = np.zeros(len(fields["lower"]), _ENTRY)
    for name, values in fields.items():
        entries[name] = values
    return entries


class _Job(NamedTuple):
    """Modules that are clipped already. Without columns, the rows are compared with each other."""

    rows: list[Module]
    columns: list[Module] | None
    group: int
    scale: Point

    def shape(self) -> tuple[int, int]:
        columns = self.rows if self.columns is None else self.columns
        return len(self.rows) // self.group, len(columns) // self.group

    def native(self) -> tuple[_native.Framed, int | None]:
        modules = [searchable(module) for module in self.rows + (self.columns or [])]
        queries = None if self.columns is None else len(self.rows) // self.group
        return _native.Framed(modules, self.group, self.scale), queries

    def cut(self, modules: list[Module], size: int) -> list[list[Module]]:
        """Into blocks of so many samples, for other processes."""
        if size < 1:
            raise ValueError("block_size must be positive")
        step = size * self.group
        modules = [light(module) for module in modules]
        return [modules[start : start + step] for start in range(0, len(modules), step)]


def _job(
    modules: Iterable[Module],
    against: Iterable[Module] | None,
    scale: ArrayLike,
    normalize: bool = False,
    clip: Clip = None,
) -> _Job:
    rows, group = grouped(modules)
    columns, other = grouped([] if against is None else against)
    if rows and columns and group != other:
        raise ValueError(f"the samples have {group} modules on one side and {other} on the other")
    group = group if rows else other
    framed = frame(rows + columns, scale, normalize, clip, group=group)
    clipped_columns = None if against is None else framed.modules[len(rows) :]
    return _Job(framed.modules[: len(rows)], clipped_columns, group, framed.scale)


def _matrix(job: _Job, search: Search, report: Report | None = None) -> Entries:
    return _entries(_native.matrix(*job.native(), search, report)).reshape(job.shape())


def _spread(
    job: _Job, search: Search, executor: Executor, size: int, report: Report | None
) -> Entries:
    is_square = job.columns is None
    tops = job.cut(job.rows, size)
    lefts = tops if job.columns is None else job.cut(job.columns, size)
    # Bad options should fail here, not on every worker.
    _matrix(job._replace(rows=[], columns=None), search)
    corners = itertools.product(range(len(tops)), range(len(lefts)))
    blocks = {
        (i, j): (job._replace(rows=tops[i], columns=None if is_square and i == j else lefts[j]),)
        for i, j in corners
        if not is_square or i <= j
    }
    result = np.zeros(job.shape(), _ENTRY)
    found = spread(executor, _matrix, list(blocks.values()), search, report)
    for (i, j), block in zip(blocks, found, strict=True):
        down, across = slice(i * size, (i + 1) * size), slice(j * size, (j + 1) * size)
        result[down, across] = block
        if is_square:
            result[across, down] = block.T
    return result


def _intervals(
    job: _Job, search: Search, executor: Executor | None, block_size: int, progress: bool | Report
) -> tuple[Floats, Floats]:
    with reporter(progress, "pair" if executor is None else "block") as report:
        if executor is None:
            entries = _matrix(job, search, report)
        else:
            entries = _spread(job, search, executor, block_size, report)
    _warn_of_loose(entries, stacklevel=4)
    return entries["lower"].copy(), entries["upper"].copy()


def _warn_of_loose(entries: Entries, stacklevel: int) -> None:
    if count := np.count_nonzero(~entries["converged"]):
        message = f"the accuracy was not reached in {count} entries"
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)
    if count := np.count_nonzero(np.isinf(entries["lower"])):
        message = f'{count} entries are infinite; clip="wide" or Module.clipped makes them finite'
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)
    if count := np.count_nonzero(rounding := entries["rounding"]):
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
    job = _job(modules, against, scale, normalize, clip)
    return _intervals(job, search, executor, block_size, progress)[0]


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
    job = _job(modules, against, scale, normalize, clip)
    return _intervals(job, search, executor, block_size, progress)


def _nearest(job: _Job, k: int, search: Search, report: Report | None = None) -> Entries:
    found = _native.nearest(*job.native(), k, np.inf, search, report)
    return _entries(found).reshape(job.shape()[0], k)


def within_radius(
    modules: Iterable[Module],
    against: Iterable[Module] | None,
    radius: float,
    scale: Point,
    threads: int | None,
    progress: bool,
) -> list[list[tuple[int, float]]]:
    """For each query, the index and distance of all within the radius, the nearest first."""
    job = _job(modules, against, scale)
    rows, columns = job.shape()
    search = Search(exact=True, threads=threads)
    with reporter(progress, "pair") as report:
        entries = _entries(_native.nearest(*job.native(), columns, radius, search, report))
    _warn_of_loose(entries, stacklevel=3)
    lists: list[list[tuple[int, float]]] = [[] for _ in range(rows)]
    for row, column, distance in entries[["row", "column", "lower"]].tolist():
        lists[row].append((column, distance))
    return lists


def _without_own(entries: Entries) -> Entries:
    """Leaves out each query itself. Behind enough copies it is missing, and the last one goes."""
    is_own = entries["column"] == np.arange(len(entries))[:, None]
    is_own[~is_own.any(axis=1), -1] = True
    return np.asarray(entries[~is_own].reshape(len(entries), -1))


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
    job = _job(modules, against, scale, normalize, clip)
    # Three parameters should be refused here, not on every worker.
    _nearest(job._replace(rows=[], columns=None), 0, search)
    is_square = job.columns is None
    available = job.shape()[1] - is_square
    if natural(k, "k") > available and job.rows:
        raise ValueError(f"k is {k}, but each module has only {available} candidates")
    with reporter(progress, "pair" if executor is None else "block") as report:
        if executor is None or not job.rows:
            entries = _nearest(job, k, search, report)
        else:
            others = [
                light(module) for module in (job.rows if job.columns is None else job.columns)
            ]
            blocks = [
                (job._replace(rows=rows, columns=others), k + is_square)
                for rows in job.cut(job.rows, block_size)
            ]
            entries = np.concatenate(spread(executor, _nearest, blocks, search, report))
            entries = _without_own(entries) if is_square else entries
    _warn_of_loose(entries, stacklevel=3)
    return entries["lower"].copy(), entries["column"].copy()
