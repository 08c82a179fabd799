"""What holds for several modules together: their parameters, their box and their scale."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Point, one_each
from ._module import MIXED, Module, any_inner, unwrap, unwrap_three


def parameters_of(modules: Iterable[Module], hint: ArrayLike = ()) -> int:
    """Without modules, as many as a scale or a corner has."""
    kinds = {isinstance(any_inner(own), _native.Three) for own in modules}
    if len(kinds) > 1:
        raise ValueError(MIXED)
    return 2 + (kinds.pop() if kinds else np.shape(hint) == (3,))


def grade_box(modules: Iterable[Module], parameters: int = 2) -> tuple[Floats, Floats]:
    """The lower and the upper corner of the box around all generators and relations."""
    inner = unwrap if parameters == 2 else unwrap_three
    corners = [own for module in modules for own in inner(module).bounds()] or [(0.0,) * parameters]
    return np.min(corners, axis=0), np.max(corners, axis=0)


def chosen_scale(modules: Sequence[Module], scale: ArrayLike, normalize: bool) -> Point:
    """``scale``, or with ``normalize`` the one that gives the modules' box sides of 1."""
    parameters = parameters_of(modules, scale)
    is_default = np.array_equal(scale, (1, 1))
    factors = (1.0,) * parameters if is_default else one_each(scale, "scale", parameters)
    if not normalize:
        return factors
    if set(factors) != {1}:
        raise ValueError("give scale or normalize, not both")
    low, high = grade_box(modules, parameters)
    return one_each(1 / np.where(high - low > 1e-300, high - low, 1), "scale", len(low))


def normalizing_scale(modules: Iterable[Module]) -> Point:
    """The ``scale`` that ``normalize=True`` applies, to compare further modules in the same units.

    Args:
        modules: Those whose grades are to span a unit square.

    Example:
        >>> bar = md.Module.from_presentation([(0, 0)], [(4, 2)], [[0]])
        >>> md.normalizing_scale([bar])
        (0.25, 0.5)
    """
    return chosen_scale(grouped(modules)[0], (1.0, 1.0), True)


def grouped(samples: Iterable[Any]) -> tuple[list[Module], int]:
    """All modules of samples that are one module or a row of several, and how many each has."""
    table = hasattr(samples, "columns")
    rows = [
        [own] if isinstance(own, Module) else own
        for own in (np.asarray(samples) if table else samples)
    ]
    for index, row in enumerate(rows):
        is_row = isinstance(row, list | tuple | np.ndarray) and len(row) > 0
        if not (is_row and all(isinstance(own, Module) for own in row)):
            kind = type(row).__name__
            raise TypeError(f"sample {index}: expected a Module, not {kind}; see Module.from_*")
        if len(row) != len(rows[0]):
            raise ValueError(
                f"sample {index} has {len(row)} modules, but sample 0 has {len(rows[0])}"
            )
    return [module for row in rows for module in row], len(rows[0]) if rows else 1
