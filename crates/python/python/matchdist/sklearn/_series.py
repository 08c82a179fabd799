"""From time series to modules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, floats
from .._module import Module
from .._points import points_data
from .._reading import doubt
from ._base import Objects, positive, store
from ._modules import Modules


class SeriesModules(Modules):
    """From time series, also of unequal lengths, to modules, by a delay embedding.

    Each window of ``delays`` values is a point, so a repeating pattern becomes a loop. The
    parameters are the time, from 0 at the first window to 1 at the last, and the radius of balls
    around the points. Beyond three coordinates it is their diameter, in a slower Rips complex.

    Args:
        dim, as_is, n_jobs, progress: As in `PointModules`.
        delays: The values in a window. With a shape of ``(n, d)``, each is ``d`` coordinates.
        step: How far apart they are.
        function: ``"time"``; or a callable from the points to one value each, or a name as in
            `Module.from_points`.

    Example:
        >>> series = [np.sin(np.arange(length) / 3) for length in (40, 50, 60)]
        >>> md.sklearn.SeriesModules().transform(series).shape
        (3, 2)
    """

    def __init__(
        self,
        *,
        dim: int | Sequence[int] = (0, 1),
        delays: int = 3,
        step: int = 1,
        function: str | Callable[[Floats], ArrayLike] = "time",
        as_is: bool = False,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> None:
        store(**locals())

    def _windows(self, series: Any) -> Floats:
        delays, step = positive(self.delays, "delays"), positive(self.step, "step")
        if (values := floats(series, "a series")).ndim not in (1, 2):
            raise ValueError(f"a series has shape (n,) or (n, d), not {values.shape}")
        if values.ndim == 2 and values.shape[1] > len(values):
            times, channels = values.shape
            finding = f"the series has {times} times of {channels} channels"
            remedy = "if time comes last, transpose it, as with X.swapaxes(1, 2)"
            doubt(finding, remedy, "it in that shape", self.as_is)
        if not np.isfinite(values).all():
            raise ValueError("a value is missing or infinite; cut off any padding, and fill gaps")
        if (count := len(values) - (delays - 1) * step) < 1:
            raise ValueError(f"{len(values)} values are too few for {delays} delays of {step}")
        return np.column_stack([values[delay * step :][:count] for delay in range(delays)])

    def _make(self, series: Any, dims: list[int]) -> list[Module]:
        points = self._windows(series)
        function = self.function(points) if callable(self.function) else self.function
        is_time = isinstance(function, str) and function == "time"
        options: dict[str, Any] = {
            "function": np.linspace(0, 1, len(points)) if is_time else function,
            "bifil": "delaunay" if points.shape[1] <= 3 else "function",
            "columns": "*",
            "as_is": self.as_is,
        }
        modules = Module._several(points_data(points, **options), dims)
        for module in modules if is_time else []:
            module._labels = "time", module._labels[1]
        return modules

    def transform(self, X: Iterable[Any]) -> Objects:
        """A table has a series in each row, or in a nested one a channel in each cell."""
        if getattr(getattr(X, "index", None), "nlevels", 1) > 1:
            remedy = "if its first level names the series, pass [p for _, p in X.groupby(level=0)]"
            doubt("the table has a MultiIndex", remedy, "each row as a series", self.as_is)
        if not hasattr(X, "columns"):
            return self._build(X, self._make)
        rows = np.asarray(X)
        is_nested = rows.size > 0 and np.ndim(rows.flat[0]) > 0
        return self._build(
            [np.column_stack(row) for row in rows] if is_nested else rows, self._make
        )
