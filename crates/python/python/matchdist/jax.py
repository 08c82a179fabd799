"""The distance as a loss, and diagrams as a layer, for JAX."""

import pickle
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._layer import Plan, Simplices
from ._loss import Build, value_and_gradient
from ._module import Module
from ._progress import require

jax = require("jax", "jax", "jax")

__all__ = ["diagrams", "matching_distance"]


def _to_bytes(array: Any) -> Any:
    """Callbacks run on a thread to which `jax.enable_x64` does not reach, so they get bytes."""
    return jax.lax.bitcast_convert_type(array, np.uint8)


def _from_bytes(raw: Any, dtype: Any) -> Any:
    return np.ascontiguousarray(raw).view(dtype)[..., 0]


@dataclass(frozen=True, eq=False)
class _Host:
    """A callback. Equal ones share their compiled code."""

    target: Module
    build: Build
    escape: bool
    scale: ArrayLike
    options: dict[str, Any]
    dtype: Any = None

    def __call__(self, raw: Any) -> list[Any]:
        data = _from_bytes(raw, self.dtype)
        found = value_and_gradient(
            data, self.target, self.build, self.escape, self.scale, self.options
        )
        return [np.asarray(part, self.dtype)[..., None].view(np.uint8) for part in found]

    def _key(self) -> tuple[Any, ...]:
        try:
            settings: Any = pickle.dumps((self.escape, self.scale, self.options))
        except (pickle.PicklingError, AttributeError, TypeError):
            settings = id(self)
        return id(self.target), self.build, str(self.dtype), settings

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Host) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


def matching_distance(
    data: Any,
    target: Module,
    *,
    build: Build = Module.from_points,
    escape: bool = False,
    scale: ArrayLike = (1.0, 1.0),
    **options: Any,
) -> Any:
    """The exact distance from the module of ``data`` to ``target``, with its first derivative.

    It works under ``jit``, ``grad`` and ``vmap``; all but ``data`` must be constants there.
    A second derivative raises an error.

    Args:
        data: Points, or whatever else ``build`` takes first.
        target: The module to compare with.
        build: A ``from_*`` method of `Module`, such as ``Module.from_image``.
        escape: As in `Explanation.data_gradient`. Pass ``True`` to train.
        scale: Two factors by which the parameters of both modules are multiplied.
        options: The other arguments of ``build``, such as ``knn=5, dim=1``.

    Example:
        >>> import jax
        >>> target = md.Module.from_points([[0.0], [3.0]], function=[0, 0])
        >>> def loss(points):
        ...     return md.jax.matching_distance(points, target, function=[0, 0])
        >>> jax.jit(jax.grad(loss))(np.array([[0.0], [4.0]])).tolist()
        [[-1.0], [1.0]]
    """
    data = jax.numpy.asarray(data)
    data = data.astype(jax.numpy.result_type(data, float))
    host = _Host(target, build, escape, scale, options)

    def evaluate(array: Any) -> tuple[Any, Any]:
        # A callback would be compiled, and kept for ever.
        if not isinstance(array, jax.core.Tracer):
            found = value_and_gradient(array, target, build, escape, scale, options)
            return jax.numpy.asarray(found[0], array.dtype), jax.numpy.asarray(
                found[1], array.dtype
            )
        raw = _to_bytes(array)
        shapes = [jax.ShapeDtypeStruct(shape, np.uint8) for shape in (raw.shape[-1:], raw.shape)]
        call = replace(host, dtype=array.dtype)
        parts = jax.pure_callback(call, shapes, raw, vmap_method="sequential")
        value, gradient = (jax.lax.bitcast_convert_type(part, array.dtype) for part in parts)
        return value, gradient

    def refuse(*_: Any) -> None:
        raise NotImplementedError("the matching distance has only a first derivative here")

    def derivative(primals: tuple[Any], tangents: tuple[Any]) -> tuple[Any, Any]:
        value, gradient = both(*primals)
        return value, jax.numpy.where(gradient == 0, 0, tangents[0] * gradient).sum()

    both = jax.custom_jvp(evaluate)
    loss = jax.custom_jvp(lambda array: evaluate(array)[0])
    both.defjvp(refuse)
    loss.defjvp(derivative)
    return loss(data)


@dataclass(frozen=True)
class _Ends:
    """A callback. Equal ones share their compiled code."""

    plan: Plan
    dtype: Any

    def __call__(self, *raws: Any) -> Any:
        return self.plan.ends(*(_from_bytes(raw, self.dtype) for raw in raws))


def diagrams(
    images: Any,
    points: Any,
    directions: Any,
    *,
    dim: int,
    k: int,
    channels_first: bool = False,
    periodic: bool = False,
    simplices: Simplices | None = None,
    as_is: bool = False,
) -> Any:
    """The ``k`` longest bars of `Module.diagram`, for each sample on each line.

    The result has the shape ``(batch, lines, k, 2)``. The longest bar comes first, and ``(0, 0)``
    fills up. A bar that never dies is cut at its sample's largest height on that line, before the
    bars are ranked. It is differentiable by all three arrays, and works under ``jit`` and ``vmap``.

    Args:
        images: A batch of images or volumes, with two or three channels last.
        points, directions: A row for each line, with a number for each channel.
        dim: The homological dimension.
        k: How many bars to give.
        channels_first: Whether the channels come right after the batch.
        periodic: Whether opposite sides are joined.
        simplices: Those of one graph or mesh. The batch then holds values on its vertices.
        as_is: Whether to take doubtful ``simplices`` as they are.

    Example:
        >>> spot = np.pad([[9.0]], 1)[None, :, :, None].repeat(2, axis=3)
        >>> md.jax.diagrams(spot, [(0, 0)], [(1, 1)], dim=1, k=2).tolist()
        [[[[0.0, 9.0], [0.0, 0.0]]]]
    """
    plan = Plan.of(dim, k, channels_first, periodic, simplices, as_is)
    images = jax.numpy.asarray(images)
    is_float = jax.numpy.issubdtype(images.dtype, np.floating)
    is_wide = not is_float and images.dtype.itemsize > 2
    dtype = jax.numpy.result_type(float) if is_wide else jax.numpy.result_type(images, np.float32)
    arrays = [jax.numpy.asarray(array, dtype) for array in (images, points, directions)]
    plan.check(*(array.shape for array in arrays))
    fixed = [jax.lax.stop_gradient(array) for array in arrays]
    if any(isinstance(array, jax.core.Tracer) for array in fixed):
        shape = jax.ShapeDtypeStruct((len(images), len(arrays[1]), plan.k, 2), np.int32)
        raws = map(_to_bytes, fixed)
        ends = jax.pure_callback(_Ends(plan, dtype), shape, *raws, vmap_method="sequential")
    else:
        ends = jax.numpy.asarray(plan.ends(*map(np.asarray, fixed)))
    bars = plan.bars(jax.numpy, partial(jax.numpy.take_along_axis, axis=1), arrays, ends)
    return bars.astype(images.dtype) if is_float else bars
