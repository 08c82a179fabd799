"""Compares like with like, where something besides shape is linked to the labels.

If only sizes matter, then samples of one size are exchangeable, given all sizes and all labels. So
blocks of them may be chosen by looking at the labels, as long as no shape is looked at.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._arrays import Floats
from .permutation import Indices, NothingToTest, floors_for, label_columns, max_test, varies
from .study import Study, ranks

# Above the usual level, since a link that is missed costs more than a few samples do.
_LINKED = 0.15
# Narrow blocks are narrowed again only for so clear a link, or if this share of the units stays.
_STILL_LINKED = 0.03
_AFFORDABLE = 0.75

# How far the sizes in a block may differ. Each is tried if the last has left a link.
_RATIOS = (1.25, 1.12, 1.06, 1.03)

# A group barely overlaps with the others if less of it lies within their range.
_LEAST_OVERLAP = 1 / 3


def link(study: Study, values: Floats) -> float:
    """The p-value of a link between the labels and the distribution of one value for each unit."""
    if not varies(values):
        return 1.0
    design = study.plain_design()
    column = values[:, None]
    is_below = column <= np.quantile(values, np.linspace(0.1, 0.9, 9))
    level_and_spread = np.hstack([column - values.mean(), abs(column - np.median(values))])
    columns = np.hstack([is_below, level_and_spread / values.std()])
    return float(max_test(design, columns, floors_for(design, columns, 1e-9), 199, 0).pvalues.min())


def with_equally_many_samples(study: Study, seed: int | None) -> Study:
    """The mean of one skewed value and the mean of five are not exchangeable."""
    counts = np.bincount(study.units)
    if link(study, np.log(counts)) > _LINKED:
        return study
    fewest = np.full(study.blocks.max() + 1, counts.max())
    np.minimum.at(fewest, study.blocks, counts)
    order = np.lexsort((np.random.default_rng(seed).random(len(study.units)), study.units))
    turn = np.empty_like(order)
    turn[order] = np.arange(len(order)) - (counts.cumsum() - counts)[study.units[order]]
    stays = turn < fewest[study.blocks[study.units]]
    return replace(study, samples=study.samples[stays], units=study.units[stays]).remarking(
        "The subjects' numbers of samples are linked to what is tested, so those that are compared "
        f"count with equally many, drawn at random: {stays.sum()} of {len(stays)} samples."
    )


def _runs(logs: Floats, labels: Floats, ratio: float) -> list[slice]:
    """Of increasing sizes, the runs within a ratio in which the labels vary most in all."""
    sums = np.vstack([np.zeros(labels.shape[1]), labels.cumsum(axis=0)])
    squares = np.append(0, np.sum(labels**2, axis=1).cumsum())
    earliest = np.searchsorted(logs, logs - np.log(ratio) - 1e-12)
    # For the first so many units: the most variation, and where their last run then starts.
    best = np.zeros(len(logs) + 1)
    last_start = np.zeros(len(logs) + 1, dtype=np.intp)
    for end in range(1, len(logs) + 1):
        starts = np.arange(earliest[end - 1], end)
        between = np.sum((sums[end] - sums[starts]) ** 2, axis=1) / (end - starts)
        totals = best[starts] + squares[end] - squares[starts] - between
        best[end] = totals.max()
        last_start[end] = starts[totals.argmax()]
    runs = []
    end = len(logs)
    while end:
        runs.append(slice(last_start[end], end))
        end = runs[-1].start
    return [run for run in runs if np.ptp(labels[run], axis=0).any()]


def _split(study: Study, logs: Floats, ratio: float) -> Indices:
    """Each unit's narrower block, or -1 if it has nothing to be compared with."""
    labels = label_columns(study.groups, study.outcome)
    blocks = np.full(len(logs), -1)
    for block in range(study.blocks.max() + 1):
        members = np.flatnonzero(study.blocks == block)
        members = members[np.argsort(logs[members], kind="stable")]
        for run in _runs(logs[members], labels[members], ratio):
            blocks[members[run]] = blocks.max() + 1
    return blocks


def _unit_sizes(study: Study, counts: Floats) -> list[Floats]:
    """As logarithms. A subject's mean depends on its smallest and its largest sample too."""
    logs = np.log(counts + 0.5)
    mean = study.averaged(logs[:, None])[:, 0]
    if len(mean) == len(study.samples):
        return [mean]
    least, most = mean.copy(), mean.copy()
    np.minimum.at(least, study.units, logs[study.samples])
    np.maximum.at(most, study.units, logs[study.samples])
    return [mean, least, most]


def _links(study: Study, sizes: Mapping[str, Floats]) -> list[tuple[float, str, int]]:
    """The clearest first. Each is a p-value, the name of a size, and which of its `_unit_sizes`."""
    links = []
    for name, counts in sizes.items():
        for index, logs in enumerate(_unit_sizes(study, counts)):
            widest = max(np.ptp(logs[study.blocks == block]) for block in np.unique(study.blocks))
            if widest > np.log(_RATIOS[-1]) + 1e-9:
                links.append((link(study, logs), name, index))
    return sorted(found for found in links if found[0] <= _LINKED)


def _quartiles(study: Study, name: str, counts: Floats) -> str:
    ranges = []
    for code, group in enumerate(study.names):
        members = study.samples[study.groups[study.units] == code]
        low, high = np.quantile(counts[members], [0.25, 0.75])
        ranges.append(f"{low:.0f} to {high:.0f} for {group}")
    return f"numbers of {name}, whose middle half is {', '.join(ranges)}"


def with_sizes_told(study: Study, sizes: Mapping[str, Floats]) -> Study:
    if not (links := _links(study, sizes)):
        return study
    _, name, _ = links[0]
    told = _quartiles(study, name, sizes[name])
    return study.remarking(f"The sizes differ too, which alone makes shapes differ: the {told}.")


def _can_tell(study: Study, groups: int, alpha: float) -> bool:
    if len(study.groups) < 4 or (study.outcome is None and len(set(study.groups)) < groups):
        return False
    try:
        return study.plain_design().least_pvalue(199) <= max(alpha, 0.05)
    except NothingToTest:
        return False


def _without_size_as_covariate(study: Study, counts: Floats) -> Study:
    """Blocks of one size allow for it already, and a trend fitted within them gave false alarms."""
    if study.covariates is None:
        return study
    order = ranks(counts)
    is_size = [
        np.array_equal(ranks(values), order) or np.array_equal(ranks(-values), order)
        for values in study.covariates.T
    ]
    if not any(is_size):
        return study
    others = None if all(is_size) else study.covariates[:, np.logical_not(is_size)]
    return replace(study, covariates=others).remarking(
        "A covariate that only tells the size is left out, since sizes are matched."
    )


def with_sizes_matched(study: Study, sizes: Mapping[str, Floats], alpha: float) -> Study:
    """Narrows the blocks until no size is linked to the labels within them."""
    matched = study
    ratios: dict[tuple[str, int], float] = {}
    while True:
        for pvalue, name, index in _links(matched, sizes):
            ratio = max(ratio for ratio in _RATIOS if ratio < ratios.get((name, index), np.inf))
            blocks = _split(matched, _unit_sizes(matched, sizes[name])[index], ratio)
            is_affordable = np.sum(blocks >= 0) >= _AFFORDABLE * len(study.groups)
            if (name, index) not in ratios or pvalue <= _STILL_LINKED or is_affordable:
                break
        else:
            break
        ratios[name, index] = ratio
        matched = matched.in_blocks(blocks)
        if not _can_tell(matched, len(study.names), alpha):
            raise ValueError(
                "this study cannot tell shape from size: with its "
                f"{_quartiles(study, name, sizes[name])}, too few samples or subjects are of "
                f"nearly one size ({len(matched.groups)} of {len(study.groups)}); "
                "match_sizes=False tests shape and size together"
            )
    if not ratios:
        return study
    for name, _ in ratios:
        matched = _without_size_as_covariate(matched, sizes[name])
    names = " and ".join(dict.fromkeys(name for name, _ in ratios))
    return matched.remarking(
        f"The numbers of {names} are linked to what is tested, so only samples within "
        f"{max(ratios.values()) - 1:.0%} of each other are compared. That leaves "
        f"{len(matched.samples)} of {len(study.samples)} samples."
    )


def require_overlap(study: Study) -> None:
    """Beyond the range that the groups share, a regression would only guess."""
    if study.covariates is None:
        return
    table = study.averaged(study.covariates)
    for index in np.flatnonzero(varies(table)):
        values = table[:, index]
        for code in np.unique(study.groups):
            inside, others = values[study.groups == code], values[study.groups != code]
            overlap = np.mean((others.min() <= inside) & (inside <= others.max()))
            are_apart = inside.max() < others.min() or others.max() < inside.min()
            if are_apart or (overlap < _LEAST_OVERLAP and link(study, values) <= 0.05):
                raise ValueError(
                    f"the groups barely overlap in covariate {index}, which runs from "
                    f"{inside.min():g} to {inside.max():g} for {study.names[code]}, and from "
                    f"{others.min():g} to {others.max():g} for the rest; keep the samples in the "
                    "range that they share"
                )


def like_with_like(
    study: Study, sizes: Mapping[str, Floats], match_sizes: bool, alpha: float, seed: int | None
) -> Study:
    """The part of a study that can be tested. Each of the ``sizes`` has a count for each sample."""
    study.design()
    study = with_equally_many_samples(study, seed)
    study = (
        with_sizes_matched(study, sizes, alpha) if match_sizes else with_sizes_told(study, sizes)
    )
    require_overlap(study)
    return study
