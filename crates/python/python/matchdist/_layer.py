"""What the layers for JAX and PyTorch have in common.

The native part tells only which value sets each end of a bar. The framework gathers those values
and pushes them onto the line, and so has the derivative by both.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import natural, simplex_lists

Simplices = Iterable[Iterable[int]]

# Beyond this, a difference of two values could overflow.
_LARGEST = 1e150


class _Cells(tuple[tuple[int, ...], ...]):
    """Simplices that are hashed once, since each call looks up its compiled code by them."""

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash


def _cells(simplices: Simplices, as_is: bool) -> _Cells:
    return _Cells(map(tuple, simplex_lists(simplices, as_is)))


@lru_cache(maxsize=8)
def _cells_of_array(content: bytes, dtype: Any, shape: tuple[int, ...], as_is: bool) -> _Cells:
    return _cells(np.frombuffer(content, dtype).reshape(shape), as_is)


def _remembered_cells(simplices: Any, as_is: bool) -> _Cells:
    """An array of integers is known again by its bytes, which is far faster than reading it."""
    is_array = hasattr(simplices, "tobytes") and not np.ma.isMaskedArray(simplices)
    if is_array and simplices.dtype.kind in "iu":
        return _cells_of_array(simplices.tobytes(), simplices.dtype, simplices.shape, as_is)
    return _cells(simplices, as_is)


@lru_cache(maxsize=8)
def _native_layer(
    sides: tuple[int, ...], dim: int, periodic: bool, simplices: tuple[tuple[int, ...], ...] | None
) -> _native.Layer:
    if simplices is None:
        return _native.Layer.on_grid(sides, dim, periodic)
    return _native.Layer.on_simplices(sides[0], simplices, dim)


def _weights(library: Any, directions: Any, least: Any) -> Any:
    """As in `Module.diagram`. Where a direction has zeros, those parameters alone count."""
    grows = directions > 0
    return library.where(grows, least / library.where(grows, directions, 1), 1)


@dataclass(frozen=True)
class Plan:
    """All of a call but its arrays. Equal ones share their compiled code."""

    dim: int
    k: int
    channels_first: bool
    periodic: bool
    simplices: tuple[tuple[int, ...], ...] | None

    @classmethod
    def of(
        cls,
        dim: int,
        k: int,
        channels_first: bool,
        periodic: bool,
        simplices: Simplices | None,
        as_is: bool,
    ) -> Plan:
        if periodic and simplices is not None:
            raise ValueError("periodic is for images and volumes, not for simplices")
        if natural(k, "k") == 0:
            raise ValueError("k must be at least 1")
        cells = None if simplices is None else _remembered_cells(simplices, as_is)
        return cls(natural(dim, "dim"), int(k), bool(channels_first), bool(periodic), cells)

    def check(
        self, images: Sequence[int], points: Sequence[int], directions: Sequence[int]
    ) -> None:
        """Of these shapes."""
        shape = tuple(images)
        if len(points) != 2 or points[1] not in (2, 3) or tuple(points) != tuple(directions):
            raise ValueError(
                "points and directions must each have the shape (lines, 2) or (lines, 3), "
                f"not {tuple(points)} and {tuple(directions)}"
            )
        if self.simplices is not None and len(shape) != 3:
            raise ValueError(f"with simplices, a batch has three axes, not the shape {shape}")
        if self.simplices is None and len(shape) not in (4, 5):
            raise ValueError(
                f"a batch of images has four axes, and one of volumes five, not the shape {shape}"
            )
        if (channels := shape[1 if self.channels_first else -1]) != points[1]:
            raise ValueError(
                f"the lines have {points[1]} parameters, but a batch of the shape {shape} has "
                f"{channels} channels with channels_first={self.channels_first}"
            )
        if not 0 < math.prod(shape[1:]) < 2**31:
            raise ValueError("a sample must have at least one value, and fewer than 2**31")
        _native.admit([shape[0], points[0], self.k, 2])

    def ends(self, images: Any, points: Any, directions: Any) -> NDArray[np.int32]:
        """For each sample, line, bar and end, the flat index of its value in the sample, or -1."""
        arrays = {"images": images, "points": points, "directions": directions}
        for name, array in arrays.items():
            largest = min(_LARGEST, float(np.finfo(array.dtype).max))
            if not (is_valid := abs(array) <= largest).all():
                index = np.argwhere(~is_valid)[0].tolist()
                raise ValueError(f"{name}{index} is {array[tuple(index)]}, which is not valid")
        if np.any(directions < 0) or not directions.any(axis=1).all():
            raise ValueError("a direction must not be negative in any parameter, nor zero in all")
        shape = len(images), len(points), self.k, 2
        if 0 in shape:
            return np.zeros(shape, np.int32)
        values = np.moveaxis(images, 1, -1) if self.channels_first else images
        rates = directions.astype(np.float64)
        weights = _weights(np, rates, rates.min(axis=1, keepdims=True))
        lines = [list(zip(*line, strict=True)) for line in zip(weights, points, strict=True)]
        layer = _native_layer(values.shape[1:-1], self.dim, self.periodic, self.simplices)
        return layer.ends(np.asarray(values, np.float64), lines, self.k).reshape(shape)

    def bars(
        self,
        library: Any,
        gather: Callable[[Any, Any], Any],
        arrays: Sequence[Any],
        ends: Any,
    ) -> Any:
        """The heights of the ``ends``. ``gather`` takes entries from each row of a table."""
        images, points, directions = arrays
        batch, lines, k, _ = ends.shape
        values = library.moveaxis(images, 1, -1) if self.channels_first else images
        indices = ends.clip(0)
        flat = values.reshape(batch, math.prod(values.shape[1:]))
        taken = gather(flat, indices.reshape(batch, lines * k * 2)).reshape(ends.shape)

        channels = library.moveaxis(indices % points.shape[1], 1, 0).reshape(lines, batch * k * 2)

        def of_line(table: Any) -> Any:
            return library.moveaxis(gather(table, channels).reshape(lines, batch, k, 2), 0, 1)

        weights = _weights(library, directions, library.amin(directions, 1)[:, None])
        heights = library.where(ends < 0, 0, of_line(weights) * (taken - of_line(points)))
        # In single precision, rounding could put a death before its birth.
        births = heights[..., :1]
        return library.where(heights < births, births, heights)
