"""The permutation test itself, on plain arrays. A *unit* is what is shuffled: a row of values."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, islice, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# The assignments that are taken at once.
BATCH = 64

# The least spread of any place, as a share of the largest, so that nearly empty ones do not decide.
# It falls with the root of the number of units, as the error of an estimated spread does.
FLOOR = 0.3

# A share that only rounding can leave.
_NOTHING = 1e-9


def means_by(codes: Indices, rows: Floats) -> Floats:
    """The mean of the rows with each code. Codes count from 0, without a gap."""
    sums = np.zeros((codes.max() + 1, rows.shape[1]))
    np.add.at(sums, codes, rows)
    return sums / np.bincount(codes)[:, None]


def _arrangements(kinds: list[int], places: tuple[int, ...]) -> Iterator[dict[int, int]]:
    """Every way to put things of these kinds in those places, as the kind in each place."""
    if not kinds:
        yield {}
        return
    others = [kind for kind in kinds if kind != kinds[0]]
    for chosen in combinations(places, len(kinds) - len(others)):
        left = tuple(place for place in places if place not in chosen)
        for rest in _arrangements(others, left):
            yield dict.fromkeys(chosen, kinds[0]) | rest


class Design:
    """Each unit's group, the block within which it is shuffled, and its covariates."""

    def __init__(
        self, groups: Indices, blocks: Indices | None = None, covariates: Floats | None = None
    ) -> None:
        self.groups = groups
        self.blocks = np.zeros_like(groups) if blocks is None else blocks
        self._members = [np.flatnonzero(self.blocks == b) for b in range(self.blocks.max() + 1)]
        self._basis = np.zeros((len(groups), 0))
        if covariates is not None:
            self._basis = self._span(covariates)
        self._leverage = 1 / np.bincount(self.blocks)[self.blocks] + np.sum(self._basis**2, axis=1)
        self._labels = self.residuals(np.eye(groups.max() + 1)[groups])
        if np.linalg.matrix_rank(self._labels, _NOTHING) < groups.max():
            raise ValueError(
                "the strata or the covariates already tell the labels, so nothing is left to test"
            )
        # Units of one kind in one block have the same residuals of their labels.
        kinds = np.arange(len(groups)) if self._basis.size else groups
        self._kinds: list[list[int]] = [kinds[members].tolist() for members in self._members]

    def _span(self, covariates: Floats) -> Floats:
        """An orthonormal basis of what the covariates tell beyond the blocks."""
        centred = covariates - covariates.mean(axis=0)
        centred = centred[:, np.ptp(covariates, axis=0) > 0]
        within = self.residuals(centred / np.linalg.norm(centred, axis=0))
        if not within.size:
            return within
        basis, lengths, _ = np.linalg.svd(within, full_matrices=False)
        return np.asarray(basis[:, lengths > _NOTHING])

    def residuals(self, rows: Floats) -> Floats:
        """What is left of each column after a regression on the blocks and the covariates."""
        within = rows - means_by(self.blocks, rows)[self.blocks]
        return within - self._basis @ (self._basis.T @ within)

    def adjusted_means(self, rows: Floats) -> Floats:
        """Each group's mean, if all groups had the same blocks and covariates."""
        effects = np.linalg.pinv(self._labels, _NOTHING) @ self.residuals(rows)
        shares = np.bincount(self.groups) / len(rows)
        return np.asarray(rows.mean(axis=0) + effects - shares @ effects)

    def assignments(self) -> int:
        """How many there are."""
        count = 1
        for kinds in self._kinds:
            repeats = math.prod(map(math.factorial, Counter(kinds).values()))
            count *= math.factorial(len(kinds)) // repeats
        return count

    def renamings(self) -> int:
        """How many assignments form the same groups as the given one, under any names."""
        if self._basis.size:
            return 1
        groups = range(self.groups.max() + 1)
        sizes = Counter(tuple(kinds.count(group) for kinds in self._kinds) for group in groups)
        return math.prod(map(math.factorial, sizes.values()))

    def listed(self) -> Iterator[Indices]:
        """Each assignment, as the unit whose label each unit gets."""
        choices = []
        for members, kinds in zip(self._members, self._kinds, strict=True):
            unit_of = dict(zip(kinds, members.tolist(), strict=True))
            places = tuple(range(len(kinds)))
            ways = _arrangements(kinds, places)
            choices.append([[unit_of[way[place]] for place in places] for way in ways])
        back = np.argsort(np.concatenate(self._members))
        return (np.concatenate(choice)[back] for choice in product(*choices))

    def shuffled(self, random: np.random.Generator) -> Iterator[Indices]:
        """Random assignments, without end."""
        back = np.argsort(np.concatenate(self._members))
        while True:
            yield np.lexsort((random.random(len(self.blocks)), self.blocks))[back]

    def welch(self, sources: Indices, rows: Floats, floors: Floats, group: int) -> list[Floats]:
        """For each assignment and column, Welch's t for one group against the others, and its
        degrees of freedom. The ``rows`` are residuals.

        Each unit's own residual gives its variance (HC2). That is the usual t for two independent
        groups, and the paired one for pairs.
        """
        contrast = self.residuals(self._labels[sources, group].T).T
        length = np.linalg.norm(contrast, axis=1, keepdims=True)
        contrast = contrast / np.where(length > _NOTHING, length, np.inf)
        effect = contrast @ rows
        squares = rows**2
        freedom = 1 - self._leverage - contrast**2
        weights = contrast**2 / np.where(freedom > _NOTHING, freedom, np.inf)
        # A unit that is alone in its group has no residual, and takes the variance of all.
        alone = np.where(freedom > _NOTHING, 0, contrast**2)

        def variance_from(members: NDArray[np.bool_]) -> Floats:
            shares = weights * members
            variance = (
                shares @ squares
                - 2 * effect * ((shares * contrast) @ rows)
                + effect**2 * np.sum(shares * contrast**2, axis=1, keepdims=True)
                + np.sum(alone * members, axis=1, keepdims=True) * squares.mean(axis=0)
            )
            return np.asarray(variance.clip(0))

        is_member = self.groups[sources] == group
        count = int(np.count_nonzero(self.groups == group))
        free_inside = max(count - 1, 1)
        free_outside = max(len(rows) - count - 1, 1)
        # Where neither side has any variance, this leaves the degrees of both.
        trace = _NOTHING * squares.mean(axis=0) / len(rows)
        inside = variance_from(is_member) + trace * free_inside
        outside = variance_from(~is_member) + trace * free_outside
        share = inside / (inside + outside)
        degrees = 1 / (share**2 / free_inside + (1 - share) ** 2 / free_outside)
        # Added to the error itself, a floor would damp shuffles more than a widely spread group.
        return [effect / np.sqrt(inside + outside + floors**2), degrees]

    def scores(self, sources: Indices, rows: Floats, floors: Floats) -> Floats:
        """The largest `welch` of any group, as the normal deviate with about the same tail.

        A few widely spread units give t a far heavier tail than shuffled labels do. Wallace's
        approximation (1959) takes that out.
        """
        count = self._labels.shape[1]
        largest = np.zeros((len(sources), rows.shape[1]))
        for group in range(1 if count == 2 else count):
            t, degrees = self.welch(sources, rows, floors, group)
            deviate = np.sqrt(degrees * np.log1p(t**2 / degrees))
            largest = np.maximum(largest, deviate * (8 * degrees + 1) / (8 * degrees + 3))
        return largest


class Outcome(NamedTuple):
    """For each column its statistic, and its p-value corrected for testing all of them."""

    statistic: Floats
    pvalues: Floats
    # The assignments that were tried, and whether those are all.
    tried: int
    is_listed: bool
    least_pvalue: float


def max_test(
    design: Design, rows: Floats, floors: Floats, permutations: int, seed: int | None
) -> Outcome:
    """Compares each column's statistic with the largest of all under other assignments.

    No column's standard error is below its floor. An infinite one leaves its column out.
    """
    counts = np.isfinite(floors)
    residuals = design.residuals(rows[:, counts])
    statistic = np.zeros(rows.shape[1])
    statistic[counts] = design.scores(np.arange(len(rows))[None], residuals, floors[counts])[0]

    is_listed = design.assignments() <= permutations + 1
    if is_listed:
        others = design.listed()
        largest = []
    else:
        others = islice(design.shuffled(np.random.default_rng(seed)), permutations)
        # The given labels count as one of the draws.
        largest = [statistic.max(initial=0)]
    while batch := list(islice(others, BATCH)):
        found = design.scores(np.array(batch), residuals, floors[counts])
        largest += found.max(axis=1, initial=0).tolist()

    # Equal statistics that rounding has set apart must count as equal.
    below = np.searchsorted(np.sort(largest), statistic * (1 - 1e-6))
    return Outcome(
        statistic=statistic,
        pvalues=(len(largest) - below) / len(largest),
        tried=len(largest) if is_listed else permutations,
        is_listed=is_listed,
        least_pvalue=(design.renamings() if is_listed else 1) / len(largest),
    )


def floors_for(design: Design, rows: Floats, rounding: float) -> Floats:
    """One floor for columns in one unit. Those that only ``rounding`` sets apart are left out."""
    spread = design.residuals(rows).std(axis=0)
    floor = FLOOR / math.sqrt(len(rows)) * spread.max(initial=0)
    return np.where(spread > rounding, floor, np.inf)
