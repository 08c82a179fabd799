"""What sets a distance, and its gradient."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, floats
from ._distance import Distance, as_distance
from ._module import Module, chosen_scale, unwrap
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
    """A bar on the witness line, by its generator and its relation; ``None`` never dies."""

    birth: tuple[float, float]
    death: tuple[float, float] | None


def _warn_of_missing(term: Term) -> None:
    message = (
        f"nothing in this data has the value {term.value} on axis {term.axis}; "
        "unless that is where the module was clipped, it was made from other data"
    )
    warnings.warn(message, RuntimeWarning, stacklevel=3)


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """The exact distance as ``sum(term.weight * term.value for term in terms)``.

    ``features`` holds each input's bar in the pair that sets it. ``on_kink`` says that the witness
    line moves with the grades, and ``tied`` that a tie was seen, so that the terms may be the
    gradient of just one smooth piece.
    """

    distance: Distance
    terms: tuple[Term, ...]
    features: tuple[Feature | None, ...]
    on_kink: bool
    tied: bool

    def __float__(self) -> float:
        return self.distance.lower

    def _terms(self, input: int, axis: int) -> list[Term]:
        if input not in (0, 1) or axis not in (0, 1):
            raise ValueError("an input and an axis are 0 or 1")
        return [term for term in self.terms if (term.input, term.axis) == (input, axis)]

    def function_gradient(
        self, input: int, values: ArrayLike, *, axis: int = 0, reverse: bool = False
    ) -> Floats:
        """The gradient by the values of one parameter, in their shape. Equal ones share a weight.

        ``reverse`` says that the module was made from the negated values.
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
        """The gradient by vertex values or pixels, whose last axis holds the two parameters.

        The options are those that `Module.from_image` got.
        """
        array = floats(values, "values")
        width, (first, second) = array.shape[-1], (1, 2) if channels is None else channels
        if (channels is None and width != 2) or not {first, second} <= set(range(1, width + 1)):
            raise ValueError(f"the last axis has {width} entries; pick two, from 1, with channels=")
        gradient = np.zeros_like(array)
        for axis, (place, reverse) in enumerate([(first - 1, xreverse), (second - 1, yreverse)]):
            own = array[..., place]
            gradient[..., place] += self.function_gradient(input, own, axis=axis, reverse=reverse)
        return gradient

    def spans(
        self, input: int, points: ArrayLike, function: ArrayLike | None, bifil: str
    ) -> list[tuple[Term, Spans]]:
        """For each term on the scale, the groups of points that give it, with its derivatives."""
        array, terms = floats(points, "points"), [t for t in self._terms(input, 1) if t.value]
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
        """The gradient by the coordinates of points, with the ``function`` held fixed.

        ``bifil`` is ``"function"`` for function-Rips, or ``"delaunay"``, which needs the function's
        values. Simplices with the same scale share a weight.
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
) -> Explanation:
    """The exact distance, and the coordinates that set it. At 0 or infinity there are no terms.

    With ``normalize``, the weights hold the scale fixed. A search that ``time_limit`` stops gives
    its interval, and no terms either.
    """
    factors = chosen_scale([a, b], scale, normalize)
    search = Search(exact=True, time_limit=time_limit, threads=threads, scale=factors)
    distance, fields = _native.explain(unwrap(a), unwrap(b), search)
    features: list[Any] = fields.pop("features")
    return Explanation(
        distance=as_distance(distance),
        terms=tuple(Term(*term) for term in fields.pop("terms")),
        features=tuple(own and Feature(*own) for own in features),
        **fields,
    )
