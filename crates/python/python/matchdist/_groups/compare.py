"""From modules and labels to a result."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from .._arrays import natural
from .._framing import disagreements
from .._labelled import index_of
from .._module import Module
from .._reading import warn
from .._samples import grouped
from .grid import MOST_OUTER, Feature, Sampled, sampled
from .permutation import BATCH, Outcome, floors_for, max_test
from .result import GroupComparison
from .study import Study, study_of, warn_of_sizes


def _features(feature: Feature | Sequence[Feature], width: int) -> list[Feature]:
    features = [feature] * width if isinstance(feature, str) else list(feature)
    if len(features) != width or not set(features) <= {"landscape", "hilbert"}:
        raise ValueError(
            'feature must be "landscape" or "hilbert", or one for each module of a row'
        )
    return features


def _result(
    study: Study,
    found: Sampled,
    outcome: Outcome,
    feature: Feature,
    axes: Sequence[str],
    alpha: float,
) -> GroupComparison:
    """``outcome`` is for the points of this one grid."""
    shape = found.values.shape[1:]
    rows = found.values.reshape(len(found.values), -1)
    means = study.design.adjusted_means(study.averaged(rows))
    typical = {}
    for code, name in enumerate(study.names):
        members = np.flatnonzero(study.groups == code)
        away = np.linalg.norm(rows[members] - rows[members].mean(axis=0), axis=1)
        typical[name] = int(members[away.argmin()])
    return GroupComparison(
        pvalue=float(outcome.pvalues.min()),
        significant=outcome.pvalues.reshape(shape) <= alpha,
        xs=found.xs,
        ys=found.ys,
        typical=typical,
        means=dict(zip(study.names, means.reshape(-1, *shape), strict=True)),
        statistic=outcome.statistic.reshape(shape),
        counts=dict(zip(study.names, np.bincount(study.groups).tolist(), strict=True)),
        axes=(str(axes[0]), str(axes[1])),
        alpha=alpha,
        permutations=outcome.tried,
        enumerated=outcome.is_listed,
        least_pvalue=outcome.least_pvalue,
        feature=feature,
        values=found.values,
        scale=found.scale,
        _shuffled=study.shuffled,
        _window=found.window,
    )


def compare_groups(
    modules: Iterable[Module] | Iterable[Sequence[Module]],
    labels: Iterable[Hashable],
    *,
    subjects: Iterable[Hashable] | None = None,
    strata: Iterable[Hashable] | None = None,
    covariates: ArrayLike | None = None,
    feature: Feature | Sequence[Feature] = "landscape",
    permutations: int = 999,
    alpha: float = 0.05,
    resolution: int = 48,
    grid: Sequence[ArrayLike] | None = None,
    axes: Sequence[str] | None = None,
    scale: ArrayLike | None = None,
    seed: int | None = 0,
) -> GroupComparison:
    """Tests whether two or more groups of samples differ in shape, and finds where.

    It compares the groups' mean `Module.landscape` at each point of a grid with what shuffled
    labels give. Without ``subjects``, the samples must be independent. A Series or a DataFrame goes
    by its index.

    Args:
        modules: For each sample one module, or a row of them, such as one for each dimension.
        labels: Each sample's group.
        subjects: Each sample's patient. Samples of one subject and label are averaged. Either each
            subject has one label, or each has all of them, as before and after a treatment.
        strata: Each sample's batch or slide. Labels are shuffled only within those.
        covariates: For each sample a number to adjust for, or a row of them, such as the logarithm
            of its number of points. The test is then approximate.
        feature: ``"hilbert"`` takes the roots of the Hilbert functions instead, which suit
            dimension 0. For rows, there may be one name for each module.
        permutations: How often the labels are shuffled. If there are no more assignments than
            that, all are listed.
        alpha: The chance that any point is called significant if the groups do not differ.
        resolution: The points along each side of the grid, where the samples' values change.
        grid: Instead, its ``xs`` and ``ys``. Choose them before you look at the groups.
        axes: Names for the two parameters; by default the modules' own.
        scale: Factors for the two parameters; by default they make the grades fill a unit square.
        seed: For the shuffles.

    Example:
        >>> ends = [4, 4.1, 4.2, 4.3, 4.4, 7, 7.1, 7.2, 7.3, 7.4]
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in ends]
        >>> result = md.compare_groups(bars, ["short"] * 5 + ["long"] * 5)
        >>> result.pvalue < 0.05, result.typical
        (True, {'short': 2, 'long': 7})
    """
    flat, width = grouped(modules)
    count = len(flat) // width
    study = study_of(index_of(modules), count, labels, subjects, strata, covariates)
    features = _features(feature, width)
    if natural(permutations, "permutations") < 1 or natural(resolution, "resolution") < 2:
        raise ValueError("give at least 1 permutation, and a resolution of at least 2")
    if not 0 < alpha < 1:
        raise ValueError("alpha must lie between 0 and 1")
    if axes is not None and (isinstance(axes, str) or len(axes) != 2):
        raise ValueError("axes must be two names")
    side = resolution + MOST_OUTER
    _native.admit([4 * (count + BATCH), width, side, side])
    _native.admit([4 * permutations])
    warn(disagreements(flat, width))
    warn_of_sizes(study, [module._points for module in flat[::width]])

    grids = [sampled(flat[k::width], features[k], resolution, scale, grid) for k in range(width)]
    tables = [study.averaged(found.values.reshape(count, -1)) for found in grids]
    floors = [
        floors_for(study.design, table, found.rounding)
        for table, found in zip(tables, grids, strict=True)
    ]
    joint = max_test(study.design, np.hstack(tables), np.concatenate(floors), permutations, seed)

    parts = []
    start = 0
    for k, found in enumerate(grids):
        points = slice(start, start + tables[k].shape[1])
        start = points.stop
        outcome = joint._replace(statistic=joint.statistic[points], pvalues=joint.pvalues[points])
        parts.append(_result(study, found, outcome, features[k], axes or flat[k].labels, alpha))
    clearest = max(parts, key=lambda part: part.statistic.max())
    return clearest if width == 1 else replace(clearest, parts=tuple(parts))
