"""The result of a test of groups, and its words."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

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


@dataclass(frozen=True, kw_only=True, eq=False)
class GroupComparison:
    """The result of `compare_groups`. Its ``str`` says it in words, and `plot.groups` draws it.

    Attributes:
        pvalue: How often shuffled labels give a difference as large as the largest one seen.
        significant: Where the groups differ at the level ``alpha``, corrected for testing every
            point. Its shape is ``(len(ys), len(xs))``.
        xs, ys: The grid, in the modules' own units. Its steps are wider towards its rim.
        typical: For each label, the index of the sample that is nearest to its group's mean.
        means: For each label, the mean of the ``values``, in which each subject counts once. It is
            adjusted for the strata and the covariates.
        statistic: At each point, Welch's t for one group against the others, as a normal deviate.
        counts: For each label, its number of samples.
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
    _shuffled: str = field(default="the labels", repr=False)
    _window: tuple[tuple[float, float], ...] | None = field(default=None, repr=False)

    def _regions(self) -> list[tuple[Any, NDArray[np.bool_], tuple[int, int]]]:
        """For each group that leads at some significant points: its label, those points, and the
        row and column of the clearest. The clearest region comes first."""
        leaders = np.argmax(list(self.means.values()), axis=0)
        regions = []
        for code, label in enumerate(self.means):
            if (points := self.significant & (leaders == code)).any():
                clearest = np.where(points, self.statistic, -1).argmax()
                regions.append((label, points, divmod(int(clearest), len(self.xs))))
        return sorted(regions, key=lambda region: -self.statistic[region[2]])

    def _places(self) -> list[str]:
        x, y = self.axes
        verb = "features last longer" if self.feature == "landscape" else "there are more features"
        lines = []
        for label, points, (row, column) in self._regions():
            least = min(self.means, key=lambda other: self.means[other][row, column])
            rows, columns = np.nonzero(points)
            lines.append(
                f"At {x} {_span(self.xs, columns)} and {y} {_span(self.ys, rows)}, "
                f"{verb} in {label} than in {least}; most clearly at "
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
            return f"They differ in shape ({test})."
        if least > self.alpha:
            cause = "samples or subjects" if self.enumerated else "shuffles"
            return (
                f"With so few {cause} no difference can be shown: "
                f"the least possible p is {least:.3g} ({test})."
            )
        return f"No difference in shape was found ({test}).\nThat does not show that there is none."

    def __str__(self) -> str:
        groups = ", ".join(f"{label} ({count} samples)" for label, count in self.counts.items())
        typical = ", ".join(f"{index} for {label}" for label, index in self.typical.items())
        places = [] if self.parts else self._places()
        for number, part in enumerate(self.parts):
            places += [f"Module {number} has p = {part.pvalue:.3g}.", *part._places()]
        last = f"The most typical samples, counted from 0: {typical}."
        return "\n".join([f"Groups: {groups}.", self._test(), *places, last])
