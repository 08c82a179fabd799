"""The bars of one module, along a line or with one parameter held."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from . import _native
from ._arrays import Floats, pairs
from ._places import Finding, Place

if TYPE_CHECKING:
    from ._constructors import Kept

# For each parameter a weight and an origin. An infinite weight holds it at the origin.
Axes = list[tuple[float, float]]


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
    bars = pairs(module.bars(heights[0].tobytes(), heights[1].tobytes()), "bars")
    return bars[np.lexsort(bars.T[::-1])]


def longest(diagram: Floats, count: int, axes: Axes, kept: Kept | None) -> list[Bar]:
    order = np.argsort(diagram[:, 0] - diagram[:, 1], kind="stable")[:count]
    bars = [(birth, death) for birth, death in diagram[order].tolist()]
    if kept is None or not kept[0].input.has_cells():
        return [Bar(*bar) for bar in bars]
    data, factors = kept
    findings = [
        Finding(data, place, [], []) for place in data.input.places(data.dim, factors, axes, bars)
    ]
    weight, origin = axes[0]
    held = origin / factors[0] if weight == np.inf else None
    located = zip(bars, findings, strict=True)
    return [Bar(*bar, found.located(), found, held) for bar, found in located]
