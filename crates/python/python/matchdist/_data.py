"""The data behind a module: how to make it again, and how it was laid out when it was given."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._arrays import Point


class Target(NamedTuple):
    """An array that the user gave. For cells of a dimension and an axis, ``slots`` has the flat
    index of each one's value."""

    shape: tuple[int, ...]
    slots: Mapping[tuple[int, int], Sequence[int]]


def on_vertices(shape: Sequence[int], channels: Mapping[int, int], first: bool = False) -> Target:
    """An array whose last axis, or its first, has each parameter at the given channel."""
    size = math.prod(shape)
    count = max(shape[0 if first else -1], 1)
    slots = {
        (0, axis): range(channel * size // count, size) if first else range(channel, size, count)
        for axis, channel in channels.items()
    }
    return Target(tuple(shape), slots)


def whole(shape: Sequence[int], axis: int) -> Target:
    """An array that holds one parameter."""
    return Target(tuple(shape), {(0, axis): range(math.prod(shape))})


def on_cells(dimensions: Sequence[int]) -> Target:
    """A row for each cell, of which these are the dimensions."""
    slots: dict[tuple[int, int], list[int]] = {}
    for row, dimension in enumerate(dimensions):
        for axis in (0, 1):
            slots.setdefault((dimension, axis), []).append(2 * row + axis)
    return Target((len(dimensions), 2), slots)


@dataclass(frozen=True, eq=False)
class Data:
    """A call of one of the native `from_*` functions. A pickle holds just that."""

    maker: str
    arguments: tuple[Any, ...]
    dim: int | None
    # By the name that `data_gradient` knows them; `None` is the main one.
    targets: Mapping[str | None, Target] = field(default_factory=dict)
    # The numbers of the vertices, where those are not their indices.
    vertices: Sequence[int] | None = None
    # The distances as they were given.
    matrix: Any = None
    # The contents of the files that the arguments name, by their paths.
    files: dict[str, bytes] = field(default_factory=dict)
    # Of three parameters, the axis and the value of a section.
    cut: tuple[int, float] | None = None
    # Pickles without this were made with other arguments and other defaults.
    version: int = 2

    @property
    def input(self) -> _native.Input:
        # Before Python 3.12, `cached_property` has one lock for all objects.
        if "input" not in vars(self):
            make = getattr(_native, self.maker)
            source = self._from_copies() if self.files else make(*self.arguments)
            vars(self)["input"] = source if self.cut is None else source.section(*self.cut)
        made: _native.Input = vars(self)["input"]
        return made

    def section(self, axis: int, value: float, factor: float) -> Data:
        """What is there by a value on one axis, once that has been scaled by a factor."""
        guess = value / factor
        near = math.nextafter(guess, -math.inf), guess, math.nextafter(guess, math.inf)
        last = max((limit for limit in near if limit * factor <= value), default=guess)
        return replace(self, cut=(axis, last))

    def keep_files(self) -> None:
        names = _native.files_of(*self.arguments)
        self.files.update({name: Path(name).read_bytes() for name in names if Path(name).is_file()})

    def _from_copies(self) -> _native.Input:
        path, options = self.arguments
        with tempfile.TemporaryDirectory() as folder:
            copies = {}
            for name, content in self.files.items():
                is_values = name != path and ("values", name) in options
                prefix = "values " if is_values else ""
                copies[name] = Path(folder, prefix + Path(name).name)
                copies[name].write_bytes(content)
            moved = [
                (key, str(copies.get(text, text)) if key == "values" else text)
                for key, text in options
            ]
            return _native.from_file(copies.get(path, path), moved)

    def target(self, name: str | None) -> Target | None:
        """Data that came without a layout, as from a file, has the plainest one."""
        if self.targets:
            return self.targets.get(name)
        kind, sizes = self.input.outline()
        if kind == "cloud":
            return whole(sizes, 0) if name == "function" else None
        if name is not None:
            return None
        if kind == "complex":
            return on_cells(
                [dimension for dimension, count in enumerate(sizes) for _ in range(count)]
            )
        return on_vertices([*sizes, 2], {0: 0, 1: 1})

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "input"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "version" not in state:
            vars(self).update(_migrated(self.maker, self.arguments), version=2)


def _migrated(maker: str, arguments: tuple[Any, ...]) -> dict[str, Any]:
    """At first, arrays were a shape and bytes, and three parameters had makers of their own."""

    def array(shape: Sequence[int], numbers: bytes) -> Any:
        return np.frombuffer(numbers).reshape(shape)

    parameters = 3 if maker.endswith("_of_three") else 2
    maker = maker.removesuffix("_of_three")
    match maker, arguments:
        case "from_lower_star", (numbers, simplices):
            arguments = array((-1, parameters), numbers), simplices
        case "from_points", (shape, numbers, values, options):
            function = None if values is None else np.frombuffer(values)
            arguments = array(shape, numbers), function, _with_first_defaults(options)
        case "from_image", (image, second, options):
            arguments = array(*image), second and array(*second), _with_first_defaults(options)
        case "from_file", (path, options):
            arguments = path, _with_first_defaults(options)
        case "from_table", (text, options):
            arguments = "points", _with_first_defaults(options)
            files = {"points": text.encode()}
            return {"maker": "from_file", "arguments": arguments, "files": files}
        case _:
            arguments = *arguments, parameters
    return {"maker": maker, "arguments": arguments}


def _with_first_defaults(options: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Options by which data are read as they were when they were pickled."""
    given = dict(options)
    defaults = {"as_is": "True", "columns": "*", "period": "inf"}
    if "relative_degree" not in given:
        defaults["absolute_degree"] = "True"
    return options + [item for item in defaults.items() if item[0] not in given]


def parameters_in(staircases: Iterable[list[Point]]) -> int:
    lengths = {len(grade) for staircase in staircases for grade in staircase}
    if len(lengths) > 1:
        raise ValueError("some grades have two numbers and some three")
    return max(lengths, default=2)


def simplicial(simplices: list[tuple[list[int], list[Point]]], dim: int) -> Data:
    """From every simplex with its grades."""
    target = on_cells([len(simplex) - 1 for simplex, _ in simplices])
    vertices = [simplex[0] for simplex, _ in simplices if len(simplex) == 1]
    parameters = parameters_in(at for _, at in simplices)
    return Data("from_simplices", (simplices, parameters), dim, {None: target}, vertices)
