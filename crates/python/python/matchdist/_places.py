"""Where a bar is in the data, and the gradient by that data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._data import Data

if TYPE_CHECKING:
    from ._native import _Carrier, _Place

Indices = NDArray[np.intp]

NO_GRADIENT = "a gradient needs data with two parameters, since only those have an exact distance"

_PLACE = "dimension", "birth", "death", "cycle", "cells", "outline", "outline_cells"
_CARRIER = "axis", "value", "weight", "dimension", "indices"


class _Fields(NamedTuple):
    birth: Indices
    death: Indices | None
    cycle: Indices
    cells: list[Indices]


class Place(_Fields):
    """A bar in the data, as `Explanation.places` and `Module.longest` give it.

    A cell is an array of its vertices. A vertex is the index of a point or of a vertex; in an image
    it is a row that holds a pixel's position.

    Attributes:
        birth: The cell that gives birth to the bar.
        death: The cell that ends it; ``None`` if it never ends, or is clipped before.
        cycle: The vertices of the loop, in order, or of the void. In dimension 0, those of the
            component just before it merges.
        cells: The edges of that loop, the faces of that void, or the vertices of that component.
        outline: As ``cycle``, for one that is there in the middle of the bar's life, and so keeps
            to the rim of the hole. In dimension 0, or if nothing fills the hole, it is ``cycle``.
    """

    # No field, since programs unpack a place into four.
    @property
    def outline(self) -> Indices:
        outline: Indices = vars(self).get("_outline", self.cycle)
        return outline


def located(data: Data, parts: _Place) -> Place:
    kind, sides = data.input.outline()
    names = None if data.vertices is None else np.array(data.vertices, dtype=np.intp)

    def given(vertices: list[int]) -> Indices:
        indices = np.array(vertices, dtype=np.intp)
        if kind == "image":
            return np.column_stack(np.unravel_index(indices, sides))
        return indices if names is None else names[indices]

    death = None if parts["death"] is None else given(parts["death"])
    cells = [given(cell) for cell in parts["cells"]]
    place = Place(given(parts["birth"]), death, given(parts["cycle"]), cells)
    vars(place)["_outline"] = given(parts["outline"])
    return place


@dataclass(frozen=True)
class Finding:
    """What an explanation knows of one input that has kept its data."""

    data: Data
    place: _Place | None
    carriers: list[_Carrier]
    pull: list[_Carrier]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """At first these were tuples, and the cycle stands in for a missing outline."""
        vars(self).update(state)
        if isinstance(place := state["place"], tuple):
            vars(self)["place"] = dict(zip(_PLACE, (*place, *place[3:5]), strict=False))
        for name in ("carriers", "pull"):
            vars(self)[name] = [
                dict(zip(_CARRIER, carrier, strict=True)) if isinstance(carrier, tuple) else carrier
                for carrier in state[name]
            ]

    def located(self) -> Place | None:
        if not self.data.input.has_cells():
            raise ValueError("a presentation has no cells, and so its bars have no place")
        return None if self.place is None else located(self.data, self.place)

    def gradient(self, escape: bool, by: str | None) -> Any:
        carriers = self.carriers + self.pull if escape else self.carriers
        source = self.data.input
        if source.parameters() == 3:
            raise ValueError(NO_GRADIENT)
        kind, sizes = source.outline()
        if kind == "cloud" and by is None:
            return self._by_geometry(carriers, sizes[0])
        if (target := self.data.target(by)) is None:
            raise ValueError(f"this module was not made from anything called {by!r}")
        gradient = np.zeros(target.shape)
        for carrier in carriers:
            axis, indices = carrier["axis"], carrier["indices"]
            if (slots := target.slots.get((carrier["dimension"], axis))) is None:
                continue
            factor = -1 if source.reversed()[axis] else 1
            if kind == "cloud":
                factor = source.derivative(carrier["value"], indices)["by_value"]
            gradient.flat[slots[indices[0]]] += factor * carrier["weight"]
        return gradient

    def _by_geometry(self, carriers: list[_Carrier], count: int) -> Any:
        pairs = []
        weights = np.zeros(0)
        for carrier in carriers:
            found = self.data.input.derivative(carrier["value"], carrier["indices"])
            pairs += found["pairs"]
            weights = np.append(weights, np.multiply(found["weights"], carrier["weight"]))
        i, j = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        points = self.data.input.positions()
        if count and not points.size:
            return _by_distances(self.data.matrix, count, i, j, weights)
        steps = points[i] - points[j]
        if period := self.data.input.period():
            steps = np.where(2 * abs(steps) > period, steps - np.copysign(period, steps), steps)
        lengths = np.hypot.reduce(steps, axis=1, initial=0)
        pulls = weights[:, None] * (steps / np.where(lengths > 0, lengths, 1)[:, None])
        gradient = np.zeros_like(points)
        np.add.at(gradient, i, pulls)
        np.subtract.at(gradient, j, pulls)
        return gradient


def _by_distances(matrix: Any, count: int, i: Indices, j: Indices, weights: Floats) -> Any:
    """A distance that the matrix holds twice gives each entry half its weight."""
    if matrix is not None and matrix.ndim == 1:
        low, high = np.minimum(i, j), np.maximum(i, j)
        indices = low * (2 * count - low - 1) // 2 + high - low - 1
        return np.bincount(indices, weights, len(matrix)).astype(np.float64)
    rows, columns = np.concatenate([i, j]), np.concatenate([j, i])
    is_held = np.ones(len(rows))
    if matrix is not None and len(rows):
        is_held = np.ravel(matrix[rows, columns]) != 0
    copies = np.tile(np.sum(np.reshape(is_held, (2, -1)), axis=0), 2)
    shares = np.tile(weights, 2) * is_held / np.maximum(copies, 1)
    if hasattr(matrix, "tocoo"):
        return type(matrix)((shares, (rows, columns)), shape=matrix.shape)
    gradient = np.zeros((count, count))
    np.add.at(gradient, (rows, columns), shares)
    return gradient
