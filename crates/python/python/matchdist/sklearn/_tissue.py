"""Tables of cells with several types."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from .._arrays import Floats, floats
from .._points import sides_of

Selection = Mapping[str, Any]


def selected(table: Any, selection: Selection, name: str, allow_empty: bool) -> Any:
    """The rows of a DataFrame in which each of some columns has a value, or one of a list."""
    if not hasattr(table, "iloc") or not isinstance(selection, Mapping):
        raise TypeError(f"{name} needs DataFrames, and a dict such as {{'type': 'immune'}}")
    rows = table
    for column, wanted in selection.items():
        if column not in table.columns:
            raise ValueError(f"{name}: there is no column {column!r} among {list(table.columns)}")
        is_list = isinstance(wanted, list | tuple | set)
        rows = rows[rows[column].isin(wanted if is_list else [wanted])]
        if rows.empty and not allow_empty:
            there = list(dict.fromkeys(table[column]))[:8]
            raise ValueError(
                f"{name}: no row has {wanted!r} as its {column!r}, which has {there}; "
                "allow_empty=True gives such a sample the zero module"
            )
    return rows


def without_columns(table: Any, selections: list[Selection | None]) -> Any:
    """A type is no coordinate, even if it is a number."""
    if not hasattr(table, "iloc"):
        raise TypeError("where and distance_to need DataFrames")
    names = {name for selection in selections for name in selection or ()}
    return table.drop(columns=[name for name in table.columns if name in names])


def described(selection: Selection) -> str:
    """For the name of an axis."""
    return ", ".join(map(str, selection.values()))


def distances_to(points: Floats, targets: Floats, period: ArrayLike | None) -> Floats:
    """From each point to the nearest target, also around a periodic box."""
    if not (np.isfinite(points).all() and np.isfinite(targets).all()):
        raise ValueError("a coordinate is missing or infinite")
    sides = floats(np.inf if period is None else sides_of(period), "period").ravel()
    if len(sides) not in (1, points.shape[1]) or not np.all(sides > 0):
        raise ValueError("period must be one positive number, or one for each coordinate")
    # No image is nearer along a side that dwarfs the cloud, and a remainder would lose digits.
    is_open = 4 * np.abs(np.vstack([points, targets])).max(axis=0) <= sides
    # The second remainder takes back to 0 what the first has rounded up to a whole side.
    closed = np.where(is_open, 1, sides)
    inside = np.where(is_open, targets, targets % closed % closed)
    boxsize = np.broadcast_to(np.where(is_open, 0, sides), points.shape[1])
    tree = KDTree(inside, boxsize=None if is_open.all() else boxsize)
    return np.asarray(tree.query(points)[0])
