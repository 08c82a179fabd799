"""The corner at which a set of modules is clipped."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Point, one_each
from ._module import Module
from ._reading import warn
from ._samples import grade_box, parameters_of

Clip = ArrayLike | Literal["auto", "wide"] | None
Corner = Point | None


def corner_of(modules: Sequence[Module], clip: Clip) -> Corner:
    if not isinstance(clip, str):
        return None if clip is None else one_each(clip, "clip", parameters_of(modules, clip))
    if clip not in ("auto", "wide"):
        raise ValueError(f'clip must be "wide", "auto" or a corner, not {clip!r}')
    low, high = grade_box(modules, parameters_of(modules))
    wide = np.maximum(high + np.where(high > low, (high - low) / 4, 1), np.nextafter(high, np.inf))
    return one_each(high if clip == "auto" else wide, "clip", len(high))


def clip_all(modules: Sequence[Module], corner: Corner, clip: Clip) -> list[Module]:
    if corner is None:
        return list(modules)
    if isinstance(clip, str) and clip == "auto":
        erased = sum(int(np.any(own.generators >= corner, axis=1).sum()) for own in modules)
        note = f'clip="auto" removes {erased} features that are born at the largest value'
        warn([f'{note}; clip="wide" keeps them'] if erased else [])
    return [own.clipped(*corner) for own in modules]


def clipped(modules: Sequence[Module], clip: Clip) -> list[Module]:
    return clip_all(modules, corner_of(modules, clip), clip)
