"""What sets a distance, and its gradient."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Point
from ._distance import Distance, as_distance
from ._framing import Clip, frame
from ._module import Module, sides
from ._places import NO_GRADIENT, Finding, Place
from ._search import Search


class Term(NamedTuple):
    """Moving every coordinate that equals ``value`` on that ``axis`` of that ``input`` by ``t``
    changes the distance by ``weight * t``."""

    input: int
    axis: int
    value: float
    weight: float


class Feature(NamedTuple):
    """A bar on the witness line, by its generator and its relation; ``None`` never dies.

    With three parameters, these are the points of the line at which it begins and ends.
    """

    birth: Point
    death: Point | None


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """The exact distance as ``sum(term.weight * term.value for term in terms)``.

    ``features`` holds each input's bar in the pair that sets it. ``on_kink`` says that the witness
    line moves with the grades, and ``tied`` that a tie was seen, so that the terms may be the
    gradient of just one smooth piece. ``str(why)`` says all this in words. With three parameters
    the distance is an interval, and has features and places but no terms.
    """

    distance: Distance
    terms: tuple[Term, ...]
    features: tuple[Feature | None, ...]
    on_kink: bool
    tied: bool
    _words: str = field(default="", repr=False, compare=False)
    _names: tuple[str, ...] = field(default=("a", "b"), repr=False, compare=False)
    _findings: tuple[Finding | None, ...] = field(default=(None, None), repr=False, compare=False)

    def __float__(self) -> float:
        return self.distance.lower

    def __format__(self, spec: str) -> str:
        return format(self.distance, spec) if spec else str(self)

    def __str__(self) -> str:
        return self._words or repr(self)

    def _finding(self, input: int) -> Finding:
        if input not in (0, 1):
            raise ValueError("an input is 0 or 1")
        if (finding := self._findings[input]) is None:
            raise ValueError(f"input {input} has not kept its data: pass keep_data=True to from_*")
        return finding

    def places(self, input: int) -> Place | None:
        """Where an input's bar in the pair that sets the distance is; ``None`` if it has none.

        Args:
            input: 0 or 1. That module must have been made with ``keep_data=True``.

        Example:
            >>> square = np.array([[0.0, 0], [4, 0], [4, 3], [0, 3]])
            >>> options = {"function": np.zeros(4), "dim": 1, "keep_data": True}
            >>> a, b = (md.Module.from_points(p, **options) for p in (square, 0 * square))
            >>> why = md.explain(a, b)
            >>> why.places(0).cycle.tolist(), why.places(1)
            ([0, 3, 2, 1], None)
        """
        return self._finding(input).located()

    def data_gradient(self, input: int, *, escape: bool = False, by: str | None = None) -> Any:
        """The gradient of the distance by an input's data, in the shape that the data had.

        For points it goes through ``knn``, ``dtm`` and the other smooth functions.

        Args:
            input: 0 or 1. That module must have been made with ``keep_data=True``.
            escape: Where the gradient is zero because the other input's bar has no partner, give
                one that pulls this input's most promising bar towards it.
            by: Another array that was given: ``"function"`` for points, ``"values"`` for a grey
                image, ``"edge_values"`` for a graph, or ``"relations"`` for a presentation.

        Example:
            >>> square = np.array([[0.0, 0], [4, 0], [4, 3], [0, 3]])
            >>> options = {"function": np.zeros(4), "dim": 1, "keep_data": True}
            >>> a, b = (md.Module.from_points(p, **options) for p in (square, 0 * square))
            >>> why = md.explain(a, b)
            >>> why.data_gradient(0).shape
            (4, 2)
        """
        if len(self.distance.scale) == 3:
            raise ValueError(NO_GRADIENT)
        return self._finding(input).gradient(bool(escape), by)


def _feature(birth: list[float], death: list[float] | None) -> Feature:
    return Feature(tuple(birth), None if death is None else tuple(death))


def explain(
    a: Module,
    b: Module,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
    names: Sequence[str] = ("a", "b"),
    clip: Clip = None,
    rel_error: float | None = None,
) -> Explanation:
    """The exact distance, and what sets it. At 0 or infinity there are no terms.

    Args:
        a, b: The modules. With ``keep_data=True``, the result also knows places in their data.
        time_limit: The seconds after which to give just the interval so far, and no terms.
        threads, scale: As in `matching_distance`.
        normalize, clip: As there. The weights hold that scale and that corner fixed.
        names: What the words call the two inputs.
        rel_error: As in `matching_distance`, for three parameters, which have no exact distance.

    Example:
        >>> square = np.array([[0.0, 0], [4, 0], [4, 3], [0, 3]])
        >>> options = {"function": np.zeros(4), "dim": 1, "keep_data": True}
        >>> a, b = (md.Module.from_points(p, **options) for p in (square, 0 * square))
        >>> why = md.explain(a, b)
        >>> print(str(why).splitlines()[0])
        The distance is set by a loop in a that has no counterpart in b.
    """
    framed = frame([a, b], scale, normalize, clip)
    is_exact = a.parameters == 2
    if is_exact and rel_error is not None:
        raise ValueError("rel_error is for three parameters; with two, the distance is exact")
    search = Search(is_exact, rel_error, time_limit=time_limit, threads=threads)
    found = _native.explain(framed.native, sides([a, b], names), search)
    findings = (
        module._kept and Finding(module._kept[0], **finding)
        for module, finding in zip((a, b), found["findings"], strict=True)
    )
    return Explanation(
        distance=as_distance(found["distance"], framed),
        terms=tuple(Term(**term) for term in found["terms"]),
        features=tuple(feature and _feature(**feature) for feature in found["features"]),
        on_kink=found["on_kink"],
        tied=found["tied"],
        _words=found["words"],
        _names=tuple(names),
        _findings=tuple(findings),
    )
