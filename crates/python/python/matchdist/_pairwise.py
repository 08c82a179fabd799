"""Distances within a collection, on this machine's threads or in blocks on an executor."""

import itertools
import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, natural
from ._blocks import spread
from ._module import Module, chosen_scale, unwrap
from ._progress import Report, reporter
from ._search import Bound, Search


def _all(modules: list[Module]) -> list[_native.Module]:
    return [unwrap(module) for module in modules]


def _block(
    rows: list[Module], columns: list[Module] | None, search: Search, report: Report | None = None
) -> Floats:
    """For each pair its lower end, its upper end, 1 if it converged, and any notable rounding."""
    entries = _native.matrix(_all(rows), None if columns is None else _all(columns), search, report)
    width = len(rows if columns is None else columns)
    return np.array(entries, dtype=np.float64).reshape(len(rows), width, 4)


def _spread(
    rows: list[Module],
    columns: list[Module] | None,
    search: Search,
    executor: Executor,
    size: int,
    report: Report | None,
) -> Floats:
    if size < 1:
        raise ValueError("block_size must be positive")
    # Bad options should fail here, not on every worker.
    _block(rows[:0], None, search)
    others = rows if columns is None else columns
    starts = itertools.product(range(0, len(rows), size), range(0, len(others), size))
    corners = [(i, j) for i, j in starts if columns is not None or i <= j]
    blocks = [
        (rows[i : i + size], None if columns is None and i == j else others[j : j + size])
        for i, j in corners
    ]
    result = np.zeros((len(rows), len(others), 4))
    for (i, j), block in zip(
        corners, spread(executor, _block, blocks, search, report), strict=True
    ):
        result[i : i + size, j : j + size] = block
        if columns is None:
            result[j : j + size, i : i + size] = block.transpose(1, 0, 2)
    return result


def _intervals(
    modules: Iterable[Module],
    against: Iterable[Module] | None,
    search: Search,
    executor: Executor | None,
    block_size: int,
    normalize: bool,
    progress: bool | Report,
) -> tuple[Floats, Floats]:
    rows, columns = list(modules), None if against is None else list(against)
    search = replace(search, scale=chosen_scale(rows + (columns or []), search.scale, normalize))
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
        message = f"{count} entries are infinite; Module.clipped makes them finite"
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)
    if count := np.count_nonzero(rounding):
        message = f"{count} entries hold only up to a rounding of {rounding.max():.1e}"
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)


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
) -> Floats:
    """The lower ends for all pairs, as scikit-learn's ``metric="precomputed"`` takes them.

    The limits hold for each pair, and a `RuntimeWarning` counts the entries that reach one, or
    whose rounding is over a millionth of them. With an ``executor``, each task is a block of
    ``block_size`` squared pairs on one thread.

    ``normalize`` takes the box around all modules of this call. ``progress`` shows a bar with tqdm,
    or is a function that gets the numbers of finished and of all pairs.
    """
    search = Search(exact, rel_error, abs_error, bound, time_limit, max_evaluations, threads, scale)
    return _intervals(modules, against, search, executor, block_size, normalize, progress)[0]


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
) -> tuple[Floats, Floats]:
    """As `pairwise_distances`, but the lower ends and the upper ends."""
    search = Search(exact, rel_error, abs_error, bound, time_limit, max_evaluations, threads, scale)
    return _intervals(modules, against, search, executor, block_size, normalize, progress)


def nearest_neighbors(
    modules: Iterable[Module],
    against: Iterable[Module] | None = None,
    *,
    k: int = 1,
    threads: int | None = None,
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
    progress: bool | Report = False,
) -> tuple[Floats, NDArray[np.intp]]:
    """The exact distances and the indices of each module's ``k`` nearest, shape ``(n, k)``.

    Without ``against``, a module is not its own neighbour.
    """
    queries, others = list(modules), None if against is None else list(against)
    rows, columns = _all(queries), None if others is None else _all(others)
    scale = chosen_scale(queries + (others or []), scale, normalize)
    available = len(rows) - 1 if columns is None else len(columns)
    if rows and natural(k, "k") > available:
        raise ValueError(f"k is {k}, but each module has only {available} candidates")
    with reporter(progress, "pair") as report:
        found = _native.nearest(
            rows, columns, k, Search(exact=True, threads=threads, scale=scale), report
        )
    entries = np.array([entry for _, entry in found], dtype=np.float64).reshape(len(rows), k, 4)
    _warn_of_loose(entries, stacklevel=3)
    indices = np.array([index for index, _ in found], dtype=np.intp)
    return entries[..., 0].copy(), indices.reshape(len(rows), k)
