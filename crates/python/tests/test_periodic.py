"""Clouds in periodic boxes, images with their sides joined, and clouds with many coordinates."""

import matchdist as md
import numpy as np
import pytest

BOX = np.array([1.0, 1.5, np.inf])


def distance(a, b):
    return md.matching_distance(a, b, exact=True, clip=(9, 9)).upper


@pytest.mark.parametrize("options", [{"knn": 3}, {"dtm": 0.2}, {"bifil": "degree"}])
def test_a_period_measures_to_the_nearest_image(options):
    random = np.random.default_rng(0)
    points = random.uniform(-2, 2, (40, 3)) * [1, 1, 0.1]
    steps = abs(points[:, None] - points) % BOX
    matrix = np.linalg.norm(np.minimum(steps, BOX - steps), axis=2)
    module = md.Module.from_points(points, period=BOX, dim=1, **options)
    by_matrix = md.Module.from_points(matrix, precomputed=True, dim=1, **options)
    shifted = md.Module.from_points(points + 0.37, period=BOX, dim=1, **options)
    assert distance(module, by_matrix) < 1e-9 and distance(module, shifted) < 1e-9
    assert distance(module, md.Module.from_points(points, dim=1, **options)) > 0.01


@pytest.mark.parametrize("seed", range(6))
def test_the_gradient_goes_around_the_box(seed):
    random = np.random.default_rng(seed)
    points, others, step = random.uniform(-1, 2, (3, 25, 2))
    options = {"period": 1, "knn": 2, "dim": 1, "keep_data": True}
    target = md.Module.from_points(others, **options)

    def explained(cloud):
        return md.explain(md.Module.from_points(cloud, **options), target)

    change = (
        float(explained(points + 1e-7 * step)) - float(explained(points - 1e-7 * step))
    ) / 2e-7
    assert np.sum(explained(points).data_gradient(0) * step) == pytest.approx(change, abs=1e-5)


def test_a_loop_around_the_box_has_its_outline():
    line = np.column_stack([np.arange(12) / 12, np.zeros(12)])
    options = {"function": np.zeros(12), "dim": 1, "keep_data": True}
    (bar,) = md.Module.from_points(line, period=(1, np.inf), **options).longest(3, x=0)
    steps = (np.diff(bar.place.outline, append=bar.place.outline[:1]) + 6) % 12 - 6
    assert abs(steps.sum()) == 12 and (bar.birth, bar.death) == pytest.approx((1 / 12, 4 / 12))
    assert md.plot.bars([bar]).lines


@pytest.mark.parametrize(("shape", "endless"), [((5, 6), [1, 2, 1]), ((3, 4, 3), [1, 3, 3])])
def test_a_periodic_image_is_a_torus(shape, endless):
    image = np.random.default_rng(1).random((*shape, 2))
    for dim, count in enumerate(endless):
        module, rolled = (
            md.Module.from_image(pixels, periodic=True, dim=dim)
            for pixels in (image, np.roll(image, (2, 1), (0, 1)))
        )
        assert module.rank((1, 1), (2, 2)) == count and distance(module, rolled) < 1e-9


def test_a_period_that_cannot_be_used_is_refused():
    points = np.random.default_rng(2).random((9, 2))
    for options, cause in [
        ({"bifil": "delaunay", "period": 1}, "function"),
        ({"bifil": "core", "period": 1}, "function"),
        ({"period": (1, 1, 1)}, "each coordinate"),
        ({"period": 0}, "positive"),
    ]:
        with pytest.raises(ValueError, match=cause):
            md.Module.from_points(points, **options)
    with pytest.raises(ValueError, match="coordinates"):
        md.Module.from_points(1 - np.eye(3), precomputed=True, period=1)


@pytest.mark.filterwarnings("ignore::matchdist.InputWarning")
def test_many_coordinates_are_drawn_by_their_principal_components():
    angles = np.linspace(0, 2 * np.pi, 30, endpoint=False)
    plane = np.linalg.qr(np.random.default_rng(3).normal(size=(7, 2)))[0]
    points = np.column_stack([2 * np.cos(angles), np.sin(angles)]) @ plane.T + 5
    ax = md.plot.bars(md.Module.from_points(points, knn=2, dim=1, keep_data=True).longest(x=9))
    drawn = ax.collections[1].get_offsets()
    assert np.allclose(np.ptp(drawn, axis=0), (4, 2), atol=0.02) and "principal" in ax.get_xlabel()
