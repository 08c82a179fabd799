"""The distance as a loss for JAX."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._loss import Build, value_and_gradient
from ._module import Module
from ._progress import require

jax = require("jax", "jax", "jax")

__all__ = ["matching_distance"]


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
    fixed, dtype = jax.lax.stop_gradient(data), data.dtype

    def on_host(own: ArrayLike) -> tuple[Any, ...]:
        found = value_and_gradient(own, target, build, escape, scale, options)
        return tuple(np.asarray(part, dtype=dtype) for part in found)

    shapes = jax.ShapeDtypeStruct((), dtype), jax.ShapeDtypeStruct(data.shape, dtype)
    value, gradient = jax.pure_callback(on_host, shapes, fixed, vmap_method="sequential")
    return value + jax.numpy.where(gradient == 0, 0, (data - fixed) * gradient).sum()
