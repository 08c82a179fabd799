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


def varies(columns: Floats) -> NDArray[np.bool_]:
    """For each column, whether it does so by more than rounding."""
    return np.asarray(np.ptp(columns, axis=0) > 1e-13 * abs(columns).max(axis=0))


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


def label_columns(groups: Indices, outcome: Floats | None) -> Floats:
    """A column for each group, which is larger in its members."""
    if outcome is None:
        return np.eye(groups.max() + 1)[groups]
    return np.column_stack([-outcome, outcome])


class NothingToTest(ValueError):
    """Some groups are never compared."""


class Welch(NamedTuple):
    t: Floats
    degrees: Floats

    def deviate(self) -> Floats:
        """The normal deviate with about the same tail, by Wallace's approximation (1959). A few
        widely spread units give t a far heavier tail than shuffled labels do."""
        t, degrees = self
        size = np.sqrt(degrees * np.log1p(t**2 / degrees)) * (8 * degrees + 1) / (8 * degrees + 3)
        return np.asarray(np.copysign(size, t))


class Design:
    """Each unit's group, the block within which it is shuffled, and its covariates.

    With an ``outcome``, that number is tested, and the two groups are its lower and upper half.
    """

    def __init__(
        self,
        groups: Indices,
        blocks: Indices | None = None,
        covariates: Floats | None = None,
        outcome: Floats | None = None,
    ) -> None:
        self.groups = groups
        self.blocks = np.zeros_like(groups) if blocks is None else blocks
        self._members = [np.flatnonzero(self.blocks == b) for b in range(self.blocks.max() + 1)]
        self._basis = np.zeros((len(groups), 0))
        if covariates is not None:
            self._basis = self._span(covariates)
        self._leverage = 1 / np.bincount(self.blocks)[self.blocks] + np.sum(self._basis**2, axis=1)
        labels = label_columns(groups, outcome)
        self._labels = self.residuals(labels)
        if np.linalg.matrix_rank(self._labels, _NOTHING) < max(labels.shape[1] - 1, 1):
            raise NothingToTest(
                "the strata or the covariates already tell the labels, so nothing is left to test"
            )
        # Units of one kind can trade their labels without any effect.
        traits = np.column_stack([groups, np.round(self._labels / _NOTHING) + 0.0])
        kinds = np.unique(traits, axis=0, return_inverse=True)[1].ravel()
        self._kinds: list[list[int]] = [kinds[members].tolist() for members in self._members]

    def _span(self, covariates: Floats) -> Floats:
        """An orthonormal basis of what the covariates tell beyond the blocks."""
        centred = covariates - covariates.mean(axis=0)
        centred = centred[:, varies(covariates)]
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
        """Each group's mean, if all groups had the same blocks and covariates. None is taken beyond
        the values that there are."""
        members = self.residuals(label_columns(self.groups, None))
        effects = np.linalg.pinv(members, _NOTHING) @ self.residuals(rows)
        shares = np.bincount(self.groups) / len(rows)
        means = rows.mean(axis=0) + effects - shares @ effects
        return np.asarray(means.clip(rows.min(axis=0), rows.max(axis=0)))

    def assignments(self) -> int:
        """How many there are."""
        count = 1
        for kinds in self._kinds:
            repeats = math.prod(map(math.factorial, Counter(kinds).values()))
            count *= math.factorial(len(kinds)) // repeats
        return count

    def least_pvalue(self, permutations: int) -> float:
        """An assignment ties with the given one on any values if it does on random ones."""
        if self.assignments() > permutations + 1:
            return 1 / (permutations + 1)
        rows = self.residuals(np.random.default_rng(0).normal(size=(len(self.groups), 3)))
        given = self.scores(self.unmoved, rows, np.zeros(3))
        others = self.scores(np.array(list(self.listed())), rows, np.zeros(3))
        return float(np.isclose(others, given, rtol=1e-6, atol=0).all(axis=1).mean())

    @property
    def unmoved(self) -> Indices:
        """The given assignment alone."""
        return np.arange(len(self.groups))[None]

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

    def _contrasts(self, sources: Indices, group: int) -> Floats:
        """For each assignment, the weights of length 1 that set a group against the others."""
        contrasts = self.residuals(self._labels[sources, group].T).T
        lengths = np.linalg.norm(contrasts, axis=1, keepdims=True)
        return np.asarray(contrasts / np.where(lengths > _NOTHING, lengths, np.inf))

    def _variance(
        self, contrasts: Floats, effects: Floats, rows: Floats, members: NDArray[np.bool_]
    ) -> Floats:
        """What some units add to the variance of the effects. Each unit's own residual, enlarged by
        the freedom that the fit has taken from it, stands for its variance (HC2)."""
        freedom = 1 - self._leverage - contrasts**2
        is_free = freedom > _NOTHING
        weights = members * contrasts**2 / np.where(is_free, freedom, np.inf)
        # The sum of weight × (row − contrast × effect)², multiplied out to products of matrices.
        of_residuals = (
            weights @ rows**2
            - 2 * effects * ((weights * contrasts) @ rows)
            + effects**2 * np.sum(weights * contrasts**2, axis=1, keepdims=True)
        )
        # A unit that is alone in its group has no residual, and takes the variance of all.
        lone_weight = np.sum(members * ~is_free * contrasts**2, axis=1, keepdims=True)
        return np.asarray((of_residuals + lone_weight * np.mean(rows**2, axis=0)).clip(0))

    def welch(self, sources: Indices, rows: Floats, floors: Floats, group: int) -> Welch:
        """For each assignment and column, one group against the others. The ``rows`` are residuals.

        That is the usual t for two independent groups, and the paired one for pairs.
        """
        contrasts = self._contrasts(sources, group)
        effects = contrasts @ rows

        is_member = self.groups[sources] == group
        members = int(np.count_nonzero(self.groups == group))
        degrees_inside = max(members - 1, 1)
        degrees_outside = max(len(rows) - members - 1, 1)
        # Where neither side has any variance, this leaves the degrees of both.
        trace = _NOTHING * np.mean(rows**2, axis=0) / len(rows)
        inside = self._variance(contrasts, effects, rows, is_member) + trace * degrees_inside
        outside = self._variance(contrasts, effects, rows, ~is_member) + trace * degrees_outside

        share_inside = inside / (inside + outside)
        satterthwaite = share_inside**2 / degrees_inside + (1 - share_inside) ** 2 / degrees_outside
        # Added to the error itself, a floor would damp shuffles more than a widely spread group.
        return Welch(effects / np.sqrt(inside + outside + floors**2), 1 / satterthwaite)

    def deviates(self, sources: Indices, rows: Floats, floors: Floats) -> Floats:
        """Of shape ``(groups, assignments, columns)``, and positive where a group is higher."""
        count = self._labels.shape[1]
        if count == 2:
            second = self.welch(sources, rows, floors, 1).deviate()
            return np.array([-second, second])
        return np.array([self.welch(sources, rows, floors, k).deviate() for k in range(count)])

    def scores(self, sources: Indices, rows: Floats, floors: Floats) -> Floats:
        """The largest deviate of any group."""
        return np.asarray(abs(self.deviates(sources, rows, floors)).max(axis=0))


class Tested(NamedTuple):
    """For each column the deviate of each group, and a p-value corrected for testing all."""

    deviates: Floats
    pvalues: Floats
    # The assignments that were tried, and whether those are all.
    tried: int
    is_listed: bool


def max_test(
    design: Design, rows: Floats, floors: Floats, permutations: int, seed: int | None
) -> Tested:
    """Compares each column's statistic with the largest of all under other assignments.

    No column's standard error is below its floor. An infinite one leaves its column out.
    """
    counts = np.isfinite(floors)
    residuals = design.residuals(rows[:, counts])
    deviates = np.zeros((max(design.groups.max(), 1) + 1, rows.shape[1]))
    deviates[:, counts] = design.deviates(design.unmoved, residuals, floors[counts])[:, 0]
    statistic = abs(deviates).max(axis=0)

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
    return Tested(
        deviates=deviates,
        pvalues=(len(largest) - below) / len(largest),
        tried=len(largest) if is_listed else permutations,
        is_listed=is_listed,
    )


def floors_for(design: Design, rows: Floats, rounding: float) -> Floats:
    """One floor for columns in one unit. Those that only ``rounding`` sets apart are left out."""
    spread = design.residuals(rows).std(axis=0)
    floor = FLOOR / math.sqrt(len(rows)) * spread.max(initial=0)
    return np.where(spread > rounding, floor, np.inf)
