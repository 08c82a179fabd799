"""The features to try first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from .._arrays import Floats
from .._module import Module
from .._progress import reporter
from ._base import Objects, OnModules, positive, reusable, store
from ._features import BATCH, HilbertFunctions, Landscapes


def _starts(step: HilbertFunctions) -> list[range]:
    """Along each axis, the first point of each cell of the grid."""
    grid = step.grids_[0]
    return [range(0, len(axis), 3 if len(grid) == 2 else 2) for axis in grid[::-1]]


def _block(step: Landscapes | HilbertFunctions, modules: Objects) -> Floats:
    rows = step.transform(modules)
    if isinstance(step, Landscapes):
        return np.square(rows)
    starts = _starts(step)
    cells = np.sqrt(rows).reshape(len(rows), *(along.stop for along in starts))
    for axis, along in enumerate(starts, 1):
        cells = np.add.reduceat(cells, list(along), axis)
    return np.asarray(cells.reshape(len(rows), -1))


def _columns(step: Landscapes | HilbertFunctions) -> list[str]:
    names = step.get_feature_names_out()
    if isinstance(step, HilbertFunctions):
        starts = _starts(step)
        names = names.reshape([along.stop for along in starts])[np.ix_(*starts)].ravel()
    return list(names)


class Features(OnModules):
    """From modules to vectors for any estimator: landscapes and Hilbert functions, balanced.

    Each module of a sample gives two blocks. One has the squares of its `Landscapes` along lines of
    slope 1 on normalised axes, which favours long bars. The other has the roots of its
    `HilbertFunctions`, summed over small cells, which evens out noise. `fit` centres each block,
    and scales it to a total variance of 1. Do not standardise the columns again.

    Args:
        levels: How many of the largest landscapes to take.
        resolution: At how many places each line is looked at. The grid has twice as many a side.
        offsets: How many lines of slope 1 there are.
        n_jobs, progress: As in `MatchingDistance`.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5, 7)]
        >>> float(md.sklearn.Features().fit_transform(bars).var(axis=0).sum().round(6))
        2.0
    """

    def __init__(
        self,
        *,
        levels: int = 8,
        resolution: int = 24,
        offsets: int = 9,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def _raw(self, samples: Objects) -> Floats:
        rows = np.empty((len(samples), self.ends_[-1]))
        with reporter(self.progress, "sample") as report:
            for start in range(0, len(samples), BATCH):
                batch = samples[start : start + BATCH]
                blocks = [
                    _block(step.set_params(n_jobs=self.n_jobs), batch[:, place])
                    for place, step in self.blocks_
                ]
                rows[start : start + BATCH] = np.hstack(blocks)
                if report:
                    report(start + len(batch), len(samples))
        return rows

    def _learn(self, samples: Objects) -> None:
        if not len(samples):
            raise ValueError("there must be at least one sample")
        count = positive(self.resolution, "resolution")
        lines: dict[str, Any] = {
            "levels": self.levels,
            "offsets": self.offsets,
            "resolution": count,
        }
        self.blocks_ = [
            (place, step.set_output(transform="default").fit(modules))
            for place, modules in enumerate(samples.T)
            for step in (
                Landscapes(slopes=[1], normalize=True, n_jobs=self.n_jobs, **lines),
                HilbertFunctions(resolution=2 * count, log=False),
            )
        ]
        self.ends_ = np.cumsum([len(_columns(step)) for _, step in self.blocks_])

    def _balance(self, X: Iterable[Module]) -> Floats:
        """Fits, and returns the rows of the training set."""
        samples = reusable(X)
        rows = self._raw(OnModules.fit(self, samples)._samples(samples))
        self.mean_ = rows.mean(axis=0)
        factors = []
        for block in np.split(rows, self.ends_[:-1], axis=1):
            # A block that varies only by rounding must not be blown up.
            spread = np.sqrt(block.var(axis=0).sum())
            factors.append(1 / spread if spread > 1e-9 * abs(block).max() else 1.0)
        self.factors_ = np.repeat(factors, np.diff(self.ends_, prepend=0))
        return self._balanced(rows)

    def _balanced(self, rows: Floats) -> Floats:
        rows -= self.mean_
        rows *= self.factors_
        return rows

    def _names(self) -> Iterator[str]:
        for place, step in self.blocks_:
            prefix = f"module{place}_" if self.n_modules_ > 1 else ""
            yield from (prefix + name for name in _columns(step))

    def fit(self, X: Iterable[Module], y: Any = None) -> Features:
        """Learns from these modules alone."""
        self._balance(X)
        return self

    def fit_transform(self, X: Iterable[Module], y: Any = None) -> Floats:
        """Computes each sample's features once."""
        return self._balance(X)

    def transform(self, X: Iterable[Module]) -> Floats:
        """A row for each sample."""
        return self._balanced(self._raw(self._samples(X)))
