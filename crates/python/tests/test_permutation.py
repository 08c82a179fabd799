"""The statistics of the test of groups, on plain arrays."""

import numpy as np
import pytest
from matchdist._groups.permutation import Design, floors_for, max_test
from scipy import stats

GROUPS = np.array([0, 0, 0, 0, 1, 1, 1])
PAIRS = np.arange(12) // 2


def welch(design, rows):
    unmoved = np.arange(len(rows))[None]
    return [part[0] for part in design.welch(unmoved, design.residuals(rows), 0, 1)]


def pvalue(design, rows, permutations=999, seed=0):
    floors = floors_for(design, rows, 0)
    return max_test(design, rows, floors, permutations, seed).pvalues.min()


def test_the_statistic_is_that_of_welch_or_of_pairs():
    rows = np.random.default_rng(0).normal(size=(12, 5))
    expected = stats.ttest_ind(rows[4:7], rows[:4], equal_var=False)
    t, degrees = welch(Design(GROUPS), rows[:7])
    assert t == pytest.approx(expected.statistic) and degrees == pytest.approx(expected.df)
    t, _ = welch(Design(np.arange(12) % 2, PAIRS), rows)
    assert t == pytest.approx(stats.ttest_rel(rows[1::2], rows[::2]).statistic)


def test_covariates_enter_as_in_a_regression():
    random = np.random.default_rng(1)
    groups, blocks = np.arange(12) % 2, np.arange(12) // 6
    covariates, rows = random.normal(size=(12, 2)), random.normal(size=(12, 1))
    model = np.column_stack([groups, blocks, np.ones(12), covariates])
    solver = np.linalg.pinv(model)
    residuals = rows[:, 0] - model @ solver @ rows[:, 0]
    variance = solver[0] ** 2 @ (residuals**2 / (1 - np.diag(model @ solver)))
    design = Design(groups, blocks, covariates + 1.7e9 * np.array([1, 0]))
    assert welch(design, rows)[0] == pytest.approx(solver[0] @ rows / variance**0.5, rel=1e-4)
    assert np.diff(design.adjusted_means(rows), axis=0)[0] == pytest.approx(solver[0] @ rows, 1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_listed_assignments_give_scipys_pvalue(seed):
    rows = (
        np.random.default_rng(seed).normal(size=(12, 4)) + seed / 3 * (np.arange(12) % 2)[:, None]
    )
    for design, kind in [
        (Design(np.arange(9) % 2), "independent"),
        (Design(np.arange(12) % 2, PAIRS), "samples"),
    ]:
        table = rows[: len(design.groups)]
        floors = floors_for(design, table, 0)

        def largest(first, second, design=design, table=table, floors=floors):
            order = np.empty(len(table), dtype=int)
            order[::2], order[1::2] = first, second
            moved = design.residuals(table[order])
            return design.scores(np.arange(len(table))[None], moved, floors).max().round(9)

        units = np.arange(len(table))
        expected = stats.permutation_test(
            (units[::2], units[1::2]),
            largest,
            permutation_type=kind,
            alternative="greater",
            vectorized=False,
        )
        assert pvalue(design, table) == pytest.approx(expected.pvalue)


@pytest.mark.parametrize(
    ("groups", "blocks", "assignments", "least"),
    [
        ([0, 0, 0, 1, 1, 1], [0] * 6, 20, 2 / 20),
        ([0, 0, 1, 1, 1], [0] * 5, 10, 1 / 10),
        ([0, 1, 2, 0, 1, 2], [0] * 6, 90, 6 / 90),
        ([0, 1, 0, 1, 0, 1], [0, 0, 1, 1, 2, 2], 8, 2 / 8),
        ([0, 0, 1, 1, 1, 0], [0, 1, 0, 1, 0, 1], 9, 1 / 9),
    ],
)
def test_assignments_stay_within_their_blocks(groups, blocks, assignments, least):
    design = Design(np.array(groups), np.array(blocks))
    listed = np.array(list(design.listed()))
    drawn = next(design.shuffled(np.random.default_rng(0)))
    assert len(np.unique(design.groups[listed], axis=0)) == len(listed) == assignments
    assert np.all(design.blocks[np.vstack([listed, drawn])] == design.blocks)
    rows = np.eye(3)[groups] + np.random.default_rng(0).normal(0, 0.01, (len(groups), 3))
    outcome = max_test(design, rows, floors_for(design, rows, 0), 999, 0)
    assert outcome.is_listed and design.least_pvalue(999) == pytest.approx(least)


def draw(random, kind):
    groups = np.arange(24) % 2
    rows = random.normal(size=(24, 6))
    if kind == "pairs":
        blocks = np.arange(24) // 2
        return Design(groups, blocks), rows + 5 * random.normal(size=(12, 6))[blocks]
    if kind == "strata":
        blocks = np.arange(24) // 12
        return Design(np.repeat([0, 1, 0, 1], [9, 3, 3, 9]), blocks), rows + 5 * blocks[:, None]
    if kind == "covariate":
        sizes = (1.5 * groups + random.normal(size=24))[:, None]
        return Design(groups, None, sizes), rows + 3 * sizes
    groups = np.repeat([1, 0], [5, 45])
    return Design(groups), random.normal(size=(50, 6)) * np.where(groups, 1, 0.1)[:, None]


@pytest.mark.parametrize("kind", ["pairs", "strata", "covariate", "unequal spreads"])
def test_each_design_keeps_its_level_and_finds_an_effect(kind):
    random = np.random.default_rng(2)
    false = found = 0
    for seed in range(300):
        design, rows = draw(random, kind)
        false += pvalue(design, rows, 99, seed) <= 0.05
        found += pvalue(design, rows + 3 * design.groups[:, None], 99, seed) <= 0.05
    assert false <= 24 and found >= 285


@pytest.mark.parametrize("covariate", [[0, 0, 1, 1, 0, 1], [1, 2, 4, 1, 2, 4], [1, 5, 2, 3, 9, 4]])
def test_the_least_pvalue_with_a_covariate_is_reached_and_never_passed(covariate):
    groups = np.repeat([0, 1], 3)
    design = Design(groups, None, np.array(covariate, dtype=float)[:, None])
    random = np.random.default_rng(0)
    found = [pvalue(design, groups[:, None] + random.normal(0, 0.1, (6, 1))) for _ in range(40)]
    assert min(found) == pytest.approx(design.least_pvalue(999))
