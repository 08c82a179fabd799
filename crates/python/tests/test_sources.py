"""Images, graphs, GUDHI's trees and clipping, against complexes that are written out."""

import itertools
import pickle

import matchdist as md
import networkx as nx
import numpy as np
import pytest
from scipy import sparse


def same(a, b):
    return md.matching_distance(a, b, exact=True).upper < 1e-9


def random_graph(seed):
    random = np.random.default_rng(seed)
    edges = [pair for pair in itertools.combinations(range(7), 2) if random.random() < 0.45]
    return edges, random.integers(0, 4, (7, 2)), random.integers(1, 5, len(edges))


@pytest.mark.parametrize("dim", [0, 1])
def test_a_graph_with_two_values_a_vertex_is_its_lower_star(dim):
    for seed in range(30):
        edges, values, _ = random_graph(seed)
        grades = [*values, *(np.maximum(values[u], values[v]) for u, v in edges)]
        plain = md.Module.from_simplices([[v] for v in range(7)] + edges, grades, dim=dim)
        graph = nx.Graph()
        graph.add_nodes_from((f"v{v}", {"f": f, "g": g}) for v, (f, g) in enumerate(values))
        graph.add_edges_from((f"v{u}", f"v{v}") for u, v in edges)
        repeated = [*edges, *((v, u) for u, v in edges), (3, 3)]
        assert same(md.Module.from_graph(graph, ["f", "g"], dim=dim), plain)
        assert same(md.Module.from_graph(nx.to_scipy_sparse_array(graph), values, dim=dim), plain)
        assert same(md.Module.from_graph(repeated, values, dim=dim), plain)


@pytest.mark.parametrize("dim", [0, 1])
def test_edges_may_hold_the_second_parameter(dim):
    for seed in range(30):
        edges, values, lengths = random_graph(seed)
        f, rows = values[:, 0], np.column_stack([edges, lengths])
        grades = [(x, 0) for x in f] + [(max(f[u], f[v]), length) for u, v, length in rows]
        plain = md.Module.from_simplices([[v] for v in range(7)] + edges, grades, dim=dim)
        graph = nx.Graph()
        graph.add_nodes_from((v, {"f": x}) for v, x in enumerate(f))
        graph.add_weighted_edges_from(rows)
        matrix = sparse.coo_array((lengths, tuple(np.transpose(edges))), shape=(7, 7))
        named = md.Module.from_graph(graph, ["f", "weight"], dim=dim)
        assert same(named, plain) and named.labels == ("f", "weight")
        assert same(md.Module.from_graph(matrix, f, dim=dim), plain)
        assert same(md.Module.from_graph(rows, f, dim=dim), plain)


@pytest.mark.parametrize(
    ("graph", "values", "cause"),
    [
        (nx.path_graph(2), ["f", "g"], "node 0 has no 'f'"),
        ([(0, 5)], np.zeros((2, 2)), "outside 0 to 1"),
        (np.ones((3, 3)) - np.eye(3), np.zeros((3, 2)), "adjacency matrix"),
        ([(0, 1)], [1, 2], "edge_values"),
        ([(0, 1, -2)], [1, 2], "floor"),
    ],
)
def test_a_bad_graph_is_refused_with_its_cause(graph, values, cause):
    with pytest.raises(ValueError, match=cause):
        md.Module.from_graph(graph, values)


def test_a_simplex_tree_gets_a_vertex_function():
    class Tree:
        def get_skeleton(self, dim):
            return [([0], 0), ([1], 0), ([4], 0), ([0, 1], 1), ([0, 4], 2), ([1, 4], 3)]

    module = md.Module.from_gudhi(Tree(), {0: 5, 1: 7, 4: 6}, dim=1)
    assert module.generators.tolist() == [[7, 3]]
    with pytest.raises(ValueError, match="vertex 4 has no value"):
        md.Module.from_gudhi(Tree(), [5, 7])


def test_a_ring_of_pixels_is_a_loop_however_it_is_given():
    first, second = np.ones((3, 5)), np.full((3, 5), 2)
    first[1, 1] = 9
    ring = md.Module.from_image(np.dstack([first, second]), dim=1)
    assert (ring.generators.tolist(), ring.relations.tolist()) == ([[1, 2]], [[9, 2]])
    colour = np.dstack([second, second, first])
    assert md.Module.from_image(first, values=second, dim=1) == ring
    assert md.Module.from_image(colour, channels=[3, 1], dim=1) == ring
    assert md.Module.from_image(-first, values=second, xreverse=True, dim=1) == ring
    with pytest.raises(ValueError, match="channels"):
        md.Module.from_image(colour)


def test_a_clipped_module_is_zero_past_the_corner_and_unchanged_before_it():
    grid = np.arange(5)
    for seed in range(30):
        edges, values, _ = random_graph(seed)
        module = md.Module.from_graph(edges, values, dim=seed % 2)
        expected = module.hilbert_function(grid, grid) * np.outer(grid < 2, grid < 3)
        assert np.array_equal(module.clipped(3, 2).hilbert_function(grid, grid), expected)


def test_a_pickle_with_labels_opens():
    stored = bytes.fromhex(
        "8002636d61746368646973740a4d6f64756c650a710029817101635f636f646563730a656e636f64650a7102581d0000004d444d010100000000000000000000000000c3b03f0000000000000040710358060000006c6174696e31710486710552710658090000006368616e6e656c2031710758090000006368616e6e656c2032710886710986710a622e"
    )
    module = pickle.loads(stored)
    assert module.labels == ("channel 1", "channel 2")
    assert module.generators.tolist() == [[1, 2]]
    assert pickle.loads(pickle.dumps(module)).labels == module.labels
