"""The distance as a loss, and diagrams as a layer, for PyTorch."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, natural, pair
from ._layer import Plan, Simplices
from ._loss import Build, value_and_gradient
from ._module import Module
from ._progress import require

torch = require("torch", "torch", "torch")

__all__ = ["Landscapes", "diagrams", "matching_distance"]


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


def _bars(plan: Plan, images: Any, points: Any, directions: Any) -> Any:
    images = torch.as_tensor(images)
    dtype = torch.promote_types(images.dtype, torch.float32)
    arrays = [
        torch.as_tensor(array, dtype=dtype, device=images.device)
        for array in (images, points, directions)
    ]
    plan.check(*(array.shape for array in arrays))
    found = plan.ends(*(array.detach().cpu().numpy() for array in arrays))
    ends = torch.as_tensor(found, dtype=torch.int64, device=images.device)
    return plan.bars(torch, partial(torch.take_along_dim, dim=1), arrays, ends)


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
) -> Any:
    """The ``k`` longest bars of `Module.diagram`, for each sample on each line.

    The result has the shape ``(batch, lines, k, 2)``, on the device of ``images``. The longest bar
    comes first, and ``(0, 0)`` fills up. A bar that never dies ends at its sample's largest height
    on that line. It is differentiable by all three tensors.

    Args:
        images: A batch of images or volumes, with two or three channels last.
        points, directions: A row for each line, with a number for each channel.
        dim: The homological dimension.
        k: How many bars to give.
        channels_first: Whether the channels come right after the batch.
        periodic: Whether opposite sides are joined.
        simplices: Those of one graph or mesh. The batch then holds values on its vertices.

    Example:
        >>> spot = np.pad([[9.0]], 1)[None, :, :, None].repeat(2, axis=3)
        >>> md.torch.diagrams(spot, [(0, 0)], [(1, 1)], dim=1, k=2).tolist()
        [[[[0.0, 9.0], [0.0, 0.0]]]]
    """
    return _bars(Plan.of(dim, k, channels_first, periodic, simplices), images, points, directions)


def _spread_points(count: int, channels: int) -> Floats:
    """Where parallel lines enter a unit cube, around its diagonal."""
    shares = (np.arange(count) + 0.5) / count
    if channels == 2:
        offsets = np.outer(shares - 0.5, [0.5, -0.5])
    else:
        golden_angle = np.pi * (3 - np.sqrt(5))
        angles = golden_angle * np.arange(count)[:, None] + np.arange(channels) * 2 * np.pi / 3
        offsets = 0.3 * np.sqrt(shares)[:, None] * np.cos(angles)
    return np.asarray(offsets - offsets.min(axis=1, keepdims=True))


class Landscapes(torch.nn.Module):  # type: ignore[misc, name-defined]
    """From a batch to a vector for each sample: the landscapes of its `diagrams`.

    The vector has ``out_features`` entries, by dimension, line, level and height.

    Args:
        channels: 2 or 3.
        lines: How many lines to spread around the diagonal, or their points and their directions.
        span: The least and the largest value that a channel is expected to have.
        dims: The homological dimensions.
        k: The bars that are taken on each line.
        levels: How many levels each landscape has.
        heights: At how many heights on each line it is taken. They cover the length of ``span``.
        trainable: Whether the lines are parameters, or stay fixed.
        channels_first, periodic, simplices: As in `diagrams`.

    Example:
        >>> import torch
        >>> layer = md.torch.Landscapes(2, lines=4, channels_first=True)
        >>> layer(torch.rand(5, 2, 12, 12)).shape == (5, layer.out_features)
        True
    """

    def __init__(
        self,
        channels: int = 2,
        lines: int | tuple[ArrayLike, ArrayLike] = 8,
        *,
        span: ArrayLike = (0.0, 1.0),
        dims: Sequence[int] = (0, 1),
        k: int = 16,
        levels: int = 2,
        heights: int = 12,
        trainable: bool = False,
        channels_first: bool = False,
        periodic: bool = False,
        simplices: Simplices | None = None,
    ) -> None:
        super().__init__()
        low, high = pair(span, "span")
        if not (-np.inf < low < high < np.inf and 1 <= levels <= k and heights >= 1 and dims):
            raise ValueError("give a rising span, a dimension, a height, and from 1 to k levels")
        if isinstance(lines, int | np.integer):
            points = low + (high - low) * _spread_points(natural(lines, "lines"), channels)
            lines = points, np.ones_like(points)
        starts, rates = (torch.as_tensor(part, dtype=torch.get_default_dtype()) for part in lines)
        if channels not in (2, 3) or starts.shape[1:] != (channels,) or torch.any(rates < 0):
            raise ValueError("lines need a number for each of 2 or 3 channels, and must not fall")
        # As logarithms, the directions stay positive in training.
        for name, tensor in [("points", starts.detach().clone()), ("log_directions", rates.log())]:
            if trainable:
                self.register_parameter(name, torch.nn.Parameter(tensor))
            else:
                self.register_buffer(name, tensor)
        self.register_buffer("heights", (high - low) * (torch.arange(heights) + 0.5) / heights)
        first = Plan.of(dims[0], k, channels_first, periodic, simplices)
        self.plans = [Plan.of(dim, k, channels_first, periodic, first.simplices) for dim in dims]
        self.levels = levels
        self.out_features = len(dims) * len(starts) * levels * heights

    def forward(self, images: Any) -> Any:
        """The shape of the result is ``(batch, out_features)``."""
        directions = self.log_directions.exp()
        bars = torch.stack([_bars(plan, images, self.points, directions) for plan in self.plans], 1)
        tents = torch.minimum(self.heights - bars[..., :1], bars[..., 1:] - self.heights).relu()
        return tents.topk(self.levels, dim=-2).values.flatten(1)
