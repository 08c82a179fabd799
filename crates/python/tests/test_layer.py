"""The layer against `Module.diagram`, and its derivative against finite differences."""

import os
import pickle
from pathlib import Path

import jax
import matchdist as md
import numpy as np
import pytest

CASES = int(os.environ.get("PROPTEST_CASES", "300"))


@pytest.fixture
def torch():
    return pytest.importorskip("torch")


@pytest.fixture(autouse=True)
def double_precision():
    with jax.enable_x64(True):
        yield


def draw(random, has_ties, kinds=4):
    """A batch, lines, the options of the layer, and how to make a sample's module."""
    channels = int(random.integers(2, 4))
    kind = random.integers(kinds)
    options = {"dim": int(random.integers(3))}
    if kind == 3:
        sides = [int(random.integers(4, 9))]
        sizes = random.integers(1, 5, random.integers(12))
        options["simplices"] = [random.choice(sides[0], size, replace=False) for size in sizes]
    else:
        sides = random.integers(1, 7, 2) if kind else random.integers(1, 6, 3)
        options["periodic"] = random.random() < 0.3

    def numbers(*shape):
        return random.integers(0, 4, shape) / 2 if has_ties else random.uniform(0.1, 2, shape)

    def module(sample):
        if kind == 3:
            return md.Module.from_lower_star(sample, **options)
        return md.Module.from_image(sample, channels=range(1, channels + 1), **options)

    directions = numbers(3, channels)
    directions[:, 0] += ~directions.any(axis=1)
    return [numbers(2, *sides, channels), numbers(3, channels) - 1, directions], options, module


def expected(module, sample, point, direction, k):
    is_least = direction == direction.min()
    weights = np.where(is_least, 1, direction.min() / np.where(is_least, 1, direction))
    bars = np.minimum(module.diagram(point, direction), np.max(weights * (sample - point)))
    bars = bars[bars[:, 1] - bars[:, 0] > 1e-12]
    return np.vstack([bars[np.argsort(bars[:, 0] - bars[:, 1])], np.zeros((k, 2))])[:k]


@pytest.mark.filterwarnings("ignore::matchdist.InputWarning")
def test_the_bars_are_those_of_the_module(torch):
    seen = set()
    for seed in range(CASES):
        arrays, options, module = draw(np.random.default_rng(seed), has_ties=seed % 2)
        images, points, directions = arrays
        every, longest = (md.torch.diagrams(*arrays, k=k, **options).numpy() for k in (150, 2))
        assert np.array_equal(np.diff(longest), np.diff(every[:, :, :2]))
        for sample, on_lines in zip(images, every, strict=True):
            whole = module(sample)
            for point, direction, bars in zip(points, directions, on_lines, strict=True):
                wanted = expected(whole, sample, point, direction, 150)
                assert np.allclose(np.diff(bars), np.diff(wanted)), seed
                assert md.bottleneck_distance(bars, wanted) < 1e-12, seed
        if every.any():
            seen.add((images.ndim, options["dim"], options.get("periodic", False)))
    planes = {(4, 0, False), (4, 1, False), (4, 1, True)}
    assert seen >= planes | {(3, 0, False), (3, 1, False), (5, 1, False), (5, 2, False)}


@pytest.mark.parametrize("seed", range(12))
def test_the_derivative_is_that_of_finite_differences(seed, torch):
    random = np.random.default_rng(seed)
    arrays, options, _ = draw(random, has_ties=False)
    options |= {"k": 3, "dim": seed % 2}
    mix = random.normal(size=(2, 3, 3, 2))

    def loss(*inputs):
        return (md.jax.diagrams(*inputs, **options) * mix).sum()

    by_jax = jax.jit(jax.grad(loss, (0, 1, 2)))(*arrays)
    tensors = [torch.tensor(array, requires_grad=True) for array in arrays]
    (md.torch.diagrams(*tensors, **options) * torch.tensor(mix)).sum().backward()
    for index, array in enumerate(arrays):
        step = 1e-7 * random.normal(size=array.shape)
        ahead, behind = (
            md.torch.diagrams(*arrays[:index], moved, *arrays[index + 1 :], **options).numpy()
            for moved in (array + step, array - step)
        )
        change = np.sum((ahead - behind) * mix) / 2
        assert np.sum(by_jax[index] * step) == pytest.approx(change, rel=1e-5, abs=1e-14)
        assert np.allclose(tensors[index].grad, by_jax[index])


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_every_way_of_calling_gives_one_result(dtype, torch):
    images = np.random.default_rng(0).random((2, 3, 6, 7, 2)).astype(dtype)
    points, directions = np.array([[[0, 0.1], [0.2, 0]], [[1, 1], [1, 3]]], dtype)

    def layer(batch, starts=points):
        return md.jax.diagrams(batch, starts, directions, dim=1, k=4)

    plain = np.array([layer(batch) for batch in images])
    assert plain.dtype == dtype and plain.any()
    assert np.allclose(jax.jit(jax.vmap(layer))(images), plain)
    assert np.allclose(jax.vmap(layer)(images, np.array([points, points])), plain)
    first = np.moveaxis(images[0], -1, 1)
    for package in (md.jax, md.torch):
        found = package.diagrams(first, points, directions, dim=1, k=4, channels_first=True)
        assert np.allclose(found, plain[0]) and np.asarray(found).dtype == dtype
        assert package.diagrams(images[0, :0], points, directions, dim=0, k=4).shape == (0, 2, 4, 2)


def test_bad_input_is_refused_with_its_place():
    images = np.ones((2, 4, 5, 2))
    spoilt = images.copy()
    spoilt[1, 2, 3, 0] = np.nan
    line = [(0, 0)], [(1, 1)]
    for arrays, options, cause in [
        ((spoilt, *line), {}, r"images\[1, 2, 3, 0\] is nan"),
        ((images[0], *line), {}, "four axes"),
        ((images, *line), {"channels_first": True}, "4 channels"),
        ((images, [(0, 0)], [(1, -1)]), {}, "negative"),
        ((images, [(0, np.inf)], [(1, 1)]), {}, r"points\[0, 1\]"),
        ((images, (0, 0), (1, 1)), {}, r"\(lines, 2\)"),
        ((images[0], *line), {"simplices": [[0, 5]]}, "5"),
    ]:
        with pytest.raises(ValueError, match=cause):
            md.jax.diagrams(*arrays, dim=0, k=1, **options)
    with pytest.raises(Exception, match=r"images\[1, 2, 3, 0\] is nan"):
        jax.jit(lambda batch: md.jax.diagrams(batch, *line, dim=0, k=1))(spoilt).block_until_ready()


@pytest.mark.parametrize("channels", [2, 3])
def test_landscapes_are_those_of_the_diagrams_and_train_their_lines(channels, torch):
    images = torch.tensor(np.random.default_rng(1).uniform(2, 4, (3, 8, 8, channels)))
    layer = md.torch.Landscapes(channels, 5, span=(2, 4), k=40, trainable=True).double()
    found = pickle.loads(pickle.dumps(layer))(images).detach().reshape(3, 2, 5, 2, 12)
    module = md.Module.from_image(images[1].numpy(), channels=range(1, channels + 1), dim=1)
    births, deaths = module.diagram(layer.points[2].detach(), [1] * channels).T[:, :, None]
    heights = layer.heights.numpy()
    tents = np.vstack([np.minimum(heights - births, deaths - heights), np.zeros((2, 12))])
    assert tents.max() > 0 and np.allclose(found[1, 1, 2], -np.sort(-tents, axis=0)[:2])
    layer(images).sum().backward()
    assert layer.points.grad.any() and layer.log_directions.grad.any()
    assert not list(md.torch.Landscapes(channels).parameters())


@pytest.mark.parametrize("seed", range(40))
def test_the_signed_measure_sums_to_the_hilbert_function(seed):
    random = np.random.default_rng(seed)
    module = md.Module.from_image(random.integers(0, 6, (5, 5, 2)), dim=seed % 2)
    module = module.clipped(4, 5) if seed % 4 > 1 else module
    grades, weights = module.signed_measure()
    assert weights.dtype == np.int32 and weights.all()
    for point in np.ndindex(7, 7):
        assert weights[np.all(grades <= point, axis=1)].sum() == module.rank(point, point)
    (_, generators), (_, relations), (_, syzygies) = module.betti()
    assert (generators.sum(), relations.sum()) == (len(module.generators), len(module.relations))
    marks = md.plot.module(module, betti=True, colorbar=False).collections if seed < 4 else []
    assert not marks or len(marks[2].get_offsets()) == len(syzygies)


def test_whole_numbers_keep_their_digits_and_halves_their_type(torch):
    spot = np.pad([[2**40 + 1]], 1)[None, :, :, None].repeat(2, axis=3)
    line = {"points": [(0, 0)], "directions": [(1, 1)], "dim": 1, "k": 1}
    for diagrams in (md.torch.diagrams, md.jax.diagrams):
        assert diagrams(spot, **line).ravel().tolist() == [0, 2**40 + 1]
    assert md.jax.diagrams(spot.clip(0, 1).astype(np.float16), **line).dtype == np.float16
    for dtype in (torch.float16, torch.bfloat16):
        images = torch.tensor(spot.clip(0, 1), dtype=dtype)
        assert md.torch.diagrams(images, **line).dtype == dtype
        assert md.torch.Landscapes().to(dtype)(images).dtype == dtype


def test_a_first_batch_must_meet_the_default_span(torch):
    images = torch.tensor(np.random.default_rng(0).random((2, 5, 5, 2)))
    for missing in (255 * images, images + 1, images / 100):
        with pytest.raises(ValueError, match="span="):
            md.torch.Landscapes()(missing)
    assert md.torch.Landscapes(span=(0, 255))(255 * images).any()
    layer = md.torch.Landscapes()
    assert layer(images).any() and not layer(images + 5).any()


def test_a_zero_direction_survives_weight_decay(torch):
    layer = md.torch.Landscapes(2, ([(0, 0)], [(1, 0)]), trainable=True)
    images = torch.rand(2, 5, 5, 2)
    optimiser = torch.optim.SGD(layer.parameters(), lr=0.01, weight_decay=0.1)
    layer(images).sum().backward()
    optimiser.step()
    assert layer.log_directions.isfinite().all() and layer(images).any()


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
def test_a_stored_state_gives_what_it_gave(torch):
    stored = pickle.loads(Path(__file__).with_name("stored-c2628c8.pickle").read_bytes())
    state, images, expected = stored["layer"]
    layer = md.torch.Landscapes(2, 2, trainable=True, heights=3)
    layer.load_state_dict({name: torch.tensor(array) for name, array in state.items()})
    assert expected.any() and np.allclose(layer(torch.tensor(images)).detach(), expected)
    assert layer.log_directions.isfinite().all()


def test_torch_func_gives_the_same_derivatives(torch):
    layer = md.torch.Landscapes(lines=2).double()
    target = md.Module.from_image(np.zeros((2, 2, 2)))
    images = torch.tensor(np.random.default_rng(0).random((3, 5, 5, 2)), requires_grad=True)
    for loss in (
        lambda image: layer(image[None]).sum(),
        lambda image: md.torch.matching_distance(image, target, build=md.Module.from_image),
    ):
        each = torch.func.vmap(torch.func.grad(loss))(images.detach())
        (expected,) = torch.autograd.grad(sum(map(loss, images)), images)
        assert expected.any() and torch.allclose(each, expected)
        assert torch.allclose(torch.func.jacfwd(loss)(images[0].detach()), expected[0])
