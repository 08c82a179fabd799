"""Modules that are clipped and scaled together. The native part settles corner and scale."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Point, floats
from ._module import Module, searchable, unwrap
from ._reading import warn
from ._samples import grouped

Clip = ArrayLike | Literal["auto", "wide"] | None


class Framed(NamedTuple):
    modules: list[Module]
    corner: Point | None
    scale: Point
    native: _native.Framed


def _numbers(values: ArrayLike, name: str) -> list[float]:
    array = floats(values, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be two numbers, or three, not of shape {array.shape}")
    return list(array.tolist())


def disagreements(modules: Sequence[Module], group: int = 1) -> list[str]:
    """Notes on how the samples' data differ in kind, or a refusal unless one was made as is."""
    firsts: dict[tuple[tuple[str, str], ...], str] = {}
    for index, module in enumerate(modules):
        firsts.setdefault(tuple(module._traits.items()), f"sample {index // group}")
    as_is = any("as is" in module._traits for module in modules)
    return _native.compare_traits([(name, list(traits)) for traits, name in firsts.items()], as_is)


def frame(
    modules: Sequence[Module],
    scale: ArrayLike = (1.0, 1.0),
    normalize: bool = False,
    clip: Clip = None,
    *,
    group: int = 1,
    corner: Point | None = None,
) -> Framed:
    """Every ``group`` modules are a sample. A ``corner`` is what ``clip`` came to in a fit."""
    factors = _numbers(scale, "scale")
    if normalize and set(factors) != {1}:
        raise ValueError("give scale or normalize, not both")
    wish = clip if corner is None else corner
    native = _native.Framed(
        [searchable(module) for module in modules],
        group,
        # The default of every function serves three parameters too.
        None if factors == [1, 1] else factors,
        bool(normalize),
        wish if wish is None or isinstance(wish, str) else _numbers(wish, "clip"),
    )
    is_auto = isinstance(clip, str) and clip == "auto"
    warn([*disagreements(modules, group), *native.notes(is_auto)])
    if (limits := native.corner()) is None:
        return Framed(list(modules), None, tuple(native.scale()), native)
    pairs = zip(modules, native.modules(), strict=True)
    clipped = [module._after(inner, True, tuple(limits)) for module, inner in pairs]
    return Framed(clipped, tuple(limits), tuple(native.scale()), native)


def grade_box(modules: Iterable[Module]) -> tuple[Floats, Floats]:
    """The lower and the upper corner of the box around all generators and relations."""
    low, high = np.transpose(_native.Module.grade_box([unwrap(module) for module in modules]))
    return low, high


def normalizing_scale(modules: Iterable[Module], clip: Clip = None) -> Point:
    """The ``scale`` that ``normalize=True`` applies, to compare further modules in the same units.

    Args:
        modules: Those whose grades are to span a unit square.
        clip: As in `matching_distance`. The scale is that of the clipped modules.

    Example:
        >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
        >>> md.normalizing_scale([bar])
        (0.25, 0.5)
    """
    flat, group = grouped(modules)
    return frame(flat, normalize=True, clip=clip, group=group).scale


def clipping_corner(modules: Iterable[Module], clip: Literal["auto", "wide"] = "wide") -> Point:
    """The corner that ``clip`` comes to, to clip further modules in the same place.

    Args:
        modules: All that are compared.
        clip: As in `matching_distance`.

    Example:
        >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
        >>> md.clipping_corner([bar])
        (5.0, 2.5)
    """
    flat, group = grouped(modules)
    if (corner := frame(flat, clip=clip, group=group).corner) is None:
        raise ValueError('clip must be "wide" or "auto"')
    return corner
