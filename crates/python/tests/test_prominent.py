"""The features of one module: each once, how sure, and where."""

import json
import pickle

import matchdist as md
import numpy as np
import pytest


def two_rings(seed):
    random = np.random.default_rng(seed)
    angles = random.uniform(0, 2 * np.pi, 600)
    rings = np.column_stack([np.cos(angles), np.sin(angles)]) + random.normal(0, 0.06, (600, 2))
    rings[300:] = 0.7 * rings[300:] + (2.6, 0.5)
    return np.vstack([rings, random.uniform((-1.6, -1.6), (3.8, 1.8), (600, 2))])


def loops_of(points, **options):
    return md.Module.from_points(points, bifil="delaunay", knn=15, dim=1, **options)


@pytest.mark.parametrize("seed", range(8))
def test_two_rings_among_outliers_are_listed_once_each(seed):
    points = two_rings(seed)
    features = loops_of(points, keep_data=True).prominent(5)
    assert [feature.pvalue <= 0.05 for feature in features] == [True, True, False, False, False]
    for feature, centre, radius in zip(features, [(0, 0), (2.6, 0.5)], [1, 0.7], strict=False):
        distances = np.hypot(*(points[feature.place.outline] - centre).T)
        assert np.median(distances) == pytest.approx(radius, rel=0.3)
        assert feature.range[0] <= feature.at <= feature.range[1]


def test_pvalues_survive_pickles_and_scaling_but_not_clipping():
    module = loops_of(two_rings(0))
    expected = [feature.pvalue for feature in module.prominent()]
    for twin in (pickle.loads(pickle.dumps(module)), module.scaled(3, 0.1)):
        assert [feature.pvalue for feature in twin.prominent()] == pytest.approx(expected)
    assert {feature.pvalue for feature in module.clipped(9, 0.5).prominent()} == {None}


@pytest.mark.parametrize(
    "options",
    [{"knn": 15}, {"dim": 1}, {"dim": 1, "dtm": 0.1}, {"dim": 1, "knn": 15, "max_distance": 0.5}],
)
def test_there_is_no_pvalue_where_the_rule_was_not_tried(options):
    features = md.Module.from_points(two_rings(0)[:200], **options).prominent()
    assert features and all(feature.pvalue is None for feature in features)


@pytest.mark.parametrize("seed", range(20))
def test_the_first_feature_is_the_longest_bar_at_any_value(seed):
    image = np.random.default_rng(seed).integers(0, 12, (9, 9, 2))
    module = md.Module.from_image(image, dim=1).clipped(np.inf, 20)
    features = module.prominent(4)
    longest = max(np.diff(module.diagram_at(x=x)).max(initial=0) for x in range(12))
    assert features[0].death - features[0].birth == longest
    for feature in features:
        assert [feature.birth, feature.death] in module.diagram_at(x=feature.at).tolist()


def test_bars_that_a_map_joins_are_one_feature():
    generators = [(0, 2), (1, 0), (1, 1)]
    module = md.Module.from_presentation(generators, [(1, 2), (0, 9), (1, 4)], [[0, 1], [0], [2]])
    found = [(feature.birth, feature.death, feature.range) for feature in module.prominent(9)]
    assert found == [(0, 9, (0, 1)), (1, 4, (1, 1))]


def scenes_of(*modules):
    html = md.plot.explore(*modules).html
    return json.loads(html.split('id="data">')[1].split("</script>")[0])["data"]["scenes"]


def test_two_samples_share_a_plane_that_shows_the_loop():
    random = np.random.default_rng(0)
    angles = np.linspace(0, 2 * np.pi, 30, endpoint=False)
    ring = np.zeros((30, 6))
    ring[:, 4:] = np.column_stack([np.cos(angles), np.sin(angles)])
    line = np.outer(np.linspace(3, 9, 60), [1, 0, 0, 0, 0, 0])
    line[:, 1] = np.sin(np.linspace(0, 2, 60)) * 6
    clouds = [np.vstack([ring, line]), np.vstack([0.01 * random.random((30, 6)), line])]
    modules = [md.Module.from_points(c, function=[0] * 90, dim=1, keep_data=True) for c in clouds]
    first, second = scenes_of(*modules)
    assert first[0]["axes"] == second[0]["axes"] == ["the loop's axis 1", "the loop's axis 2"]
    assert "% of the variance" in first[0]["caption"]
    assert "through points" in str(md.explain(*modules))


def test_a_distance_that_is_only_rounding_is_drawn_as_zero():
    cloud = np.random.default_rng(0).random((80, 2))
    a, b = (loops_of(points) for points in (cloud, cloud + 0.1))
    assert 0 < md.matching_distance(a, b, exact=True).upper < 1e-12
    assert "0, up to rounding" in md.plot.witness(a, b)[2].get_title()
    assert not md.plot.heatmap(a, b).images[0].get_array().any()
    assert "0, up to rounding" in md.plot.explore(a, b).html


def test_an_empty_list_of_bars_is_drawn_as_such():
    assert md.plot.bars([]).texts[0].get_text() == "there are no bars"
