"""Modules with three parameters, from every source to every use."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import matchdist as md
import networkx as nx
import numpy as np
import pytest
from matchdist import sklearn as steps

IMAGES = np.random.default_rng(0).integers(0, 20, (5, 6, 7, 3))
RGB = {"channels": (1, 2, 3)}


def colour(image, **options):
    return md.Module.from_image(image, **RGB, **options)


def stored_module():
    return colour(np.arange(27).reshape(3, 3, 3) * 7 % 11, dim=1)


@pytest.mark.parametrize("dim", [0, 1])
@pytest.mark.parametrize("scale", [(1, 1, 1), (2, 0.5, 3)])
def test_the_witness_attains_the_lower_end(dim, scale):
    a, b = (colour(image, dim=dim) for image in IMAGES[:2])
    found = md.matching_distance(a, b, scale=scale)
    point, weights = np.multiply(found.witness.point, scale), found.witness.weights
    diagrams = [module.scaled(*scale).diagram(point, weights=weights) for module in (a, b)]
    assert found.converged and 0 < found.lower <= found.upper <= 1.0011 * found.lower
    assert md.bottleneck_distance(*diagrams) == pytest.approx(found.lower)
    assert np.array_equal(a.diagram((0, 0, 0), (1, 2, 4)), a.diagram((0, 0, 0), weights=(4, 2, 1)))


def test_all_sources_give_one_module(tmp_path):
    values, edges = (
        np.random.default_rng(1).random((5, 3)),
        [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)],
    )
    joins = [np.maximum(values[u], values[v]) for u, v in edges]
    simplices, grades = [[vertex] for vertex in range(5)] + edges, [*values, *joins]
    rows = [f"{' '.join(map(str, at))} ; {u} {v}" for at, (u, v) in zip(joins, edges, strict=True)]
    rows += [" ".join(map(str, value)) + " ;" for value in values]
    (tmp_path / "ring.scc").write_text("\n".join(["scc2020", "3", "5 5", *rows]))

    class Tree:
        num_parameters = 3

        def get_simplices(self):
            return zip(simplices, grades, strict=True)

    first, *others = [
        md.Module.from_lower_star(values, edges),
        md.Module.from_simplices(simplices, grades),
        md.Module.from_presentation(values, joins, edges),
        md.Module.from_graph(edges, values),
        md.Module.from_graph(nx.cycle_graph(5), [dict(enumerate(column)) for column in values.T]),
        md.Module.from_file(tmp_path / "ring.scc"),
        md.Module.from_multipers(Tree()),
    ]
    for other in others:
        assert other.parameters == 3
        assert md.matching_distance(first, other, abs_error=1e-3).lower < 1e-9
    moved = md.Module.from_lower_star(values + np.array([0, 0, 0.25]), edges)
    assert float(md.matching_distance(first, moved)) == pytest.approx(0.25)


def test_a_section_is_the_module_of_what_is_there():
    module, pair = colour(IMAGES[0], dim=1), md.Module.from_image(IMAGES[0], channels=(1, 3), dim=1)
    assert md.matching_distance(module.section(y=np.inf), pair, exact=True).upper < 1e-9
    assert module.section(y=-1).generators.size == 0
    assert md.plot.module(module.section(x=15)).get_xlabel() == "channel 2"
    grid = np.arange(20)
    cube = module.hilbert_function(grid, grid, [17, 20])
    assert cube.any() and np.array_equal(cube[0], module.section(z=17).hilbert_function(grid, grid))


def test_reversing_and_clipping_take_a_third_axis():
    assert colour(IMAGES[0], zreverse=True) == colour(IMAGES[0] * [1, 1, -1])
    one, two = (md.Module.from_presentation([(0, 0, 0)] * count, [], []) for count in (1, 2))
    with pytest.warns(RuntimeWarning, match="infinite"):
        assert md.matching_distance(one, two).lower == np.inf
    assert float(md.matching_distance(one, two, clip=(np.inf, np.inf, 3))) == pytest.approx(
        1.5, 1e-3
    )


def test_collections_and_pickles():
    modules = steps.ImageModules(dim=(0, 1), **RGB).transform(IMAGES)
    matrix = md.pairwise_distances(modules, normalize=True)
    scale = md.normalizing_scale(modules)
    pair = [md.matching_distance(a, b, scale=scale).lower for a, b in modules[[1, 3]].T]
    assert len(scale) == 3 and matrix[1, 3] == max(pair)
    with ProcessPoolExecutor(2) as executor:
        spread = md.pairwise_distances(modules, scale=scale, executor=executor, block_size=2)
    assert np.array_equal(spread, matrix)
    assert np.array_equal(steps.MatchingDistance(normalize=True).fit_transform(modules), matrix)
    assert np.allclose(
        steps.MatchingKernel(gamma=1, normalize=True).fit_transform(modules), np.exp(-matrix)
    )
    rows = steps.Landscapes(normalize=True).fit_transform(modules)
    assert 0.5 * matrix[1, 3] < abs(rows[1] - rows[3]).max() <= 1.001 * matrix[1, 3]
    for step in (steps.HilbertFunctions(), steps.Features()):
        rows = step.fit_transform(modules)
        assert rows.shape[1] == len(set(step.get_feature_names_out())) and rows.std(axis=0).any()
        assert np.allclose(pickle.loads(pickle.dumps(step)).transform(modules), rows)


def test_a_stored_module_opens():
    stored = Path(__file__).with_name("stored-three.pickle").read_bytes()
    assert pickle.loads(stored) == stored_module()


def test_what_needs_two_parameters_names_the_way_out():
    three, two = colour(IMAGES[0]), md.Module.from_image(IMAGES[0], channels=(1, 2))
    kept = colour(IMAGES[1], keep_data=True)
    for call, way_out in [
        (lambda: md.matching_distance(three, three, exact=True), "relative error"),
        (lambda: md.matching_distance(three, two), "section"),
        (lambda: md.matching_distance(three, three, scale=(1, 2)), "three numbers"),
        (lambda: md.pairwise_distances([two], [three]), "section"),
        (lambda: md.nearest_neighbors([three, three]), "pairwise_distances"),
        (lambda: md.explain(three, two), "section"),
        (lambda: md.explain(two, two, rel_error=0.1), "three parameters"),
        (
            lambda: md.explain(three, three).data_gradient(0),
            "two parameters",
        ),
        (lambda: three.longest(x=1), "section"),
        (lambda: md.plot.witness(three, three), "section"),
        (lambda: md.plot.module(three), "section"),
        (lambda: md.plot.landscape(three), "section"),
        (lambda: md.compare_groups([three] * 4, "aabb"), "section"),
        (lambda: three.diagram_at(x=1), "section"),
        (lambda: three.scaled(1, 2), "three numbers"),
        (lambda: steps.Landscapes().fit([two]).transform([three]), "unlike those in fit"),
        (lambda: md.explain(kept, three).data_gradient(0), "two parameters"),
        (lambda: md.explain(kept.section(z=19), two).data_gradient(0), "two parameters"),
        (lambda: md.Module.from_lower_star(np.zeros((2, 4)), [[0, 1]]), r"\(n, 3\)"),
    ]:
        with pytest.raises(ValueError, match=way_out):
            call()


def with_spot():
    """Noise, and the same with a dark spot in the third channel alone."""
    plain = np.random.default_rng(1).integers(100, 110, (20, 24, 3))
    spotted = plain.copy()
    spotted[13, 5, 2] = 0
    spotted[2, 20, 2] = plain[2, 20, 2] = -50
    return plain, spotted


@pytest.mark.parametrize("options", [{}, {"scale": (2, 1, 0.5)}, {"clip": "wide"}])
def test_a_spot_in_the_third_channel_is_found_where_it_is(options):
    plain, spotted = (colour(image, keep_data=True) for image in with_spot())
    why = pickle.loads(pickle.dumps(md.explain(plain, spotted, rel_error=0.01, **options)))
    assert why.places(1).birth.tolist() == [[13, 5]]
    assert "channel 3" in str(why) and why.terms == ()
    assert len(md.plot.explanation(why)) >= 2


@pytest.mark.parametrize("scale", [(1, 1, 1), (2, 0.5, 3)])
def test_a_witness_unpacks_into_a_line_in_the_modules_units(scale):
    a, b = (colour(image, dim=1) for image in IMAGES[:2])
    found = md.matching_distance(a, b, scale=scale)
    weights = np.multiply(found.witness.weights, scale)
    between = md.bottleneck_distance(a.diagram(*found.witness), b.diagram(*found.witness))
    assert between * weights.max() == pytest.approx(found.lower)


def test_longest_bars_have_places_on_a_line_and_in_a_section():
    module = colour(with_spot()[1], keep_data=True).scaled(1, 1, 0.1)
    on_line = module.longest(2, (200, 200, -9), (1, 1, 1))
    section = pickle.loads(pickle.dumps(module.section(x=200)))
    assert section.labels == ("channel 2", "channel 3")
    assert [bar.place.birth.tolist() for bar in section.longest(2, x=200)] == [[[2, 20]], [[13, 5]]]
    assert [bar.place.birth.tolist() for bar in on_line] == [[[2, 20]], [[13, 5]]]
    before_the_spot = module.section(z=-1).longest(5, x=200)
    assert [bar.place.birth.tolist() for bar in before_the_spot] == [[[2, 20]]]
