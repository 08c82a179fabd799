"""Pictures with matplotlib. Each takes axes, or makes them, and returns them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, floats
from ._distance import Line, matching_distance
from ._explain import Explanation
from ._module import Module, chosen_scale, grade_box, unwrap
from ._progress import require

require("matplotlib", "matplotlib", "plot")

from matplotlib import colors, pyplot, ticker  # noqa: E402
from matplotlib.axes import Axes  # noqa: E402

__all__ = ["cloud", "heatmap", "image", "landscape", "module", "witness"]

_COLOURS = ("#0072b2", "#d55e00")
_RING: dict[str, Any] = {"s": 110, "facecolors": "none", "linewidths": 1.5, "zorder": 3}
_RESOLUTION = 300


def _text(label: str) -> str:
    """Between two dollar signs, matplotlib would set mathematics."""
    return label.replace("$", r"\$")


def _axes(ax: Axes | None) -> Axes:
    return pyplot.subplots(layout="constrained")[1] if ax is None else ax


def _padded(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    padding = np.where(high > low, 0.05 * (high - low), np.maximum(0.5, 1e-3 * np.abs(high)))
    return low - padding, high + padding


def _draw_modules(
    modules: Sequence[Module], axes: Sequence[Axes], labels: Sequence[str] | None, colorbar: bool
) -> None:
    """Over one box and with one scale of shades."""
    low, high = _padded(*grade_box(modules))
    xs, ys = (low + np.outer((np.arange(_RESOLUTION) + 0.5) / _RESOLUTION, high - low)).T
    functions = [own.hilbert_function(xs, ys) for own in modules]
    largest = max(2, *(int(function.max()) for function in functions))
    for own, function, ax, colour in zip(modules, functions, axes, _COLOURS, strict=False):
        light = 0.82 + 0.18 * np.array(colors.to_rgb(colour))
        shades = ax.imshow(
            np.ma.masked_equal(function, 0),
            cmap=colors.LinearSegmentedColormap.from_list(
                "", [tuple(light), colors.to_rgb(colour)]
            ),
            norm=colors.LogNorm(1, largest),
            extent=(low[0], high[0], low[1], high[1]),
            origin="lower",
            aspect="auto",
            interpolation="nearest",
        )
        names = own.labels if labels is None else labels
        ax.set(xlabel=_text(names[0]), ylabel=_text(names[1]))
        if colorbar:
            ticks = np.unique(np.geomspace(1, largest, 5).round())
            bar = ax.figure.colorbar(shades, ax=ax, label="dimension", ticks=ticks, format="%d")
            bar.ax.yaxis.set_minor_locator(ticker.NullLocator())


def module(
    m: Module, *, ax: Axes | None = None, labels: Sequence[str] | None = None, colorbar: bool = True
) -> Axes:
    """The Hilbert function: the module's dimension at each grade, where white is 0."""
    ax = _axes(ax)
    _draw_modules([m], [ax], labels, colorbar)
    return ax


def landscape(
    modules: Module | Iterable[Module],
    xs: ArrayLike | None = None,
    ys: ArrayLike | None = None,
    *,
    level: int = 1,
    ax: Axes | None = None,
    labels: Sequence[str] | None = None,
    colorbar: bool = True,
) -> Axes:
    """One ``level`` of a module's landscape, or of a group's mean.

    By default the grid ``xs``, ``ys`` covers the modules' grades.
    """
    group = [modules] if isinstance(modules, Module) else list(modules)
    if not group or level < 1:
        raise ValueError("a landscape needs at least one module, and a level from 1")
    default = np.linspace(*_padded(*grade_box(group)), 64).T
    across, up = (
        default[k] if own is None else floats(own, "a grid") for k, own in enumerate((xs, ys))
    )
    mean = sum(own.landscape(across, up, level)[-1] for own in group) / len(group)
    ax, names = _axes(ax), group[0].labels if labels is None else labels
    shades = ax.pcolormesh(across, up, mean, vmin=0, shading="nearest", rasterized=True)
    ax.set(xlabel=_text(names[0]), ylabel=_text(names[1]))
    if colorbar:
        ax.figure.colorbar(shades, ax=ax, label=f"{'mean ' * (len(group) > 1)}landscape {level}")
    return ax


def _scaled_line(line: Line, scale: tuple[float, float]) -> tuple[Floats, Floats]:
    direction = np.multiply(line.direction, scale)
    return np.multiply(line.point, scale), direction / direction.max()


def _draw_diagrams(
    ax: Axes, diagrams: list[Floats], pair: list[Floats | None], names: Sequence[str]
) -> None:
    ends = np.concatenate([diagram.ravel() for diagram in diagrams])
    finite = ends[np.isfinite(ends)] if np.isfinite(ends).any() else np.zeros(1)
    low, high = (
        float(end[0]) for end in _padded(finite.min(keepdims=True), finite.max(keepdims=True))
    )
    ax.plot([low, high], [low, high], color="grey", linewidth=1)
    if np.isinf(ends).any():
        ax.axhline(high, color="grey", linewidth=1, label="never dies")
    for diagram, name, colour, size in zip(diagrams, names, _COLOURS, (22, 7), strict=True):
        births, deaths = np.minimum(diagram, high).T
        ax.scatter(births, deaths, size, colour, label=_text(name), rasterized=len(births) > 2000)
    if shown := [np.minimum(bar, high) for bar in pair if bar is not None]:
        births, deaths = np.transpose(shown + [np.full(2, shown[0].mean())] * (2 - len(shown)))
        ax.plot(births, deaths, color="black", linewidth=1.5)
        ax.scatter(births[: len(shown)], deaths[: len(shown)], edgecolors="black", **_RING)
    ax.set(xlabel="birth (weighted position on the line)", ylabel="death")
    ax.legend(loc="lower right")


def witness(
    a: Module,
    b: Module,
    *,
    ax: Sequence[Axes] | NDArray[np.object_] | None = None,
    names: Sequence[str] = ("a", "b"),
    labels: Sequence[str] | None = None,
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
) -> NDArray[np.object_]:
    """On three axes: the witness line over each Hilbert function, and the diagrams along it.

    Rings mark the pair of bars that sets the distance. Only the diagrams are in scaled units.
    """
    if ax is None:
        ax = pyplot.subplots(1, 3, figsize=(13, 4), layout="constrained")[1]
    if (axes := np.ravel(np.asarray(ax, dtype=object))).size != 3:
        raise ValueError("ax must be three axes, as from pyplot.subplots(1, 3)")
    factors = chosen_scale([a, b], scale, normalize)
    found = matching_distance(a, b, exact=True, scale=factors)
    point, direction = _scaled_line(found.witness, factors)
    diagrams = [own.scaled(*factors).diagram(point, direction) for own in (a, b)]
    places = _native.decisive_pair(diagrams[0].tobytes(), diagrams[1].tobytes())
    pair = [
        None if at is None else diagram[at] for diagram, at in zip(diagrams, places, strict=True)
    ]
    _draw_modules([a, b], list(axes), labels, colorbar=True)
    corner = _padded(*grade_box([a, b]))[1] * factors
    with np.errstate(divide="ignore", invalid="ignore"):
        last = np.nanmin((corner - point) / direction)
        for own, name, bar in zip(axes, names, pair, strict=False):
            own.set(title=_text(name), autoscale_on=False)
            # Past the box nothing changes, so its edge stands in for the rest of the line.
            line = np.vstack([point + np.outer([-last - 1, last], direction), corner]) / factors
            own.plot(*line.T, color="black", linewidth=2)
            if bar is not None:
                ends = np.fmin(point + bar[:, None] / direction[::-1], corner) / factors
                own.scatter(*ends.T, edgecolors="black", clip_on=False, **_RING)
    _draw_diagrams(axes[2], diagrams, pair, names)
    axes[2].set_title(f"matching distance {found.lower:.6g}")
    return axes


def heatmap(
    a: Module,
    b: Module,
    *,
    ax: Axes | None = None,
    resolution: int = 32,
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
) -> Axes:
    """The weighted bottleneck distance over all lines, with a ring around the witness.

    Slopes are in scaled units. There are ``resolution`` squared lines of each of the four types.
    """
    factors, (low, high) = chosen_scale([a, b], scale, normalize), grade_box([a, b])
    found, extent = matching_distance(a, b, exact=True, scale=factors), (high - low) * factors
    if np.isinf(found.lower) or resolution < 1:
        raise ValueError(
            "a heat map needs a positive resolution and a finite distance; see Module.clipped"
        )
    centres = ((np.arange(2 * resolution) + 0.5) / resolution - 1).tolist()
    slices = [
        (across > 0, up < 0, 1 - abs(across), abs(up) * extent[int(up > 0)])
        for up in centres
        for across in centres
    ]
    values = np.reshape(
        _native.along_slices(unwrap(a), unwrap(b), factors, slices), (len(centres), -1)
    )
    ax = _axes(ax)
    shades = ax.imshow(
        values, vmin=0, vmax=found.lower or 1, extent=(-1, 1, -1, 1), origin="lower", aspect="auto"
    )
    ax.figure.colorbar(shades, ax=ax, label="weighted bottleneck distance")
    point, (right, up) = _scaled_line(found.witness, factors)
    along = np.clip((point - low * factors) / np.where(extent > 0, extent, 1), 0, 1)
    ax.scatter(up - right, along[1] - along[0], edgecolors="red", clip_on=False, **_RING)
    ax.set_xticks([-1, -0.5, 0, 0.5, 1], ["0", "0.5", "1", "2", "∞"])
    entries = [f"{a.labels[axis]}\n{high[axis]:.3g}" for axis in (0, 1)]
    ax.set_yticks([-1, 0, 1], [_text(entries[0]), "corner", _text(entries[1])])
    ax.set(
        xlabel="slope of the line",
        ylabel="where it enters the grades' box",
        title=f"matching distance {found.lower:.6g}",
    )
    return ax


def cloud(
    explanation: Explanation,
    input: int,
    points: ArrayLike,
    *,
    function: ArrayLike | None = None,
    bifil: str = "function",
    ax: Axes | None = None,
) -> Axes:
    """One input's points by their first two coordinates, with those ringed that set the distance.

    The options are those of `Explanation.point_gradient`. Points that span a scale are joined.
    """
    ax, spans = _axes(ax), explanation.spans(input, points, function, bifil)
    flat = np.pad(floats(points, "points"), ((0, 0), (0, 1)))[:, :2]
    many = len(flat) > 2000
    ax.scatter(flat[:, 0], flat[:, 1], 1 if many else 8, _COLOURS[input], rasterized=many)
    marked = np.zeros(len(flat), dtype=bool)
    if function is not None:
        marked |= explanation.function_gradient(input, function).ravel() != 0
    for indices in (indices for _, groups in spans for indices, _ in groups):
        ax.plot(*flat[[*indices, indices[0]]].T, color="red", linewidth=1.5)
        marked[indices] = True
    ax.scatter(flat[marked, 0], flat[marked, 1], edgecolors="red", **_RING)
    ax.set_aspect("equal")
    return ax


def image(
    explanation: Explanation,
    input: int,
    pixels: ArrayLike,
    *,
    ax: Axes | None = None,
    **options: Any,
) -> Axes:
    """One input's first parameter in grey, with the pixels ringed whose values set the distance.

    The ``options`` are those of `Explanation.gradient`. Of a volume, the slice with the most marks
    is shown.
    """
    ax, marked = _axes(ax), np.abs(explanation.gradient(input, pixels, **options)).sum(axis=-1)
    grey = floats(pixels, "pixels")[..., (options.get("channels") or [1])[0] - 1]
    if grey.ndim == 3:
        shown = int(np.count_nonzero(marked, axis=(1, 2)).argmax())
        grey, marked = grey[shown], marked[shown]
        ax.set_title(f"slice {shown}")
    ax.imshow(grey, cmap="gray")
    rows, columns = np.nonzero(marked)
    ax.scatter(columns, rows, edgecolors="red", **_RING)
    ax.set(xlabel="column", ylabel="row")
    return ax
