from dataclasses import dataclass
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from . import _native
from ._arrays import pairs
from ._module import Module, chosen_scale, unwrap
from ._search import Bound, Search


class Line(NamedTuple):
    """A line in the modules' own coordinates. A zero in its direction marks a limit slice."""

    point: tuple[float, float]
    direction: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Distance:
    """The matching distance lies in ``[lower - rounding, upper + rounding]``.

    ``witness`` attains ``lower``, and ``converged`` says whether the asked accuracy was reached.
    ``scale`` holds the factors that were applied to the two parameters.
    ``float(distance)`` is ``lower``.
    """

    lower: float
    upper: float
    rounding: float
    witness: Line
    converged: bool
    evaluations: int
    scale: tuple[float, float] = (1.0, 1.0)

    def __float__(self) -> float:
        return self.lower


def as_distance(fields: dict[str, Any]) -> Distance:
    return Distance(witness=Line(*fields.pop("witness")), **fields)


def matching_distance(
    a: Module,
    b: Module,
    *,
    exact: bool = False,
    rel_error: float | None = None,
    abs_error: float | None = None,
    bound: Bound = "enclosure",
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    threads: int | None = None,
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
) -> Distance:
    """An interval that holds the matching distance, by default to a relative error of 0.001.

    ``scale`` multiplies the two parameters of both modules, and ``normalize`` makes the box around
    their grades a unit square. The witness is in their own units. A distance is infinite if the
    numbers of bars that never die differ; `Module.clipped` makes it finite.
    """
    scale = chosen_scale([a, b], scale, normalize)
    search = Search(exact, rel_error, abs_error, bound, time_limit, max_evaluations, threads, scale)
    return as_distance(_native.distance(unwrap(a), unwrap(b), search))


def bottleneck_distance(a: ArrayLike, b: ArrayLike, *, rel_error: float = 0.0) -> float:
    """The bottleneck distance between diagrams of shape ``(n, 2)``, or up to ``rel_error`` more."""
    return _native.bottleneck(pairs(a, "a").tobytes(), pairs(b, "b").tobytes(), rel_error)
