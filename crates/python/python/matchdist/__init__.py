"""The matching distance between 2-parameter persistence modules."""

from importlib import import_module

from . import _native
from ._distance import Distance, Line, bottleneck_distance, matching_distance
from ._explain import Explanation, Feature, Term, explain
from ._module import Module, normalizing_scale
from ._pairwise import nearest_neighbors, pairwise_distances, pairwise_intervals
from ._places import Place
from ._reading import InputWarning

__version__ = _native.VERSION

__all__ = [
    "Distance",
    "Explanation",
    "Feature",
    "InputWarning",
    "Line",
    "Module",
    "Place",
    "Term",
    "bottleneck_distance",
    "explain",
    "matching_distance",
    "nearest_neighbors",
    "normalizing_scale",
    "pairwise_distances",
    "pairwise_intervals",
]

# Pickles then name the public package, so that the files behind it are free to move.
for _public in (Distance, Explanation, Feature, Line, Module, Place, Term):
    _public.__module__ = __name__


def __getattr__(name: str) -> object:
    """The optional parts are imported on first use, as in ``md.plot.witness(a, b)``."""
    if name not in ("jax", "plot", "sklearn", "torch"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
