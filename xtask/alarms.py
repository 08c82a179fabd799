"""How often the tests of groups and outcomes find what is not there, and what is.

All clouds are uniform, so groups differ at most in size. Their values are computed once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matchdist._groups.columns import Columns
from matchdist._groups.grid import sampled
from matchdist._groups.matching import like_with_like
from matchdist._groups.permutation import floors_for, max_test
from matchdist._groups.study import Study, study_of_groups, study_of_outcome
from matchdist.sklearn import PointModules

SMALLEST, LARGEST = 30, 800
PLAIN, HOLED = 6000, 1500
HOLE = 0.4
DESIGNS, DRAWS = 200, 100
FEATURES: list[Any] = [(dim, name) for dim in (0, 1) for name in ("landscape", "hilbert")]


class Pool:
    """Clouds of increasing size, first plain ones and then some with a hole."""

    def __init__(self, random: np.random.Generator) -> None:
        ladders = [np.geomspace(SMALLEST, LARGEST, count).round() for count in (PLAIN, HOLED)]
        self.sizes = np.concatenate(ladders)
        clouds = []
        for index, size in enumerate(self.sizes.astype(int)):
            points = random.uniform(-1, 1, (3 * size, 2))
            clouds.append(points[np.hypot(*points.T) >= HOLE * (index >= PLAIN)][:size])
        modules = PointModules(bifil="delaunay", knn=5, dim=(0, 1)).transform(clouds)
        self.rows = {}
        for dim, name in FEATURES:
            grid = sampled(modules[::25, dim].tolist(), name, 12, None, None)
            found = sampled(modules[:, dim].tolist(), name, 12, grid.scale, (grid.xs, grid.ys))
            self.rows[dim, name] = found.values.reshape(len(clouds), -1)

    def draw(self, random: np.random.Generator, sizes: Any, has_hole: Any = False) -> Any:
        """Different clouds of nearly these sizes."""
        shares = np.log(sizes / SMALLEST) / np.log(LARGEST / SMALLEST)
        taken: dict[int, None] = {}
        for share, is_holed in zip(shares, np.broadcast_to(has_hole, len(sizes)), strict=True):
            start, count = (PLAIN, HOLED) if is_holed else (0, PLAIN)
            index, reach = -1, 10
            while not start <= index < start + count or index in taken:
                index = start + round(share.clip(0, 1) * count) + random.integers(-reach, reach)
                reach += 1
            taken[index] = None
        return np.array(list(taken))

    def finds(self, chosen: Any, feature: Any, study_of: Any, **told: Any) -> float:
        """1 or 0, or NaN for a refusal. The steps are those of the default call."""
        try:
            study: Study = study_of(Columns(None, len(chosen), **told))
            study = like_with_like(study, {"points": self.sizes[chosen]}, True, 0.05, 0)
            design = study.design()
        except ValueError:
            return np.nan
        rows = study.averaged(self.rows[feature][chosen])
        tested = max_test(design, rows, floors_for(design, rows, 1e-12), 99, int(chosen[0]))
        return float(tested.pvalues.min() <= 0.05)


@dataclass
class Plan:
    """A design. Each array has an entry for each group."""

    feature: Any
    subjects: Any
    # The least and the most of each subject's images, and of their points.
    images: Any
    points: Any
    is_paired: bool
    has_strata: bool
    covariate: str | None

    @classmethod
    def at_random(cls, random: np.random.Generator) -> "Plan":
        groups = random.choice([2, 2, 2, 3, 4])
        is_paired = random.random() < 0.25
        subjects = random.integers(6, 31, 1 if is_paired or random.random() < 0.5 else groups)
        images = np.ones((1, 2), dtype=int)
        if random.random() < 0.4:
            images = np.sort(random.integers(1, 6, (random.choice([1, groups]), 2)))
        middles = np.log(170) + random.choice([0, 0.1, 0.3, 0.7]) * random.uniform(-1, 1, groups)
        spreads = random.uniform(0.05, 1, random.choice([1, groups]))
        return cls(
            FEATURES[random.integers(len(FEATURES))],
            np.broadcast_to(subjects, groups),
            np.broadcast_to(images, (groups, 2)),
            np.exp(np.column_stack([middles - spreads, middles + spreads])),
            is_paired,
            random.random() < 0.3,
            [None, None, "size", "age"][random.integers(4)],
        )

    def draw(self, random: np.random.Generator, pool: Pool) -> float:
        groups = np.repeat(np.arange(len(self.subjects)), self.subjects)
        owners = np.arange(len(groups)) % (self.subjects[0] if self.is_paired else len(groups))
        least, most = self.images[groups].T
        units = np.repeat(np.arange(len(groups)), random.integers(least, most + 1))
        labels = groups[units]
        subjects = owners[units]
        sizes = np.exp(random.uniform(*np.log(self.points[labels]).T))
        strata = None
        if self.has_strata:
            # The first group is commoner in the second stratum, whose clouds are larger.
            strata = (random.random(len(groups)) < np.where(groups, 0.35, 0.65))[subjects]
            sizes *= np.where(strata, 1.3, 1)
        chosen = pool.draw(random, sizes)
        covariates = {
            None: None,
            "size": np.log(pool.sizes[chosen]),
            "age": (random.normal(size=len(groups)) + groups / 2)[units],
        }[self.covariate]
        told = {"labels": labels, "subjects": subjects, "strata": strata, "covariates": covariates}
        return pool.finds(chosen, self.feature, study_of_groups, **told)


def tally(name: str, draw: Callable[[], float], count: int) -> None:
    found = np.array([draw() for _ in range(count)])
    print(f"{name}: {np.nansum(found):.0f} of {count}, {np.isnan(found).sum()} refused", flush=True)


def designs(random: np.random.Generator, pool: Pool) -> None:
    plans = [Plan.at_random(random) for _ in range(DESIGNS)]
    found = np.array([[plan.draw(random, pool) for _ in range(DRAWS)] for plan in plans])
    alarms = np.nansum(found, axis=1)
    refused = np.isnan(found).sum()
    print(f"designs: {alarms.sum():.0f} false alarms in {found.size}, {refused} refused")
    print(f"the worst has {alarms.max():.0f} in {DRAWS}: {plans[alarms.argmax()]}", flush=True)


def power(random: np.random.Generator, pool: Pool) -> None:
    """Each group's range of sizes shares its half with the other's."""
    labels = np.arange(40) % 2
    for name, has_hole in [("smaller", labels == 0), ("larger", labels == 1)]:

        def draw(has_hole: Any = has_hole) -> float:
            chosen = pool.draw(random, random.uniform(100, 400, 40) + 150 * labels, has_hole)
            return pool.finds(chosen, (1, "landscape"), study_of_groups, labels=labels)

        tally(f"a hole in the {name} clouds, 20 samples a group", draw, 200)


def outcome(random: np.random.Generator, pool: Pool) -> None:
    """Half of 60 clouds have a hole. Hazard and censoring may depend on it, or on size."""
    has_hole = np.arange(60) % 2
    for name, by_hole, by_size, censoring, count in [
        ("no link", 1, 0, 1, 1000),
        ("no link, but holes are censored thrice as fast", 1, 0, 3, 1000),
        ("no link, but the hazard grows with size", 1, 1.5, 1, 1000),
        ("a hole quadruples the hazard", 4, 0, 1, 200),
    ]:

        def draw(by_hole: int = by_hole, by_size: float = by_size, rate: int = censoring) -> float:
            sizes = random.uniform(100, 500, 60)
            lives = random.exponential(1 / (by_hole**has_hole * (sizes / 300) ** by_size))
            ends = random.exponential(2 / rate**has_hole)
            told = {"outcome": np.minimum(lives, ends), "events": lives <= ends}
            chosen = pool.draw(random, sizes, has_hole)
            return pool.finds(chosen, (1, "landscape"), study_of_outcome, **told)

        tally(name, draw, count)


def count(*names: str) -> None:
    pool = Pool(np.random.default_rng(1000))
    for seed, part in enumerate([power, outcome, designs]):
        if part.__name__ in names or not names:
            part(np.random.default_rng(seed), pool)
