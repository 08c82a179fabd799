"""What the differentiable functions for JAX and PyTorch have in common."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats
from ._explain import explain
from ._module import Module

Build = Callable[..., Module]


def value_and_gradient(
    data: ArrayLike, target: Module, build: Build, escape: bool, scale: ArrayLike, options: Any
) -> tuple[float, Floats]:
    array = np.asarray(data, dtype=np.float64)
    why = explain(build(array, keep_data=True, **options), target, scale=scale)
    gradient: Floats = why.data_gradient(0, escape=escape)
    if gradient.shape != array.shape:
        raise ValueError(f"build must make the module from the data itself, of shape {array.shape}")
    return float(why), gradient
