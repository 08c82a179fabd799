"""The bars of one module, along a line or with one parameter held."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from . import _native
from ._arrays import Floats, Point
from ._constructors import Constructors, Labels
from ._places import Finding, Place


class Side(NamedTuple):
    """All that the native part's words, places and pictures can use beside a module."""

    name: str
    labels: Labels
    input: _native.Input | None = None
    dimension: int | None = None
    factors: Point = ()


def side(module: Constructors, name: str = "") -> Side:
    if module._kept is None:
        return Side(name, module._labels)
    data, factors = module._kept
    return Side(name, module._labels, data.input, data.dim, factors)


@dataclass(frozen=True)
class Bar:
    """A feature's ``birth`` and ``death``, and its `Place` if the module has kept its data."""

    birth: float
    death: float
    place: Place | None = field(default=None, repr=False, compare=False)
    _finding: Finding | None = field(default=None, repr=False, compare=False)
    # Where the first parameter was held, in the units of the data.
    _held: float | None = field(default=None, repr=False, compare=False)


def by_heights(module: _native.Module, heights: list[Floats]) -> Floats:
    """Sorted by birth."""
    bars = module.bars(*heights)
    return bars[np.lexsort(bars.T[::-1])]


def longest(
    module: Constructors, diagram: Floats, count: int, origins: Point, weights: Point
) -> list[Bar]:
    """An infinite weight holds its parameter at the origin."""
    order = np.argsort(diagram[:, 0] - diagram[:, 1], kind="stable")[:count]
    bars = [(birth, death) for birth, death in diagram[order].tolist()]
    if module._kept is None or not module._kept[0].input.has_cells():
        return [Bar(*bar) for bar in bars]
    data, factors = module._kept
    places = _native.places(module._inner, side(module), origins, weights, bars)
    findings = [Finding(data, place, [], []) for place in places]
    held = origins[0] / factors[0] if weights[0] == np.inf else None
    located = zip(bars, findings, strict=True)
    return [Bar(*bar, found.located(), found, held) for bar, found in located]
