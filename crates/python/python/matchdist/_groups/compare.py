"""From modules and labels, or an outcome, to a result."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from .._arrays import Floats, natural
from .._framing import disagreements
from .._labelled import index_of
from .._module import Module
from .._reading import warn
from .._samples import grouped
from .columns import Columns
from .grid import MOST_OUTER, Feature, Sampled, sampled
from .matching import like_with_like
from .permutation import BATCH, Design, Tested, floors_for, max_test
from .result import GroupComparison
from .study import Study, study_of_groups, study_of_outcome


@dataclass(frozen=True)
class _Options:
    match_sizes: bool
    feature: Feature | Sequence[Feature] | None
    permutations: int
    alpha: float
    resolution: int
    grid: Sequence[ArrayLike] | None
    axes: Sequence[str] | None
    scale: ArrayLike | None
    seed: int | None

    def __post_init__(self) -> None:
        is_coarse = natural(self.resolution, "resolution") < 2
        if natural(self.permutations, "permutations") < 1 or is_coarse:
            raise ValueError("give at least 1 permutation, and a resolution of at least 2")
        if not 0 < self.alpha < 1:
            raise ValueError("alpha must lie between 0 and 1")
        if self.axes is not None and (isinstance(self.axes, str) or len(self.axes) != 2):
            raise ValueError("axes must be two names")

    def features(self, parts: Sequence[Sequence[Module]]) -> list[Feature]:
        """In dimension 0, a landscape shows little but the bar that never dies."""
        if self.feature is None:
            dimensions = ({module._dim for module in part} - {None} for part in parts)
            return ["hilbert" if found == {0} else "landscape" for found in dimensions]
        features = [self.feature] * len(parts) if isinstance(self.feature, str) else [*self.feature]
        if len(features) != len(parts) or not set(features) <= {"landscape", "hilbert"}:
            raise ValueError(
                'feature must be "landscape" or "hilbert", or one for each module of a row'
            )
        return features


def _sizes(parts: Sequence[Sequence[Module]]) -> dict[str, Floats]:
    """Those that all samples know. The modules of a row may come from different clouds."""
    sizes: dict[str, Floats] = {}
    for number, part in enumerate(parts):
        for name, counts in [
            ("points or pixels", [module._points for module in part]),
            ("targets", [module._targets for module in part]),
        ]:
            array = np.array(counts, dtype=np.float64)
            is_known = not np.isnan(array).any()
            if is_known and not any(np.array_equal(array, old) for old in sizes.values()):
                sizes[f"{name} of module {number}" if number else name] = array
    return sizes


def _result(
    study: Study, design: Design, found: Sampled, tested: Tested, options: _Options
) -> GroupComparison:
    """``tested`` is for the points of this one grid."""
    shape = found.values.shape[1:]
    rows = found.values.reshape(len(found.values), -1)
    means = design.adjusted_means(study.averaged(rows))
    names = study.names[: len(means)]
    typical = {}
    counts = {}
    for code, name in enumerate(names):
        members = study.samples[study.groups[study.units] == code]
        if len(members):
            away = np.linalg.norm(rows[members] - rows[members].mean(axis=0), axis=1)
            typical[name] = int(members[away.argmin()])
        counts[name] = len(members)
    deviates = tested.deviates.reshape(-1, *shape)
    first, second = options.axes or found.axes
    return GroupComparison(
        pvalue=float(tested.pvalues.min()),
        significant=tested.pvalues.reshape(shape) <= options.alpha,
        xs=found.xs,
        ys=found.ys,
        typical=typical,
        means=dict(zip(names, means.reshape(-1, *shape), strict=True)),
        statistic=abs(deviates).max(axis=0),
        counts=counts,
        axes=(str(first), str(second)),
        alpha=options.alpha,
        permutations=tested.tried,
        enumerated=tested.is_listed,
        least_pvalue=design.least_pvalue(options.permutations),
        feature=found.feature,
        values=found.values,
        scale=found.scale,
        samples=study.samples,
        _deviates=deviates,
        _is_outcome=study.outcome is not None,
        _remarks=study.remarks,
        _shuffled=study.what_is_shuffled(),
        _window=found.window,
    )


def _test(flat: list[Module], width: int, study: Study, options: _Options) -> GroupComparison:
    count = len(flat) // width
    parts = [flat[k::width] for k in range(width)]
    features = options.features(parts)
    side = options.resolution + MOST_OUTER
    _native.admit([4 * (count + BATCH * len(study.names)), width, side, side])
    _native.admit([4 * options.permutations])
    warn(disagreements(flat, width))
    study = like_with_like(study, _sizes(parts), options.match_sizes, options.alpha, options.seed)
    design = study.design()

    grids = []
    tables = []
    floors = []
    for part, feature in zip(parts, features, strict=True):
        grids.append(sampled(part, feature, options.resolution, options.scale, options.grid))
        tables.append(study.averaged(grids[-1].values.reshape(count, -1)))
        floors.append(floors_for(design, tables[-1], grids[-1].rounding))
    joint = max_test(
        design, np.hstack(tables), np.hstack(floors), options.permutations, options.seed
    )

    results = []
    start = 0
    for found, table in zip(grids, tables, strict=True):
        points = slice(start, start + table.shape[1])
        start = points.stop
        tested = joint._replace(deviates=joint.deviates[:, points], pvalues=joint.pvalues[points])
        results.append(_result(study, design, found, tested, options))
    clearest = max(results, key=lambda result: result.statistic.max())
    return clearest if width == 1 else replace(clearest, parts=tuple(results))


def compare_groups(
    modules: Iterable[Module] | Iterable[Sequence[Module]],
    labels: Iterable[Hashable],
    *,
    subjects: Iterable[Hashable] | None = None,
    strata: Iterable[Hashable] | None = None,
    covariates: ArrayLike | None = None,
    match_sizes: bool = True,
    feature: Feature | Sequence[Feature] | None = None,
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
        covariates: For each sample a number to adjust for, such as the age, or a row of them. The
            test is then approximate. The groups must overlap in each.
        match_sizes: Whether to compare only samples with nearly as many points or pixels, if those
            numbers are linked to the labels. Otherwise a difference may be one of size alone.
        feature: ``"landscape"``, or ``"hilbert"`` for the roots of the Hilbert functions, which are
            the default in dimension 0. For rows, there may be one name for each module.
        permutations: How often the labels are shuffled. If there are no more assignments than
            that, all are listed.
        alpha: The chance that any point is called significant if the groups do not differ.
        resolution: The points along each side of the grid, where the samples' values change.
        grid: Instead, its ``xs`` and ``ys``. Choose them before you look at the groups.
        axes: Names for the two parameters; by default the modules' own.
        scale: Factors for the two parameters; by default they make the grades fill a unit square.
        seed: For the shuffles, and for the choice among the samples of a subject.

    Example:
        >>> ends = [4, 4.1, 4.2, 4.3, 4.4, 7, 7.1, 7.2, 7.3, 7.4]
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in ends]
        >>> result = md.compare_groups(bars, ["short"] * 5 + ["long"] * 5)
        >>> result.pvalue < 0.05, result.typical
        (True, {'short': 2, 'long': 7})
    """
    options = _Options(
        match_sizes, feature, permutations, alpha, resolution, grid, axes, scale, seed
    )
    flat, width = grouped(modules)
    design = {"subjects": subjects, "strata": strata, "covariates": covariates}
    columns = Columns(index_of(modules), len(flat) // width, labels=labels, **design)
    return _test(flat, width, study_of_groups(columns), options)


def relate_outcome(
    modules: Iterable[Module] | Iterable[Sequence[Module]],
    outcome: ArrayLike,
    events: ArrayLike | None = None,
    *,
    subjects: Iterable[Hashable] | None = None,
    strata: Iterable[Hashable] | None = None,
    covariates: ArrayLike | None = None,
    match_sizes: bool = True,
    feature: Feature | Sequence[Feature] | None = None,
    permutations: int = 999,
    alpha: float = 0.05,
    resolution: int = 48,
    grid: Sequence[ArrayLike] | None = None,
    axes: Sequence[str] | None = None,
    scale: ArrayLike | None = None,
    seed: int | None = 0,
) -> GroupComparison:
    """Tests whether shape goes with a number, or with survival, and finds where.

    It is `compare_groups` with the outcome's ranks in place of labels, or with its log-rank scores.
    The result's ``means`` are those of the lower and the upper half.

    Args:
        modules: As in `compare_groups`.
        outcome: A number for each sample, such as a score or a time.
        events: For times, whether each event was observed. Otherwise its time is censored.
        subjects, strata, covariates, match_sizes, feature, permutations: As in `compare_groups`.
        alpha, resolution, grid, axes, scale, seed: As there.

    Example:
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in range(4, 14)]
        >>> days = [30, 95, 80, 200, 310, 260, 400, 720, 700, 900]
        >>> md.relate_outcome(bars, days, events=[1] * 8 + [0] * 2).pvalue < 0.05
        True
    """
    options = _Options(
        match_sizes, feature, permutations, alpha, resolution, grid, axes, scale, seed
    )
    flat, width = grouped(modules)
    design = {"subjects": subjects, "strata": strata, "covariates": covariates}
    columns = Columns(
        index_of(modules), len(flat) // width, outcome=outcome, events=events, **design
    )
    return _test(flat, width, study_of_outcome(columns), options)
