"""The gradient by the data against central differences, and the distance as a loss."""

import os

import jax
import matchdist as md
import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

pytestmark = pytest.mark.filterwarnings("ignore:.*taken as the upper triangle")

CASES = int(os.environ.get("PROPTEST_CASES", "40"))
STEP = 1e-8
SCALE = (1.5, 0.8)


def check(make, data, target, direction, by=None):
    """Along one direction, in which every number moves by its own amount."""
    target = make(target)
    why = md.explain(target, make(data, keep_data=True), scale=SCALE, threads=1)
    gradient = why.data_gradient(1, by=by)
    up, down = (
        md.matching_distance(make(data + step * direction), target, exact=True, scale=SCALE).lower
        for step in (STEP, -STEP)
    )
    assert gradient.shape == data.shape
    assert np.sum(gradient * direction) == pytest.approx((up - down) / (2 * STEP), abs=1e-3)


@pytest.mark.parametrize("bifil", ["function", "delaunay"])
@pytest.mark.parametrize("function", ["knn[3]", "dtm[0.3]"])
def test_the_gradient_by_points_goes_through_their_neighbours(bifil, function):
    for seed in range(CASES):

        def make(points, dim=seed % 2, **more):
            return md.Module.from_points(points, bifil=bifil, function=function, dim=dim, **more)

        check(make, *np.random.default_rng(seed).random((3, 14, 2 + seed // 2 % 2)))


@pytest.mark.parametrize(
    "options",
    [
        {"function": "gaussian[0.3]"},
        {"function": "gaussian"},
        {"function": "eccentricity[3]", "bifil": "delaunay"},
        {"function": "balldensity[0.4]"},
        {"bifil": "degree", "relative_degree": True},
        {"bifil": "core", "beta": 0.7, "relative_degree": True},
    ],
)
def test_the_gradient_by_points_in_the_other_bifiltrations(options):
    for seed in range(40):

        def make(points, dim=seed % 2, **more):
            return md.Module.from_points(points, dim=dim, **options, **more).scaled(4, 1)

        check(make, *np.random.default_rng(seed).random((3, 14, 2 + seed // 2 % 2)))


GRAPH = [[0, 1], [2, 1], [2, 3], [3, 4], [4, 5], [1, 2], [5, 6], [6, 3], [6, 7]]
FIXED = np.random.default_rng(99).random((8, 5))
LAYOUTS = {
    "star": ((8, 2), None, lambda data, **k: md.Module.from_lower_star(data, GRAPH, **k)),
    "graph": (
        (8,),
        None,
        lambda data, **k: md.Module.from_graph(GRAPH, data, edge_values=range(9), **k),
    ),
    "edges": (
        (9,),
        "edge_values",
        lambda data, **k: md.Module.from_graph(GRAPH, FIXED[:, 0], edge_values=data, **k),
    ),
    "function": (
        (8,),
        "function",
        lambda data, **k: md.Module.from_points(FIXED, function=data, **k),
    ),
    "condensed": (
        (28,),
        None,
        lambda data, **k: md.Module.from_points(data + 1, precomputed=True, knn=2, **k),
    ),
    "image": (
        (4, 5, 3),
        None,
        lambda data, **k: md.Module.from_image(data, channels=[3, 1], yreverse=True, **k),
    ),
    "volume": (
        (2, 3, 3, 2),
        None,
        lambda data, **k: md.Module.from_image(data, channels_first=True, **k),
    ),
    "grey": (
        (8, 5),
        None,
        lambda data, **k: md.Module.from_image(data, values=FIXED, xreverse=True, **k),
    ),
    "values": ((8, 5), "values", lambda data, **k: md.Module.from_image(FIXED, values=data, **k)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_gradient_has_the_layout_of_the_data(layout):
    shape, by, make = LAYOUTS[layout]
    for seed in range(20):
        check(make, *np.random.default_rng(seed).random((3, *shape)), by=by)


def test_a_distance_that_is_given_twice_shares_its_weight():
    condensed, target = pdist(FIXED), md.Module.from_points(FIXED / 2, knn=2)

    def gradient(matrix):
        module = md.Module.from_points(matrix, precomputed=True, knn=2, keep_data=True)
        return md.explain(module, target).data_gradient(0)

    expected, square = squareform(gradient(condensed)), squareform(condensed)
    assert expected.any() and gradient(square) == pytest.approx(expected / 2)
    assert gradient(sparse.csr_matrix(np.triu(square))).toarray() == pytest.approx(
        np.triu(expected)
    )


OPTIONS = {"bifil": "delaunay", "knn": 5, "dim": 1}


@pytest.fixture(scope="module")
def ring():
    angles = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    return md.Module.from_points(np.column_stack([np.cos(angles), np.sin(angles)]), **OPTIONS)


@pytest.mark.parametrize("seed", range(10))
def test_a_uniform_cloud_becomes_a_ring(ring, seed):
    points = np.random.default_rng(seed).uniform(-1, 1, (100, 2))
    losses, mean, square = [], 0, 0
    for step in range(1, 501):
        why = md.explain(md.Module.from_points(points, keep_data=True, **OPTIONS), ring)
        losses.append(float(why))
        if losses[-1] < losses[0] / 4:
            break
        gradient = why.data_gradient(0, escape=True)
        mean, square = 0.9 * mean + 0.1 * gradient, 0.999 * square + 0.001 * gradient**2
        points -= 0.01 * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.999**step)) + 1e-8)
    print(f"from {losses[0]:.3f} to {losses[-1]:.3f} in {step} steps")
    assert losses[-1] < losses[0] / 4


@pytest.fixture
def stuck(ring):
    """A cloud in single precision whose true gradient is zero, and its explanation."""
    points = np.random.default_rng(0).uniform(-1, 1, (100, 2)).astype(np.float32)
    why = md.explain(md.Module.from_points(points, keep_data=True, **OPTIONS), ring)
    assert why.places(0) is None and not why.data_gradient(0).any()
    assert why.data_gradient(0, escape=True).any()
    return points, why


def test_jax_has_the_value_and_the_gradient_under_jit(ring, stuck):
    points, why = stuck

    def loss(cloud):
        return 3 * md.jax.matching_distance(2 * cloud, ring, escape=True, **OPTIONS)

    value, gradient = jax.jit(jax.value_and_grad(loss))(points / 2)
    assert float(value) == pytest.approx(3 * float(why))
    assert np.asarray(gradient) == pytest.approx(6 * why.data_gradient(0, escape=True), abs=1e-5)
    assert jax.vmap(loss)(np.stack([points / 2] * 2)).tolist() == pytest.approx([float(value)] * 2)


def test_torch_has_the_value_and_the_gradient(ring, stuck):
    torch, (points, why) = pytest.importorskip("torch"), stuck
    tensor = torch.tensor(points / 2, requires_grad=True)
    value = 3 * md.torch.matching_distance(2 * tensor, ring, escape=True, **OPTIONS)
    value.backward()
    assert value.item() == pytest.approx(3 * float(why))
    assert tensor.grad.numpy() == pytest.approx(6 * why.data_gradient(0, escape=True), abs=1e-5)
