"""Transformers for scikit-learn: from clouds or images to modules, and from those to distances."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, pair
from ._module import Module, chosen_scale, grade_box
from ._pairwise import pairwise_distances
from ._progress import reporter, require

require("sklearn", "scikit-learn", "sklearn")

from joblib import Parallel, delayed, effective_n_jobs  # noqa: E402
from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402
from sklearn.utils.validation import check_is_fitted  # noqa: E402

__all__ = ["ImageModules", "MatchingDistance", "PointModules"]


def _store(self: object, **parameters: Any) -> None:
    """scikit-learn wants each argument of a constructor as an attribute, unchanged."""
    for name, value in parameters.items():
        setattr(self, name, value)


def _samples(X: Any) -> list[Any]:
    if hasattr(X, "columns"):
        raise TypeError("X must be a sequence of samples, not one table")
    return list(X)


class _Modules(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Builds a module from each sample. There is nothing to learn."""

    n_jobs: int | None
    progress: bool

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A stored transformer may lack parameters that came later, which take their defaults."""
        parameters = inspect.signature(type(self)).parameters
        super().__setstate__({name: own.default for name, own in parameters.items()} | state)

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def fit(self, X: Any, y: Any = None) -> _Modules:
        return self

    def _build(self, X: Any, make: Callable[..., Module], per_sample: str) -> NDArray[np.object_]:
        options = self.get_params(deep=False)
        del options["n_jobs"], options["progress"]

        def build(sample: Any) -> Module:
            own = options[per_sample]
            return make(sample, **{**options, per_sample: own(sample) if callable(own) else own})

        samples = _samples(X)
        modules = np.empty(len(samples), dtype=object)
        # Building releases the GIL, so threads do, and no module has to be pickled.
        jobs = Parallel(self.n_jobs or -1, require="sharedmem", return_as="generator")
        with reporter(self.progress, "module") as report:
            for index, module in enumerate(jobs(delayed(build)(sample) for sample in samples)):
                modules[index] = module
                if report:
                    report(index + 1, len(samples))
        return modules


class PointModules(_Modules):
    """From a sequence of clouds to an array of modules, with the arguments of `Module.from_points`.

    ``function`` may also be a callable from a cloud to its values. ``n_jobs`` clouds are built at
    once; by default one a core.
    """

    def __init__(
        self,
        *,
        dim: int = 0,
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
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        _store(**locals())

    def transform(self, X: Iterable[Any]) -> NDArray[np.object_]:
        return self._build(X, Module.from_points, "function")


class ImageModules(_Modules):
    """From a sequence of images to an array of modules, with the arguments of `Module.from_image`.

    ``values`` may also be a callable from a grey image to its second parameter.
    """

    def __init__(
        self,
        *,
        dim: int = 0,
        channels: Sequence[int] | None = None,
        values: ArrayLike | Callable[[Any], ArrayLike] | None = None,
        xreverse: bool = False,
        yreverse: bool = False,
        channels_first: bool = False,
        max_cells: int | None = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        _store(**locals())

    def transform(self, X: Iterable[Any]) -> NDArray[np.object_]:
        return self._build(X, Module.from_image, "values")


class MatchingDistance(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """From modules to their distances to the training modules, for ``metric="precomputed"``.

    ``clip`` is a corner for `Module.clipped`, or ``"auto"`` for the upper corner of the training
    modules. ``normalize`` scales their box to a unit square. Both are learnt in `fit` alone, as
    ``clip_`` and ``scale_``. ``n_jobs`` is the number of threads; by default one a core.
    """

    def __init__(
        self,
        *,
        normalize: bool = False,
        scale: ArrayLike = (1.0, 1.0),
        clip: ArrayLike | Literal["auto"] | None = None,
        exact: bool = False,
        rel_error: float | None = None,
        abs_error: float | None = None,
        time_limit: float | None = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        _store(**locals())

    def _clipped(self, X: Iterable[Module]) -> list[Module]:
        return [own if self.clip_ is None else own.clipped(*self.clip_) for own in _samples(X)]

    def fit(self, X: Iterable[Module], y: Any = None) -> MatchingDistance:
        modules = _samples(X)
        is_auto = isinstance(self.clip, str) and self.clip == "auto"
        corner = grade_box(modules)[1] if is_auto else self.clip
        self.clip_ = None if corner is None else pair(corner, "clip")
        self.modules_ = self._clipped(modules)
        self.scale_ = chosen_scale(self.modules_, self.scale, self.normalize)
        return self

    def _distances(self, rows: list[Module], columns: list[Module] | None) -> Floats:
        distances = pairwise_distances(
            rows,
            columns,
            exact=self.exact,
            rel_error=self.rel_error,
            abs_error=self.abs_error,
            time_limit=self.time_limit,
            threads=self.n_jobs and effective_n_jobs(self.n_jobs),
            scale=self.scale_,
            progress=self.progress,
        )
        if np.isinf(distances).any():
            raise ValueError('some distances are infinite; clip="auto" makes them finite')
        return distances

    def transform(self, X: Iterable[Module]) -> Floats:
        check_is_fitted(self)
        return self._distances(self._clipped(X), self.modules_)

    def fit_transform(self, X: Iterable[Module], y: Any = None) -> Floats:
        """Computes each pair once."""
        return self._distances(self.fit(X).modules_, None)
