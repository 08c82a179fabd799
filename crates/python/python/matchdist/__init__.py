"""The matching distance between 2-parameter persistence modules."""

from ._distance import Distance, Line, bottleneck_distance, matching_distance
from ._module import Module
from ._pairwise import nearest_neighbors, pairwise_distances, pairwise_intervals
from ._reading import InputWarning

__all__ = [
    "Distance",
    "InputWarning",
    "Line",
    "Module",
    "bottleneck_distance",
    "matching_distance",
    "nearest_neighbors",
    "pairwise_distances",
    "pairwise_intervals",
]

# Pickles then name the public package, so that the files behind it are free to move.
for _public in (Distance, Line, Module):
    _public.__module__ = __name__
