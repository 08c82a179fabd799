"""What sets a distance, and its gradient."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Point, floats
from ._distance import Distance, as_distance
from ._framing import Clip, frame
from ._module import Module, subjects
from ._places import NO_GRADIENT, Finding, Place
from ._reading import keywords
from ._search import Search

Spans = list[tuple[list[int], list[list[float]]]]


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


def _warn_of_missing(term: Term) -> None:
    message = (
        f"nothing in this data has the value {term.value} on axis {term.axis}; "
        "unless that is where the module was clipped, it was made from other data or options; "
        "with keep_data=True, data_gradient and plot.explanation need neither"
    )
    warnings.warn(message, RuntimeWarning, stacklevel=3)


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
                image, or ``"edge_values"`` for a graph.

        Example:
            >>> square = np.array([[0.0, 0], [4, 0], [4, 3], [0, 3]])
            >>> options = {"function": np.zeros(4), "dim": 1, "keep_data": True}
            >>> a, b = (md.Module.from_points(p, **options) for p in (square, 0 * square))
            >>> why = md.explain(a, b)
            >>> why.data_gradient(0).shape
            (4, 2)
        """
        self._need_terms()
        return self._finding(input).gradient(bool(escape), by)

    def _need_terms(self) -> None:
        if len(self.distance.scale) == 3:
            raise ValueError(NO_GRADIENT)

    def _terms(self, input: int, axis: int) -> list[Term]:
        self._need_terms()
        if input not in (0, 1) or axis not in (0, 1):
            raise ValueError("an input and an axis are 0 or 1")
        return [term for term in self.terms if (term.input, term.axis) == (input, axis)]

    def function_gradient(
        self, input: int, values: ArrayLike, *, axis: int = 0, reverse: bool = False
    ) -> Floats:
        """The gradient by the values of one parameter, in their shape. Equal ones share a weight.

        Args:
            input: 0 for the first module, 1 for the second.
            values: Those that the module was made from.
            axis: 0 if they are the first parameter, 1 if the second.
            reverse: Whether large values came first.

        Example:
            >>> values, path = np.array([[0, 0], [5, 1], [1, 1]]), [[0, 1], [1, 2]]
            >>> a = md.Module.from_lower_star(values, path)
            >>> why = md.explain(a, md.Module.from_lower_star(values.clip(0, 4), path))
            >>> why.function_gradient(0, values[:, 0]).tolist()
            [0.0, 1.0, 0.0]
        """
        sign = -1.0 if reverse else 1.0
        array = sign * floats(values, "values")
        gradient = np.zeros_like(array)
        for term in self._terms(input, axis):
            if count := np.count_nonzero(carriers := array == term.value):
                gradient[carriers] = sign * term.weight / count
            else:
                _warn_of_missing(term)
        return gradient

    def gradient(
        self,
        input: int,
        values: ArrayLike,
        *,
        channels: Sequence[int] | None = None,
        xreverse: bool = False,
        yreverse: bool = False,
    ) -> Floats:
        """The gradient by vertex values or pixels, for a module that has not kept its data.

        Args:
            input: 0 for the first module, 1 for the second.
            values: Those that the module was made from, with the parameters on the last axis.
            channels, xreverse, yreverse: What `Module.from_image` got.

        Example:
            >>> values, path = np.array([[0, 0], [5, 1], [1, 1]]), [[0, 1], [1, 2]]
            >>> a = md.Module.from_lower_star(values, path)
            >>> why = md.explain(a, md.Module.from_lower_star(values.clip(0, 4), path))
            >>> why.gradient(0, values)[1].tolist()
            [1.0, 0.0]
        """
        array = floats(values, "values")
        width = array.shape[-1]
        first, second = (1, 2) if channels is None else channels
        if (channels is None and width != 2) or not {first, second} <= set(range(1, width + 1)):
            raise ValueError(f"the last axis has {width} entries; pick two, from 1, with channels=")
        gradient = np.zeros_like(array)
        for axis, (place, reverse) in enumerate([(first - 1, xreverse), (second - 1, yreverse)]):
            channel = array[..., place]
            gradient[..., place] += self.function_gradient(
                input, channel, axis=axis, reverse=reverse
            )
        return gradient

    def spans(
        self, input: int, points: ArrayLike, function: ArrayLike | None, bifil: str
    ) -> list[tuple[Term, Spans]]:
        """For each term on the scale, the groups of points that give it, with its derivatives.

        Args:
            input, points, function, bifil: As in `point_gradient`.

        Example:
            >>> square = np.array([[0.0, 0], [4, 0], [4, 3], [0, 3]])
            >>> options = {"function": np.zeros(4), "dim": 1, "keep_data": True}
            >>> a, b = (md.Module.from_points(p, **options) for p in (square, 0 * square))
            >>> why = md.explain(a, b)
            >>> [term.value for term, groups in why.spans(0, square, None, "function")]
            [4.0, 5.0]
        """
        array = floats(points, "points")
        terms = [t for t in self._terms(input, 1) if t.value]
        if array.ndim != 2 or bifil not in ("function", "delaunay"):
            raise ValueError('points must have shape (n, d), and bifil be "function" or "delaunay"')
        if function is None and bifil == "delaunay":
            raise ValueError("function-Delaunay needs the function's values")
        values = np.zeros(len(array)) if function is None else floats(function, "function")
        scales = [term.value for term in terms]
        reach = max(scales, default=0) if bifil == "function" else None
        options = keywords(datatype="points", bifil=bifil, max_distance=reach)
        found = _native.spans(array.shape, array.tobytes(), values.tobytes(), options, scales)
        return list(zip(terms, found, strict=True))

    def point_gradient(
        self,
        input: int,
        points: ArrayLike,
        *,
        function: ArrayLike | None = None,
        bifil: str = "function",
    ) -> Floats:
        """The gradient by the coordinates of points, with the function held fixed.

        Simplices with the same scale share a weight. `data_gradient` includes the function's share.

        Args:
            input: 0 for the first module, 1 for the second.
            points: Those that the module was made from.
            function: Its values, which function-Delaunay needs.
            bifil: ``"function"`` for function-Rips, or ``"delaunay"``.

        Example:
            >>> square = np.array([[0.0, 0], [4, 0], [4, 3], [0, 3]])
            >>> options = {"function": np.zeros(4), "dim": 1, "keep_data": True}
            >>> a, b = (md.Module.from_points(p, **options) for p in (square, 0 * square))
            >>> why = md.explain(a, b)
            >>> why.point_gradient(0, square)[0].round(2).tolist()
            [0.05, -0.15]
        """
        gradient = np.zeros_like(floats(points, "points"))
        for term, spans in self.spans(input, points, function, bifil):
            for indices, derivatives in spans:
                gradient[indices] += term.weight / len(spans) * np.array(derivatives)
            if not spans:
                _warn_of_missing(term)
        return gradient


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
    (a, b), corner, factors = frame([a, b], scale, normalize, clip)
    is_exact = a.parameters == 2
    if is_exact and rel_error is not None:
        raise ValueError("rel_error is for three parameters; with two, the distance is exact")
    search = Search(is_exact, rel_error, time_limit=time_limit, threads=threads, scale=factors)
    native = _native.explain if is_exact else _native.explain_three
    distance, fields, found = native(subjects([a, b], names, a.parameters), search)
    findings = (
        module._kept and Finding(module._kept[0], *at)
        for module, at in zip((a, b), found, strict=True)
    )
    return Explanation(
        distance=as_distance(distance, corner),
        terms=tuple(Term(*term) for term in fields.get("terms", ())),
        features=tuple(feature and Feature(*feature) for feature in fields["features"]),
        on_kink=fields.get("on_kink", False),
        tied=fields.get("tied", False),
        _words=fields["words"],
        _names=tuple(names),
        _findings=tuple(findings),
    )
