"""The picture of a test of groups."""

from typing import Any

import numpy as np
from matplotlib import pyplot
from numpy.typing import NDArray

from .._groups import GroupComparison
from ._style import SeveralAxes, several_axes, text


def _limits(result: GroupComparison) -> dict[str, Any]:
    """Where the grid is fine, widened to hold the clearest point of each region."""
    grid = result.xs, result.ys
    limits = [list(ends) for ends in result._window or [ticks[[0, -1]] for ticks in grid]]
    for region in result._regions():
        for ends, ticks, place in zip(limits, grid, region.clearest[::-1], strict=True):
            if ticks[place] < ends[0]:
                ends[0] = ticks[max(place - 1, 0)]
            if ticks[place] > ends[1]:
                ends[1] = ticks[min(place + 1, len(ticks) - 1)]
    return {"xlim": limits[0], "ylim": limits[1]}


def _unit(result: GroupComparison) -> tuple[str, float]:
    """What the colours measure, and what takes the means to that."""
    if result.feature == "hilbert":
        return "root of the number of features", 1.0
    if result.scale is None:
        return "landscape, in scaled units", 1.0
    return text(f"landscape, in units of {result.axes[1]}"), 1 / result.scale[1]


def _draw(result: GroupComparison, axes: NDArray[np.object_], heading: str) -> None:
    names = list(result.means)
    unit, factor = _unit(result)
    means = factor * np.array(list(result.means.values()))
    grid = result.xs, result.ys
    for panel, name, mean in zip(axes, names, means, strict=False):
        shades = panel.pcolormesh(*grid, mean, vmin=0, vmax=means.max() or 1, rasterized=True)
        panel.set_title(text(f"{heading}{name} ({result.counts[name]} samples)"))
    panel.figure.colorbar(shades, ax=panel, label=f"mean {unit}")

    last = axes[-1]
    if len(names) == 2:
        difference = means[1] - means[0]
        label = text(f"{names[1]} less {names[0]}")
        most = abs(difference).max() or 1
        style = {"cmap": "RdBu_r", "vmin": -most, "vmax": most}
    else:
        difference = np.ptp(means, axis=0)
        label = "largest mean less smallest"
        style = {"cmap": "Reds", "vmin": 0, "vmax": difference.max() or 1}
    shades = last.pcolormesh(*grid, difference, rasterized=True, **style)
    last.figure.colorbar(shades, ax=last, label=f"{label}:\n{unit}")
    # A rim of zeros closes the outline at the edges of the grid.
    xs, ys = (np.pad(ticks, 1, "reflect", reflect_type="odd") for ticks in grid)
    for region in result._regions():
        last.contour(xs, ys, np.pad(region.points, 1), [0.5], colors="black", linewidths=1.2)
    remark = "outlined: significant" if result.significant.any() else "nothing is significant"
    last.set_title(f"p = {result.pvalue:.3g}; {remark}")
    for panel in axes:
        panel.set(xlabel=text(result.axes[0]), ylabel=text(result.axes[1]), **_limits(result))


def groups(result: GroupComparison, *, ax: SeveralAxes | None = None) -> NDArray[np.object_]:
    """Each group's mean on one scale, and their difference with the significant part outlined.

    With more than two groups, that is the largest mean less the smallest. Each module of a row gets
    a row of pictures.

    Args:
        result: That of `compare_groups` or `relate_outcome`.
        ax: One axes for each group and one more, for each module; by default new ones.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in range(4, 10)]
        >>> [ax.get_title() for ax in md.plot.groups(md.compare_groups(bars, "aaabbb"))[:2]]
        ['a (3 samples)', 'b (3 samples)']
    """
    parts = result.parts or (result,)
    columns = len(result.means) + 1
    if ax is None:
        size = 4.4 * columns, 4 * len(parts)
        ax = pyplot.subplots(len(parts), columns, figsize=size, layout="constrained")[1]
    axes = several_axes(ax, len(parts) * columns, str(len(parts) * columns))
    for number, (part, row) in enumerate(zip(parts, axes.reshape(-1, columns), strict=True)):
        _draw(part, row, f"module {number}: " if result.parts else "")
    return axes
