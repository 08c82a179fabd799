"""The result of a test of groups, and its words."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .grid import Feature


def _number(ticks: Floats, place: int) -> str:
    """With the digits that tell one tick from the next."""
    step = np.diff(ticks).min()
    digits = np.ceil(np.log10(max(abs(ticks[place]), step) / step))
    return np.format_float_positional(ticks[place], int(max(digits, 3)), fractional=False, trim="-")


def _span(ticks: Floats, places: NDArray[np.intp]) -> str:
    return " to ".join(_number(ticks, end) for end in sorted({places.min(), places.max()}))


class Region(NamedTuple):
    """The significant points at which one group stands out most from the others, in one sense."""

    label: Any
    is_higher: bool
    points: NDArray[np.bool_]
    # The row and the column of the clearest.
    clearest: tuple[int, int]


@dataclass(frozen=True, kw_only=True, eq=False)
class GroupComparison:
    """The result of `compare_groups` or `relate_outcome`. Its ``str`` says it in words, and
    `plot.groups` draws it.

    Attributes:
        pvalue: How often shuffled labels give a difference as large as the largest one seen.
        significant: Where the groups differ at the level ``alpha``, corrected for testing every
            point. Its shape is ``(len(ys), len(xs))``.
        xs, ys: The grid, in the modules' own units. Its steps are wider towards its rim.
        typical: For each label, the index of the sample that is nearest to its group's mean.
        means: For each label, the mean of the ``values``, in which each subject counts once. It is
            adjusted for the strata and the covariates.
        statistic: At each point, Welch's t for one group against the others, as a normal deviate.
        counts: For each label, its number of samples that were compared.
        samples: The indices of those.
        axes: What the two parameters are.
        permutations: The number of shuffles, or of all assignments.
        enumerated: Whether all assignments were listed, so that no seed matters.
        least_pvalue: The least that these assignments could have given.
        values: Each sample's ``feature`` on the grid, of shape ``(samples, len(ys), len(xs))``.
        scale: The factors on the two parameters. A landscape is in those scaled units.
        parts: If each sample is a row of modules, the result for each of them, corrected for
            testing all. This result is then that of the one which differs most clearly.
    """

    pvalue: float
    significant: NDArray[np.bool_]
    xs: Floats
    ys: Floats
    typical: dict[Any, int]
    means: dict[Any, Floats]
    statistic: Floats
    counts: dict[Any, int]
    axes: tuple[str, str]
    alpha: float
    permutations: int
    # A result that an earlier release stored has these defaults.
    enumerated: bool = False
    least_pvalue: float | None = None
    feature: Feature = "landscape"
    values: Floats | None = field(default=None, repr=False)
    scale: tuple[float, float] | None = None
    parts: tuple[GroupComparison, ...] = field(default=(), repr=False)
    samples: NDArray[np.intp] | None = field(default=None, repr=False)
    # For each group, its signed statistic against the others.
    _deviates: Floats = field(repr=False)
    _is_outcome: bool = field(default=False, repr=False)
    _remarks: tuple[str, ...] = field(default=(), repr=False)
    _shuffled: str = field(default="the labels", repr=False)
    _window: tuple[tuple[float, float], ...] | None = field(default=None, repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """In a result that was stored without deviates, the means stand in."""
        means = np.array(list(state["means"].values()))
        vars(self).update({"_deviates": means - means.mean(axis=0)} | state)

    def _regions(self) -> list[Region]:
        """The clearest comes first. Of two groups, the higher one is named."""
        size = self._deviates if len(self.means) == 2 else abs(self._deviates)
        regions = []
        for code, label in enumerate(self.means):
            stands_out = self.significant & (size.argmax(axis=0) == code)
            for is_higher in (True, False):
                if (points := stands_out & ((self._deviates[code] > 0) == is_higher)).any():
                    clearest = divmod(
                        int(np.where(points, self.statistic, -1).argmax()), len(self.xs)
                    )
                    regions.append(Region(label, is_higher, points, clearest))
        return sorted(regions, key=lambda region: -self.statistic[region.clearest])

    def _comparison(self, region: Region) -> str:
        if self.feature == "landscape":
            verb = "features last longer" if region.is_higher else "features are shorter"
        else:
            verb = "there are more features" if region.is_higher else "there are fewer features"
        if self._is_outcome:
            return f"{verb} with {region.label}"
        others = [label for label in self.means if label != region.label]
        rest = others[0] if len(others) == 1 else "the other groups together"
        return f"{verb} in {region.label} than in {rest}"

    def _places(self) -> list[str]:
        x, y = self.axes
        lines = []
        for region in self._regions():
            rows, columns = np.nonzero(region.points)
            row, column = region.clearest
            lines.append(
                f"At {x} {_span(self.xs, columns)} and {y} {_span(self.ys, rows)}, "
                f"{self._comparison(region)}; most clearly at "
                f"{_number(self.xs, column)} and {_number(self.ys, row)}."
            )
        return lines

    def _test(self) -> str:
        least = self.least_pvalue or 1 / (self.permutations + 1)
        source = (
            f"all {self.permutations} assignments"
            if self.enumerated
            else f"{self.permutations} shuffles"
        )
        bound = ", the least possible" if self.pvalue <= least else ""
        test = f"p = {self.pvalue:.3g}{bound}, from {source} of {self._shuffled}"
        if self.significant.any():
            verdict = "Shape goes with the outcome" if self._is_outcome else "They differ in shape"
            return f"{verdict} ({test})."
        if least > self.alpha:
            cause = "samples or subjects" if self.enumerated else "shuffles"
            return (
                f"With so few {cause} no difference can be shown: "
                f"the least possible p is {least:.3g} ({test})."
            )
        sought = "link between shape and the outcome" if self._is_outcome else "difference in shape"
        return f"No {sought} was found ({test}).\nThat does not show that there is none."

    def __str__(self) -> str:
        groups = ", ".join(f"{label} ({count} samples)" for label, count in self.counts.items())
        typical = ", ".join(f"{index} for {label}" for label, index in self.typical.items())
        places = [] if self.parts else self._places()
        for number, part in enumerate(self.parts):
            places += [f"Module {number} has p = {part.pvalue:.3g}.", *part._places()]
        last = f"The most typical samples, counted from 0: {typical}."
        first = f"{'Halves' if self._is_outcome else 'Groups'}: {groups}."
        return "\n".join([first, *self._remarks, self._test(), *places, last])
