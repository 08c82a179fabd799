"""Features, neighbours and kernels for many samples, against the plain matrix."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matchdist as md
import numpy as np
import pytest
from matchdist.sklearn import (
    HilbertFunctions,
    ImageModules,
    Landscapes,
    MatchingDistance,
    MatchingKernel,
    MatchingNeighbors,
    PointModules,
)
from sklearn.cluster import DBSCAN
from sklearn.neighbors import KNeighborsClassifier, KNeighborsTransformer
from sklearn.pipeline import make_pipeline, make_union
from sklearn.svm import SVC

LABELS = np.arange(12) % 2
CLOUDS = [np.random.default_rng(i).random((25, 2)) * (1 + 3 * (i % 2)) for i in range(12)]


@pytest.fixture(scope="module")
def both():
    return PointModules(bifil="delaunay", knn=3, dim=(0, 1)).transform(CLOUDS)


def test_a_landscape_is_the_largest_square_on_a_bar():
    module = md.Module.from_presentation(
        [[0, 0], [1, 1]], [[4, 0], [0, 6], [2, 2]], [[0], [0], [1]]
    )
    xs, ys = np.array([-1, 1, 1.5, 3]), np.array([1.5, 2, 5.5])
    x, y = np.meshgrid(xs, ys)
    rectangle = np.minimum.reduce([x, y, 4 - x, 6 - y])
    hook = np.minimum(np.minimum(x, y) - 1, np.maximum(2 - x, 2 - y))
    expected = np.sort([rectangle, hook, 0 * x, 0 * x, 0 * x], axis=0)[:1:-1]
    assert module.landscape(xs, ys, levels=3) == pytest.approx(expected)
    mesh = md.plot.landscape([module, module.clipped(0, 0)], xs, ys).collections[0]
    assert np.ravel(mesh.get_array()).tolist() == (expected[0] / 2).ravel().tolist()


def test_several_dimensions_give_the_largest_distance(both):
    each = [md.pairwise_distances(column, exact=True) for column in both.T]
    assert np.array_equal(MatchingDistance(exact=True).fit_transform(both), np.maximum(*each))
    distances, _ = md.nearest_neighbors(both, k=2)
    assert np.array_equal(distances, np.sort(np.maximum(*each))[:, 1:3])


def test_landscapes_bound_the_distance_from_below(both):
    fitted = Landscapes(normalize=True).fit(both[:8])
    rows = fitted.transform(both)
    bound = np.abs(rows[:, None] - rows).max(axis=2)
    distances = md.pairwise_distances(both, exact=True, scale=fitted.scale_)
    assert np.all(bound <= distances + 1e-12) and bound.sum() > 0.7 * distances.sum()
    assert np.array_equal(pickle.loads(pickle.dumps(fitted)).transform(both[8:]), rows[8:])
    assert fitted.scale_ == md.normalizing_scale(both[:8])


def test_features_have_names_and_join():
    features = make_union(Landscapes(levels=2, resolution=3), HilbertFunctions(resolution=4))
    steps = make_pipeline(PointModules(bifil="delaunay", knn=3, dim=(0, 1)), features)
    frame = steps.set_output(transform="pandas").fit_transform(CLOUDS)
    assert frame.shape == (12, 2 * (37 * 6 + 16)) and frame.columns.is_unique
    assert list(frame.columns) == list(steps.get_feature_names_out())
    grid = features.transformer_list[1][1].grids_[1]
    last = md.Module.from_points(CLOUDS[0], bifil="delaunay", knn=3, dim=1)
    assert np.array_equal(frame.iloc[0, -16:], np.log1p(last.hilbert_function(*grid)).ravel())


@pytest.mark.parametrize("mode", ["distance", "connectivity"])
def test_the_graph_of_neighbours_is_scikit_learns(both, mode):
    matrix = md.pairwise_distances(both[:, 0], exact=True)
    plain = KNeighborsTransformer(n_neighbors=3, mode=mode, metric="precomputed")
    ours = MatchingNeighbors(3, mode=mode)
    for found, expected in [
        (ours.fit_transform(both[:9, 0]), plain.fit_transform(matrix[:9, :9])),
        (ours.transform(both[9:, 0]), plain.transform(matrix[9:, :9])),
    ]:
        for part in ("data", "indices", "indptr"):
            assert np.array_equal(getattr(found, part), getattr(expected, part))


def test_neighbours_and_the_kernel_feed_estimators(paths):
    for steps in [
        (MatchingNeighbors(3), KNeighborsClassifier(3, metric="precomputed")),
        (MatchingKernel(), SVC(kernel="precomputed")),
    ]:
        assert make_pipeline(*steps).fit(paths[:8], LABELS[:8]).score(paths[8:], LABELS[8:]) == 1
    clusters = make_pipeline(MatchingNeighbors(5), DBSCAN(1, metric="precomputed"))
    assert clusters.fit_predict(paths).tolist() == LABELS.tolist()


def test_an_executor_finds_the_same_neighbours(paths):
    copies = [paths[0]] * 4 + paths
    with ThreadPoolExecutor(2) as executor:
        for against in (None, paths):
            found = md.nearest_neighbors(copies, against, k=2, executor=executor, block_size=5)
            assert np.array_equal(found, md.nearest_neighbors(copies, against, k=2))


def test_an_error_names_its_sample_and_a_warning_comes_once():
    with pytest.raises(ValueError, match="sample 2: .*row 1.*nan"):
        PointModules(knn=2).transform([*CLOUDS[:2], np.full((5, 2), np.nan)])
    with pytest.warns(md.InputWarning, match="sample 0 and 11 more: .*knn") as seen:
        PointModules(bifil="delaunay").transform(CLOUDS)
    assert len(seen) == 1
    with pytest.raises(TypeError, match="sample 0: expected a Module"):
        Landscapes().fit(CLOUDS)


def test_a_distance_tells_its_scale(paths):
    found = md.matching_distance(*paths[:2], normalize=True)
    assert found.scale == md.normalizing_scale(paths[:2]) != (1, 1)


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
def test_what_an_earlier_release_stored_opens():
    stored = pickle.loads(Path(__file__).with_name("stored-8f3af11.pickle").read_bytes())
    modules = stored["points"].transform(stored["clouds"])
    assert stored["distance"].transform(modules) == pytest.approx(np.array(stored["matrix"]))
    assert stored["images"].get_params() == ImageModules(xreverse=True).get_params()
    why = stored["explanation"]
    assert float(why) == pytest.approx(float(md.explain(*modules)))
    assert why.distance.scale == (1, 1) and why.terms


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
@pytest.mark.parametrize("name", ["e487b86", "features"])
def test_stored_estimators_give_what_they_gave(name):
    stored = pickle.loads(Path(__file__).with_name(f"stored-{name}.pickle").read_bytes())
    assert len(stored) >= 4
    for step, given, expected in stored:
        found = step.transform(given)
        found = found.toarray() if hasattr(found, "toarray") else found
        assert np.any(expected) and np.allclose(found, expected)
