"""Inputs that disagree, lie on their side, or carry a structure that must not be lost."""

import pickle
import warnings
from functools import partial
from pathlib import Path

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


def assert_doubted(call, words):
    with pytest.raises(ValueError, match=f"{words}.*as_is=True"):
        call()
    with pytest.warns(md.InputWarning, match="as_is=True takes"):
        call(as_is=True)


@pytest.mark.parametrize("other", [IMAGE * np.uint16(257), IMAGE / 255])
def test_images_of_different_ranges_are_doubted_wherever_they_meet(other):
    def modules(**options):
        made = [md.Module.from_image(image, **options) for image in (IMAGE, other)]
        return pickle.loads(pickle.dumps(made))

    for call in [
        lambda **options: ImageModules(**options).transform([IMAGE, other]),
        lambda **options: md.matching_distance(*modules(**options)),
        lambda **options: md.pairwise_distances(modules(**options)),
    ]:
        assert_doubted(call, "8-bit integers in sample 0, .* sample 1")


@pytest.mark.filterwarnings("error")
def test_images_of_one_range_are_compared_whatever_their_type():
    alike = [IMAGE, IMAGE.astype(float), IMAGE.astype(int), IMAGE.tolist()]
    assert not md.pairwise_distances(ImageModules().transform(alike)).any()


def test_counts_are_not_compared_with_shares():
    counts = md.Module.from_points(CLOUD, relative_degree=False)
    with pytest.raises(ValueError, match="counts in sample 0, shares in sample 1"):
        md.matching_distance(counts, md.Module.from_points(CLOUD))
    with pytest.warns(md.InputWarning, match="19 in sample 0, 9 in sample 1"):
        md.matching_distance(counts, md.Module.from_points(CLOUD[:10], relative_degree=False))


@pytest.mark.parametrize("writer", ["ome", "imagej"])
def test_channels_go_by_their_names(tmp_path, writer):
    planes = np.moveaxis(IMAGE, -1, 0)
    paths = [tmp_path / "a.tif", tmp_path / "b.tif"]
    for path, step in zip(paths, (1, -1), strict=True):
        names = ["CD3", "DAPI"][::step]
        named = {"Channel": {"Name": names}} if writer == "ome" else {"Labels": names}
        tifffile.imwrite(path, planes[::step], metadata={"axes": "CYX", **named}, **{writer: True})
    with pytest.raises(ValueError, match="CD3 and DAPI in sample 0, DAPI and CD3"):
        md.matching_distance(*map(md.Module.from_file, paths))
    a, b = (md.Module.from_file(path, channels=["dapi", "CD3"]) for path in paths)
    assert a == b == md.Module.from_file(paths[0], channels=[2, "CD3"])
    with pytest.raises(ValueError, match="the channels are CD3, DAPI"):
        md.Module.from_file(paths[0], channels=["CD8", "CD3"])


def test_inks_transparency_and_compressions_are_named(tmp_path):
    four, path = np.dstack([IMAGE, IMAGE]), tmp_path / "a.tif"
    read = partial(md.Module.from_file, path, channels=[1, 2])
    tifffile.imwrite(path, four, photometric="separated")
    with pytest.warns(md.InputWarning, match="CMYK"):
        read(as_is=True)
    tifffile.imwrite(path, four, photometric="rgb")
    assert_doubted(read, "transparent")
    missing = [(42113, "s", 0, str(four[0, 0, 0]), True)]
    tifffile.imwrite(path, four[..., :3], photometric="rgb", extratags=missing)
    assert_doubted(read, "missing")
    tifffile.imwrite(path, four, compression="lzma")
    with pytest.raises(ValueError, match="LZMA"):
        md.Module.from_file(path, channels=[1, 2])


def test_arrays_on_their_side_are_doubted():
    for call in [
        partial(md.Module.from_points, CLOUD.T),
        lambda **options: SeriesModules(**options).transform([CLOUD.T]),
        partial(md.Module.from_graph, np.transpose(RING[:3]), CLOUD[:4, :2]),
        partial(md.Module.from_lower_star, CLOUD[:6, :2], np.transpose(RING)),
    ]:
        assert_doubted(call, "transpose")
    with pytest.raises(ValueError, match="transpose"):
        SeriesModules().transform([CLOUD.T[:1]])
    with pytest.raises(ValueError, match="transpose"):
        md.Module.from_graph(np.transpose(RING), CLOUD[:6, :2])
    with pytest.raises(ValueError, match="edge_index"):
        md.jax.diagrams(
            CLOUD[None, :6, :2], [(0, 0)], [(1, 1)], dim=0, k=1, simplices=np.transpose(RING)
        )


def test_zeros_for_no_edge_and_lists_in_a_column_are_doubted():
    matrix = nx.to_numpy_array(nx.Graph(RING))
    assert_doubted(partial(md.Module.from_points, matrix, precomputed=True), "no edge")
    table = pd.DataFrame({"tokens": CLOUD[:, 0], "embedding": list(CLOUD)})
    assert_doubted(partial(md.Module.from_points, table), "stack")
    assert md.Module.from_points(table["embedding"]) == md.Module.from_points(CLOUD)


def test_other_libraries_objects_are_read_or_get_their_remedy():
    torch = pytest.importorskip("torch")
    points = np.round(CLOUD * 16) / 16
    expected = md.Module.from_points(points, period=2)
    for given, period in [
        (torch.tensor(points, requires_grad=True).bfloat16(), torch.full((3,), 2.0)),
        (scipy.sparse.csr_array(points), 2 * np.eye(3)),
    ]:
        assert md.Module.from_points(given, period=period) == expected
    with pytest.raises(ValueError, match="slanted"):
        md.Module.from_points(points, period=np.tri(3))
    for library, remedy in [("anndata._core", "obsm"), ("ase.atoms", "positions")]:
        with pytest.raises(TypeError, match=remedy):
            md.Module.from_points(type("Thing", (), {"__module__": library})())


def test_the_scale_of_a_clipped_matrix_can_be_had():
    modules = bars(3)
    scale = md.normalizing_scale(modules, clip=(2, 2))
    expected = md.pairwise_distances(modules, normalize=True, clip=(2, 2))
    assert np.array_equal(md.pairwise_distances(modules, scale=scale, clip=(2, 2)), expected)
    assert scale != md.normalizing_scale(modules)


@pytest.mark.filterwarnings("ignore::matchdist.InputWarning", "ignore:Trying to unpickle")
@pytest.mark.parametrize("name", ["c2628c8", "shares"])
def test_what_was_stored_keeps_its_defaults(name):
    stored = pickle.loads(Path(__file__).with_name(f"stored-{name}.pickle").read_bytes())
    for module in stored["modules"]:
        again = md.Module._wrap(module._kept[0].input.module(0))
        assert md.matching_distance(module, again, exact=True).upper < 1e-12
        assert module.longest(1, x=np.inf)[0].place.cycle.size
    for step, given, expected in stored["steps"]:
        assert md.matching_distance(step.transform(given)[0], expected, exact=True).upper < 1e-12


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
    assert_doubted(lambda **options: SeriesModules(**options).transform(long), "MultiIndex")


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
    assert_doubted(partial(md.Module.from_points, table, columns="x,y"), f'2 values of "{name}"')


def test_positions_in_whole_pixels_are_no_edges():
    pixels = np.random.default_rng(1).integers(0, 300, (400, 2))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        md.Module.from_points(pixels[pixels[:, 0] != pixels[:, 1]], bifil="delaunay", knn=3)
    with pytest.raises(ValueError, match="list of edges"):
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
