"""Values that name their node or edge: dicts, pandas' objects and networkx's views."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ._reading import warn


def index_of(values: Any) -> list[Any] | None:
    """The row labels of a Series or a DataFrame."""
    return list(values.index) if hasattr(values, "iloc") else None


def as_mapping(values: Any) -> Mapping[Any, Any] | None:
    """``None`` for values without labels."""
    if isinstance(values, Mapping):
        return values
    if (index := index_of(values)) is not None:
        if len(set(index)) < len(index):
            raise ValueError("the index of the values repeats a label")
        rows = values.to_numpy()
        return dict(zip(index, rows[:, 0] if rows.shape[1:] == (1,) else rows, strict=True))
    if any(kind.__module__.startswith("networkx.") for kind in type(values).__mro__):
        least: dict[Any, Any] = {}
        for *ends, value in values:
            key = ends[0] if len(ends) == 1 else tuple(ends)
            # Parallel edges share their key, and the least is the one that counts.
            least[key] = min(least[key], value) if key in least else value
        return least
    return None


def in_order(values: Any, keys: Sequence[Hashable], kind: str) -> Any:
    """The values of the ``keys``. Those without labels are returned as they are."""
    if (mapping := as_mapping(values)) is None:
        return values
    index = index_of(values)
    places = list(range(len(keys)))
    # Row numbers say nothing about names, nor names about the rows of a matrix.
    is_unrelated = index is not None and len(index) == len(keys) and set(index).isdisjoint(keys)
    if is_unrelated and places in (index, list(keys)):
        warn([f"the index of the values names no {kind}, so they are taken by position"])
        return list(mapping.values())
    try:
        return [mapping[key] for key in keys]
    except KeyError as error:
        raise ValueError(f"{kind} {error.args[0]!r} has no value") from None


def along_edges(values: Any, edges: Sequence[tuple[Any, ...]]) -> Any:
    """As `in_order`, for edges that may be named from either end, with or without their key."""
    mapping = as_mapping(values)
    if mapping is None:
        return values
    if index_of(values) is not None and not any(isinstance(key, tuple) for key in mapping):
        warn(["the index of the edge values names no edge, so they are taken by position"])
        return np.asarray(list(mapping.values()))

    def value(edge: tuple[Any, ...]) -> Any:
        u, v, *key = edge
        for name in (edge, (v, u, *key), (u, v), (v, u)):
            if name in mapping:
                return mapping[name]
        raise ValueError(f"edge {edge!r} has no value")

    return [value(edge) for edge in edges]
