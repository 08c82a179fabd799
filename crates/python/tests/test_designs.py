"""Studies with subjects, strata and covariates, from tables to words and figures."""

import pickle
from pathlib import Path

import matchdist as md
import numpy as np
import pandas as pd
import pytest
from matchdist.sklearn import ImageModules, PointModules, SeriesModules


def bars(*spans):
    """A module with a bar from each start to each end, on the diagonal."""
    starts, ends = (np.repeat(part, 2).reshape(-1, 2) for part in zip(*spans, strict=True))
    return md.Module.from_presentation(starts, ends, [[k] for k in range(len(spans))])


def ending(ends, start=0):
    return [bars((start, start + end)) for end in ends]


def test_subjects_are_averaged_and_shuffled():
    donors = np.repeat(np.arange(8), 5)
    modules = ending(5 + donors + np.random.default_rng(0).random(40))
    result = md.compare_groups(modules, donors // 4, subjects=donors)
    assert (result.pvalue, result.enumerated, result.permutations) == (2 / 70, True, 70)
    assert result.counts == {0: 20, 1: 20} and "8 subjects" in str(result)
    more = md.compare_groups(
        modules + modules[:5],
        [*donors // 4, 0, 0, 0, 0, 0],
        subjects=[*donors, 0, 0, 0, 0, 0],
        grid=(result.xs, result.ys),
        scale=result.scale,
    )
    assert np.allclose(more.means[0], result.means[0])


def test_pairs_and_strata_see_what_their_spread_hides():
    patients, after = np.arange(16) // 2, np.arange(16) % 2
    modules = ending(10 + patients + 0.2 * after)
    assert md.compare_groups(modules, after).pvalue > 0.5
    assert md.compare_groups(modules, after, subjects=patients).pvalue == 2 / 256
    assert md.compare_groups(modules, after, strata=patients).pvalue == 2 / 256
    assert md.compare_groups(modules, after, covariates=patients).pvalue < 0.01


def test_too_few_samples_are_said_to_be():
    words = str(md.compare_groups(ending([1, 1.1, 1.2, 7, 7.1, 7.2]), "aaabbb"))
    assert "the least possible p is 0.1" in words and "No difference" not in words


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"subjects": [0, 1, 2, 2, 3, 4]}, "test the subjects that have every label"),
        ({"subjects": "xxxyyy"}, "more subjects than groups"),
        ({"subjects": "xxyzzw", "strata": [0, 1, 0, 1, 0, 1]}, "several strata; keep subjects="),
        ({"strata": "xxxyyy"}, "nothing is left"),
        ({"covariates": [1, 1, 1, 5, 5, 5]}, "nothing is left"),
        ({"covariates": [1, 2, np.nan, 4, 5, 6]}, "finite"),
        ({"covariates": np.array([1, 2, "NaT", 1, 2, 3], "M8[D]")}, "finite"),
        ({"covariates": [1, 2, 3, 4, 5, 7]}, "barely overlap"),
        ({"covariates": list("mfmfmf")}, "strata="),
        ({"covariates": np.ones((2, 6))}, "6 modules but 2 covariates"),
        ({"subjects": np.ma.masked_equal(range(6), 2)}, "sample 2 is missing"),
        ({"strata": pd.array([1, 1, None, 2, 2, 2])}, "sample 2 is missing"),
        ({"strata": dict.fromkeys(range(6), 1)}, "in order"),
        ({"feature": "betti"}, "hilbert"),
        ({"grid": ([2, 1], [1, 2])}, "increasing"),
        ({"axes": "xy"}, "two names"),
    ],
)
def test_a_design_that_makes_no_sense_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        md.compare_groups(ending(range(1, 7)), "aaabbb", **options)


def test_series_go_by_their_index():
    names = list("pqrstuvwxy")
    modules = pd.Series(ending([4, 4.1, 4.2, 4.3, 4.4, 7, 7.1, 7.2, 7.3, 7.4]), names)
    labels = pd.Series(list("aaaaabbbbb"), names).sample(frac=1, random_state=0)
    assert md.compare_groups(modules, labels).pvalue == 2 / 252
    with pytest.raises(ValueError, match="'p' has no value"):
        md.compare_groups(modules, labels.rename({"p": "z"}))
    with pytest.raises(ValueError, match="missing"):
        md.compare_groups(modules, np.ma.masked_equal([0] * 5 + [1] * 4 + [2], 2))


@pytest.mark.parametrize("rare", [(50, 51), (-9, -8), (0, 30)])
def test_a_bar_that_few_samples_share_is_on_the_grid(rare):
    ends = np.random.default_rng(1).uniform(1, 2, 100)
    modules = [bars((0, end), *[rare] * (k < 4)) for k, end in enumerate(ends)]
    result = md.compare_groups(modules, [0] * 4 + [1] * 96)
    assert result.pvalue < 0.01 and "longer in 0" in str(result)
    low, high = md.plot.groups(result)[-1].get_xlim()
    assert low <= result.xs[result.statistic.max(axis=0).argmax()] <= high


@pytest.mark.parametrize("feature", ["landscape", "hilbert"])
def test_the_origin_does_not_matter(feature):
    ends = [4, 4.1, 4.2, 4.3, 4.4, 5, 5.1, 5.2, 5.3, 5.4]
    far = md.compare_groups(ending(ends, 1.7e9), "aaaaabbbbb", feature=feature)
    assert far.pvalue == 2 / 252 and "170000000" in str(far)


def test_regions_of_opposite_sign_are_told_apart():
    noise = np.random.default_rng(2).random(16) / 5
    modules = [
        bars((0, 2 + 2 * (k % 2) + e), (6, 10 - 2 * (k % 2) + e)) for k, e in enumerate(noise)
    ]
    result = md.compare_groups(modules, "ab" * 8, axes=("age", "size"))
    assert "longer in a than in b" in str(result) and "longer in b than in a" in str(result)
    assert result.values.shape == (16, len(result.ys), len(result.xs))
    scaled = modules[3].scaled(*result.scale)
    again = scaled.landscape(result.xs * result.scale[0], result.ys * result.scale[1])[0]
    assert np.allclose(result.values[3], again)
    figure = md.plot.groups(result)[0].figure
    assert any("in units of size" in ax.get_ylabel() for ax in figure.axes)


def test_a_row_of_modules_is_corrected_as_a_whole():
    random = np.random.default_rng(3)
    labels = np.arange(20) % 2
    rows = list(
        zip(ending(5 + random.random(20)), ending(5 + random.random(20) + labels), strict=True)
    )
    result = md.compare_groups(rows, labels, feature=("hilbert", "landscape"))
    alone = md.compare_groups([row[0] for row in rows], labels, feature="hilbert")
    first, second = result.parts
    assert first.pvalue >= alone.pvalue > 0.05 > second.pvalue == result.pvalue
    assert np.array_equal(first.statistic, alone.statistic) and len(md.plot.groups(result)) == 6
    assert np.allclose(first.values[0] ** 2, rows[0][0].hilbert_function(first.xs, first.ys))


@pytest.mark.parametrize("kind", ["clouds", "images", "series"])
def test_sizes_with_one_mean_and_unequal_spreads_are_linked(kind):
    random = np.random.default_rng(4)
    labels = np.arange(32) % 2
    sizes = np.where(labels, 20, np.resize([10, 0, 30, 0], 32))
    step, shape = {
        "clouds": (PointModules(bifil="delaunay", knn=3), (2,)),
        "images": (ImageModules(), (5, 2)),
        "series": (SeriesModules(dim=0), ()),
    }[kind]
    modules = step.transform([random.random((size, *shape)) for size in sizes])
    assert "sizes differ too" in str(md.compare_groups(modules, labels, match_sizes=False))
    assert "size" not in str(md.compare_groups(modules, np.arange(32) // 16, permutations=9))


def test_one_type_of_cell_with_its_distance_to_another():
    random = np.random.default_rng(5)
    table = pd.DataFrame({"x": random.random(60), "y": random.random(60), "type": [1, 2, 3] * 20})
    points = table[["x", "y"]].to_numpy()
    steps = abs(points[::3, None] - points[1::3])
    for period, apart in [(None, steps), (1, np.minimum(steps, 1 - steps))]:
        options = {"bifil": "function", "period": period, "dim": 1}
        step = PointModules(where={"type": 1}, distance_to={"type": 2}, **options)
        (module,) = step.transform([table])
        near = np.linalg.norm(apart, axis=2).min(axis=1)
        expected = md.Module.from_points(points[::3], function=near, **options)
        assert md.matching_distance(module, expected, exact=True).upper < 1e-12
        assert module.labels[0] == "distance to 2"
    with pytest.raises(ValueError, match=r"sample 0: distance_to: no row has 4"):
        PointModules(distance_to={"type": 4}).transform([table])


def test_bars_at_a_value_show_which_points_are_there():
    points = np.random.default_rng(6).random((80, 2))
    module = md.Module.from_points(points, function=points[:, 0], dim=1, keep_data=True)
    ax = md.plot.bars(module.scaled(2, 1).longest(1, x=1.2))
    assert np.array_equal(ax.collections[-1].get_offsets(), points[points[:, 0] <= 0.6])


def test_a_stored_result_still_speaks_and_draws():
    stored = pickle.loads(Path(__file__).with_name("stored-groups.pickle").read_bytes())
    assert "p = 0.011, from 999 shuffles" in str(stored) and "longer in b" in str(stored)
    assert len(md.plot.groups(stored)) == 3 and stored.values is None and repr(stored)


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
def test_stored_outcomes_and_loops_keep_their_pvalues():
    stored = pickle.loads(Path(__file__).with_name("stored-shares.pickle").read_bytes())
    ring, pvalue = stored["ring"]
    assert ring.prominent(1)[0].pvalue == pytest.approx(pvalue)
    for result, pvalue, samples in stored["tests"]:
        assert f"p = {pvalue:.3g}" in str(result) and len(result.samples) == samples
        assert len(md.plot.groups(result)) == 3
