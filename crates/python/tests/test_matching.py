"""Like is compared with like, and shape with an outcome."""

import pickle

import matchdist as md
import numpy as np
import pandas as pd
import pytest
from matchdist._groups.study import log_rank_scores
from matchdist.sklearn import PointModules
from scipy import stats

QUICK = {"permutations": 99, "resolution": 8}
LOOPS = PointModules(bifil="delaunay", knn=5, dim=1)


def uniform(random, count, hole=0.0):
    points = random.uniform(-1, 1, (3 * count, 2))
    return points[np.hypot(*points.T) >= hole][:count]


def ending(ends):
    return [md.Module.from_presentation([(0, 0)], [(end, end)], [[0]]) for end in ends]


def test_sizes_alone_raise_no_alarm_and_a_hole_is_still_found():
    random, labels = np.random.default_rng(0), np.arange(60) % 2
    sizes = (random.uniform(60, 200, 60) + 80 * labels).astype(int)
    modules = LOOPS.transform([uniform(random, size) for size in sizes])
    matched = md.compare_groups(modules, labels, **QUICK)
    assert md.compare_groups(modules, labels, match_sizes=False, **QUICK).pvalue <= 0.05
    assert matched.pvalue > 0.05 and f"leaves {len(matched.samples)} of 60" in str(matched)
    assert sum(matched.counts.values()) == len(matched.samples) < 60
    adjusted = md.compare_groups(modules, labels, covariates=np.log(sizes), **QUICK)
    assert adjusted.pvalue == matched.pvalue and "only tells the size" in str(adjusted)
    holed = LOOPS.transform(
        [uniform(random, *both) for both in zip(sizes, labels / 2, strict=True)]
    )
    assert md.compare_groups(holed, labels, **QUICK).pvalue <= 0.05


def tissue(random, immune, tumour):
    table = pd.DataFrame(random.random((immune + tumour, 2)), columns=["x", "y"])
    return table.assign(type=["immune"] * immune + ["tumour"] * tumour)


NEAR_TUMOUR = {"where": {"type": "immune"}, "distance_to": {"type": "tumour"}, "bifil": "delaunay"}


def test_the_number_of_targets_is_a_size():
    random, labels = np.random.default_rng(1), np.arange(12) % 2
    tables = [tissue(random, 50, 10 + 90 * label) for label in labels]
    modules = pickle.loads(pickle.dumps(PointModules(**NEAR_TUMOUR).transform(tables)))
    with pytest.raises(ValueError, match="numbers of targets"):
        md.compare_groups(modules, labels)


def test_a_sample_without_a_type_can_be_the_zero_module():
    random = np.random.default_rng(2)
    tables = [tissue(random, *counts) for counts in [(0, 5), (9, 0), (9, 5)]]
    with pytest.raises(ValueError, match="sample 0: .*allow_empty=True"):
        PointModules(**NEAR_TUMOUR).transform(tables)
    modules = PointModules(**NEAR_TUMOUR, allow_empty=True).transform(tables)
    assert [len(module.generators) for module in modules] == [0, 0, 9]


@pytest.mark.parametrize("is_paired", [False, True])
def test_subjects_count_with_equally_many_samples(is_paired):
    units = np.repeat(np.arange(20), [1] * 10 + [5] * 10)
    subjects = units % 10 if is_paired else units
    random = np.random.default_rng(3)
    alarms = 0
    for seed in range(40):
        modules = ending(1 + random.exponential(size=60) ** 3)
        result = md.compare_groups(modules, units // 10, subjects=subjects, seed=seed, **QUICK)
        assert np.array_equal(units[result.samples], np.arange(20))
        alarms += result.pvalue <= 0.05
    assert alarms <= 5 and "equally many, drawn at random: 20 of 60" in str(result)


def test_a_covariate_extrapolates_no_mean_and_a_constant_one_does_nothing():
    random, labels = np.random.default_rng(4), np.arange(30) % 2
    ages = random.normal(size=30) + labels
    modules = ending(np.exp(2 * ages))
    result = md.compare_groups(modules, labels, covariates=ages, **QUICK)
    assert all(
        0 <= mean.min() and mean.max() <= result.values.max() for mean in result.means.values()
    )
    with pytest.raises(ValueError, match="barely overlap"):
        md.compare_groups(modules, labels, covariates=random.normal(size=30) * (0.05 + labels))
    subjects = np.repeat(np.arange(6), [1, 1, 1, 3, 3, 3])
    study = {"modules": modules[:12], "labels": subjects % 2, "subjects": subjects}
    constant = md.compare_groups(**study, covariates=np.full(12, 0.1))
    assert constant.pvalue == md.compare_groups(**study).pvalue


def test_the_feature_suits_the_dimension():
    clouds = np.random.default_rng(5).random((6, 30, 2))
    rows = pickle.loads(pickle.dumps(PointModules(knn=3, dim=(0, 1)).transform(clouds)))
    result = md.compare_groups([[part.scaled(2, 1) for part in row] for row in rows], "aaabbb")
    assert [part.feature for part in result.parts] == ["hilbert", "landscape"]


@pytest.mark.parametrize(("shift", "words"), [(3, "last longer in c"), (-3, "are shorter in c")])
def test_with_three_groups_the_words_name_what_was_tested(shift, words):
    labels = np.array(list("abc") * 8)
    ends = 8 + np.random.default_rng(6).random(24) + shift * (labels == "c")
    lines = str(md.compare_groups(ending(ends), labels)).splitlines()
    assert f"{words} than in the other groups together" in lines[2]
    assert not any("than in a" in line or "than in b" in line for line in lines)


def test_log_rank_scores_give_the_log_rank_statistic():
    random = np.random.default_rng(7)
    times, events = random.integers(1, 12, 40).astype(float), random.random(40) < 0.7
    scores = log_rank_scores(times, events.astype(float))
    first, second = (
        stats.CensoredData.right_censored(times[half], ~events[half])
        for half in (slice(20), slice(20, 40))
    )
    variance = 0
    for time in np.unique(times[events]):
        risk, deaths = np.sum(times >= time), np.sum(events & (times == time))
        share = np.sum(times[:20] >= time) / risk
        variance += deaths * share * (1 - share) * (risk - deaths) / max(risk - 1, 1)
    assert -scores[:20].sum() / variance**0.5 == pytest.approx(
        stats.logrank(first, second).statistic
    )


def test_an_outcome_is_related_and_keeps_its_level_under_censoring():
    random = np.random.default_rng(8)
    ends = random.uniform(2, 6, 40)
    modules = ending(ends)

    def related(hazards):
        lives, stops = random.exponential(1 / hazards), random.exponential(1.5, 40)
        return md.relate_outcome(modules, np.minimum(lives, stops), lives <= stops, **QUICK)

    assert sum(related(np.ones(40)).pvalue <= 0.05 for _ in range(60)) <= 7
    linked = related(np.exp(ends - 4))
    assert linked.pvalue <= 0.05 and "last longer with shorter survival" in str(linked)
    assert len(md.plot.groups(pickle.loads(pickle.dumps(linked)))) == 3
    by_rank = [md.relate_outcome(modules, score, **QUICK) for score in (ends, np.exp(9 * ends))]
    assert np.array_equal(by_rank[0].statistic, by_rank[1].statistic)
    assert "with a higher outcome" in str(by_rank[0])


def test_an_outcome_is_no_label():
    days = np.random.default_rng(9).integers(30, 3000, 20)
    with pytest.raises(ValueError, match="relate_outcome"):
        md.compare_groups(ending(days), days)
    for events, cause in [(1 + days % 2, "events must be"), (0 * days, "censored")]:
        with pytest.raises(ValueError, match=cause):
            md.relate_outcome(ending(days), days, events)
    subjects = np.arange(20) // 2
    result = md.relate_outcome(ending(days), days[subjects], subjects=subjects, **QUICK)
    assert "the outcomes of 10 subjects" in str(result)
