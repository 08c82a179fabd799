"""Values with labels go by those, and what cannot be placed is named."""

import warnings

import matchdist as md
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.neighbors import KNeighborsTransformer

pytestmark = pytest.mark.filterwarnings("error")

EDGES = [(3, 1), (1, 0), (0, 4), (4, 2), (2, 1)]
VALUES = np.array([[5, 0], [1, 7], [2, 2], [0, 9], [8, 1]], dtype=float)


def same(a, b):
    return md.matching_distance(a, b, exact=True).upper < 1e-9


def test_values_go_by_node():
    graph, frame = nx.Graph(EDGES), pd.DataFrame(VALUES).iloc[[2, 0, 4, 3, 1]]
    expected = md.Module.from_graph(EDGES, VALUES)
    matrix = nx.to_scipy_sparse_array(graph, range(5))
    for values in [
        frame,
        dict(enumerate(VALUES)),
        (frame[0], frame[1]),
        [frame[0].to_dict(), frame[1].to_dict()],
    ]:
        for form in (graph, EDGES, matrix):
            assert same(md.Module.from_graph(form, values), expected)
    shifted = frame.set_axis(frame.index + 10)
    assert same(md.Module.from_graph(np.add(EDGES, 10), shifted), expected)
    with pytest.raises(ValueError, match="either order; give a dict"):
        md.Module.from_graph(graph, VALUES)
    with pytest.warns(md.InputWarning, match="order of the nodes"):
        assert not same(md.Module.from_graph(graph, VALUES, as_is=True), expected)
    with pytest.raises(ValueError, match="node 1 has no value"):
        md.Module.from_graph(graph, frame.iloc[:4])


def test_views_and_dicts_of_networkx_are_one_parameter_each():
    graph = nx.Graph(EDGES)
    degrees, closeness = [graph.degree[v] for v in range(5)], nx.closeness_centrality(graph)
    expected = md.Module.from_graph(EDGES, [[degrees[v], closeness[v]] for v in range(5)])
    assert same(md.Module.from_graph(graph, (graph.degree, closeness)), expected)
    with pytest.raises(ValueError, match="edge_values"):
        md.Module.from_graph(graph, graph.degree)
    with pytest.raises(ValueError, match="begins with its node"):
        md.Module.from_graph(nx.path_graph(3), list(nx.path_graph(3).degree))
    lengths = {(v, u): u + 2 * v for u, v in EDGES}
    expected = md.Module.from_graph([(u, v, lengths[v, u]) for u, v in EDGES], degrees)
    assert same(md.Module.from_graph(graph, graph.degree, edge_values=lengths), expected)
    assert same(md.Module.from_graph(graph, (graph.degree, pd.Series(lengths))), expected)
    assert same(md.Module.from_graph(EDGES, degrees, edge_values=lengths), expected)


def test_a_simplex_tree_takes_a_series_by_its_index():
    class Tree:
        def get_skeleton(self, dim):
            return [([0], 0), ([1], 4)]

    module = md.Module.from_gudhi(Tree(), pd.Series([7, 5], index=[1, 0]))
    assert module.generators.tolist() == [[5, 0], [7, 4]]


def test_stored_zeros_are_no_edges():
    matrix = nx.to_scipy_sparse_array(nx.Graph(EDGES), range(5))
    with pytest.warns(md.InputWarning, match="zeros"):
        padded = md.Module.from_graph(sparse.bsr_array(matrix, blocksize=(5, 5)), VALUES)
    assert same(padded, md.Module.from_graph(EDGES, VALUES))


def test_round_off_on_the_diagonal_of_a_neighbour_graph_is_accepted():
    points = np.random.default_rng(0).random((20, 3))
    graph = KNeighborsTransformer(n_neighbors=19).fit_transform(points)
    graph.setdiag(2e-8)
    built = md.Module.from_points(graph, precomputed=True, knn=2)
    assert same(built, md.Module.from_points(points, knn=2))


def test_a_function_has_one_value_a_point():
    points = np.random.default_rng(0).random((6, 3))
    expected = md.Module.from_points(points[:, :2], function=points[:, 2])
    frame = pd.DataFrame(points, columns=["x", "y", "CD8, mean"])
    assert md.Module.from_points(frame, function="column[CD8, mean]") == expected
    assert md.Module.from_points(points, function="column[3]") == expected
    backwards = frame["CD8, mean"].iloc[::-1]
    assert md.Module.from_points(frame[["x", "y"]], function=backwards) == expected
    with pytest.warns(md.InputWarning, match="left out as text"):
        assert md.Module.from_points(frame.assign(kind="T"), function="column[3]") == expected
    with pytest.raises(ValueError, match="one value a point"):
        md.Module.from_points(points, function=np.ones((3, 2)))
    with pytest.raises(ValueError, match="no column"):
        md.Module.from_points(frame, function="column[CD4]")


def test_channels_may_come_first():
    image = np.random.default_rng(0).random((2, 6, 7))
    expected = md.Module.from_image(np.moveaxis(image, 0, -1))
    assert md.Module.from_image(image, channels_first=True) == expected
    with pytest.raises(ValueError, match="channels_first=True"):
        md.Module.from_image(image)
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        md.Module.from_image(image, channels=[1, 2], as_is=True)
    assert "channels last" in str(seen[0].message) and seen[0].filename == __file__
