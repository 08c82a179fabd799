"""From modules to their distances to the training set."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix

from .._arrays import Floats
from .._framing import Clip
from .._module import Module
from .._pairwise import nearest_neighbors, pairwise_distances, within_radius
from ._base import Objects, OnModules, positive, store

# The training samples among which a typical distance is measured.
_SAMPLE = 32


def _require_finite(distances: Floats) -> Floats:
    if len(rows := np.nonzero(np.isinf(distances))[0]):
        raise ValueError(
            f'sample {rows[0]}: some distances are infinite; clip="wide" makes them finite'
        )
    return distances


class _ToTrainingSet(OnModules):
    """Has a column for each training sample, and keeps those as ``modules_``."""

    def _learn(self, samples: Objects) -> None:
        self.modules_ = list(samples[:, 0]) if self.n_modules_ == 1 else samples.tolist()

    def _names(self) -> list[str]:
        return [f"{type(self).__name__.lower()}{index}" for index in range(len(self.modules_))]

    def _matrix(self, rows: Any, columns: Any) -> Floats:
        distances = pairwise_distances(
            rows,
            columns,
            exact=self.exact,
            rel_error=self.rel_error,
            abs_error=self.abs_error,
            time_limit=self.time_limit,
            threads=self._threads(),
            scale=self.scale_,
            progress=self.progress,
        )
        return _require_finite(distances)


class MatchingDistance(_ToTrainingSet):
    """From modules to their distances to the training modules, for ``metric="precomputed"``.

    For ``kernel="precomputed"``, use `MatchingKernel`: an SVM takes distances for similarities.

    Args:
        normalize: Whether to scale the training modules' box to a unit square, as ``scale_``.
        scale, exact, rel_error, abs_error, time_limit: As in `pairwise_distances`.
        clip: A corner for `Module.clipped`, or ``"wide"`` or ``"auto"`` as in
            `matching_distance`, for the training modules. It is kept as ``clip_``.
        n_jobs: The number of threads; by default one a core.
        progress: Whether to show a bar, with tqdm.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5, 7)]
        >>> md.sklearn.MatchingDistance().fit(bars[:2]).transform(bars[2:]).tolist()
        [[3.0, 2.0]]
    """

    def __init__(
        self,
        *,
        normalize: bool = False,
        scale: ArrayLike = (1.0, 1.0),
        clip: Clip = None,
        exact: bool = False,
        rel_error: float | None = None,
        abs_error: float | None = None,
        time_limit: float | None = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def transform(self, X: Iterable[Module]) -> Floats:
        """A row for each sample, and a column for each training sample."""
        return self._matrix(self._samples(X), self.modules_)

    def fit_transform(self, X: Iterable[Module], y: Any = None) -> Floats:
        """Computes each pair once."""
        return self._matrix(self.fit(X).modules_, None)


class MatchingKernel(_ToTrainingSet):
    """From modules to ``exp(-gamma * distance)``, for ``SVC(kernel="precomputed")``.

    This kernel need not be positive definite. An SVM still trains on it, but without the guarantee
    of an optimum.

    Args:
        gamma: By default `fit` learns ``gamma_``, as one over a median distance.
        normalize, scale, clip, exact, rel_error, abs_error: As in `MatchingDistance`.
        time_limit, n_jobs, progress: As there.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5, 7)]
        >>> md.sklearn.MatchingKernel(gamma=1).fit_transform(bars)[0].round(2).tolist()
        [1.0, 0.37, 0.05]
    """

    def __init__(
        self,
        *,
        gamma: float | None = None,
        normalize: bool = False,
        scale: ArrayLike = (1.0, 1.0),
        clip: Clip = None,
        exact: bool = False,
        rel_error: float | None = None,
        abs_error: float | None = None,
        time_limit: float | None = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def _learn(self, samples: Objects) -> None:
        super()._learn(samples)
        if self.gamma is not None:
            if not 0 < self.gamma < np.inf:
                raise ValueError(f"gamma must be positive and finite, not {self.gamma}")
            self.gamma_ = float(self.gamma)
            return
        chosen = np.sort(np.random.default_rng(0).permutation(len(samples))[:_SAMPLE])
        distances = self._matrix(samples[chosen], None)
        self.gamma_ = 1 / float(np.median(distances[distances > 0])) if distances.any() else 1.0

    def transform(self, X: Iterable[Module]) -> Floats:
        """A row for each sample, and a column for each training sample."""
        return np.exp(-self._matrix(self._samples(X), self.modules_) * self.gamma_)

    def fit_transform(self, X: Iterable[Module], y: Any = None) -> Floats:
        """Computes each pair once."""
        return np.exp(-self._matrix(self.fit(X).modules_, None) * self.gamma_)


class MatchingNeighbors(_ToTrainingSet):
    """From modules to a sparse graph of their exact nearest training modules.

    It is the graph of scikit-learn's ``KNeighborsTransformer``, for ``metric="precomputed"`` in
    classifiers and t-SNE. DBSCAN needs a ``radius``.

    Args:
        n_neighbors: A row has one more distance than this, in increasing order, since a training
            sample is its own nearest.
        radius: Instead, a row has all samples up to this distance. For DBSCAN, give its ``eps``.
        mode: With ``"connectivity"``, a row has ``n_neighbors`` ones instead.
        normalize, scale, clip, n_jobs, progress: As in `MatchingDistance`.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5, 7)]
        >>> md.sklearn.MatchingNeighbors(1).fit_transform(bars).toarray()[2].tolist()
        [0.0, 2.0, 0.0]
    """

    def __init__(
        self,
        n_neighbors: int = 5,
        *,
        radius: float | None = None,
        mode: Literal["distance", "connectivity"] = "distance",
        normalize: bool = False,
        scale: ArrayLike = (1.0, 1.0),
        clip: Clip = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def _lists(self, rows: Any, columns: Any) -> list[list[tuple[int, float]]]:
        """Each row's neighbours and distances. Without columns, the row itself comes first."""
        if self.mode not in ("distance", "connectivity"):
            raise ValueError(f'mode must be "distance" or "connectivity", not {self.mode!r}')
        is_square = columns is None
        threads = self._threads()
        if self.radius is not None:
            if not 0 <= self.radius < np.inf:
                raise ValueError(f"radius must be finite and not negative, not {self.radius}")
            lists = within_radius(rows, columns, self.radius, self.scale_, threads, self.progress)
        else:
            k = positive(self.n_neighbors, "n_neighbors") + int(self.mode == "distance")
            if k > len(self.modules_):
                raise ValueError(f"{k} neighbours are needed, of {len(self.modules_)} samples")
            options: Any = {"threads": threads, "scale": self.scale_, "progress": self.progress}
            distances, indices = nearest_neighbors(rows, columns, k=k - is_square, **options)
            if self.mode == "distance":
                _require_finite(distances)
            lists = [list(zip(*row, strict=True)) for row in zip(indices, distances, strict=True)]
        if is_square:
            return [[(row, 0.0), *neighbours] for row, neighbours in enumerate(lists)]
        return lists

    def _graph(self, lists: list[list[tuple[int, float]]]) -> Any:
        indices, distances = np.reshape(
            [neighbour for row in lists for neighbour in row], (-1, 2)
        ).T
        values = distances if self.mode == "distance" else np.ones(len(indices))
        starts = np.cumsum([0, *map(len, lists)])
        shape = (len(lists), len(self.modules_))
        return csr_matrix((values.copy(), indices.astype(np.intp), starts), shape=shape)

    def transform(self, X: Iterable[Module]) -> Any:
        """A SciPy CSR matrix, with a row for each sample and a column for each training sample."""
        return self._graph(self._lists(self._samples(X), self.modules_))

    def fit_transform(self, X: Iterable[Module], y: Any = None) -> Any:
        """Each sample comes first among its own neighbours, as a stored 0."""
        return self._graph(self._lists(self.fit(X).modules_, None))
