"""The distance as a loss, and diagrams as a layer, for PyTorch."""

from collections.abc import Callable, Sequence
from dataclasses import replace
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


class _OnHost(torch.autograd.Function):  # type: ignore[misc, name-defined]
    """Calls a function on NumPy's arrays. Under ``torch.func``, only such a class gets at those."""

    @staticmethod
    def forward(call: Callable[..., Sequence[Any]], *tensors: Any) -> tuple[Any, ...]:
        found = call(*(tensor.cpu().numpy() for tensor in tensors))
        return tuple(torch.as_tensor(np.asarray(part), device=tensors[0].device) for part in found)

    @staticmethod
    def setup_context(context: Any, inputs: Any, output: Any) -> None:
        context.mark_non_differentiable(*output)

    @staticmethod
    def vmap(info: Any, axes: Any, call: Any, *tensors: Any) -> tuple[Any, ...]:
        def sample(index: int) -> list[Any]:
            batched = zip(tensors, axes[1:], strict=True)
            return [one if axis is None else one.select(axis, index) for one, axis in batched]

        found = [_OnHost.apply(call, *sample(index)) for index in range(info.batch_size)]
        return tuple(map(torch.stack, zip(*found, strict=True))), (0,) * len(found[0])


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
    call = partial(
        value_and_gradient, target=target, build=build, escape=escape, scale=scale, options=options
    )
    value, gradient = (part.to(data.dtype) for part in _OnHost.apply(call, fixed.double()))
    return value + torch.where(gradient == 0, 0, (data - fixed) * gradient).sum()


def _bars(plan: Plan, images: Any, points: Any, directions: Any) -> Any:
    """In the least precision, but at least single, that holds the values of the images."""
    is_wide = images.dtype in (torch.float64, torch.int32, torch.int64)
    dtype = torch.float64 if is_wide else torch.float32
    arrays = [
        torch.as_tensor(array, dtype=dtype, device=images.device)
        for array in (images, points, directions)
    ]
    plan.check(*(array.shape for array in arrays))
    (ends,) = _OnHost.apply(lambda *given: [plan.ends(*given)], *(one.detach() for one in arrays))
    return plan.bars(torch, partial(torch.take_along_dim, dim=1), arrays, ends.long())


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

    The result has the shape ``(batch, lines, k, 2)``, on the device of ``images``. The longest bar
    comes first, and ``(0, 0)`` fills up. A bar that never dies is cut at its sample's largest
    height on that line, before the bars are ranked. It is differentiable by all three tensors.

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
        >>> md.torch.diagrams(spot, [(0, 0)], [(1, 1)], dim=1, k=2).tolist()
        [[[[0.0, 9.0], [0.0, 0.0]]]]
    """
    plan = Plan.of(dim, k, channels_first, periodic, simplices, as_is)
    images = torch.as_tensor(images)
    bars = _bars(plan, images, points, directions)
    return bars.to(images.dtype) if images.is_floating_point() else bars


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
        span: The least and the largest value that a channel is expected to have. By default 0 and
            1, and a first batch that misses those is refused.
        dims: The homological dimensions.
        k: The bars that are taken on each line.
        levels: How many levels each landscape has.
        heights: At how many heights on each line it is taken. They cover the length of ``span``.
        trainable: Whether the lines are parameters, or stay fixed.
        channels_first, periodic, simplices, as_is: As in `diagrams`.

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
        span: ArrayLike | None = None,
        dims: Sequence[int] = (0, 1),
        k: int = 16,
        levels: int = 2,
        heights: int = 12,
        trainable: bool = False,
        channels_first: bool = False,
        periodic: bool = False,
        simplices: Simplices | None = None,
        as_is: bool = False,
    ) -> None:
        super().__init__()
        low, high = (0.0, 1.0) if span is None else pair(span, "span")
        if not (-np.inf < low < high < np.inf and 1 <= levels <= k and heights >= 1 and dims):
            raise ValueError("give a rising span, a dimension, a height, and from 1 to k levels")
        if isinstance(lines, int | np.integer):
            points = low + (high - low) * _spread_points(natural(lines, "lines"), channels)
            lines = points, np.ones_like(points)
        starts, rates = (torch.as_tensor(part, dtype=torch.get_default_dtype()) for part in lines)
        if channels not in (2, 3) or starts.shape[1:] != (channels,) or torch.any(rates < 0):
            raise ValueError("lines need a number for each of 2 or 3 channels, and must not fall")
        # As logarithms, the directions stay positive in training. Those that are zero stay so.
        self.register_buffer("grows", rates > 0)
        logarithms = torch.where(rates > 0, rates, 1).log().detach()
        for name, tensor in [("points", starts.detach().clone()), ("log_directions", logarithms)]:
            if trainable:
                self.register_parameter(name, torch.nn.Parameter(tensor))
            else:
                self.register_buffer(name, tensor)
        self.register_buffer("heights", (high - low) * (torch.arange(heights) + 0.5) / heights)
        first = Plan.of(dims[0], k, channels_first, periodic, simplices, as_is)
        self.plans = [replace(first, dim=natural(dim, "dim")) for dim in dims]
        self._doubts_span = span is None
        self.levels = levels
        self.out_features = len(dims) * len(starts) * levels * heights

    def _load_from_state_dict(self, state: dict[str, Any], prefix: str, *others: Any) -> None:
        """An older state has no ``grows``, and minus infinity where a direction is zero."""
        if (name := prefix + "log_directions") in state:
            grows = state.setdefault(prefix + "grows", state[name] > -np.inf)
            state[name] = torch.where(grows, state[name], 0)
            self._doubts_span = False
        super()._load_from_state_dict(state, prefix, *others)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"_doubts_span": False} | state)
        if "grows" not in self._buffers:
            self.register_buffer("grows", self.log_directions > -np.inf)

    def _check_span(self, images: Floats, heights: Floats) -> list[bool]:
        """Refuses values mostly outside the default span, or all below its first height."""
        if images.size and (least := images.min()) < (most := images.max()):
            if 2 * (min(most, 1) - max(least, 0)) < most - least or most < heights[0]:
                raise ValueError(
                    f"the values run from {least:g} to {most:g}, but the lines and heights suit "
                    "0 to 1; pass span= with the range to expect"
                )
            self._doubts_span = False
        return [True]

    def forward(self, images: Any) -> Any:
        """The shape of the result is ``(batch, out_features)``."""
        images = torch.as_tensor(images)
        directions = self.log_directions.exp() * self.grows
        bars = torch.stack([_bars(plan, images, self.points, directions) for plan in self.plans], 1)
        if self._doubts_span:
            _OnHost.apply(self._check_span, images.detach().float(), self.heights.float())
        tents = torch.minimum(self.heights - bars[..., :1], bars[..., 1:] - self.heights).relu()
        features = tents.topk(self.levels, dim=-2).values.flatten(1)
        return features.to(images.dtype if images.is_floating_point() else self.heights.dtype)
