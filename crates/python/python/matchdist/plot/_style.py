"""What the pictures have in common."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from numpy.typing import NDArray

SeveralAxes = Sequence[Axes] | NDArray[np.object_]

COLOURS = ("#0072b2", "#d55e00")
RING: dict[str, Any] = {"s": 110, "facecolors": "none", "linewidths": 1.5, "zorder": 3}


def text(label: str) -> str:
    """Between two dollar signs, matplotlib would set mathematics."""
    return label.replace("$", r"\$")


def one_axes(ax: Axes | None) -> Axes:
    return pyplot.subplots(layout="constrained")[1] if ax is None else ax


def several_axes(ax: SeveralAxes | None, count: int, name: str) -> NDArray[np.object_]:
    if ax is None:
        ax = pyplot.subplots(1, count, figsize=(4.4 * count, 4), layout="constrained")[1]
    if (axes := np.ravel(np.asarray(ax, dtype=object))).size != count:
        raise ValueError(f"ax must be {name} axes, as from pyplot.subplots(1, {count})")
    return axes
