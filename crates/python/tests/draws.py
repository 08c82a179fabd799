"""Random questions for the test of all ways: a kind of input, a few samples, and options.

A new kind of input is a function in `KINDS`. A new option is a line in that function's `options`,
under its name in Python; `flags` spells it for the command line.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import matchdist as md
import numpy as np


@dataclass
class Kind:
    # From a generator to a sample, and from a sample to the same with its origin elsewhere.
    sample: Callable
    moved: Callable
    suffix: str
    write: Callable
    # From a sample to its module, without a file.
    build: Callable
    options: dict = field(default_factory=dict)
    parameters: int = 2
    # By how much `moved` changes each parameter.
    shift: tuple = (0, 0)
    transformer: type | None = None


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def write_cloud(path, cloud):
    np.savetxt(path, cloud, delimiter=",", header=",".join("xyz"[: cloud.shape[1]]), comments="")


def clouds(random):
    options = pick(
        random,
        {"bifil": "degree"},
        {"relative_degree": False},
        {"as_is": True, "columns": "*"},
        {"bifil": "core", "max_degree": 4, "relative_degree": True},
        {"bifil": "degree", "max_distance": 2.5},
        {"function": "knn[2]"},
        {"function": "knn[3]", "max_distance": 2.5},
        {"function": "dtm[0.3]"},
        {"function": "knn[2]", "period": 3.0},
        {"bifil": "degree", "period": 4.0},
        {"function": "balldensity[1.5]"},
        {"bifil": "delaunay", "function": "knn[2]"},
        {"bifil": "core", "max_degree": 4},
    )
    width = pick(random, 2, 3)
    return Kind(
        # Sixteenths move without rounding, and have ties.
        sample=lambda: random.integers(0, 64, (pick(random, 4, 5, 8, 12), width)) / 16,
        moved=lambda cloud: cloud + 32,
        suffix=".csv",
        write=write_cloud,
        build=md.Module.from_points,
        options=options,
        transformer=md.sklearn.PointModules,
    )


def write_crystal(path, atoms):
    comment = 'Lattice="4 0 0 0 8 0 0 0 4" pbc="T F T" Properties=id:I:1:pos:R:3'
    rows = [f"{k} {x} {y} {z}" for k, (x, y, z) in enumerate(atoms)]
    path.write_text("\n".join([str(len(atoms)), comment, *rows]))


def crystals(random):
    return Kind(
        sample=lambda: random.integers(0, 64, (pick(random, 5, 8, 12), 3)) / 16,
        moved=lambda atoms: atoms + 1.5,
        suffix=".xyz",
        write=write_crystal,
        build=partial(md.Module.from_points, period=(4, np.inf, 4)),
        options=pick(random, {}, {"function": "knn[2]"}, {"period": np.inf}),
    )


def images(random):
    parameters, options = (
        pick(random, 2, 2, 3),
        pick(random, {}, {"yreverse": True}, {"periodic": True}),
    )
    shift = np.array([40, -24, 8][:parameters])
    if parameters == 3:
        options["channels"] = (1, 2, 3)
    return Kind(
        sample=lambda: random.integers(1, 9, (*random.integers(3, 5, 2), parameters)) / 2,
        moved=lambda image: (
            image + shift * [1, -1 if options.get("yreverse") else 1, 1][:parameters]
        ),
        suffix=".npy",
        write=np.save,
        build=md.Module.from_image,
        options=options,
        parameters=parameters,
        shift=tuple(shift),
        transformer=md.sklearn.ImageModules,
    )


def write_graph(path, graph):
    values, edges = graph
    words = [
        " ".join(map(str, np.maximum(*values[edge]))) + " ; {} {}".format(*edge) for edge in edges
    ]
    words += [" ".join(map(str, value)) + " ;" for value in values]
    path.write_text(f"scc2020\n{values.shape[1]}\n{len(edges)} {len(values)}\n" + "\n".join(words))


def graphs(random):
    parameters = pick(random, 2, 3)
    shift = np.array([40, -24, 8][:parameters])

    def sample():
        pairs = np.transpose(np.triu_indices(5, 1))
        edges = random.permutation(pairs)[: random.integers(1, 8)]
        return random.integers(1, 9, (5, parameters)) / 2, edges

    return Kind(
        sample=sample,
        moved=lambda graph: (graph[0] + shift, graph[1]),
        suffix=".scc",
        write=write_graph,
        build=lambda graph, **options: md.Module.from_lower_star(*graph, **options),
        parameters=parameters,
        shift=tuple(shift),
    )


KINDS = [clouds, clouds, clouds, crystals, images, images, graphs, graphs]


@dataclass(frozen=True)
class Frame:
    """How to clip and scale. A word refers to the box around the complexes or the modules."""

    clip: str | tuple | None = None
    scale: str | tuple | None = None
    box: str = "modules"

    def flags(self):
        words = []
        if self.clip is not None:
            is_word = isinstance(self.clip, str)
            words += ["--clip", f"{self.clip}={self.box}" if is_word else listed(self.clip)]
        if self.scale == "normalize":
            words += [f"--normalize={self.box}"]
        elif self.scale is not None:
            words += ["--scale", listed(self.scale)]
        return [word.removesuffix("=complexes") for word in words]

    def keywords(self):
        scale = {"scale": self.scale} if isinstance(self.scale, tuple) else {}
        return {"clip": self.clip, "normalize": self.scale == "normalize", **scale}


def draw_frame(random, parameters):
    corner = tuple(pick(random, 2.25, 3.5, 6.0, np.inf) for _ in range(parameters))
    factors = tuple(pick(random, 0.5, 1.0, 3.0) for _ in range(parameters))
    return Frame(
        pick(random, None, corner, "wide", "auto"),
        pick(random, None, factors, "normalize"),
        pick(random, "modules", "complexes"),
    )


def listed(numbers):
    return ",".join(map(str, numbers))


def flags(options):
    words = []
    for name, value in options.items():
        if (name, value) == ("relative_degree", False):
            name, value = "absolute_degree", True
        words.append("--" + {"max_distance": "maxdist"}.get(name, name).replace("_", "-"))
        if value is not True:
            words.append(listed(value) if isinstance(value, tuple) else str(value))
    return words
