"""From what users say of their samples to the units of a test, and their design."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arrays import Floats, floats
from .._labelled import in_order, index_of
from .permutation import Design, Indices, floors_for, max_test, means_by

_MIXTURE = (
    "some subjects have one label and some several, so neither the subjects nor the labels within "
    "them can be shuffled: test the subjects that have every label by themselves, "
    "or keep one label of each subject"
)


def _aligned(values: Any, index: list[Any] | None, count: int, name: str) -> Any:
    """One for each sample. Those that have an index of their own go by it."""
    has_keys = isinstance(values, Mapping) or index_of(values) not in (None, index)
    if has_keys and index is None:
        raise ValueError(f"{name} go by keys, but the modules have none; give them in order")
    if has_keys and index is not None:
        if len(set(index)) < len(index):
            raise ValueError(f"the index of {name} is not that of the samples, which has repeats")
        values = in_order(values, index, "sample")
    if not hasattr(values, "__len__"):
        values = list(values)
    if len(values) != count:
        raise ValueError(f"there are {count} modules but {len(values)} {name}")
    return values


def _is_missing(label: Any) -> bool:
    try:
        return label is None or label is np.ma.masked or bool(label != label)
    except TypeError:
        # pandas' NA is neither equal to itself nor unequal.
        return True


def _coded(values: Any, name: str) -> tuple[Indices, list[Any]]:
    """Each sample's number, and what those numbers stand for, in the order of first appearance."""
    if hasattr(values, "columns") or getattr(values, "ndim", 1) != 1:
        raise ValueError(f"{name} must be one for each sample, not a table")
    codes: dict[Any, int] = {}
    found = []
    for sample, value in enumerate(values):
        if _is_missing(value):
            raise ValueError(f"among the {name}, that of sample {sample} is missing; leave it out")
        plain = value.item() if isinstance(value, np.generic) else value
        found.append(codes.setdefault(plain, len(codes)))
    return np.array(found, dtype=np.intp), list(codes)


def _numbers(covariates: Any) -> Floats:
    try:
        table = floats(covariates, "covariates")
    except (TypeError, ValueError) as error:
        raise ValueError(f"covariates must be numbers, and categories strata=: {error}") from None
    if table.ndim > 2 or not np.isfinite(table).all():
        raise ValueError("covariates must be a finite number, or a row of those, for each sample")
    return table.reshape(len(table), -1)


def _one_each(owners: Indices, codes: Indices) -> Indices | None:
    """The code that all samples of each owner share; ``None`` if some do not."""
    shared = np.zeros(owners.max() + 1, dtype=np.intp)
    shared[owners] = codes
    return shared if np.array_equal(shared[owners], codes) else None


@dataclass(frozen=True)
class Study:
    names: list[Any]
    # For each sample.
    groups: Indices
    units: Indices
    design: Design
    # For each unit.
    covariates: Floats | None
    # What is shuffled, and what is adjusted for, in words.
    shuffled: str

    def averaged(self, rows: Floats) -> Floats:
        """From a row for each sample to one for each unit."""
        return means_by(self.units, rows)


def study_of(
    index: list[Any] | None, count: int, labels: Any, subjects: Any, strata: Any, covariates: Any
) -> Study:
    """``index`` is that of the samples, if they have one."""
    indices = (index, *map(index_of, (labels, subjects, strata, covariates)))
    index = next((found for found in indices if found is not None), None)

    def coded(values: Any, name: str) -> tuple[Indices, list[Any]]:
        return _coded(_aligned(values, index, count, name), name)

    groups, names = coded(labels, "labels")
    if len(names) < 2:
        raise ValueError("there must be at least two groups")
    owners = np.arange(count) if subjects is None else coded(subjects, "subjects")[0]
    layers = np.zeros(count, dtype=np.intp) if strata is None else coded(strata, "strata")[0]
    if _one_each(owners, layers) is None:
        raise ValueError("a subject has samples in several strata; give only subjects= or strata=")

    _, firsts, units = np.unique(owners * len(names) + groups, True, True)
    if _one_each(owners, groups) is not None:
        blocks = layers[firsts]
        shuffled = "the labels" if subjects is None else f"the labels of {len(firsts)} subjects"
        shuffled += "" if strata is None else " within strata"
    elif len(firsts) == (owners.max() + 1) * len(names):
        blocks = owners[firsts]
        shuffled = f"the labels within each of {owners.max() + 1} subjects"
    else:
        raise ValueError(_MIXTURE)
    if len(firsts) == len(names):
        kind = "samples" if subjects is None else "subjects"
        raise ValueError(f"there must be more {kind} than groups")

    table = None
    if covariates is not None:
        table = means_by(units, _numbers(_aligned(covariates, index, count, "covariates")))
        shuffled += ", adjusted for the covariates"
    return Study(names, groups, units, Design(groups[firsts], blocks, table), table, shuffled)


def _is_adjusted_for(study: Study, sizes: Floats) -> bool:
    """Whether the covariates tell nearly all of the sizes, or of their logarithms."""
    if study.covariates is None:
        return False
    columns = study.averaged(np.column_stack([sizes, np.log(sizes)]))
    return bool(np.any(study.design.residuals(columns).var(axis=0) <= 0.05 * columns.var(axis=0)))


def warn_of_sizes(study: Study, counts: Sequence[int | None]) -> None:
    """``counts`` has each sample's points or pixels, where those are known."""
    sizes = np.array([count or 0 for count in counts], dtype=np.float64)
    if not sizes.all() or sizes.max() <= 1.02 * sizes.min() or _is_adjusted_for(study, sizes):
        return
    logs = study.averaged(np.log(sizes)[:, None])
    design = Design(study.design.groups, study.design.blocks)
    # Whether a size is below each of some others tells its whole distribution.
    below = logs <= np.quantile(logs, np.linspace(0.05, 0.95, 19))
    columns = np.hstack([below, np.hstack([logs, abs(logs - np.median(logs))]) / (logs.std() or 1)])
    outcome = max_test(design, columns, floors_for(design, columns, 1e-9), 199, 0)
    if outcome.pvalues.min() > 0.05 and np.ptp(design.adjusted_means(logs)) <= np.log(1.25):
        return
    quartiles = (
        np.quantile(sizes[study.groups == code], [0.25, 0.75]) for code in range(len(study.names))
    )
    listed = ", ".join(
        f"{low:.0f} to {high:.0f} in {name}"
        for name, (low, high) in zip(study.names, quartiles, strict=True)
    )
    message = (
        f"the groups differ in their numbers of points or pixels, whose middle half is {listed}; "
        "that alone makes their shapes differ, so pass the logarithm of that number as covariates="
    )
    warnings.warn(message, RuntimeWarning, stacklevel=3)
