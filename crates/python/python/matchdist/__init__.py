"""The matching distance between persistence modules with two or three parameters."""

from importlib import import_module
from typing import TYPE_CHECKING

from . import _native
from ._bars import Bar, Prominent
from ._distance import Distance, Line, WeightedLine, bottleneck_distance, matching_distance
from ._explain import Explanation, Feature, Term, explain
from ._framing import clipping_corner, normalizing_scale
from ._groups import GroupComparison, compare_groups, relate_outcome
from ._meshes import read_mesh
from ._module import Module
from ._pairwise import nearest_neighbors, pairwise_distances, pairwise_intervals
from ._places import Place
from ._reading import InputWarning

if TYPE_CHECKING:
    from . import jax as jax
    from . import plot as plot
    from . import sklearn as sklearn
    from . import torch as torch

__version__ = _native.VERSION

__all__ = [
    "Bar",
    "Distance",
    "Explanation",
    "Feature",
    "GroupComparison",
    "InputWarning",
    "Line",
    "Module",
    "Place",
    "Prominent",
    "Term",
    "WeightedLine",
    "bottleneck_distance",
    "clipping_corner",
    "compare_groups",
    "explain",
    "matching_distance",
    "nearest_neighbors",
    "normalizing_scale",
    "pairwise_distances",
    "pairwise_intervals",
    "read_mesh",
    "relate_outcome",
]

# Pickles then name the public package, so that the files behind it are free to move.
for _public in (
    Bar,
    Distance,
    Explanation,
    Feature,
    GroupComparison,
    Line,
    Module,
    Place,
    Prominent,
    Term,
    WeightedLine,
):
    _public.__module__ = __name__


def __getattr__(name: str) -> object:
    """The optional parts are imported on first use, as in ``md.plot.witness(a, b)``."""
    if name not in ("jax", "plot", "sklearn", "torch"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
