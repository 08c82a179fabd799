"""What NumPy, pandas, scikit-learn, joblib and JAX expect, and nothing lost without a word."""

import pickle
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jax
import joblib
import matchdist as md
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matchdist._data import Data
from sklearn.cluster import DBSCAN

CLOUD = np.random.default_rng(0).random((12, 2))


def bar(end):
    return md.Module.from_presentation([(0, 0)], [(end, end)], [[0]])


@pytest.mark.parametrize(
    "extra",
    [{"cell_id": range(100, 112)}, {"kind": pd.Categorical([1, 2] * 6)}, {"name": list("ab") * 6}],
)
def test_a_frame_loses_its_labels_with_a_warning(extra):
    frame = pd.DataFrame({**extra, "x": CLOUD[:, 0], "y": CLOUD[:, 1]})
    with pytest.warns(md.InputWarning, match=f"{next(iter(extra))}.*left out"):
        assert md.Module.from_points(frame) == md.Module.from_points(CLOUD)


def test_doubtful_points_get_a_message_that_names_a_real_keyword():
    frame = pd.DataFrame({"x": CLOUD[:, 0], "y": CLOUD[:, 1], "area": CLOUD.sum(axis=1)})
    with pytest.warns(md.InputWarning, match=r'columns=\["x", "y"\]'):
        assert md.Module.from_points(frame) == md.Module.from_points(CLOUD)
    with pytest.raises(ValueError, match="distance matrix.*precomputed=True"):
        md.Module.from_points(np.linalg.norm(CLOUD[:, None] - CLOUD, axis=2))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert md.Module.from_points(frame, columns=["x", "y"]) == md.Module.from_points(CLOUD)
        assert md.Module.from_points(frame.values, columns=[1, 2]) == md.Module.from_points(CLOUD)
        md.Module.from_points(np.random.default_rng(0).random((30, 9)))


def test_clipping_wide_keeps_what_is_born_last():
    loop, none = (
        md.Module.from_presentation(generators, [], [])
        for generators in ([(0, 0), (4, 4)], [(0, 0)])
    )
    with pytest.warns(md.InputWarning, match='removes 1 features.*clip="wide"'):
        assert md.matching_distance(loop, none, clip="auto").lower == 0
    assert md.matching_distance(loop, none, exact=True, clip="wide").lower == 0.5
    assert md.pairwise_distances([loop, none], clip="wide")[0, 1] == 0.5
    assert md.nearest_neighbors([loop, none], clip=(5, 5))[0][0, 0] == 0.5
    assert md.sklearn.MatchingDistance(clip="wide").fit([loop, none]).clip_ == (5, 5)


def test_a_grid_may_hold_no_nan():
    with pytest.raises(ValueError, match="NaN"):
        bar(1).hilbert_function([np.nan], [0])


def test_two_inputs_are_built_at_once(monkeypatch):
    meeting = threading.Barrier(2, timeout=20)
    monkeypatch.setattr(Data, "_from_copies", lambda self: meeting.wait())
    both = [Data("from_file", (), 0, files={"a": b""}) for _ in range(2)]
    with ThreadPoolExecutor(2) as threads:
        assert set(threads.map(lambda data: data.input, both)) == {0, 1}


@pytest.mark.parametrize("kind", ["Landscapes", "HilbertFunctions", "MatchingDistance"])
def test_a_generator_gives_its_rows(kind):
    assert len(getattr(md.sklearn, kind)().fit_transform(map(bar, (1, 2, 3)))) == 3


def test_dbscan_finds_the_clusters_within_a_radius():
    bars = [bar(start + step / 100) for start in (4, 9) for step in range(8)] + [bar(20)]
    neighbours = md.sklearn.MatchingNeighbors(radius=0.5)
    graph = neighbours.fit_transform(bars)
    found = DBSCAN(eps=0.5, min_samples=7, metric="precomputed").fit_predict(graph)
    assert found.tolist() == [0] * 8 + [1] * 8 + [-1]
    assert neighbours.transform([bar(4), bar(15)]).getnnz(axis=1).tolist() == [8, 0]


def test_a_worker_process_keeps_to_its_share_of_the_cores():
    with joblib.parallel_config("loky", inner_max_num_threads=1):
        tasks = [
            joblib.delayed(md.sklearn.Landscapes(n_jobs=jobs)._workers)() for jobs in (None, -1)
        ]
        assert joblib.Parallel(2)(tasks) == [1, 1]


def test_blocks_carry_no_idle_data_and_their_stop_outlives_the_caller():
    images, sent = np.random.default_rng(0).integers(0, 2, (2, 60, 60, 2)), []
    modules = [md.Module.from_image(image, keep_data=True) for image in images]

    class Interrupted(ThreadPoolExecutor):
        def submit(self, work, *arguments):
            sent.extend(arguments)
            raise KeyboardInterrupt

    with Interrupted() as executor, pytest.raises(KeyboardInterrupt):
        md.pairwise_distances(modules, executor=executor)
    assert len(pickle.dumps(sent)) < len(pickle.dumps(modules)) - 100_000
    assert Path(sent[-1].stop_file).exists()
    Path(sent[-1].stop_file).unlink()


def test_rounding_is_warned_of_once():
    modules = [md.Module.from_presentation([[-1e40, 0], [1, 1]], [[d, 1]], [[1]]) for d in (5, 7)]
    with pytest.warns(RuntimeWarning) as said:
        for _ in range(3):
            md.sklearn.MatchingDistance().fit_transform(modules)
    assert len(said) == 1


def test_too_many_functions_on_a_graph_are_named():
    graph = nx.path_graph(5)
    with pytest.raises(ValueError, match="functions on a graph, not 4"):
        md.Module.from_graph(graph, [graph.degree] * 4)


def test_jax_compiles_no_more_callbacks_and_refuses_a_second_derivative(monkeypatch):
    target, points = md.Module.from_points([[0.0], [3.0]], function=[0, 0]), np.array([[0.0], [4]])

    def loss(cloud):
        return md.jax.matching_distance(cloud, target, function=[0, 0])

    callbacks, call = set(), jax.pure_callback
    monkeypatch.setattr(jax, "pure_callback", lambda *a, **k: callbacks.add(a[0]) or call(*a, **k))
    assert jax.grad(loss)(points).tolist() == [[-1], [1]] and not callbacks
    assert [jax.vmap(loss)(points[None]).tolist() for _ in range(3)] == [[1]] * 3
    assert len(callbacks) == 1
    with pytest.raises(NotImplementedError, match="first derivative"):
        jax.hessian(loss)(points)
    with jax.enable_x64(True):
        assert float(jax.jit(loss)(points + [[0], [1e-12]])) - 1 == pytest.approx(1e-12, rel=0.01)
