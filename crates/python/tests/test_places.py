"""Places in the data, for every way to make a module."""

import pickle
import re
from pathlib import Path

import matchdist as md
import matplotlib
import networkx as nx
import numpy as np
import pytest

matplotlib.use("agg")

NOTHING = md.Module.from_presentation([], [], [])


def holed_cloud(seed, radius, count=1500):
    points = np.random.default_rng(seed).random((count, 2)) * 1000 + [4000, 3000]
    return points[np.hypot(*(points - [4300, 3650]).T) > radius]


def stained(seed, depth):
    """Noise of 8 bits in two channels, and a dark ring of radius 9 around (20, 41)."""
    rows, columns = np.indices((64, 64))
    ring = abs(np.hypot(rows - 20, columns - 41) - 9) < 1.5
    noise = np.random.default_rng(seed).normal(170, 12, (64, 64, 2))
    return (noise - depth * ring[..., None]).clip(0, 255).astype(np.uint8)


def test_a_ring_in_a_noisy_image_is_found_where_it_is():
    for seed in range(5):
        images = stained(seed, 120), stained(seed + 9, 0)
        why = md.explain(*(md.Module.from_image(image, dim=1, keep_data=True) for image in images))
        place = why.places(0)
        assert np.all(abs(np.hypot(*(place.cycle - [20, 41]).T) - 9) < 1.5), seed
        assert np.all(np.ptp(place.cycle, axis=0) >= 16)
        assert np.all(np.hypot(*(place.death - [20, 41]).T) < 9)
        assert (place.birth.shape, place.death.shape) == ((2, 2), (4, 2))
        assert np.count_nonzero(why.data_gradient(0)) <= 6
        said = re.search(r"pixels around \(row, column\) = \((\d+), (\d+)\)", str(why)).groups()
        # The loop may run anywhere in the ring, which is three pixels wide.
        assert np.array(said, dtype=int) == pytest.approx([20, 41], abs=1)


@pytest.mark.parametrize(
    "options",
    [
        {"bifil": "delaunay", "knn": 5},
        {"bifil": "core", "max_degree": 5},
        {"knn": 5, "max_distance": 450},
        {"max_distance": 450},
    ],
)
def test_a_hole_in_a_cloud_is_found_where_it_is(options):
    count = 1500 if "bifil" in options else 300
    clouds = holed_cloud(0, 220, count), holed_cloud(1, 0, count)
    modules = [md.Module.from_points(cloud, dim=1, keep_data=True, **options) for cloud in clouds]
    modules = [module.clipped(np.inf, 440) for module in modules]
    scale = (1, 1) if "knn" in options else (100, 1)
    place = md.explain(*modules, scale=scale).places(0)
    offsets = clouds[0][np.array(place.cells)] - [4300, 3650]
    crosses_ray = (offsets[:, 0, 1] > 0) != (offsets[:, 1, 1] > 0)
    assert np.count_nonzero(crosses_ray & (offsets[..., 0].mean(axis=1) > 0)) % 2 == 1
    assert np.median(np.hypot(*offsets[:, 0].T)) < 330


def test_vertices_have_the_numbers_that_they_were_given():
    edges = [[70, 5], [5, 31], [31, 70]]
    simplices, grades = [[70], [5], [31], *edges, [5, 31, 70]], [(0, 0)] * 5 + [(1, 1), (4, 4)]
    why = md.explain(md.Module.from_simplices(simplices, grades, dim=1, keep_data=True), NOTHING)
    place = why.places(0)
    assert (sorted(place.birth), sorted(place.death)) == ([31, 70], [5, 31, 70])
    assert why.data_gradient(0).sum(axis=1).tolist() == [0, 0, 0, 0, 0, -0.5, 0.5]


def test_a_clipped_and_scaled_loop_of_a_graph_has_no_death():
    graph = nx.cycle_graph(5)
    graph.add_edge(0, 5)
    lengths = [1, 1, 1, 1, 3, 1]
    module = md.Module.from_graph(graph, np.zeros(6), edge_values=lengths, dim=1, keep_data=True)
    why = md.explain(module.scaled(1, 0.1).clipped(np.inf, 1), NOTHING)
    assert (sorted(why.places(0).cycle), why.places(0).death) == ([0, 1, 2, 3, 4], None)
    assert why.data_gradient(0, by="edge_values") == pytest.approx([0, 0, 0, 0, -0.05, 0])
    assert len(md.plot.explanation(why, positions=(np.eye(6, 2), None))) == 1
    with pytest.raises(ValueError, match="positions="):
        md.plot.explanation(why)


def test_a_pickle_keeps_the_data_of_a_file_that_is_gone(tmp_path):
    (tmp_path / "square.csv").write_text("east,north\n0,0\n4,0\n4,4\n0,4\n")
    plain, kept = (
        md.Module.from_file(tmp_path / "square.csv", dim=1, function="knn[1]", keep_data=keep)
        for keep in (False, True)
    )
    stored = pickle.dumps(kept)
    (tmp_path / "square.csv").unlink()
    why = pickle.loads(pickle.dumps(md.explain(NOTHING, pickle.loads(stored))))
    assert plain == kept and b"east" in stored and b"east" not in pickle.dumps(plain)
    assert sorted(why.places(1).cycle) == [0, 1, 2, 3] and why.data_gradient(1).shape == (4, 2)
    assert "(east, north) = (2, 2) is there from (codensity = 4, diameter = 4) to" in str(why)


def test_modules_and_explanations_that_were_stored_with_their_data_open():
    stored = pickle.loads(Path(__file__).with_name("stored-with-data.pickle").read_bytes())
    assert len(stored) == 10
    for modules, why, by, gradient in stored:
        for found in (why, md.explain(*modules)):
            assert np.any(gradient) and np.allclose(found.data_gradient(0, by=by), gradient)
            assert found.places(0).birth.tolist() == why.places(0).birth.tolist()


def test_a_mesh_is_drawn_with_its_component():
    modules = [
        md.Module.from_file(f"fixtures/{name}.off", function="ed", keep_data=True)
        for name in ("bird", "star")
    ]
    why = md.explain(*modules)
    side = int(why.features[0] is None)
    assert why.places(side).birth[0] in why.places(side).cycle
    assert why.data_gradient(side).shape[1] == 2 and why.data_gradient(side).any()
    assert [ax.get_title() for ax in md.plot.explanation(why, close_up=False)] == ["a", "b"]


def test_without_the_data_they_say_what_to_pass():
    cloud = holed_cloud(0, 220, 300)
    why = md.explain(md.Module.from_points(cloud, knn=10, dim=0), md.Module.from_points([[0, 0]]))
    for ask in (why.places, why.data_gradient, lambda _: md.plot.explanation(why)):
        with pytest.raises(ValueError, match="keep_data=True"):
            ask(0)
