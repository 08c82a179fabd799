"""The distance as a loss for PyTorch."""

from typing import Any

from numpy.typing import ArrayLike

from ._loss import Build, value_and_gradient
from ._module import Module
from ._progress import require

torch = require("torch", "torch", "torch")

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

    It is computed on the processor, and returned on the tensor's own device.

    Args:
        data: Points, or whatever else ``build`` takes first.
        target: The module to compare with.
        build: A ``from_*`` method of `Module`, such as ``Module.from_image``.
        escape: As in `Explanation.data_gradient`. Pass ``True`` to train.
        scale: Two factors by which the parameters of both modules are multiplied.
        options: The other arguments of ``build``, such as ``knn=5, dim=1``.

    Example:
        >>> import torch
        >>> target = md.Module.from_points([[0.0], [3.0]], function=[0, 0])
        >>> points = torch.tensor([[0.0], [4.0]], requires_grad=True)
        >>> md.torch.matching_distance(points, target, function=[0, 0]).backward()
        >>> points.grad.tolist()
        [[-1.0], [1.0]]
    """
    data = torch.as_tensor(data)
    data = data if data.is_floating_point() else data.double()
    fixed = data.detach()
    value, found = value_and_gradient(
        fixed.cpu().double().numpy(), target, build, escape, scale, options
    )
    gradient = fixed.new_tensor(found)
    return value + torch.where(gradient == 0, 0, (data - fixed) * gradient).sum()
