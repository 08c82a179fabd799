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


@dataclass(frozen=True, kw_only=True)
class Prominent(Bar):
    """A feature by its longest bar, as `Module.prominent` gives it.

    Attributes:
        at: The value of the first parameter at which it has that bar.
        range: The values between which it is at least half as long.
        pvalue: For a loop of a cloud with ``knn``, how likely the cloud's own noise is to have one
            as long. It is approximate and cautious: a large one does not show that there is none.
        ordinary: Whether the second parameter alone, with all of the data, would show it too.
    """

    at: float
    range: tuple[float, float]
    pvalue: float | None
    ordinary: bool


def prominent(module: Constructors, count: int) -> list[Prominent]:
    features = []
    for fields in _native.prominent(module._inner, side(module), module._scan, count):
        if (place := fields.pop("place")) is not None and module._kept is not None:
            data, factors = module._kept
            finding = Finding(data, place, [], [])
            fields |= {
                "place": finding.located(),
                "_finding": finding,
                "_held": fields["at"] / factors[0],
            }
        features.append(Prominent(**fields))
    return features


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
