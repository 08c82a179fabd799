"""The grid on which samples are compared, and their values there. No label is used."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from .._arrays import Floats, floats, pair
from .._framing import grade_box
from .._module import Module, unwrap

Feature = Literal["landscape", "hilbert"]

# The points along each side of the first, coarse look.
_PILOT = 20

# The fine grid ends where a quarter of the samples no longer change by this share of the most.
_QUIET = 0.1

# The most points that each side of the grid gets for the rest of the box, and for what lies beyond.
_IN_BOX = 12
_BEYOND_BOX = 12

# With those, a side has at most so many points more.
MOST_OUTER = 2 * (_IN_BOX + _BEYOND_BOX)


def even_grid(low: Floats, high: Floats, count: int) -> list[Floats]:
    """About ``count²`` points that cover a box. One step is a multiple of the other, so that many
    share a line of slope 1, of which a landscape needs one barcode."""
    sides = np.where(high > low, high - low, max(np.max(high - low), 0) or 1.0)
    ratio = sides.max() / sides.min()
    # Up to a ratio of 4 the steps are equal, and beyond that the longer side takes several at once.
    stride = np.where(sides > sides.min(), np.ceil(ratio / 4), 1)
    steps = stride * np.sqrt(np.prod(sides / stride)) / (count - 1)
    return [
        start + step * np.arange(np.ceil(side / step - 1e-9) + 1)
        for start, side, step in zip(low, sides, steps, strict=True)
    ]


@dataclass(frozen=True)
class Sampled:
    """The samples' values, of shape ``(samples, len(ys), len(xs))``, and where they were taken."""

    values: Floats
    feature: Feature
    axes: tuple[str, str]
    xs: Floats
    ys: Floats
    scale: tuple[float, float]
    # For each axis, the range in which the grid is fine.
    window: tuple[tuple[float, float], ...]
    # Values that differ by no more may be equal.
    rounding: float


def _box(modules: Sequence[Module]) -> tuple[Floats, Floats]:
    """Around the grades of nearly all samples, so that one outlier does not set the scale."""
    for module in modules:
        unwrap(module).require_two()
    present = [module for module in modules if len(module.generators)]
    boxes = np.array([grade_box([module]) for module in present] or np.zeros((1, 2, 2)))
    low = np.quantile(boxes[:, 0], 0.05, axis=0)
    high = np.quantile(boxes[:, 1], 0.95, axis=0)
    return low, np.where(high > low, high, low + np.maximum(1, abs(low)))


def _values(scaled: Sequence[Module], feature: Feature, xs: Floats, ys: Floats) -> Floats:
    def on_grid(module: Module) -> Floats:
        if feature == "hilbert":
            return np.sqrt(module.hilbert_function(xs, ys), dtype=np.float64)
        return np.asarray(module.landscape(xs, ys)[0])

    _native.admit([4 * len(scaled), len(xs), len(ys)])
    with ThreadPoolExecutor(_native.cores()) as pool:
        return np.array(list(pool.map(on_grid, scaled)))


def _busy_range(ticks: Floats, changes: Floats, grades: Floats) -> Floats:
    """``changes`` is by sample, by step from one tick to the next, and by the other axis."""
    amounts = np.quantile(abs(changes), 0.75, axis=0).max(axis=1)
    busy = np.flatnonzero(amounts > _QUIET * amounts.max())
    # Many small features can lie between two ticks.
    usual = np.quantile(grades, [0.1, 0.9]).clip(ticks[0], ticks[-1]) if grades.size else grades
    marks = np.concatenate([ticks[busy], ticks[busy + 1], usual])
    has_range = marks.size > 0 and marks.min() < marks.max()
    return np.array([marks.min(), marks.max()]) if has_range else ticks[[0, -1]]


def _extended(fine: Floats, box: tuple[float, float], grades: Floats) -> Floats:
    """With some points for the rest of the box, and for the grades of the few samples beyond it."""
    step = fine[1] - fine[0]
    outer = []
    for end, limit, beyond in [
        (fine[0], box[0], grades[grades < box[0]]),
        (fine[-1], box[1], grades[grades > box[1]]),
    ]:
        outer += np.linspace(end, limit, _IN_BOX + 1).tolist()
        outer += np.quantile(np.unique([limit, *beyond]), np.linspace(0, 1, _BEYOND_BOX)).tolist()
    # On the fine grid's lattice they share its lines.
    places = np.round((np.array(outer) - fine[0]) / step)
    return np.unique(fine[0] + step * np.concatenate([places, np.arange(len(fine))]))


def _given_axes(grid: Sequence[ArrayLike]) -> list[Floats]:
    axes = [floats(ticks, "grid") for ticks in grid]
    for ticks in axes:
        is_axis = ticks.ndim == 1 and len(ticks) > 1 and np.isfinite(ticks).all()
        if len(axes) != 2 or not is_axis or np.any(np.diff(ticks) <= 0):
            raise ValueError("grid must be (xs, ys), each with at least two increasing numbers")
    return axes


def sampled(
    modules: Sequence[Module],
    feature: Feature,
    resolution: int,
    scale: ArrayLike | None,
    grid: Sequence[ArrayLike] | None,
) -> Sampled:
    low, high = _box(modules)
    factors = 1 / (high - low) if scale is None else np.array(pair(scale, "scale"))
    if not np.all((factors > 0) & np.isfinite(factors)):
        raise ValueError("scale must be two positive numbers")
    scaled = [module.scaled(*factors) for module in modules]
    low = low * factors
    high = high * factors

    if grid is None:
        xs, ys = even_grid(low, high, _PILOT)
        pilot = _values(scaled, feature, xs, ys)
        grades = np.vstack([part for one in scaled for part in (one.generators, one.relations)])
        across = _busy_range(xs, np.diff(pilot, axis=2).swapaxes(1, 2), grades[:, 0])
        up = _busy_range(ys, np.diff(pilot, axis=1), grades[:, 1])
        first, last = np.transpose([across, up])
        fine = even_grid(first, last, resolution)
        xs, ys = (_extended(fine[k], (low[k], high[k]), grades[:, k]) for k in (0, 1))
        ticks = [xs / factors[0], ys / factors[1]]
    else:
        ticks = _given_axes(grid)
        xs, ys = fine = [ticks[0] * factors[0], ticks[1] * factors[1]]

    return Sampled(
        values=_values(scaled, feature, xs, ys),
        feature=feature,
        axes=next((module for module in modules if any(module._labels)), modules[0]).labels,
        xs=ticks[0],
        ys=ticks[1],
        scale=(float(factors[0]), float(factors[1])),
        window=tuple((fine[k][0] / factors[k], fine[k][-1] / factors[k]) for k in (0, 1)),
        rounding=64 * float(np.spacing(np.abs([*low, *high]).max())),
    )
