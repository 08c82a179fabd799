import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Point, pairs
from ._framing import Clip, Framed, frame
from ._module import Module
from ._search import Bound, Search


class Line(NamedTuple):
    """A line in the modules' own coordinates. A zero in its direction marks a limit slice."""

    point: tuple[float, float]
    direction: tuple[float, float]


@dataclass(frozen=True)
class WeightedLine:
    """A line through three parameters, on which a grade ``p`` appears at the height
    ``max(weights * scale * (p - point))``. Like a `Line`, it unpacks into a point and a direction
    in the modules' own coordinates."""

    point: Point
    weights: Point

    def __iter__(self) -> Iterator[Point]:
        # No field, since programs take a line apart into two.
        rates = np.multiply(self.weights, vars(self).get("_scale", 1.0))
        yield self.point
        yield tuple(1 / rate if rate else math.inf for rate in (rates / rates.max()).tolist())


@dataclass(frozen=True, kw_only=True)
class Distance:
    """The matching distance lies in ``[lower - rounding, upper + rounding]``.

    ``witness`` attains ``lower``, and ``converged`` says whether the asked accuracy was reached.
    ``scale`` holds the factors that were applied to the parameters, and ``corner`` where ``clip``
    made the modules zero.
    ``float(distance)`` is ``lower``, and ``f"{distance:.3f}"`` formats that.
    """

    lower: float
    upper: float
    rounding: float
    witness: Line | WeightedLine
    converged: bool
    evaluations: int
    scale: Point = (1.0, 1.0)
    corner: Point | None = None

    def __float__(self) -> float:
        return self.lower

    def __format__(self, spec: str) -> str:
        return format(self.lower, spec) if spec else str(self)


def as_distance(fields: dict[str, Any], framed: Framed) -> Distance:
    in_a, in_b = fields.pop("infinite_bars")
    if in_a != in_b:
        message = (
            f"the distance is infinite: the numbers of bars that never die differ, {in_a} against "
            f'{in_b}; clip="wide" or Module.clipped makes it finite'
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    line: dict[str, Any] = {name: tuple(part) for name, part in fields.pop("witness").items()}
    witness = WeightedLine(**line) if "weights" in line else Line(**line)
    if isinstance(witness, WeightedLine):
        vars(witness)["_scale"] = framed.scale
    return Distance(witness=witness, scale=framed.scale, corner=framed.corner, **fields)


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
    clip: Clip = None,
) -> Distance:
    """An interval that holds the matching distance, by default to a relative error of 0.001.

    A distance is infinite if the numbers of bars that never die differ; ``clip`` makes it
    finite. The witness line is in the modules' own units.

    Args:
        a, b: The modules.
        exact: Whether to close the interval, up to rounding. That needs two parameters.
        rel_error: Instead, the share of the distance that its width may be.
        abs_error: Instead, the width itself.
        bound: Ours, or one of the paper's: ``"linear"``, ``"constant"`` or ``"global"``.
        time_limit: The seconds after which to return the interval so far.
        max_evaluations: The same, as a number of lines and regions looked at.
        threads: How many to use; by default one a core.
        scale: The factors by which the parameters of both modules are multiplied.
        normalize: Instead, whether to make the box around their grades a unit square.
        clip: A corner for `Module.clipped`. ``"wide"`` is a quarter of the box around the grades
            beyond its upper corner. ``"auto"`` is that corner, and removes what is born there.

    Example:
        >>> a, b = (md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5))
        >>> f"{md.matching_distance(a, b, exact=True):.3f}"
        '1.000'
    """
    framed = frame([a, b], scale, normalize, clip)
    search = Search(exact, rel_error, abs_error, bound, time_limit, max_evaluations, threads)
    return as_distance(_native.distance(framed.native, search), framed)


def bottleneck_distance(a: ArrayLike, b: ArrayLike, *, rel_error: float = 0.0) -> float:
    """The bottleneck distance between two ordinary persistence diagrams.

    Args:
        a, b: Rows of birth and death, shape ``(n, 2)``.
        rel_error: The share by which the result may be too large.

    Example:
        >>> md.bottleneck_distance([(0, 4)], [(0, 5), (2, 3)])
        1.0
    """
    return _native.bottleneck(pairs(a, "a"), pairs(b, "b"), rel_error)
