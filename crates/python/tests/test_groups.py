"""The test of groups, and the transformers that lead to a result."""

import pickle
import warnings

import matchdist as md
import networkx as nx
import numpy as np
import pytest
from matchdist.sklearn import Features, GraphModules, PointModules, SeriesModules
from scipy.linalg import expm
from scipy.spatial.distance import pdist, squareform

LOOPS = {"bifil": "delaunay", "knn": 5, "dim": 1}


def uniform(random, count, hole=0.0):
    points = random.uniform(-1, 1, (3 * count, 2))
    return points[np.hypot(*points.T) >= hole][:count]


def test_false_alarms_are_as_rare_as_promised():
    random = np.random.default_rng(0)
    pool = PointModules(**LOOPS).transform([uniform(random, 30) for _ in range(300)])
    draws = (random.choice(pool, 12, replace=False) for _ in range(200))
    found = [
        md.compare_groups(modules, [0] * 5 + [1] * 7, permutations=99, resolution=10, seed=seed)
        for seed, modules in enumerate(draws)
    ]
    pvalues = np.array([result.pvalue for result in found])
    assert np.sum(pvalues <= 0.05) <= 17 and 0.4 < pvalues.mean() < 0.6
    assert all(result.significant.any() == (result.pvalue <= 0.05) for result in found)


def test_a_planted_ring_is_found_where_it_is():
    random, labels = np.random.default_rng(1), np.array(["plain", "other", "ring"] * 12)
    modules = PointModules(**LOOPS).transform(
        [uniform(random, 300, 0.45 * (label == "ring")) for label in labels]
    )
    result = md.compare_groups(modules, labels)
    assert result.pvalue == 0.001 and result.significant.shape == (len(result.ys), len(result.xs))
    radius = result.ys[np.unravel_index(result.statistic.argmax(), result.statistic.shape)[0]]
    assert 0.2 < radius < 0.45 and result.ys[result.significant.any(axis=1)].max() < 0.55
    assert all(labels[index] == label for label, index in result.typical.items())
    assert "longer in ring" in str(result) and len(md.plot.groups(result)) == 4
    assert str(pickle.loads(pickle.dumps(result))) == str(md.compare_groups(modules, labels))
    assert "No difference" in str(
        md.compare_groups(modules[labels != "ring"], labels[labels != "ring"])
    )


def test_sizes_that_differ_are_refused_and_subsampling_ends_that():
    random, labels = np.random.default_rng(2), [0, 1] * 10
    clouds = [uniform(random, 60 + 60 * label) for label in labels]
    modules = pickle.loads(pickle.dumps(PointModules(**LOOPS).transform(clouds)))
    with pytest.raises(ValueError, match="cannot tell shape from size.*match_sizes=False"):
        md.compare_groups(modules, labels)
    plain = md.compare_groups(modules, labels, match_sizes=False)
    assert plain.pvalue < 0.05 and "The sizes differ too" in str(plain)
    assert len(set(PointModules(**LOOPS, subsample=60).transform([clouds[1]] * 3))) == 3
    step = PointModules(**LOOPS, subsample=60)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert md.compare_groups(step.transform(clouds), labels).pvalue > 0.05
    assert step.transform(clouds)[3] == step.transform(clouds[3:])[0]
    assert step.transform(clouds)[3] != step.set_params(random_state=1).transform(clouds)[3]
    with pytest.raises(ValueError, match=r"sample 0: .* only 60"):
        PointModules(subsample=61).transform(clouds)


def test_values_and_distances_follow_their_points_into_a_subsample():
    line = np.arange(30.0)[:, None]
    for cloud, precomputed in [(line, False), (pdist(line), True), (squareform(pdist(line)), True)]:
        (module,) = PointModules(
            function=line[:, 0], subsample=8, precomputed=precomputed
        ).transform([cloud])
        kept = np.sort(module.generators[:, 0])
        assert sorted(module.diagram_at(x=np.inf)[:, 1]) == sorted([*np.diff(kept), np.inf])


@pytest.mark.parametrize(
    ("labels", "options"),
    [
        ("aaaa", {}),
        ("abcd", {}),
        ("aab", {}),
        ([0, 0, 1, np.nan], {}),
        ("aabb", {"alpha": 0}),
        ("aabb", {"resolution": 10**6}),
    ],
)
def test_a_test_that_makes_no_sense_is_refused(paths, labels, options):
    with pytest.raises(ValueError):
        md.compare_groups(paths[:4], labels, **options)


def test_equal_samples_do_not_differ(paths):
    empty = md.Module.from_presentation([], [], [])
    assert all(
        md.compare_groups([module] * 9, "aaaabbbbb").pvalue == 1 for module in (paths[0], empty)
    )


def test_features_are_balanced_on_the_training_set_alone(paths):
    samples = [[module, module.scaled(1000, 0.01)] for module in paths]
    step = Features().set_output(transform="pandas")
    table = step.fit_transform(iter(samples[:8]))
    for block in ("module0_line", "module0_hilbert", "module1_line", "module1_hilbert"):
        block_columns = table.filter(like=block)
        assert (
            block_columns.var(ddof=0).sum() == pytest.approx(1)
            and abs(block_columns.mean()).max() < 1e-12
        )
    assert np.allclose(step.transform(samples)[:8], table)
    assert np.allclose(
        table.filter(like="module0_line"), table.filter(like="module1_line"), atol=1e-6
    )


def test_one_complex_gives_the_module_of_each_dimension():
    random = np.random.default_rng(4)
    clouds = [random.integers(0, 9, (30, 2 + k % 2)) / 3 for k in range(20)]
    for cloud in clouds:
        (row,) = PointModules(bifil="delaunay", knn=3, dim=(2, 0, 1, 7)).transform([cloud])
        for dim, module in zip((2, 0, 1, 7), row, strict=True):
            alone = md.Module.from_points(cloud, bifil="delaunay", knn=3, dim=dim)
            assert md.matching_distance(module, alone, exact=True).upper < 1e-12


def test_a_series_becomes_its_windows_in_time():
    series = np.random.default_rng(3).random(30)
    windows = np.column_stack([series[:-2], series[1:-1], series[2:]])
    loops = md.Module.from_points(windows, bifil="delaunay", function=np.linspace(0, 1, 28), dim=1)
    modules = SeriesModules().transform([series, series[:20], series[:, None]])
    assert modules[0, 1] == modules[2, 1] == loops != modules[1, 1] and loops.generators.size
    assert SeriesModules(delays=4, step=2, dim=1).transform([series])[0].labels[0] == "time"
    for bad, cause in [(series[:2], "too few"), (np.append(series, np.nan), "padding")]:
        with pytest.raises(ValueError, match=f"sample 1: .*{cause}"):
            SeriesModules().transform([series, bad])


def test_functions_on_graphs_by_name_or_by_callable():
    graph = nx.relabel_nodes(nx.gnm_random_graph(12, 25, seed=0), lambda node: f"node {node}")
    heat = np.diag(expm(-2 * nx.normalized_laplacian_matrix(graph).toarray()))
    expected = md.Module.from_graph(graph, (dict(zip(graph, heat, strict=True)), graph.degree))
    forms = [
        graph,
        nx.to_scipy_sparse_array(graph),
        list(nx.convert_node_labels_to_integers(graph).edges),
    ]
    for module in GraphModules(["hks[2]", "degree"], dim=0).transform(forms):
        assert md.matching_distance(module, expected, exact=True).upper < 1e-9
    (three,) = GraphModules([nx.closeness_centrality, nx.degree, "hks"], dim=1).transform([graph])
    assert three.parameters == 3
    with pytest.raises(ValueError, match="sample 0"):
        GraphModules(["degree", "height"]).transform([graph])
