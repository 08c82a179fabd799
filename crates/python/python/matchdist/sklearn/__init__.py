"""Transformers for scikit-learn: from data to modules, and from those to features or distances."""

from .._progress import require

require("sklearn", "scikit-learn", "sklearn")

from ._balanced import Features  # noqa: E402
from ._distances import MatchingDistance, MatchingKernel, MatchingNeighbors  # noqa: E402
from ._features import HilbertFunctions, Landscapes  # noqa: E402
from ._graphs import GraphModules  # noqa: E402
from ._modules import ImageModules, PointModules  # noqa: E402
from ._series import SeriesModules  # noqa: E402

__all__ = [
    "Features",
    "GraphModules",
    "HilbertFunctions",
    "ImageModules",
    "Landscapes",
    "MatchingDistance",
    "MatchingKernel",
    "MatchingNeighbors",
    "PointModules",
    "SeriesModules",
]

# Pickles then name this package, so that the files behind it are free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
