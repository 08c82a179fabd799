"""From modules to vectors, at a cost that is linear in their number."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import ArrayLike

from .. import _native
from .._arrays import Floats, floats
from .._framing import Clip
from .._module import Module, unwrap
from .._progress import reporter
from ._base import Objects, OnModules, by_content, positive, store
from ._lines import probes

# The samples between two reports of progress.
BATCH = 128


class _Features(OnModules):
    """The features of a sample's modules are joined."""

    def _names_at(self, part: int) -> Iterable[str]:
        raise NotImplementedError

    def _names(self) -> Iterator[str]:
        for part in range(self.n_modules_):
            prefix = f"module{part}_" if self.n_modules_ > 1 else ""
            yield from (prefix + name for name in self._names_at(part))

    def _rows(self, X: Iterable[Module], features: Callable[[int, Objects], Floats]) -> Floats:
        samples = self._samples(X)
        rows = np.empty((len(samples), len(self.get_feature_names_out())))
        with reporter(self.progress, "module") as report:
            for start in range(0, len(samples), BATCH):
                batch = samples[start : start + BATCH]
                parts = [features(part, modules) for part, modules in enumerate(batch.T)]
                rows[start : start + BATCH] = np.hstack(parts)
                if report:
                    report(start + len(batch), len(samples))
        return rows


class Landscapes(_Features):
    """From modules to their persistence landscapes along fixed lines.

    The largest difference between two rows never exceeds the samples' matching distance, up to
    rounding. A bar that never dies counts with the height above its birth, however far that is.
    `fit` puts the lines where the training modules have their longest bars.

    Args:
        levels: How many of the largest landscapes to take.
        resolution: At how many places each line is looked at.
        slopes: Those of the lines. There is also a line for each parameter alone.
        offsets: How many lines there are of each slope.
        normalize, scale, clip, n_jobs, progress: As in `MatchingDistance`.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5, 7)]
        >>> rows = md.sklearn.Landscapes().fit_transform(bars)
        >>> bool(0 < abs(rows[0] - rows[1]).max() < 1.001)
        True
    """

    def __init__(
        self,
        *,
        levels: int = 8,
        resolution: int = 32,
        slopes: Sequence[float] = (0.25, 0.5, 1.0, 2.0, 4.0),
        offsets: int = 7,
        normalize: bool = False,
        scale: ArrayLike = (1.0, 1.0),
        clip: Clip = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def _learn(self, samples: Objects) -> None:
        slopes = floats(self.slopes, "slopes").ravel()
        self.levels_ = positive(self.levels, "levels")
        if not np.all((slopes > 0) & np.isfinite(slopes)):
            raise ValueError("slopes must be positive and finite")
        counts = (
            positive(self.offsets, "offsets"),
            positive(self.resolution, "resolution"),
            self.levels_,
        )
        _native.admit(counts)
        columns = [by_content(modules) for modules in samples.T]
        if self._parameters == 3:
            scaled = [[module.scaled(*self.scale_) for module in modules] for modules in columns]
            self.lines_: list[Any] = [
                (None, probes(column, slopes, *counts[:2])) for column in scaled
            ]
            return
        self.lines_ = [
            _native.fit_landscapes(
                list(map(unwrap, modules)), self.scale_, slopes.tolist(), counts, self._threads()
            )
            for modules in columns
        ]

    def _names_at(self, part: int) -> Iterator[str]:
        for line, (_, heights) in enumerate(self.lines_[part][1]):
            for step, level in itertools.product(range(len(heights)), range(self.levels_)):
                yield f"line{line}_step{step}_level{level + 1}"

    def transform(self, X: Iterable[Module]) -> Floats:
        """A row for each sample."""

        def features(part: int, modules: Objects) -> Floats:
            lines = self.lines_[part]
            rest = (self.levels_, self._threads())
            if self._parameters == 3:
                scaled = [unwrap(module.scaled(*self.scale_)) for module in modules]
                found = _native.landscapes_along(scaled, lines[1], *rest)
            else:
                inner = list(map(unwrap, modules))
                found = _native.landscape_features(inner, self.scale_, lines, *rest)
            return found.reshape(len(modules), -1)

        return self._rows(X, features)


class HilbertFunctions(_Features):
    """From modules to their numbers of features at the points of a grid.

    `fit` spreads the grid, ``grids_``, evenly over each parameter's range in the training modules,
    but for the last thousandth of the grades at either end.

    Args:
        resolution: The points along each side. A cube gets about as many in all as that square.
        log: Whether to take ``log(1 + number)``, so that many short bars do not drown the long.
        n_jobs, progress: As in `MatchingDistance`.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5, 7)]
        >>> md.sklearn.HilbertFunctions(resolution=4).fit_transform(bars).shape
        (3, 16)
    """

    def __init__(
        self,
        *,
        resolution: int = 32,
        log: bool = True,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def _learn(self, samples: Objects) -> None:
        count = positive(self.resolution, "resolution")
        self.grids_ = []
        _native.admit([count, count])
        count = count if self._parameters == 2 else max(round(count ** (2 / 3)), min(count, 2))
        for modules in samples.T:
            chosen = np.random.default_rng(0).permutation(np.array(by_content(modules)))[:256]
            parts = [part for module in chosen for part in (module.generators, module.relations)]
            grades = np.vstack(parts) if any(map(len, parts)) else np.zeros((1, self._parameters))
            low, high = np.quantile(grades, [0.001, 0.999], axis=0)
            self.grids_.append(tuple(np.linspace(low, high, count).T))

    def _names_at(self, part: int) -> Iterator[str]:
        axes = "zyx"[-len(self.grids_[part]) :]
        for point in np.ndindex(*map(len, self.grids_[part][::-1])):
            yield "hilbert" + "".join(f"_{axis}{at}" for axis, at in zip(axes, point, strict=True))

    def transform(self, X: Iterable[Module]) -> Floats:
        """A row for each sample."""

        def features(part: int, modules: Objects) -> Floats:
            grid = self.grids_[part]
            if self._parameters == 3:
                tasks = (delayed(module.hilbert_function)(*grid) for module in modules)
                counts = np.array(Parallel(self._workers(), require="sharedmem")(tasks), np.float64)
            else:
                inner = list(map(unwrap, modules))
                xs, ys = grid
                counts = _native.hilbert_functions(inner, xs, ys, self._threads())
            rows = counts.reshape(len(modules), -1)
            return np.log1p(rows) if self.log else rows

        return self._rows(X, features)
