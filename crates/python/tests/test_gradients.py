"""Gradients against central differences of the exact distance, along random directions."""

import os
import pickle

import matchdist as md
import numpy as np
import pytest

CASES = int(os.environ.get("PROPTEST_CASES", "40"))
STEP = 1e-7


def central_difference(make, data, direction, other, scale):
    ends = [make(data + step * direction) for step in (STEP, -STEP)]
    up, down = (
        md.matching_distance(module, other, exact=True, scale=scale).lower for module in ends
    )
    return (up - down) / (2 * STEP)


@pytest.mark.parametrize("bifil", ["function", "delaunay"])
def test_the_gradient_by_points_and_function_values(bifil):
    kinks = 0
    for seed in range(CASES):
        random, dim, scale = np.random.default_rng(seed), seed % 2, (1.5, 0.8)
        data, target, direction = random.random((3, 12, 3 + seed // 2 % 2))

        def make(points, dim=dim):
            options = {"bifil": bifil, "dim": dim, "keep_data": True}
            return md.Module.from_points(points[:, 1:], function=points[:, 0], **options)

        why = md.explain(make(data), make(target), scale=scale, threads=1)
        gradient = np.column_stack([why.data_gradient(0, by="function"), why.data_gradient(0)])
        expected = central_difference(make, data, direction, make(target), scale)
        assert np.sum(gradient * direction) == pytest.approx(expected, abs=1e-4), seed
        assert sum(term.weight * term.value for term in why.terms) == pytest.approx(float(why))
        kinks += why.on_kink
    print(f"{kinks} of {CASES} on a kink")


def test_the_gradient_by_pixels_follows_channels_and_reversal():
    options = {"channels": [3, 1], "xreverse": True}

    def make(pixels):
        return md.Module.from_image(pixels, keep_data=True, **options)

    for seed in range(40):
        data, target, direction = np.random.default_rng(seed).random((3, 4, 5, 3))
        gradient = md.explain(make(target), make(data)).data_gradient(1)
        expected = central_difference(make, data, direction, make(target), (1, 1))
        assert np.sum(gradient * direction) == pytest.approx(expected, abs=1e-4), seed


def test_the_gradient_by_a_presentation():
    def make(grades):
        return md.Module.from_presentation(
            grades[:3], grades[3:] + 1, [[0, 1], [1, 2]], keep_data=True
        )

    for seed in range(40):
        data, target, direction = np.random.default_rng(seed).random((3, 5, 2))
        why = pickle.loads(pickle.dumps(md.explain(make(data), make(target))))
        gradient = np.vstack([why.data_gradient(0), why.data_gradient(0, by="relations")])
        expected = central_difference(make, data, direction, make(target), (1, 1))
        assert np.sum(gradient * direction) == pytest.approx(expected, abs=1e-4), seed


def test_there_are_no_terms_at_zero_or_infinity(paths):
    zero = md.Module.from_presentation([], [], [])
    assert md.explain(paths[0], paths[0]).terms == md.explain(paths[0], zero).terms == ()


def test_a_search_that_runs_out_of_time_gives_its_interval_and_no_terms():
    random = np.random.default_rng(0)
    a, b = (md.Module.from_points(random.random((200, 2)), bifil="delaunay") for _ in "ab")
    stopped, whole = md.explain(a, b, time_limit=1e-9), md.explain(a, b, time_limit=600)
    assert stopped.terms == () and not stopped.distance.converged
    assert stopped.distance.lower <= whole.distance.lower <= stopped.distance.upper
    assert whole.terms
