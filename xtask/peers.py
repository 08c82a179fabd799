"""Times a peer on one task and prints ``seconds value``. Imports and reading are not timed."""

import os
import resource
import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np


def timed(work: Callable[[], float]) -> None:
    start = time.perf_counter()
    value = work()
    print(time.perf_counter() - start, value)


def read_scc(path: str) -> Any:
    """A whole complex with one grade a cell, as ``md-cli convert`` writes it."""
    import multipers

    lines = [line.split("#")[0].strip() for line in Path(path).read_text().splitlines()]
    _, _, header, *rows = filter(None, lines)
    grades: list[list[float]] = []
    boundaries = []
    dimensions = []
    below = 0
    for dimension, size in enumerate(map(int, header.split()[::-1])):
        first = len(grades)
        block = rows[len(rows) - size :]
        rows = rows[: len(rows) - size]
        for grade, _, faces in (row.partition(";") for row in block):
            boundaries.append([below + int(face) for face in faces.split()])
            dimensions.append(dimension)
            grades.append([float(word) for word in grade.split()])
        below = first
    kind = type(multipers.Slicer(dtype=np.float64))
    return kind(boundaries, np.array(dimensions), np.array(grades))


def three(a: str, b: str, dimension: str) -> None:
    """multipers' default estimate on two complexes with three parameters."""
    from multipers.distances import matching_distance

    slicers = [read_scc(path) for path in (a, b)]
    timed(lambda: float(matching_distance(*slicers, degree=int(dimension))))


def distance(a: str, b: str, dimension: str) -> None:
    """multipers' default estimate on its minimal presentations, from two scc2020 files."""
    from multipers.distances import matching_distance
    from multipers.ops import minimal_presentation

    slicers = [read_scc(path) for path in (a, b)]

    def work() -> float:
        modules = [minimal_presentation(slicer, degree=int(dimension)) for slicer in slicers]
        return float(matching_distance(*modules))

    timed(work)


def function_rips(path: str) -> Any:
    """The full complex up to triangles, from a clean RIVET ``points_fn`` file."""
    import gudhi
    import multipers

    lines = [line.split("#")[0].split() for line in Path(path).read_text().splitlines()]
    flags = {words[0]: words[1:] for words in lines if words and words[0].startswith("--")}
    rows = [[float(word) for word in words] for words in lines if words and words[0] not in flags]
    reach = float(flags.get("--maxdist", ["inf"])[0])
    tree = gudhi.RipsComplex(points=rows[1:], max_edge_length=reach).create_simplex_tree(2)
    bifiltered = multipers.SimplexTreeMulti(tree, num_parameters=2)
    bifiltered.fill_lowerstar(np.array(rows[0]) * (-1 if "--xreverse" in flags else 1), parameter=1)
    return multipers.Slicer(bifiltered)


def rips(a: str, b: str) -> None:
    """multipers' minimal presentations in dimension 1; the value is their size."""
    from multipers.ops import minimal_presentation

    slicers = [function_rips(path) for path in (a, b)]
    timed(lambda: sum(len(minimal_presentation(slicer, degree=1)) for slicer in slicers))


def read_cloud(path: str) -> Any:
    points = np.load(path) if path.endswith(".npy") else np.loadtxt(path, delimiter=",")
    return points.astype(np.float64)


def ripser(path: str, dimension: str) -> None:
    """Ordinary persistence up to a dimension; the value is the number of its last bars."""
    from ripser import ripser

    points = read_cloud(path)
    timed(lambda: len(ripser(points, maxdim=int(dimension))["dgms"][-1]))


def redzed(path: str, dimension: str) -> None:
    """Ordinary persistence up to a dimension, with the distances."""
    from redzed_tda import rips
    from scipy.spatial.distance import pdist

    points = read_cloud(path)
    timed(lambda: rips(pdist(points), maxdim=int(dimension)) is not None)


def loops(path: str) -> None:
    """The loops of function-Rips with ``knn[15]``, after multipers' own collapse of edges."""
    from multipers import Slicer
    from multipers.filtrations import RipsLowerstar
    from multipers.ops import minimal_presentation
    from scipy.spatial import KDTree

    points = read_cloud(path)

    def work() -> float:
        values = np.ravel(KDTree(points).query(points, [16])[0])
        tree = RipsLowerstar(points=points, function=values)
        tree.collapse_edges(-1)
        tree.expansion(2)
        return len(minimal_presentation(Slicer(tree), degree=1))

    timed(work)


def time_layer(side: str, batch: int, work: Callable[[Any, Any, Any], Any]) -> None:
    """The least of some runs, for each image and line. The images are smoothed noise."""
    from scipy.ndimage import gaussian_filter

    noise = np.random.default_rng(0).normal(size=(batch, int(side), int(side), 2))
    images = gaussian_filter(noise, (0, 1, 1, 0))
    points = np.outer(np.linspace(-0.2, 0.2, 8), [1, -1])
    seconds = timeit.repeat(lambda: work(images, points, np.ones_like(points)), number=1, repeat=5)
    print(min(seconds) / batch / len(points), 0)


def keep_to_one_core() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def layer(side: str) -> None:
    """Both dimensions, without gradients."""
    keep_to_one_core()
    from multipers.filtrations import Cubical

    def work(images: Any, points: Any, directions: Any) -> None:
        for pixels in images:
            Cubical(pixels).persistence_on_lines(points, directions)

    time_layer(side, 8, work)


def cripser(side: str) -> None:
    """Both dimensions on the same lines, without gradients."""
    keep_to_one_core()
    from cripser import compute_ph

    def work(images: Any, points: Any, _: Any) -> None:
        for pixels in images:
            for point in points:
                compute_ph((pixels - point).max(axis=2), maxdim=1)

    time_layer(side, 8, work)


def our_layer(side: str) -> None:
    """Both dimensions, forward and backward."""
    keep_to_one_core()
    import matchdist as md
    import torch

    def work(*arrays: Any) -> None:
        tensors = [torch.tensor(array, requires_grad=True) for array in arrays]
        bars: Any = torch.stack([md.torch.diagrams(*tensors, dim=dim, k=16) for dim in (0, 1)])
        bars.diff().sum().backward()

    time_layer(side, 64, work)


def with_peak(work: Callable[[], Any]) -> None:
    """The value is the megabytes by which the work raises this process's peak."""

    def peak() -> float:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6

    def rise() -> float:
        before = peak()
        work()
        return peak() - before

    timed(rise)


def delaunay(path: str, dimension: str) -> None:
    """A minimal presentation of function-Delaunay, with the distance to the tenth neighbour."""
    from multipers.filtrations import DelaunayLowerstar
    from scipy.spatial import KDTree

    points = np.loadtxt(path, delimiter=",")

    def work() -> Any:
        values = np.ravel(KDTree(points).query(points, [11], workers=-1)[0])
        return DelaunayLowerstar(points, values, reduce_degree=int(dimension))

    with_peak(work)


def core(path: str, dimension: str) -> None:
    """A minimal presentation of the Delaunay core with 100 degrees."""
    from multipers import Slicer
    from multipers.filtrations import CoreDelaunay
    from multipers.ops import one_criticalify

    points = np.loadtxt(path, delimiter=",")

    def work() -> Any:
        slicer = Slicer(CoreDelaunay(points, ks=list(range(1, 101))))
        return one_criticalify(slicer, reduce=True, degree=int(dimension))

    with_peak(work)


def image(path: str, dimension: str) -> None:
    """A minimal presentation of an image with two channels."""
    from multipers.filtrations import Cubical
    from multipers.ops import minimal_presentation

    pixels = np.load(path).astype(np.float64)
    with_peak(lambda: minimal_presentation(Cubical(pixels), degree=int(dimension)))


def bottleneck(a: str, b: str) -> None:
    """Hera's exact bottleneck distance."""
    from gudhi.hera import bottleneck_distance

    diagrams = [np.loadtxt(path) for path in (a, b)]
    timed(lambda: bottleneck_distance(*diagrams, delta=0))


if __name__ == "__main__":
    tasks: dict[str, Callable[..., None]] = {
        "distance": distance,
        "three": three,
        "rips": rips,
        "ripser": ripser,
        "redzed": redzed,
        "loops": loops,
        "cripser": cripser,
        "layer": layer,
        "our_layer": our_layer,
        "bottleneck": bottleneck,
        "delaunay": delaunay,
        "core": core,
        "image": image,
    }
    tasks[sys.argv[1]](*sys.argv[2:])
