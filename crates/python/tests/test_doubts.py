"""Inputs that disagree, lie on their side, or carry a structure that must not be lost."""

import pickle
import warnings

import matchdist as md
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import tifffile
from matchdist.sklearn import (
    Features,
    GraphModules,
    HilbertFunctions,
    ImageModules,
    Landscapes,
    PointModules,
    SeriesModules,
)

RANDOM = np.random.default_rng(0)
IMAGE = RANDOM.integers(0, 256, (5, 6, 2)).astype(np.uint8)
CLOUD = RANDOM.random((20, 3))
RING = [(k, (k + 1) % 6) for k in range(6)]


def bars(count):
    ends = np.random.default_rng(count).random((count, 2)) + 1
    return [md.Module.from_presentation([end - 1], [end * 2], [[0]]) for end in ends]


def test_images_of_different_depths_are_noted_wherever_they_meet():
    with pytest.warns(md.InputWarning, match="8-bit integers in sample 0, 16-bit .* sample 1"):
        modules = ImageModules().transform([IMAGE, IMAGE * np.uint16(257)])
    modules = pickle.loads(pickle.dumps(list(modules)))
    for compare in (lambda pair: md.matching_distance(*pair), md.pairwise_distances):
        with pytest.warns(md.InputWarning, match="sample types"):
            compare(modules)


@pytest.mark.parametrize("writer", ["ome", "imagej"])
def test_channels_go_by_their_names(tmp_path, writer):
    planes = np.moveaxis(IMAGE, -1, 0)
    paths = [tmp_path / "a.tif", tmp_path / "b.tif"]
    for path, step in zip(paths, (1, -1), strict=True):
        names = ["CD3", "DAPI"][::step]
        named = {"Channel": {"Name": names}} if writer == "ome" else {"Labels": names}
        tifffile.imwrite(path, planes[::step], metadata={"axes": "CYX", **named}, **{writer: True})
    with pytest.warns(md.InputWarning, match="CD3 and DAPI in sample 0, DAPI and CD3"):
        assert md.matching_distance(*map(md.Module.from_file, paths)).lower > 0
    a, b = (md.Module.from_file(path, channels=["dapi", "CD3"]) for path in paths)
    assert a == b == md.Module.from_file(paths[0], channels=[2, "CD3"])
    with pytest.raises(ValueError, match="the channels are CD3, DAPI"):
        md.Module.from_file(paths[0], channels=["CD8", "CD3"])


def test_inks_transparency_and_compressions_are_named(tmp_path):
    four, path = np.dstack([IMAGE, IMAGE]), tmp_path / "a.tif"
    for photometric, word in [("separated", "CMYK"), ("rgb", "transparent")]:
        tifffile.imwrite(path, four, photometric=photometric)
        with pytest.warns(md.InputWarning, match=word):
            md.Module.from_file(path, channels=[1, 2])
    tifffile.imwrite(path, four, compression="lzma")
    with pytest.raises(ValueError, match="LZMA"):
        md.Module.from_file(path, channels=[1, 2])


def test_arrays_on_their_side_are_doubted():
    with pytest.warns(md.InputWarning, match="transpose"):
        md.Module.from_points(CLOUD.T)
    with pytest.warns(md.InputWarning, match="transpose"):
        SeriesModules().transform([CLOUD.T])
    with pytest.raises(ValueError, match="transpose"):
        SeriesModules().transform([CLOUD.T[:1]])
    with pytest.raises(ValueError, match="transpose"):
        md.Module.from_graph(np.transpose(RING), CLOUD[:6, :2])
    with pytest.warns(md.InputWarning, match="transpose"):
        md.Module.from_graph(np.transpose(RING[:3]), CLOUD[:4, :2])


@pytest.mark.parametrize("kind", [Landscapes, HilbertFunctions, Features])
def test_features_keep_the_index_and_check_the_columns(kind):
    table = pd.DataFrame({"a": bars(4), "b": bars(5)[:4]}, index=[9, 3, 7, 1])
    step = kind().set_output(transform="pandas")
    assert step.fit_transform(table["a"]).index.tolist() == [9, 3, 7, 1]
    with pytest.raises(ValueError, match="in fit they were"):
        step.fit(table).transform(table[["b", "a"]])


def test_features_do_not_depend_on_the_order_of_the_training_set():
    modules = bars(300)
    forth, back = (
        Features().fit(given).transform(modules[:3]) for given in (modules, modules[::-1])
    )
    assert np.allclose(forth, back, rtol=0, atol=1e-12)


def test_tables_of_series_keep_their_structure():
    series = [CLOUD[:10, :2], CLOUD[10:, :2]]
    nested = pd.DataFrame([[pd.Series(channel) for channel in one.T] for one in series])
    assert (SeriesModules().transform(nested) == SeriesModules().transform(series)).all()
    long = pd.DataFrame(CLOUD, index=pd.MultiIndex.from_product([range(2), range(10)]))
    with pytest.warns(md.InputWarning, match="MultiIndex"):
        SeriesModules().transform(long)


@pytest.mark.parametrize("function", ["knn[2]", "column[z]"])
def test_a_counter_stays_out_when_rows_are_drawn(function):
    table = pd.DataFrame(CLOUD, columns=list("xyz"))
    table.insert(0, "label", range(20))
    options = {"function": function, "subsample": 10}
    with pytest.warns(md.InputWarning, match="label"):
        settled = PointModules(**options).transform([table])
    columns = list("xyz" if function == "knn[2]" else "xy")
    assert settled[0] == PointModules(columns=columns, **options).transform([table])[0]


@pytest.mark.parametrize("name", ["library_id", "batch", "orig.ident", "timestep"])
def test_a_table_of_several_samples_is_doubted(name):
    table = pd.DataFrame(CLOUD, columns=list("xyz")).assign(**{name: ["A", "B"] * 10})
    with pytest.warns(md.InputWarning, match=f"2 values of '{name}'"):
        md.Module.from_points(table, columns="x,y")


def test_positions_in_whole_pixels_are_no_edges():
    pixels = np.random.default_rng(1).integers(0, 300, (400, 2))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        md.Module.from_points(pixels[pixels[:, 0] != pixels[:, 1]], bifil="delaunay", knn=3)
    with pytest.warns(md.InputWarning, match="list of edges"):
        md.Module.from_points(list(nx.gnm_random_graph(30, 90, seed=0).edges))


def test_graphs_lose_no_edge():
    assert (GraphModules().transform([iter(RING)]) == GraphModules().transform([RING])).all()
    graph = nx.MultiGraph([(0, 1, {"w": 1}), (0, 1, {"w": 5})])
    by_view = md.Module.from_graph(graph, [0, 0], edge_values=graph.edges(data="w"))
    assert by_view == md.Module.from_graph(graph, [0, 0], edge_values="w")
    with pytest.raises(TypeError, match="get_edgelist"):
        md.Module.from_graph(type("Graph", (), {"get_edgelist": None})(), [0, 0])


def test_a_slicer_keeps_its_degree_and_its_parameters():
    class Slicer:
        num_parameters, pres_degree = 3, 1

        def __init__(self, dimensions):
            self.get_dimensions = lambda: dimensions
            self.get_boundaries = lambda: [[]] * len(dimensions)
            self.get_filtrations = lambda: [(0.0, 0.0, 0.0)] * len(dimensions)

    assert md.Module.from_multipers(Slicer([])).parameters == 3
    with pytest.raises(ValueError, match="dimension 1 only"):
        md.Module.from_multipers(Slicer([1]), dim=2)


def test_a_degenerate_triangle_is_an_edge():
    values = CLOUD[:2, :2]
    assert md.Module.from_lower_star(values, [[0, 0, 1]]) == md.Module.from_lower_star(
        values, [[0, 1]]
    )


def test_too_few_neighbours_and_an_infinite_distance_are_explained():
    path = scipy.sparse.diags([np.ones(3)], [1], shape=(4, 4))
    with pytest.raises(ValueError, match="point 0 has too few others"):
        md.Module.from_points(path, precomputed=True, knn=2)
    one, none = (md.Module.from_presentation(at, [], []) for at in ([(0, 0)], []))
    with pytest.warns(RuntimeWarning, match="never die differ, 1 against 0"):
        md.matching_distance(one, none)
