"""What can be asked of one module."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _bars, _native
from ._arrays import Floats, Point, floats, natural, one_each, pair
from ._constructors import Constructors

T = TypeVar("T")
Measure = tuple[Floats, NDArray[np.int32]]

# Older pickles tell these only by the name of their first axis.
_DEGREE_UNITS: dict[str | None, str] = {"−degree": "counts", "−relative degree": "shares"}
_ORDINALS = "first", "second", "third"


class Module(Constructors):
    """A 2-parameter persistence module over Z/2, kept as its minimal presentation.

    With three values in place of two, most constructors give a module with three parameters. That
    is kept as its chains, which are not minimal; `section` gives an ordinary module of it.

    Make one with a ``from_*`` method. Modules are immutable, and pickle compactly unless they were
    made with ``keep_data=True``. In all examples, ``md`` is this package and ``np`` is NumPy.

    Example:
        >>> md.Module.from_points([[0, 0], [1, 0], [1, 1], [0, 1]], knn=1, dim=1)
        <Module with 1 generators and 1 relations>
    """

    __slots__ = ()

    def _after(self, inner: _native.Module, is_clipping: bool, numbers: Point) -> Module:
        """What this module became by clipping at these numbers, or by scaling with them."""
        step = is_clipping, numbers[0], numbers[1]
        kept = self._kept
        if kept and not is_clipping:
            data, factors = kept
            kept = data, tuple(old * new for old, new in zip(factors, numbers, strict=True))
        module = self._wrap(inner, self._labels, kept)
        module._steps = None if self._steps is None else (*self._steps, step)
        module._dim = self._dim
        module._points = self._points
        if self._scan:
            values, is_tested = self._scan
            # Clipped bars do not follow the law of noise.
            scaled = [value * numbers[0] for value in values]
            module._scan = (values, False) if is_clipping else (scaled, is_tested)
        module._targets = self._targets
        module._traits = self._traits
        return module

    @property
    def parameters(self) -> int:
        """2 or 3."""
        return self._inner.parameters()

    @property
    def generators(self) -> Floats:
        """The grades of the generators, shape ``(n, parameters)``."""
        return self._inner.grades()[0]

    @property
    def relations(self) -> Floats:
        """The grades of the relations, shape ``(m, parameters)``."""
        return self._inner.grades()[1]

    @property
    def columns(self) -> list[list[int]]:
        """For each relation, the generators whose sum it sets to zero."""
        return self._inner.sums()

    def scaled(self, x: float, y: float, z: float | None = None) -> Module:
        """The module with its parameters multiplied by positive factors.

        Each product is rounded. Where grades lie far from the origin, as timestamps do, the
        ``scale`` of a distance is more precise.

        Args:
            x, y, z: The factors, one for each parameter.

        Example:
            >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
            >>> bar.scaled(1, 10).relations.tolist()
            [[4.0, 20.0]]
        """
        given = self._each(x, y, z, "the factors")
        return self._after(self._inner.scaled(given), False, given)

    def clipped(self, x: float, y: float, z: float | None = None) -> Module:
        """The module that is zero wherever a parameter reaches a limit.

        No bar of it is infinite, and so no distance between two such modules.

        Args:
            x, y, z: The limits, one for each parameter. Infinity is none.

        Example:
            >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
            >>> bar.clipped(3, np.inf).relations.tolist()
            [[3.0, 0.0]]
        """
        given = self._each(x, y, z, "the limits")
        return self._after(self._inner.clipped(given), True, given)

    def _each(self, x: float, y: float, z: float | None, name: str) -> Point:
        return one_each([x, y] if z is None else [x, y, z], name, self.parameters)

    def section(
        self, *, x: float | None = None, y: float | None = None, z: float | None = None
    ) -> Module:
        """Of three parameters, the ordinary module of what is there by one value of one of them.

        It keeps the names of its axes, and any data that this module has kept.

        Args:
            x, y, z: That value; give just one. The other two parameters keep their order.

        Example:
            >>> bar = md.Module.from_presentation([(0, 0, 0)], [(4, 2, 1)], [[0]])
            >>> bar.section(z=1).relations.tolist(), bar.section(z=0.5).relations.tolist()
            ([[4.0, 2.0]], [])
        """
        if self.parameters == 2:
            raise ValueError("a section needs three parameters; for two, see Module.diagram_at")
        axis, value = only(x=x, y=y, z=z)
        labels = _without(axis, self._axis_names())
        module = self._wrap(self._inner.section(axis, value), labels)
        if self._kept:
            data, factors = self._kept
            module._kept = data.section(axis, value, factors[axis]), _without(axis, factors)
        module._dim = self._dim
        module._points = self._points
        module._traits = self._traits
        return module

    def _axis_names(self) -> tuple[str, ...]:
        labels = (*self._labels, None)[: self.parameters]
        return tuple(label or f"{_ORDINALS[axis]} parameter" for axis, label in enumerate(labels))

    @property
    def labels(self) -> tuple[str, str]:
        """What the first two parameters are, for the axes of pictures."""
        first, second, *_ = self._axis_names()
        return first, second

    def hilbert_function(
        self, xs: ArrayLike, ys: ArrayLike, zs: ArrayLike | None = None
    ) -> NDArray[np.intp]:
        """The number of features that are there at each point of a grid, with a row for each ``y``.

        Args:
            xs, ys: Increasing values of the two parameters.
            zs: Those of a third, each of which gives such a grid.

        Example:
            >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
            >>> bar.hilbert_function([1, 5], [1, 3]).tolist()
            [[1, 1], [1, 0]]
        """
        axes = [floats(axis, "a grid's axis").ravel() for axis in (xs, ys)]
        if zs is not None:
            heights = floats(zs, "a grid's axis").ravel()
            shape = len(heights), len(axes[1]), len(axes[0])
            _native.admit(shape)
            grids = [self.section(z=height).hilbert_function(*axes) for height in heights]
            return np.array(grids, dtype=np.intp).reshape(shape)
        counts = self._inner.hilbert_function(*axes)
        return counts.astype(np.intp).reshape(len(axes[1]), len(axes[0]))

    def betti(self) -> tuple[Measure, Measure, Measure]:
        """The graded Betti numbers, as RIVET shows them: of the generators, of the relations, and
        of the relations among those. Each is the distinct grades, and how many there are at each.

        Example:
            >>> square = md.Module.from_presentation([(0, 0)], [(4, 0), (0, 2)], [[0], [0]])
            >>> [grades.tolist() for grades, counts in square.betti()]
            [[[0.0, 0.0]], [[0.0, 2.0], [4.0, 0.0]], [[4.0, 2.0]]]
        """
        generators, relations, syzygies = (
            _summed(grades, np.ones(len(grades))) for grades in self._inner.resolution()
        )
        return generators, relations, syzygies

    def signed_measure(self) -> Measure:
        """Grades and whole weights, whose sum up to any point is the Hilbert function there.

        This is the form that multipers' tools take.

        Example:
            >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
            >>> [part.tolist() for part in bar.signed_measure()]
            [[[0.0, 0.0], [4.0, 2.0]], [1, -1]]
        """
        numbers = self.betti()
        signed = [(-1) ** degree * counts for degree, (_, counts) in enumerate(numbers)]
        return _summed(np.vstack([grades for grades, _ in numbers]), np.concatenate(signed))

    def landscape(self, xs: ArrayLike, ys: ArrayLike, levels: int = 1) -> Floats:
        """Vipond's landscape on a grid, of shape ``(levels, len(ys), len(xs))``.

        Level ``k`` at a point ``p`` is the ``k``-th largest ``r`` such that a bar on the line of
        slope 1 through ``p`` covers ``p - (r, r)`` to ``p + (r, r)``.

        Args:
            xs, ys: Values of the two parameters.
            levels: How many levels to give.

        Example:
            >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
            >>> bar.landscape([1, 3], [1]).tolist()
            [[[1.0, 1.0]]]
        """
        across, up = (floats(axis, "a grid's axis").ravel() for axis in (xs, ys))
        shape = natural(levels, "levels"), len(up), len(across)
        _native.admit(shape)
        return _native.landscape(self._inner, across, up, levels).reshape(shape)

    def diagram(
        self,
        point: ArrayLike,
        direction: ArrayLike | None = None,
        *,
        weights: ArrayLike | None = None,
    ) -> Floats:
        """The persistence diagram along a line, as rows of birth and death.

        They are weighted: each is how far the most slowly growing parameter has come. So a vertical
        line sees only the first parameter; `diagram_at` has the barcode along the second.

        Args:
            point: A point of the line, from which births and deaths are measured.
            direction: A number for each parameter, not negative. Of three, infinity leaves one out.
            weights: Instead, one over each of those, as a witness with three parameters has them.

        Example:
            >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
            >>> bar.diagram((0, 0), (4, 1)).tolist()
            [[0.0, 2.0]]
        """
        given = weights if direction is None else direction
        if given is None or (direction is not None and weights is not None):
            raise ValueError("give direction or weights")
        along = one_each(given, "direction", self.parameters)
        start = one_each(point, "point", self.parameters)
        return self._inner.diagram(
            start, along if direction is None else _native.weights_along(along)
        )

    def diagram_at(self, *, x: float | None = None, y: float | None = None) -> Floats:
        """The ordinary barcode along one parameter, in its own units, with the other held.

        Args:
            x, y: The value that is held; give just one. Infinity takes all that ever appears.

        Example:
            >>> bar = md.Module.from_presentation([(0, 1)], [(4, 2)], [[0]])
            >>> bar.diagram_at(x=4).tolist(), bar.diagram_at(x=3).tolist()
            ([[1.0, 2.0]], [[1.0, inf]])
        """
        self._inner.require_two()
        axis, value = only(x=x, y=y)
        grades = self._inner.grades()
        heights = [np.where(at[:, axis] <= value, at[:, 1 - axis], np.inf) for at in grades]
        return _bars.by_heights(self._inner, heights)

    def rank(self, p: ArrayLike, q: ArrayLike) -> int:
        """The number of features that are there at one grade, and last to a later one.

        Args:
            p, q: The two grades. Neither value of ``q`` may be below that of ``p``.

        Example:
            >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
            >>> bar.rank((1, 1), (9, 1)), bar.rank((1, 1), (4, 2))
            (1, 0)
        """
        self._inner.require_two()
        first = pair(p, "p")
        last = pair(q, "q")
        if not np.all(np.less_equal(first, last)):
            raise ValueError(
                f"neither value of q may be below that of p, but {last} is below {first}"
            )
        heights = [
            np.select(
                [np.all(grades <= first, axis=1), np.all(grades <= last, axis=1)],
                [0.0, 1.0],
                np.inf,
            )
            for grades in self._inner.grades()
        ]
        return int(np.all(_bars.by_heights(self._inner, heights) == (0, np.inf), axis=1).sum())

    def longest(
        self,
        k: int = 1,
        point: ArrayLike | None = None,
        direction: ArrayLike | None = None,
        *,
        x: float | None = None,
        y: float | None = None,
    ) -> list[_bars.Bar]:
        """The longest bars, longest first. With ``keep_data=True`` each has its ``place``.

        Args:
            k: How many, at most.
            x, y: A value that is held, as in `diagram_at`.
            point, direction: Or a line, as in `diagram`. Three parameters need one.

        Example:
            >>> square = [[0, 0], [4, 0], [4, 3], [0, 3]]
            >>> loops = md.Module.from_points(square, function=[0] * 4, dim=1, keep_data=True)
            >>> [(bar, sorted(bar.place.outline.tolist())) for bar in loops.longest(3, x=0)]
            [(Bar(birth=4.0, death=5.0), [0, 1, 2, 3])]
        """
        if point is None and direction is None:
            diagram = self.diagram_at(x=x, y=y)
            axis, value = only(x=x, y=y)
            origins: Point = (value, 0.0) if axis == 0 else (0.0, value)
            weights: Point = (np.inf, 1.0) if axis == 0 else (1.0, np.inf)
        elif point is None or direction is None or (x, y) != (None, None):
            raise ValueError("give x or y, or else a point and a direction")
        else:
            diagram = self.diagram(point, direction)
            origins = one_each(point, "point", self.parameters)
            weights = tuple(
                _native.weights_along(one_each(direction, "direction", self.parameters))
            )
        return _bars.longest(self, diagram, natural(k, "k"), origins, weights)

    def prominent(self, k: int = 3) -> list[_bars.Prominent]:
        """The features that last longest along the second parameter, over all values of the first.

        Each is listed once, with its ``place`` if the module has kept its data. The loops of a
        cloud with ``knn`` get p-values, and all with one up to 0.05 come first.

        Args:
            k: How many to list. There are more if more stand out.

        Example:
            >>> angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 200)
            >>> ring = np.column_stack([np.cos(angles), np.sin(angles)])
            >>> loops = md.Module.from_points(ring, knn=15, dim=1)
            >>> [loop.pvalue < 0.05 for loop in loops.prominent(1)]
            [True]
        """
        return _bars.prominent(self, natural(k, "k"))

    def __getstate__(self) -> bytes | tuple[Any, ...]:
        stored = self._inner.to_bytes()
        if self._kept or self._points or self._traits or self._dim is not None:
            origin = self._kept, self._steps, self._points, self._traits, self._dim, self._targets
            return stored, self._labels, *origin, self._scan
        return (stored, self._labels) if any(self._labels) else stored

    def __setstate__(self, state: bytes | tuple[Any, ...]) -> None:
        items: tuple[Any, ...] = (state, (None, None)) if isinstance(state, bytes) else state
        stored, self._labels, *origin, self._scan = items + (None,) * (9 - len(items))
        self._kept, self._steps, self._points, traits, self._dim, self._targets = origin
        self._traits = traits or {}
        if units := _DEGREE_UNITS.get(self._labels[0]):
            self._traits.setdefault("units of degree", units)
        self._inner = _native.Module.from_bytes(stored)

    def __eq__(self, other: object) -> bool:
        """Whether the presentations are the same, which is more than being at distance 0."""
        return isinstance(other, Module) and self._inner == other._inner

    def __hash__(self) -> int:
        return hash(self.generators.tobytes())

    def __repr__(self) -> str:
        counts = f"{len(self.generators)} generators and {len(self.relations)} relations"
        kind = "three parameters, " if self.parameters == 3 else ""
        return f"<Module with {kind}{counts}>"


def _summed(grades: Floats, weights: ArrayLike) -> Measure:
    """With one weight for each distinct grade, unless that is zero."""
    distinct, inverse = np.unique(grades + 0.0, axis=0, return_inverse=True)
    sums = np.bincount(inverse.ravel(), weights, len(distinct)).astype(np.int32)
    return distinct[sums != 0], sums[sums != 0]


def _without(axis: int, values: Sequence[T]) -> tuple[T, ...]:
    return *values[:axis], *values[axis + 1 :]


def only(**values: float | None) -> tuple[int, float]:
    """The index and the value of the one that is given."""
    given = [
        (axis, float(value)) for axis, value in enumerate(values.values()) if value is not None
    ]
    if len(given) != 1 or np.isnan(given[0][1]):
        raise ValueError(f"give a number for just one of {', '.join(values)}")
    return given[0]


def unwrap(module: Module) -> _native.Module:
    if not isinstance(module, Module):
        raise TypeError(f"expected a Module, not {type(module).__name__}; see Module.from_*")
    return module._inner


def searchable(module: Module) -> _native.Module:
    """For a search, which may ask the points that the module has kept."""
    inner = unwrap(module)
    if module._kept is None or module._steps is None:
        return inner
    data = module._kept[0]
    return data.input.vouch(inner, data.dim, module._steps)


def light(module: Module) -> Module:
    """For another process: without any data that no search can use."""
    return module if module._steps is not None else Module._wrap(unwrap(module))


def sides(modules: Sequence[Module], names: Sequence[str]) -> list[_bars.Side]:
    if isinstance(names, str) or len(names) != 2:
        raise ValueError("names must be two names")
    return [_bars.side(module, str(name)) for module, name in zip(modules, names, strict=True)]
