"""A permutation test of whether groups of modules differ, and where."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, natural, pair
from ._framing import grade_box
from ._module import Module, unwrap
from ._samples import grouped

# The share of the largest spread that is added to each, so that nearly empty places do not decide.
_FLOOR = 0.05

# The permutations that are taken at once.
_BATCH = 64


def even_grid(low: Floats, high: Floats, count: int) -> list[Floats]:
    """About ``count²`` points that cover a box. One step is a multiple of the other, so that many
    share a line of slope 1, of which a landscape needs one barcode."""
    sides = np.where(high > low, high - low, max(np.max(high - low), 0) or 1.0)
    ratio = sides.max() / sides.min()
    # Up to a ratio of 4 the steps are equal, and beyond that the longer side takes several at once.
    stride = np.where(sides > sides.min(), np.ceil(ratio / 4), 1)
    steps = stride * np.sqrt(np.prod(sides / stride)) / (count - 1)
    return [
        start + step * np.arange(np.ceil(side / step - 1e-9) + 1)
        for start, side, step in zip(low, sides, steps, strict=True)
    ]


@dataclass(frozen=True, kw_only=True, eq=False)
class GroupComparison:
    """The result of `compare_groups`. Its ``str`` says it in words, and `plot.groups` draws it.

    Attributes:
        pvalue: How often shuffled labels give a difference as large as the largest one seen.
        significant: Where the groups differ at the level ``alpha``, corrected for testing every
            point. Its shape is ``(len(ys), len(xs))``.
        xs, ys: The grid, in the modules' own units.
        typical: For each label, the index of the sample that is nearest to its group's mean.
        means: For each label, the mean landscape on the grid, in scaled units.
        statistic: At each point, the spread of the groups' means over that of the samples.
        counts: For each label, its number of samples.
        axes: What the two parameters are.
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

    def __str__(self) -> str:
        groups = ", ".join(f"{label} ({count} samples)" for label, count in self.counts.items())
        least = ", the least possible" * (self.pvalue <= 1 / (self.permutations + 1))
        test = f"p = {self.pvalue:.3g}{least}, from {self.permutations} shuffles of the labels"
        typical = ", ".join(f"{index} for {label}" for label, index in self.typical.items())
        lines = [f"Groups: {groups}."]
        if self.significant.any():
            row, column = np.unravel_index(self.statistic.argmax(), self.statistic.shape)
            order = sorted(self.means, key=lambda label: self.means[label][row, column])
            rows, columns = np.nonzero(self.significant)
            x, y = self.axes
            lines += [
                f"They differ in shape ({test}).",
                f"The difference is clearest at {x} {self.xs[column]:.3g} and {y} "
                f"{self.ys[row]:.3g}. There, features last longer in {order[-1]} "
                f"than in {order[0]}.",
                f"Significant differences lie between {x} {self.xs[columns.min()]:.3g} and "
                f"{self.xs[columns.max()]:.3g}, and between {y} {self.ys[rows.min()]:.3g} and "
                f"{self.ys[rows.max()]:.3g}.",
            ]
        else:
            lines += [
                f"No difference in shape was found ({test}).",
                "That does not show that there is none.",
            ]
        return "\n".join([*lines, f"The most typical samples, counted from 0: {typical}."])


def _between(centred: Floats, codes: NDArray[np.intp], counts: NDArray[np.intp]) -> Floats:
    """For each row of labels and each point, the root mean square of the samples' groups' means."""
    sums = [(codes == code).astype(np.float64) @ centred for code in range(1, len(counts))]
    squares = [total**2 / count for total, count in zip([sum(sums), *sums], counts, strict=True)]
    return np.asarray(np.sqrt(sum(squares) / len(centred)))


def _shuffled(
    centred: Floats, codes: NDArray[np.intp], permutations: int, random: np.random.Generator
) -> Floats:
    """The largest statistic under each permutation."""
    largest = []
    for start in range(0, permutations, _BATCH):
        rows = random.permuted(np.tile(codes, (min(_BATCH, permutations - start), 1)), axis=1)
        largest.append(_between(centred, rows, np.bincount(codes)).max(axis=1, initial=0))
    return np.concatenate(largest)


def _warn_of_sizes(modules: list[Module], codes: NDArray[np.intp], names: list[Any]) -> None:
    sizes = np.array([module._points or 0 for module in modules], dtype=np.float64)
    if not sizes.all():
        return
    means = np.bincount(codes, sizes) / np.bincount(codes)
    centred = (sizes - sizes.mean())[:, None]
    by_chance = _shuffled(centred, codes, 199, np.random.default_rng(0))
    is_clear = np.mean(by_chance >= _between(centred, codes[None], np.bincount(codes)).max()) < 0.05
    if means.max() > (1.02 if is_clear else 1.25) * means.min():
        listed = ", ".join(f"{mean:.0f} in {name}" for name, mean in zip(names, means, strict=True))
        message = (
            f"the clouds differ in size, with a mean number of points of {listed}; that alone "
            "makes their shapes differ, so draw equally many with PointModules(subsample=...)"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)


def _box(modules: list[Module]) -> tuple[Floats, Floats]:
    """Around the grades of nearly all samples, so that one outlier does not take the grid."""
    present = [module for module in modules if unwrap(module).generators()]
    boxes = np.array([grade_box([module]) for module in present] or np.zeros((1, 2, 2)))
    low, high = np.quantile(boxes[:, 0], 0.05, axis=0), np.quantile(boxes[:, 1], 0.95, axis=0)
    return low, np.where(high > low, high, low + np.maximum(1, abs(low)))


def compare_groups(
    modules: Iterable[Module],
    labels: Iterable[Hashable],
    *,
    permutations: int = 999,
    alpha: float = 0.05,
    resolution: int = 48,
    scale: ArrayLike | None = None,
    seed: int | None = 0,
) -> GroupComparison:
    """Tests whether two or more groups of samples differ in shape, and finds where.

    It compares the groups' mean `Module.landscape` at each point of a grid with what shuffled
    labels give. The samples must be independent: several images of one patient are not.

    Args:
        modules: One for each sample.
        labels: Each sample's group.
        permutations: How often the labels are shuffled.
        alpha: The chance that any point is called significant if the groups do not differ.
        resolution: The points along each side of the grid.
        scale: Factors for the two parameters; by default they make the grid a unit square.
        seed: For the shuffles.

    Example:
        >>> ends = [4, 4.1, 4.2, 4.3, 4.4, 7, 7.1, 7.2, 7.3, 7.4]
        >>> bars = [md.Module.from_presentation([(0, 0)], [(x, x)], [[0]]) for x in ends]
        >>> result = md.compare_groups(bars, ["short"] * 5 + ["long"] * 5)
        >>> result.pvalue < 0.05, result.typical
        (True, {'short': 2, 'long': 7})
    """
    samples, group = grouped(modules)
    given = [getattr(label, "item", lambda label=label: label)() for label in labels]
    if group != 1:
        raise ValueError("give one module a sample, and test each dimension by itself")
    if len(given) != len(samples):
        raise ValueError(f"there are {len(samples)} modules but {len(given)} labels")
    if any(label is None or label != label for label in given):
        raise ValueError("a label is missing; leave its sample out")
    names = {label: code for code, label in enumerate(dict.fromkeys(given))}
    if len(names) < 2 or len(names) == len(samples):
        raise ValueError("there must be at least two groups, and more samples than groups")
    if (
        natural(permutations, "permutations") < 1
        or natural(resolution, "resolution") < 2
        or not 0 < alpha < 1
    ):
        raise ValueError(
            "give at least 1 permutation, a resolution of 2, and an alpha between 0 and 1"
        )
    _native.admit([len(samples) + _BATCH * len(names), 3 * resolution, resolution])
    _native.admit([permutations])
    codes = np.array([names[label] for label in given], dtype=np.intp)
    low, high = _box(samples)
    _warn_of_sizes(samples, codes, list(names))

    factors = 1 / (high - low) if scale is None else np.array(pair(scale, "scale"))
    if not np.all((factors > 0) & np.isfinite(factors)):
        raise ValueError("scale must be two positive numbers")
    xs, ys = even_grid(low * factors, high * factors, resolution)
    with ThreadPoolExecutor(_native.cores()) as pool:
        grids = pool.map(lambda module: module.scaled(*factors).landscape(xs, ys).ravel(), samples)
        rows = np.array(list(grids))
    spread = rows.std(axis=0)
    # What rounding alone sets apart is no difference.
    varies = spread > 1e-9 * np.abs([*xs, *ys]).max()
    centred = (rows - rows.mean(axis=0))[:, varies] / (spread[varies] + _FLOOR * spread.max())
    statistic = np.zeros(len(spread))
    counts = np.bincount(codes)
    statistic[varies] = _between(centred, codes[None], counts)[0]
    by_chance = np.sort(_shuffled(centred, codes, permutations, np.random.default_rng(seed)))
    as_large = permutations - np.searchsorted(by_chance, statistic * (1 - 1e-9))
    corrected = ((1 + as_large) / (1 + permutations)).reshape(len(ys), len(xs))

    members = {name: np.flatnonzero(codes == code) for name, code in names.items()}
    means = {name: rows[indices].mean(axis=0) for name, indices in members.items()}
    return GroupComparison(
        pvalue=float(corrected.min()),
        significant=corrected <= alpha,
        xs=xs / factors[0],
        ys=ys / factors[1],
        typical={
            name: int(indices[np.linalg.norm(rows[indices] - means[name], axis=1).argmin()])
            for name, indices in members.items()
        },
        means={name: mean.reshape(corrected.shape) for name, mean in means.items()},
        statistic=statistic.reshape(corrected.shape),
        counts={name: len(indices) for name, indices in members.items()},
        axes=samples[0].labels,
        alpha=alpha,
        permutations=permutations,
    )
