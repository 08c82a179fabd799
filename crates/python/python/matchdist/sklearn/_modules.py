"""From clouds and images to modules."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import ArrayLike

from .._module import Module
from .._progress import reporter
from .._reading import collected_notes, warn
from ._base import Objects, Transformer, store


def _once_each(notes: list[tuple[int, str]]) -> list[str]:
    """Notes that differ only in their numbers are one, which names its samples."""
    kinds: dict[str, tuple[str, dict[int, None]]] = {}
    for sample, note in notes:
        kinds.setdefault(re.sub(r"\d+", "", note), (note, {}))[1][sample] = None
    return [
        f"sample {min(own)}{f' and {len(own) - 1} more' if len(own) > 1 else ''}: {note}"
        for note, own in kinds.values()
    ]


class _Modules(Transformer):
    """Builds modules from each sample. There is nothing to learn."""

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def fit(self, X: Any, y: Any = None) -> _Modules:
        """Does nothing."""
        return self

    def _names(self) -> list[str]:
        return [f"dim{dim}" for dim in np.ravel(self.dim)]

    def _build(self, X: Any, make: Callable[..., Module], per_sample: str) -> Objects:
        if hasattr(X, "columns"):
            raise TypeError("X must be a sequence of samples, not one table")
        options, samples, dims = self.get_params(deep=False), list(X), np.ravel(self.dim).tolist()
        del options["n_jobs"], options["progress"], options["dim"]
        if not dims:
            raise ValueError("dim must name at least one dimension")

        def build(index: int) -> tuple[list[Module], list[str]]:
            sample, own = samples[index], options[per_sample]
            try:
                with collected_notes() as notes:
                    all_options = {**options, per_sample: own(sample) if callable(own) else own}
                    return [make(sample, dim=dim, **all_options) for dim in dims], notes
            except (TypeError, ValueError) as error:
                kind = TypeError if isinstance(error, TypeError) else ValueError
                raise kind(f"sample {index}: {error}") from error

        modules, notes = np.empty((len(samples), len(dims)), dtype=object), []
        # Building releases the GIL, so threads do, and no module has to be pickled.
        jobs = Parallel(self._workers(), require="sharedmem", return_as="generator")
        with reporter(self.progress, "module") as report:
            for index, (row, own) in enumerate(jobs(map(delayed(build), range(len(samples))))):
                modules[index] = row
                notes += [(index, note) for note in own]
                if report:
                    report(index + 1, len(samples))
        warn(_once_each(notes))
        return modules if np.ndim(self.dim) else modules[:, 0]


class PointModules(_Modules):
    """From a sequence of clouds to an array of modules.

    Args:
        dim: The homological dimension. With several, as in ``(0, 1)``, a cloud gives a row.
        function: As in `Module.from_points`, or a callable from a cloud to its values.
        bifil, knn, dtm, max_distance, beta, max_degree: As in `Module.from_points`.
        relative_degree, precomputed, max_cells, columns: As there.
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
        relative_degree: bool = False,
        precomputed: bool = False,
        max_cells: int | None = None,
        columns: str | Sequence[str | int] | None = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def transform(self, X: Iterable[Any]) -> Objects:
        clouds = X if hasattr(X, "columns") else list(X)
        modules = self._build(clouds, Module.from_points, "function")
        widths = sorted({np.shape(own)[-1] for own in clouds if np.size(own)})
        if len(widths) > 1 and not self.precomputed and self.columns is None:
            warn([f"the clouds have different numbers of columns, {widths}; columns= picks some"])
        return modules


class ImageModules(_Modules):
    """From a sequence of images to an array of modules.

    Args:
        dim, n_jobs, progress: As in `PointModules`.
        values: As in `Module.from_image`, or a callable from a grey image to its second parameter.
        channels, xreverse, yreverse, channels_first, max_cells: As in `Module.from_image`.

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
        channels_first: bool = False,
        max_cells: int | None = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def transform(self, X: Iterable[Any]) -> Objects:
        return self._build(X, Module.from_image, "values")
