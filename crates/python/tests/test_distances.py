import _thread
import multiprocessing
import pickle
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import matchdist as md
import numpy as np
import pytest
from sklearn.neighbors import KNeighborsClassifier


def test_the_witness_attains_the_lower_end(paths):
    a, b = paths[0], paths[2]
    exact = md.matching_distance(a, b, exact=True)
    along = md.bottleneck_distance(a.diagram(*exact.witness), b.diagram(*exact.witness))
    assert exact.converged and along == pytest.approx(exact.lower, abs=1e-12)
    rough = md.matching_distance(a, b, rel_error=0.2, bound="linear")
    assert rough.lower <= exact.upper <= rough.upper <= 1.2 * rough.lower


def test_the_matrix_holds_the_single_distances_and_suits_scikit_learn(paths):
    train, test = paths[:8], paths[8:]
    matrix = md.pairwise_distances(train)
    assert matrix.tolist() == [[md.matching_distance(a, b).lower for b in train] for a in train]
    classifier = KNeighborsClassifier(1, metric="precomputed").fit(matrix, [0, 1] * 4)
    assert classifier.predict(md.pairwise_distances(test, train)).tolist() == [0, 1, 0, 1]


def test_nearest_neighbors_are_those_of_the_exact_matrix(paths):
    matrix = md.pairwise_distances(paths[:4], paths[4:], exact=True)
    distances, indices = md.nearest_neighbors(paths[:4], paths[4:], k=3)
    assert np.array_equal(indices, np.argsort(matrix, kind="stable")[:, :3])
    assert np.array_equal(distances, np.sort(matrix)[:, :3])


def test_a_scale_loses_nothing_on_timestamps():
    modules = [md.Module.from_presentation([[1.7e12 + t, 0]], [], []) for t in (1, 4)]
    assert md.matching_distance(*modules, scale=(0.001, 1)).lower == 0.003
    assert md.pairwise_distances(modules, scale=(0.001, 1))[0, 1] == 0.003
    assert md.nearest_neighbors(modules, scale=(0.001, 1))[0].tolist() == [[0.003], [0.003]]


def test_entries_that_stay_open_are_warned_of(paths):
    with pytest.warns(RuntimeWarning, match="not reached in 2 entries"):
        lower, upper = md.pairwise_intervals(paths[:4:2], max_evaluations=1)
    assert lower[0, 1] <= md.matching_distance(paths[0], paths[2]).lower < upper[0, 1]


def test_entries_that_rounding_swamps_are_warned_of():
    modules = [md.Module.from_presentation([[-1e30, 0], [1, 1]], [[d, 1]], [[1]]) for d in (5, 7)]
    with pytest.warns(RuntimeWarning, match=r"2 entries hold only up to a rounding of 9\.1e\+17"):
        md.pairwise_distances(modules)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_executors_give_the_same_matrix_even_after_a_fork(paths):
    expected = md.pairwise_distances(paths)
    with ThreadPoolExecutor(2) as threads:
        spread = md.pairwise_distances(paths[:5], paths, executor=threads, block_size=4)
    assert np.array_equal(spread, expected[:5])
    method = "fork" if sys.platform == "linux" else "spawn"
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as processes:
        assert np.array_equal(
            md.pairwise_distances(paths, executor=processes, block_size=5), expected
        )
        assert processes.submit(md.matching_distance, *paths[:2]).result(60).lower == expected[0, 1]


@pytest.mark.parametrize(
    "call", [md.matching_distance, lambda *pair, **options: md.pairwise_distances(pair, **options)]
)
def test_ctrl_c_ends_a_search_that_would_not_end(paths, call):
    # A background job starts with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer can only fire if the search has released the GIL.
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        call(paths[0], paths[2], exact=True, bound="global")
    assert md.matching_distance(paths[0], paths[0]).upper == 0


def test_kept_points_bound_only_modules_that_were_made_alike():
    random = np.random.default_rng(0)
    cloud = random.random((1500, 2))
    copy = random.permutation(cloud + random.uniform(-1e-4, 1e-4, cloud.shape))
    a, b = (
        md.Module.from_points(points, bifil="delaunay", keep_data=True) for points in (cloud, copy)
    )

    def upper(*pair):
        return md.matching_distance(*pair, max_evaluations=4).upper

    assert upper(a, b) < 3e-4 < upper(md.Module.from_points(cloud, bifil="delaunay"), b)
    assert upper(*pickle.loads(pickle.dumps([a, b]))) == upper(a, b)
    assert md.pairwise_intervals([a, b], max_evaluations=4)[1][0, 1] == upper(a, b)
    assert upper(a, b) < upper(a.scaled(2, 2), b.scaled(2, 2)) < 6e-4
    # These differ by more than their points have moved.
    for pair in [(a.clipped(1, 1), b.clipped(1, 1.0005)), (a, b.scaled(1.01, 1))]:
        assert upper(*pair) >= md.matching_distance(*pair, rel_error=1).lower > 3e-4


def jittered(count, noise):
    random = np.random.default_rng(0)
    cloud = random.random((count, 2))
    return cloud, cloud + random.uniform(-noise, noise, cloud.shape)


def test_kept_points_allow_for_a_scale_that_underflowed():
    def coarse(cloud, keep_data):
        module = md.Module.from_points(cloud, bifil="delaunay", dim=1, keep_data=keep_data)
        return module.scaled(1e-300, 1e-300).scaled(1e-20, 1e-20).scaled(1e300, 1e300)

    clouds = jittered(600, 1e-5)
    plain = md.matching_distance(*(coarse(cloud, False) for cloud in clouds), exact=True)
    informed = md.matching_distance(*(coarse(cloud, True) for cloud in clouds), exact=True)
    assert plain.lower > 1e-24
    assert informed.lower == pytest.approx(plain.lower, rel=1e-6, abs=0)


def test_a_pickle_whose_data_give_another_module_is_not_bounded_by_them():
    cloud, copy = jittered(1500, 1e-4)
    a, b = (md.Module.from_points(p, bifil="delaunay", keep_data=True) for p in (cloud, copy))
    changed = md.Module.__new__(md.Module)
    stored, *_ = b.__getstate__()
    changed.__setstate__((stored, *pickle.loads(pickle.dumps(a.__getstate__()))[1:]))
    found = md.matching_distance(a, changed, max_evaluations=4)
    assert found.upper >= md.matching_distance(a, b, rel_error=9).lower > 1e-5
    assert not found.converged
