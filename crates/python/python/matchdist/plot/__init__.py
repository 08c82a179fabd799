"""Pictures with matplotlib, and a page to explore. A picture takes axes or makes them."""

from .._progress import require
from ._page import Page, explore

require("matplotlib", "matplotlib", "plot")

from ._data import bars, explanation, prominent  # noqa: E402
from ._groups import groups  # noqa: E402
from ._modules import heatmap, landscape, module, witness  # noqa: E402

__all__ = [
    "Page",
    "bars",
    "explanation",
    "explore",
    "groups",
    "heatmap",
    "landscape",
    "module",
    "prominent",
    "witness",
]
