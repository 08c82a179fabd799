"""The jobs of ``cargo xtask survey`` in Python.

Without arguments it lists them with their usual sizes. With a name and a size it prints the
seconds of that job on one core.
"""

import os
import sys
import time
from collections.abc import Callable
from typing import Any

import matchdist as md
import numpy as np

Work = Callable[[], object]

LINE = [(0, 0)], [(1, 1)]

random = np.random.default_rng(0)


def loops(points: int, keep_data: bool = False) -> md.Module:
    """Of a cloud with heavy tails."""
    cloud = random.standard_t(3, (points, 2))
    return md.Module.from_points(cloud, bifil="delaunay", knn=10, dim=1, keep_data=keep_data)


def binary_images(pixels: int) -> Work:
    images = random.integers(0, 2, (2, int(pixels**0.5), int(pixels**0.5), 2), dtype=np.uint8)
    return lambda: md.matching_distance(*(md.Module.from_image(one, dim=1) for one in images))


def three_parameters(pixels: int) -> Work:
    images = random.integers(0, 16, (2, int(pixels**0.5), int(pixels**0.5), 3), dtype=np.uint8)
    modules = [md.Module.from_image(one, channels=[1, 2, 3]) for one in images]
    return lambda: md.matching_distance(*modules, rel_error=0.01)


def graph(nodes: int) -> Work:
    ends = np.arange(1, nodes).repeat(3)
    edges = np.unique(np.column_stack([random.integers(0, ends), ends]), axis=0)
    values = random.integers(0, 10, (nodes, 2))
    return lambda: md.Module.from_graph(edges, values, dim=1)


def landscape(points: int) -> Work:
    module = loops(points)
    return lambda: module.landscape(np.linspace(0, 0.3, 50), np.geomspace(0.002, 0.2, 50), 3)


def gradient(points: int) -> Work:
    pair = loops(points, keep_data=True), loops(points, keep_data=True)
    return lambda: md.explain(*pair).data_gradient(0)


def neighbours(samples: int) -> Work:
    modules = [loops(200) for _ in range(samples + 10)]
    return lambda: md.nearest_neighbors(modules[:10], modules[10:])


def groups(samples: int) -> Work:
    modules = [loops(200) for _ in range(samples)]
    return lambda: md.compare_groups(modules, np.arange(samples) % 2)


def outcome(samples: int) -> Work:
    modules = [loops(200) for _ in range(samples)]
    times = random.exponential(size=samples)
    return lambda: md.relate_outcome(modules, times, events=np.arange(samples) % 3 > 0)


def features(samples: int) -> Work:
    from matchdist.sklearn import Features

    modules = [loops(200) for _ in range(samples)]
    return lambda: Features().fit_transform(modules)


def series(length: int) -> Work:
    from matchdist.sklearn import SeriesModules

    walks = random.integers(-1, 2, (4, length)).cumsum(axis=1)
    return lambda: SeriesModules().fit_transform(walks)


def again(call: Callable[[], Any]) -> Work:
    """The first call prepares the others, and is not timed."""
    call()
    return call


def torch_layer(pixels: int) -> Work:
    import torch

    noise = random.integers(0, 4, (8, int(pixels**0.5), int(pixels**0.5), 2))
    images = torch.tensor(noise / 4, requires_grad=True)
    return again(lambda: md.torch.diagrams(images, *LINE, dim=1, k=16).sum().backward())


def jax_layer(vertices: int) -> Work:
    from scipy.spatial import Delaunay

    faces = Delaunay(random.random((vertices, 2))).simplices
    values = random.random((1, vertices, 2))
    return again(lambda: md.jax.diagrams(values, *LINE, simplices=faces, dim=0, k=16).tolist())


JOBS: dict[str, tuple[Callable[[int], Work], int]] = {
    "Python, distance, binary images": (binary_images, 25_000),
    "Python, three parameters, 16 shades": (three_parameters, 1_000),
    "Python, module of a graph with ties": (graph, 10_000),
    "Python, landscape on unequal steps": (landscape, 2_000),
    "Python, gradient, heavy tails": (gradient, 2_000),
    "Python, nearest neighbours of 10 samples": (neighbours, 100),
    "Python, test of groups": (groups, 40),
    "Python, test of an outcome": (outcome, 40),
    "Transformer, features": (features, 100),
    "Transformer, random walks": (series, 300),
    "PyTorch layer, four shades": (torch_layer, 4_000),
    "JAX layer, triangles": (jax_layer, 4_840),
}


def run(name: str, size: str) -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    work = JOBS[name][0](int(size))
    start = time.perf_counter()
    work()
    print(time.perf_counter() - start)


if __name__ == "__main__":
    if sys.argv[1:]:
        run(*sys.argv[1:])
    else:
        for title, (_, usual) in JOBS.items():
            print(usual, title)
