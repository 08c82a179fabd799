"""Pictures of modules, and of the lines across them."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib import colors, ticker
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from .. import _native
from .._arrays import Floats, floats, pair
from .._framing import frame, grade_box
from .._groups.grid import even_grid
from .._module import Module, unwrap
from .._search import Search
from ._style import COLOURS, RING, SeveralAxes, one_axes, several_axes, text

_RESOLUTION = 300
_BETTI = ("generators", "green"), ("relations", "red"), ("syzygies", "gold")


def _padded_box(modules: Sequence[Module]) -> tuple[Floats, Floats]:
    for shown in modules:
        unwrap(shown).require_two()
    low, high = grade_box(modules)
    padding = np.where(high > low, 0.05 * (high - low), np.maximum(0.5, 1e-3 * np.abs(high)))
    return low - padding, high + padding


def _limits(xlim: ArrayLike | None, ylim: ArrayLike | None) -> list[tuple[float, float] | None]:
    limits = [None if limit is None else pair(limit, "a limit") for limit in (xlim, ylim)]
    if not all(limit is None or -np.inf < limit[0] < limit[1] < np.inf for limit in limits):
        raise ValueError("xlim and ylim must each be two finite numbers, the smaller first")
    return limits


def _title(lower: float, upper: float, is_exact: bool, is_rounding: bool) -> str:
    if is_rounding:
        return "matching distance 0, up to rounding"
    title = f"matching distance {lower:.6g}"
    return title if is_exact else f"{title} to {upper:.6g}"


def _draw_modules(
    modules: Sequence[Module],
    axes: Sequence[Axes],
    window: ArrayLike,
    labels: Sequence[str] | None,
    colorbar: bool,
) -> None:
    """Over one box and with one scale of shades."""
    low, high = np.transpose(window)
    xs, ys = (low + np.outer((np.arange(_RESOLUTION) + 0.5) / _RESOLUTION, high - low)).T
    functions = [shown.hilbert_function(xs, ys) for shown in modules]
    largest = max(2, *(int(function.max()) for function in functions))
    for shown, function, ax, colour in zip(modules, functions, axes, COLOURS, strict=False):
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
        names = shown.labels if labels is None else labels
        ax.set(xlabel=text(names[0]), ylabel=text(names[1]))
        if colorbar:
            ticks = np.unique(np.geomspace(1, largest, 5).round())
            bar = ax.figure.colorbar(
                shades, ax=ax, label="features that are there", ticks=ticks, format="%d"
            )
            bar.ax.yaxis.set_minor_locator(ticker.NullLocator())


def module(
    m: Module,
    *,
    ax: Axes | None = None,
    labels: Sequence[str] | None = None,
    colorbar: bool = True,
    xlim: ArrayLike | None = None,
    ylim: ArrayLike | None = None,
    betti: bool = False,
) -> Axes:
    """The Hilbert function: how many features are there at each grade, where white is none.

    Args:
        m: The module.
        ax: The axes to draw on; by default new ones.
        labels: Names for the two parameters; by default the module's own.
        colorbar: Whether to add one.
        xlim, ylim: The range of each parameter to show; by default all grades.
        betti: Whether to mark `Module.betti`, in RIVET's colours. A dot's area is its number.

    Example:
        >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
        >>> md.plot.module(bar, labels=["age", "radius"]).get_xlabel()
        'age'
    """
    ax = one_axes(ax)
    boxes = zip(_limits(xlim, ylim), np.transpose(_padded_box([m])), strict=True)
    _draw_modules([m], [ax], [limit or tuple(whole) for limit, whole in boxes], labels, colorbar)
    if betti:
        ax.autoscale(False)
        for (grades, counts), (name, colour) in zip(m.betti(), _BETTI, strict=True):
            ax.scatter(grades[:, 0], grades[:, 1], 20 * counts, colour, alpha=0.7, label=name)
        ax.legend(loc="upper right", fontsize="small")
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
    """One level of `Module.landscape`, for a module or as the mean of a group.

    Args:
        modules: One module, or several.
        xs, ys: The grid; by default one that covers their grades, in equal steps, which is fastest.
        level: Which one, from 1.
        ax: The axes to draw on; by default new ones.
        labels: Names for the two parameters; by default the module's own.
        colorbar: Whether to add one.

    Example:
        >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
        >>> md.plot.landscape([bar, bar.scaled(2, 1)]).get_ylabel()
        'second parameter'
    """
    group = [modules] if isinstance(modules, Module) else list(modules)
    if not group or level < 1:
        raise ValueError("a landscape needs at least one module, and a level from 1")
    default = even_grid(*_padded_box(group), 64)
    across, up = (
        default[k] if given is None else floats(given, "a grid") for k, given in enumerate((xs, ys))
    )
    mean = sum(member.landscape(across, up, level)[-1] for member in group) / len(group)
    ax = one_axes(ax)
    names = group[0].labels if labels is None else labels
    shades = ax.pcolormesh(across, up, mean, vmin=0, shading="nearest", rasterized=True)
    ax.set(xlabel=text(names[0]), ylabel=text(names[1]))
    if colorbar:
        ax.figure.colorbar(shades, ax=ax, label=f"{'mean ' * (len(group) > 1)}landscape {level}")
    return ax


def _draw_diagrams(ax: Axes, sight: dict[str, Any], names: Sequence[str], label: str) -> None:
    decisive = [bar for bar in sight["decisive"] if bar is not None]
    ends = [*sight["window"][sight["axis"]], *filter(np.isfinite, np.ravel(decisive))]
    low, high = min(ends), max(ends)
    never, top = high + 0.05 * (high - low), high + 0.1 * (high - low)
    diagrams = [np.reshape(bars, (-1, 2)) for bars in sight["diagrams"]]
    ax.plot([low, top], [low, top], color="grey", linewidth=1)
    if any(np.isinf(bars).any() for bars in diagrams):
        ax.axhline(never, color="grey", linewidth=1, label="never dies")
    styles = zip(COLOURS, (22, 12), "o^", strict=True)
    for bars, name, (colour, size, marker) in zip(diagrams, names, styles, strict=True):
        in_view = bars[np.all(np.isinf(bars) | (bars <= high), axis=1)]
        births, deaths = np.minimum(in_view, never).T
        many = len(births) > 2000
        ax.scatter(births, deaths, size, colour, marker=marker, label=text(name), rasterized=many)
    if shown := [np.minimum(bar, never) for bar in decisive]:
        births, deaths = np.transpose(shown + [np.full(2, shown[0].mean())] * (2 - len(shown)))
        ax.plot(births, deaths, color="black", linewidth=1.5)
        ax.scatter(births[: len(shown)], deaths[: len(shown)], edgecolors="black", **RING)
    ax.set(xlim=(low, top), xlabel=f"birth ({text(label)})")
    ax.set(ylim=(low, top), ylabel=f"death ({text(label)})")
    ax.legend(loc="lower right")


def witness(
    a: Module,
    b: Module,
    *,
    ax: SeveralAxes | None = None,
    names: Sequence[str] = ("a", "b"),
    labels: Sequence[str] | None = None,
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
    xlim: ArrayLike | None = None,
    ylim: ArrayLike | None = None,
    time_limit: float | None = None,
) -> NDArray[np.object_]:
    """The line along which two modules differ most, over each one, and the diagrams along it.

    Rings mark the pair of bars that sets the distance. All axes are in the modules' own units.

    Args:
        a, b: The modules.
        ax: Three axes; by default new ones.
        names: What to call the modules.
        labels: Names for the two parameters; by default the module's own.
        scale, normalize, time_limit: As in `matching_distance`.
        xlim, ylim: The range of each parameter to show. By default they hold the long bars and
            most grades, but no outliers.

    Example:
        >>> a, b = (md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5))
        >>> md.plot.witness(a, b, xlim=(0, 6))[2].get_title()
        'matching distance 1'
    """
    framed = frame([a, b], scale, normalize)
    search = Search(exact=True, time_limit=time_limit)
    limits = _limits(xlim, ylim)
    axes = several_axes(ax, 3, "three")
    sight = _native.sight(framed.native, search, limits)
    _draw_modules([a, b], list(axes), sight["window"], labels, colorbar=True)
    for panel, name, ends in zip(axes, names, sight["ends"], strict=False):
        panel.set(title=text(name), autoscale_on=False)
        panel.plot(*np.transpose(sight["path"]), color="black", linewidth=2, clip_on=False)
        if ends is not None:
            inside = np.clip(ends, *np.transpose(sight["window"]))
            panel.scatter(*inside.T, edgecolors="black", clip_on=False, **RING)
    _draw_diagrams(axes[2], sight, names, (a.labels if labels is None else labels)[sight["axis"]])
    axes[2].set_title(_title(**sight["interval"]))
    return axes


def heatmap(
    a: Module,
    b: Module,
    *,
    ax: Axes | None = None,
    resolution: int | None = None,
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
    time_limit: float | None = None,
) -> Axes:
    """The weighted bottleneck distance along all lines, with a ring around the witness.

    Args:
        a, b: The modules.
        ax: The axes to draw on; by default new ones.
        resolution: Half the number of lines along each side; by default 32, or fewer for large
            modules.
        scale, normalize: As in `matching_distance`. Slopes are in the scaled units.
        time_limit: The seconds for all of it. The map gets coarser to keep to them.

    Example:
        >>> a, b = (md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in (4, 5))
        >>> md.plot.heatmap(a, b, resolution=8).images[0].get_array().shape
        (16, 16)
    """
    framed = frame([a, b], scale, normalize)
    search = Search(exact=True, time_limit=time_limit)
    refusal = "a heat map needs a positive resolution and a finite distance; see Module.clipped"
    if resolution is not None and resolution < 1:
        raise ValueError(refusal)
    survey = _native.survey(framed.native, search, resolution)
    if not (values := survey["values"]):
        raise ValueError(refusal)
    ax = one_axes(ax)
    rows = np.reshape(values, (round(len(values) ** 0.5), -1))
    most = max(survey["interval"]["lower"], *values) if any(values) else 1
    shades = ax.imshow(
        rows, vmin=0, vmax=most, extent=(-1, 1, -1, 1), origin="lower", aspect="auto"
    )
    ax.figure.colorbar(shades, ax=ax, label="weighted bottleneck distance")
    across, up = survey["witness"]
    ax.scatter(across, up, edgecolors="red", clip_on=False, **RING)
    ticks = np.linspace(-1, 1, 5)
    starts = [f"{entry:.3g}" for entry in survey["entries"]]
    ax.set_xticks(ticks, ["0", "0.5", "1", "2", "∞"])
    ax.set_yticks(ticks, [*starts[:2], "corner", *starts[3:]])
    ax.set(
        xlabel="slope of the line",
        ylabel=text("where it starts: {} (below), {} (above)".format(*a.labels)),
        title=_title(**survey["interval"]),
    )
    return ax
