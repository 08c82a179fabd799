"""What users say of each sample, in the order of the samples."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._arrays import Floats, floats
from .._labelled import in_order, index_of
from .permutation import Indices


def _is_missing(label: Any) -> bool:
    try:
        return label is None or label is np.ma.masked or bool(label != label)
    except TypeError:
        # pandas' NA is neither equal to itself nor unequal.
        return True


class Columns:
    """Arguments with a value for each of ``count`` samples, whose ``index`` may be known."""

    def __init__(self, index: list[Any] | None, count: int, **given: Any) -> None:
        self._given = {name: values for name, values in given.items() if values is not None}
        indices = index, *map(index_of, self._given.values())
        self._index = next((found for found in indices if found is not None), None)
        self._count = count
        self._given = {name: self._aligned(values, name) for name, values in self._given.items()}

    def _aligned(self, values: Any, name: str) -> Any:
        """Those that have an index of their own go by it."""
        if isinstance(values, Mapping) or index_of(values) not in (None, self._index):
            if self._index is None:
                raise ValueError(
                    f"{name} go by keys, but the modules have none; give them in order"
                )
            if len(set(self._index)) < len(self._index):
                raise ValueError(f"the index of {name} is not the samples', which has repeats")
            values = in_order(values, self._index, "sample")
        if not hasattr(values, "__len__"):
            values = list(values)
        if len(values) != self._count:
            raise ValueError(f"there are {self._count} modules but {len(values)} {name}")
        return values

    def has(self, name: str) -> bool:
        return name in self._given

    def coded(self, name: str) -> tuple[Indices, list[Any]]:
        """Each sample's number, and what those stand for, in the order of first appearance."""
        values = self._given[name]
        if hasattr(values, "columns") or getattr(values, "ndim", 1) != 1:
            raise ValueError(f"{name} must be one for each sample, not a table")
        codes: dict[Any, int] = {}
        found = []
        for sample, value in enumerate(values):
            if _is_missing(value):
                raise ValueError(f"among the {name}, that of sample {sample} is missing; drop it")
            plain = value.item() if isinstance(value, np.generic) else value
            found.append(codes.setdefault(plain, len(codes)))
        return np.array(found, dtype=np.intp), list(codes)

    def codes(self, name: str, default: Indices) -> Indices:
        return self.coded(name)[0] if self.has(name) else default

    def numbers(self, name: str) -> Floats:
        """A row for each sample."""
        try:
            table = floats(self._given[name], name)
        except (TypeError, ValueError) as error:
            remedy = "strata=" if name == "covariates" else "go to compare_groups"
            raise ValueError(f"{name} must be numbers, and categories {remedy}: {error}") from None
        if table.ndim > 2 or not np.isfinite(table).all():
            raise ValueError(f"{name} must be finite for each sample; leave out those without")
        return table.reshape(len(table), -1)

    def number(self, name: str) -> Floats:
        table = self.numbers(name)
        if table.shape[1] != 1:
            raise ValueError(f"{name} must be one number for each sample, not a table")
        return table[:, 0]
