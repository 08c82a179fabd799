"""The picture of a test of groups."""

import numpy as np
from numpy.typing import NDArray

from .._groups import GroupComparison
from ._style import SeveralAxes, several_axes, text


def groups(result: GroupComparison, *, ax: SeveralAxes | None = None) -> NDArray[np.object_]:
    """Each group's mean landscape on one scale, and their difference with the significant part
    outlined. With more than two groups, that is the largest mean less the smallest.

    Args:
        result: That of `compare_groups`.
        ax: One axes for each group, and one more; by default new ones.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in range(4, 10)]
        >>> [ax.get_title() for ax in md.plot.groups(md.compare_groups(bars, "aaabbb"))[:2]]
        ['a (3 samples)', 'b (3 samples)']
    """
    names = list(result.means)
    means = np.array(list(result.means.values()))
    grid = (result.xs, result.ys)
    axes = several_axes(ax, len(names) + 1, str(len(names) + 1))
    is_pair = len(names) == 2
    for panel, name, mean in zip(axes, names, means, strict=False):
        shades = panel.pcolormesh(*grid, mean, vmin=0, vmax=means.max() or 1, rasterized=True)
        panel.set_title(text(f"{name} ({result.counts[name]} samples)"))
    panel.figure.colorbar(shades, ax=panel, label="mean landscape: how long features last")
    last = axes[-1]
    difference = means[1] - means[0] if is_pair else np.ptp(means, axis=0)
    most = abs(difference).max() or 1
    shades = last.pcolormesh(
        *grid,
        difference,
        cmap="RdBu_r" if is_pair else "Reds",
        vmin=-most * is_pair,
        vmax=most,
        rasterized=True,
    )
    label = text(f"{names[1]} less {names[0]}") if is_pair else "largest mean less smallest"
    last.figure.colorbar(shades, ax=last, label=label)
    if result.significant.any():
        # A rim of zeros closes the outline at the edges of the grid.
        xs, ys = (np.pad(values, 1, "reflect", reflect_type="odd") for values in grid)
        limits = {"xlim": last.get_xlim(), "ylim": last.get_ylim()}
        last.contour(xs, ys, np.pad(result.significant, 1), [0.5], colors="black", linewidths=1.2)
        last.set(**limits)
    remark = "outlined: significant" if result.significant.any() else "nothing is significant"
    last.set_title(f"p = {result.pvalue:.3g}; {remark}")
    for panel in axes:
        panel.set(xlabel=text(result.axes[0]), ylabel=text(result.axes[1]))
    return axes
