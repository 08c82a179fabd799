"""From clouds and images to modules."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from zlib import crc32

import joblib
import numpy as np
from joblib import Parallel, delayed
from numpy.typing import ArrayLike
from scipy.spatial.distance import squareform
from sklearn.utils import check_random_state

from .._arrays import Floats, floats
from .._framing import disagreements
from .._module import Module
from .._points import function_values, points_data, settled
from .._progress import reporter
from .._reading import collected_notes, warn
from ._base import Objects, Transformer, positive, store
from ._tissue import Selection, described, distances_to, selected, without_columns


def _first_and_more(samples: list[int]) -> str:
    first = f"sample {min(samples)}"
    return f"{first} and {len(samples) - 1} more" if len(samples) > 1 else first


def _once_each(notes: list[tuple[int, str]]) -> list[str]:
    """Notes that differ only in their numbers are one, which names its samples."""
    kinds: dict[str, tuple[str, dict[int, None]]] = {}
    for sample, note in notes:
        kinds.setdefault(re.sub(r"\d+", "", note), (note, {}))[1][sample] = None
    return [f"{_first_and_more(list(samples))}: {note}" for note, samples in kinds.values()]


def _is_open(columns: Any) -> bool:
    """Whether it leaves the choice of the coordinates to each table."""
    return columns is None or (isinstance(columns, str) and columns == "*")


def _listed(X: Any) -> list[Any]:
    if hasattr(X, "columns"):
        raise TypeError("X must be a sequence of samples, not one table")
    return list(X)


def _repeats(clouds: list[Any]) -> list[int]:
    """For each, how many equal ones come before it."""
    seen: Counter[str] = Counter()
    repeats = []
    for digest in map(joblib.hash, clouds):
        repeats.append(seen[digest])
        seen[digest] += 1
    return repeats


def _zero(dim: int, points: int) -> Module:
    module = Module.from_presentation([], [], [])
    module._dim = dim
    module._points = points
    return module


class Modules(Transformer):
    """Builds modules from each sample. There is nothing to learn."""

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def fit(self, X: Any, y: Any = None) -> Modules:
        """Does nothing."""
        return self

    def _names(self) -> list[str]:
        return [f"dim{dim}" for dim in np.ravel(self.dim)]

    def _options(self, *others: str) -> dict[str, Any]:
        """The parameters that a constructor of modules takes."""
        skipped = "n_jobs", "progress", "dim", *others
        return {
            name: value
            for name, value in self.get_params(deep=False).items()
            if name not in skipped
        }

    def _build(self, X: Any, make: Callable[[Any, list[int]], list[Module]]) -> Objects:
        """``make`` gives a sample's module for each dimension."""
        samples = _listed(X)
        dims = np.ravel(self.dim).tolist()
        if not dims:
            raise ValueError("dim must name at least one dimension")
        refused: list[int] = []

        def build(index: int) -> tuple[list[Module], list[str]]:
            try:
                with collected_notes() as notes:
                    return make(samples[index], dims), notes
            except (TypeError, ValueError) as error:
                refused.append(index)
                kind = TypeError if isinstance(error, TypeError) else ValueError
                said = "".join(f"\nnote: {note}" for note in notes if note not in str(error))
                raise kind(f"sample {index}: {error}{said}") from error

        modules = np.empty((len(samples), len(dims)), dtype=object)
        notes = []
        # Building releases the GIL, so threads do, and no module has to be pickled.
        jobs = Parallel(self._workers(), require="sharedmem", return_as="generator")
        done = 0
        try:
            with reporter(self.progress, "module") as report:
                for row, found in jobs(map(delayed(build), range(len(samples)))):
                    modules[done] = row
                    notes += [(done, note) for note in found]
                    done += 1
                    if report:
                        report(done, len(samples))
        except (TypeError, ValueError):
            # The first bad sample is named, whichever thread was the fastest.
            for index in range(done, min(refused, default=-1) + 1):
                build(index)
            raise
        warn([*_once_each(notes), *disagreements(list(modules[:, 0]))])
        return modules if np.ndim(self.dim) else modules[:, 0]


class PointModules(Modules):
    """From a sequence of clouds to an array of modules.

    Args:
        dim: The homological dimension. With several, as in ``(0, 1)``, a cloud gives a row.
        function: As in `Module.from_points`, or a callable from a cloud to its values.
        bifil, knn, dtm, max_distance, beta, max_degree: As in `Module.from_points`.
        relative_degree, precomputed, max_cells, columns, period: As there.
        where: For DataFrames, the rows that form the cloud, as in ``{"type": "immune"}``.
        distance_to: Rows in the same form. The function is the distance to the nearest of those.
        allow_empty: Whether a table without such rows, or with too few for ``knn``, gives the zero
            module. Otherwise it is refused.
        subsample: How many points to draw from each cloud. That changes the density of clouds with
            different areas. A function that is not named is taken on the whole cloud first.
        random_state: The seed of that draw, which does not depend on other clouds. A cloud that is
            given again gets another draw.
        as_is: Whether to take doubtful samples as they are, with a warning in place of a refusal.
        n_jobs: How many clouds are built at once; by default one a core.
        progress: Whether to show a bar, with tqdm.

    Example:
        >>> clouds = np.random.default_rng(0).random((3, 50, 2))
        >>> md.sklearn.PointModules(bifil="delaunay", knn=5, dim=(0, 1)).transform(clouds).shape
        (3, 2)
    """

    def __init__(
        self,
        *,
        dim: int | Sequence[int] = 0,
        bifil: str | None = None,
        function: ArrayLike | str | Callable[[Any], ArrayLike] | None = None,
        knn: int | None = None,
        dtm: float | None = None,
        max_distance: float = np.inf,
        beta: float | None = None,
        max_degree: int | None = None,
        relative_degree: bool | None = None,
        precomputed: bool = False,
        max_cells: int | None = None,
        columns: str | Sequence[str | int] | None = None,
        period: ArrayLike | None = None,
        where: Selection | None = None,
        distance_to: Selection | None = None,
        allow_empty: bool = False,
        subsample: int | None = None,
        random_state: int | None = 0,
        as_is: bool = False,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def __setstate__(self, state: dict[str, Any]) -> None:
        """One that was stored before there was ``as_is`` keeps its counts and its columns."""
        if "as_is" not in state:
            state = {"relative_degree": False} | state
            if state.get("columns") is None and not state.get("precomputed"):
                state["columns"] = "*"
        super().__setstate__(state)

    def _drawn(self, cloud: Any, function: Any, repeat: int) -> tuple[Any, Any]:
        count = positive(self.subsample, "subsample")
        table = (
            cloud if hasattr(cloud, "iloc") or hasattr(cloud, "tocsr") else floats(cloud, "points")
        )
        if self.precomputed and len(table.shape) == 1:
            table = squareform(table)
        if (size := table.shape[0]) < count:
            raise ValueError(
                f"subsample is {count}, but this cloud has only {size} points; leave it out"
            )
        if not (function is None or isinstance(function, str)):
            function = function_values(function, cloud, self.as_is)
            if len(function) != size:
                raise ValueError(f"there are {size} points but {len(function)} values")
        # With one seed for all, clouds of one size would lose the same rows.
        content = (
            0 if hasattr(table, "tocsr") else crc32(repr(np.asarray(table)[:8].tolist()).encode())
        )
        seed = check_random_state(self.random_state).randint(2**31), content, repeat
        rows = np.sort(np.random.default_rng(seed).choice(size, count, replace=False))
        table = table.tocsr() if hasattr(table, "tocsr") else table
        drawn = getattr(table, "iloc", table)[rows]
        drawn = getattr(drawn, "iloc", drawn)[:, rows] if self.precomputed else drawn
        return drawn, function[rows] if isinstance(function, np.ndarray) else function

    def _distances(self, cloud: Any, targets: Any, columns: Any) -> Floats:
        if any(given is not None for given in (self.function, self.knn, self.dtm)):
            raise ValueError("give distance_to or another function, not both")
        points, others = (
            settled(rows, columns, self.as_is).coordinates for rows in (cloud, targets)
        )
        return distances_to(points, others, self.period)

    def _make(self, sample: tuple[Any, int], dims: list[int]) -> list[Module]:
        """A table, and how often it has come before."""
        table, repeat = sample
        cloud, targets = table, None
        if self.where is not None:
            cloud = selected(table, self.where, "where", self.allow_empty)
        if self.distance_to is not None:
            targets = selected(table, self.distance_to, "distance_to", self.allow_empty)
        lacks_targets = targets is not None and len(targets) == 0
        if self.allow_empty and (lacks_targets or np.shape(cloud)[0] <= (self.knn or 0)):
            modules = [_zero(dim, np.shape(cloud)[0]) for dim in dims]
        else:
            modules = self._of_cloud(table, cloud, targets, repeat, dims)
        if self.distance_to is not None and targets is not None:
            for module in modules:
                module._targets = len(targets)
                if any(module._labels):
                    module._labels = f"distance to {described(self.distance_to)}", module._labels[1]
        return modules

    def _of_cloud(
        self, table: Any, cloud: Any, targets: Any, repeat: int, dims: list[int]
    ) -> list[Module]:
        options = self._options(
            "function", "where", "distance_to", "allow_empty", "subsample", "random_state"
        )
        function = self.function(cloud) if callable(self.function) else self.function
        if self.where is not None or self.distance_to is not None:
            if self.precomputed:
                raise ValueError("where and distance_to need coordinates, not distances")
            if _is_open(self.columns):
                bare = without_columns(table, [self.where, self.distance_to])
                options["columns"] = settled(bare, self.columns, self.as_is, function).names
        if targets is not None:
            function = self._distances(cloud, targets, options["columns"])
        if self.subsample is not None:
            # Among the rows that are drawn, a counter no longer counts.
            if _is_open(options["columns"]) and not self.precomputed:
                options["columns"] = settled(cloud, self.columns, self.as_is, function).names
            cloud, function = self._drawn(cloud, function, repeat)
        return Module._several(points_data(cloud, function=function, **options), dims)

    def transform(self, X: Iterable[Any]) -> Objects:
        clouds = _listed(X)
        repeats = [0] * len(clouds) if self.subsample is None else _repeats(clouds)
        modules = self._build(zip(clouds, repeats, strict=True), self._make)
        widths = sorted({np.shape(cloud)[-1] for cloud in clouds if np.size(cloud)})
        if len(widths) > 1 and not self.precomputed and self.columns is None:
            warn([f"the clouds have different numbers of columns, {widths}; columns= picks some"])
        return modules


class ImageModules(Modules):
    """From a sequence of images to an array of modules.

    Args:
        dim, as_is, n_jobs, progress: As in `PointModules`.
        values: As in `Module.from_image`, or a callable from a grey image to its second parameter.
        channels, xreverse, yreverse, zreverse, channels_first, max_cells, periodic: As there.

    Example:
        >>> images = np.random.default_rng(0).random((3, 8, 8))
        >>> md.sklearn.ImageModules(values=np.fliplr).transform(images).shape
        (3,)
    """

    def __init__(
        self,
        *,
        dim: int | Sequence[int] = 0,
        channels: Sequence[int] | None = None,
        values: ArrayLike | Callable[[Any], ArrayLike] | None = None,
        xreverse: bool = False,
        yreverse: bool = False,
        zreverse: bool = False,
        channels_first: bool = False,
        periodic: bool = False,
        max_cells: int | None = None,
        as_is: bool = False,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def transform(self, X: Iterable[Any]) -> Objects:
        def make(image: Any, dims: list[int]) -> list[Module]:
            values = self.values(image) if callable(self.values) else self.values
            options = self._options("values")
            return [Module.from_image(image, dim=dim, values=values, **options) for dim in dims]

        return self._build(X, make)
